"""The codes of the standard numerical attributes, and the class of entity that each looks at."""

import re

_BY_CLASS = {
    "block": "N W",
    "facility": "F FC FI FR FT FV FU FNU FNI FNV FS FNS",
    "storage": "S R SA SC SM SR ST SE SF SV SNE SNF SNV",
    "queue": "Q QA QM QC QZ QT QX",
    "chain": "CH CA CC CM CT",
    "table": "TB TC TD",
    "switch": "LS LR",
    "function": "FN",
    "variable": "V",
    "bvariable": "BV",
    "group": "GN GT G",
    "stream": "RN FRN",
    "parameter": "P PH PF PB PL MP MPH MPF MPB MPL",
    "savevalue": "X XF XH XB XL",
    "matrix": "MX MH MB ML",
}
# World has none of these, so there they are ordinary names.
_TYPED_ONLY = re.compile(r"FN.|F[US]|SN.|LR|G|FRN|M?[PX][HFBL]|M[HL]")
ATOMIC = frozenset({"A1", "AC1", "AN1", "C1", "M1", "PR", "TG1", "XID1", "XN1", "Z1"})

_TYPED = {code: kind for kind, codes in _BY_CLASS.items() for code in codes.split()}
_UNTYPED = {code: kind for code, kind in _TYPED.items() if not _TYPED_ONLY.fullmatch(code)}
_UNTYPED["MB"] = "block"


def attribute_classes(typed: bool) -> dict[str, str]:
    """Each code's class of entity. MB is a byte matrix where there are types, else a match."""
    return _TYPED if typed else _UNTYPED

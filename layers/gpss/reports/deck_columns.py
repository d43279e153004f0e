"""The sections of GPSS/H's and GPSS V's reports that have a row for each entity."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .columns import Figures, row, section

# A column is its two lines of heading, its width and decimals, and the figure that fills it.
_USE = [
    ("Total", "Time", "7.3", "utilization"),
    ("Avail", "Time", "7.3", "use_up"),
    ("Unavl", "Time", "7.3", "use_down"),
    ("Entries", "", "12", "entries"),
]
_STATUS = ("Current", "Status", "9", "status")
_CAPACITY = ("Capacity", "", "13", "capacity")
_MEAN = ("Average", "Contents", "12.3", "mean_content")
_CURRENT = ("Current", "Contents", "12", "content")
_MAXIMUM = ("Maximum", "Contents", "12", "maximum")
_H = {
    "facilities": [
        ("Facility", "", "8", "name"),
        *_USE,
        ("Average", "Time/Xact", "12.3", "mean_time"),
        _STATUS,
        ("Percent", "Avail", "9.1", "down_share"),
        ("Seizing", "Xact", "9", "seizer"),
        ("Preempting", "Xact", "12", "preempter"),
    ],
    "storages": [
        ("Storage", "", "8", "name"),
        *_USE,
        ("Average", "Time/Unit", "12.3", "mean_time"),
        _STATUS,
        ("Percent", "Avail", "9.1", "up_share"),
        *(_CAPACITY, _MEAN, _CURRENT, _MAXIMUM),
    ],
    "queues": [
        ("Queue", "", "8", "name"),
        *(_MAXIMUM, _MEAN),
        ("Total", "Entries", "12", "entries"),
        ("Zero", "Entries", "12", "zero_entries"),
        ("Percent", "Zeros", "11.1", "zero_share"),
        ("Average", "Time/Unit", "14.3", "mean_time"),
        ("$Average", "Time/Unit", "14.3", "mean_nonzero_time"),
        ("Qtable", "Number", "11", "qtable"),
        _CURRENT,
    ],
    "user_chains": [
        ("User Chain", "", "10", "name"),
        ("Entries", "", "10", "entries"),
        ("Average", "Time/Xact", "12.3", "mean_time"),
        *(_MEAN, _CURRENT, _MAXIMUM),
    ],
    "groups": [
        ("Group", "", "8", "name"),
        ("Current", "Members", "11", "transactions"),
        ("Current", "Numbers", "11", "size"),
    ],
}
_V_USE = [
    ("Average", "Utilization", "13.3", "utilization"),
    ("Number", "Entries", "13", "entries"),
    ("Average", "Time/Tran", "13.3", "mean_time"),
]
_V = {
    **_H,
    "facilities": [
        ("Facility", "", "8", "name"),
        *_V_USE,
        ("Seizing", "Trans. No.", "13", "seizer"),
        ("Preempting", "Trans. No.", "13", "preempter"),
    ],
    "storages": [("Storage", "", "8", "name"), _CAPACITY, _MEAN, *_V_USE, _CURRENT, _MAXIMUM],
}


def _use(figures: Figures, while_up: bool) -> float | None:
    up, down = (
        figures["availability"],
        figures["use_while_unavailable"] / (figures.get("capacity", 1) or 1),
    )
    if not 0 < up < 1:
        return None
    return float((figures["utilization"] - down) / up if while_up else down / (1 - up))


_DERIVED: dict[str, Any] = {
    "use_up": lambda figures: _use(figures, True),
    "use_down": lambda figures: _use(figures, False),
    "status": lambda figures: "AVAIL" if figures["available"] else "UNAVL",
    "up_share": lambda figures: 100 * figures["availability"],
    "down_share": lambda figures: (
        100 * figures["availability"] if figures["availability"] < 1 else None
    ),
    "seizer": lambda figures: None if figures["preempted"] else figures["owner"],
    "preempter": lambda figures: figures["owner"] if figures["preempted"] else None,
    "zero_share": lambda figures: 100 * figures["zero_entries"] / (figures["entries"] or 1),
    "size": lambda figures: len(figures["numbers"]),
}


def entity_sections(figures: Figures, is_v: bool) -> Iterator[str]:
    """An entity that has not been used is left out."""
    for name, columns in (_V if is_v else _H).items():
        tops, bottoms, widths, keys = zip(*columns, strict=True)
        layout = " ".join(widths)
        heading = ["          --Avg-Util-During--"] * ("use_up" in keys)
        rows = [
            row(layout, title, *(_DERIVED[k](each) if k in _DERIVED else each[k] for k in keys[1:]))
            for title, each in figures.get(name, {}).items()
            if each.get("entries", 1) or each.get("availability", 1) < 1
        ]
        yield section([*heading, row(layout, *tops), row(layout, *bottoms)], rows)

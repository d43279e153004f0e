import enum
from pathlib import Path
from typing import Literal

import pytest

from slxpy import run
from slxpy.extension import Setting, UsageError


class Rule(enum.Enum):
    FIRST = 1


def main(
    count: int = 1,
    rate: float = 1,
    flag: bool = False,
    label: str = "",
    limit: "int | None" = 3,
    mode: Literal["a", "b"] = "a",
    rule: Rule = Rule.FIRST,
    file: Path = Path(),
    sizes: tuple[int, ...] = (),
    closing=480,
    anything=None,
):
    return locals()


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("count", "1e3", 1000),
        ("rate", "2", 2.0),
        ("flag", "False", False),
        ("flag", "YES", True),
        ("label", "007", "007"),
        ("limit", "none", None),
        ("limit", "4", 4),
        ("mode", "b", "b"),
        ("rule", "first", Rule.FIRST),
        ("file", "a.csv", Path("a.csv")),
        ("sizes", "[1, 2]", (1, 2)),
        ("closing", "60", 60),
        ("closing", "60.5", 60.5),
        ("anything", "2.5", 2.5),
        ("anything", "word", "word"),
    ],
)
def test_text_takes_the_type_of_its_parameter(name, text, value):
    given = run(main, params={name: Setting(text)}).value[name]
    assert (given, type(given)) == (value, type(value))


@pytest.mark.parametrize(
    ("name", "text", "wanted"),
    [
        ("count", "2.5", "a whole number"),
        ("rate", "nan", "a number"),
        ("flag", "maybe", "true or false"),
        ("mode", "c", "one of a, b"),
        ("limit", "x", "a whole number or None"),
    ],
)
def test_text_of_another_type_is_refused(name, text, wanted):
    with pytest.raises(UsageError, match=f"{name} must be {wanted}"):
        run(main, params={name: Setting(text)})

"""The text of a `.slxpy` file, with the kernel's statements, the layers', and a macro."""

from __future__ import annotations

import re

from slxpy.statements import Argument, expand, macro

from ._checks import EXAMPLES
from ._expanding import IMPORTING, check_expansion

FORKS = b"""
control done = 0
def f(a, *b):
    control n = 1
    for i in range(3):
        while (yield_ := n):
            fork:
                advance hours(2 and 5 minutes); n += 1
                if i: continue
            parent:
                wait until n > 1 within 3 as ok
        else:
            fork:
                break
    try:
        wait until f"{n!r:>{i}}" within 3:
            pass
        else:
            return [n for n in (1, 2)], lambda: done
    finally:
        match a:
            case {"k": x} if x: terminate
@f(1)
class A(Active):
    control x: int = 0
    async def g(self): del self.x
"""
SEEDS = [FORKS] + [
    part.encode()
    for path in [*sorted(EXAMPLES.glob("*.slxpy")), *sorted(EXAMPLES.glob("simscript/*.slxpy"))]
    for part in re.split(r"(?<=\n)\n(?=\S)", path.read_text("utf-8"))
    if not IMPORTING.search(part)
]


@macro("hours(#count [@and #minutes minutes])")
def hours(count: Argument, minutes: Argument | None) -> None:
    expand(f"{count} * 60 + {minutes or 0}")


def check(data: bytes) -> None:
    known = {"__uses__": ["slxpy.layers.gpss", "slxpy.layers.simscript"], "hours": hours}
    check_expansion(data.decode(errors="replace"), known)

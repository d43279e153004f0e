"""A prototype on the first line, and uses of it on the others."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from slxpy.statements import Block, expand
from slxpy.statements.definitions import Definition
from slxpy.statements.prototypes import BadPrototype

from ._expanding import check_expansion

SEEDS = [
    b"get #a = #b ( { #k = #v },... ) @from #c\nget x = T(a=1, b=f(2)) from y\nget = 3\n",
    b"{ go | run } [a | an] #x... [to #y] '|' 2\ngo a b c + 1 to (d) | 2\nrun -x | 2\n",
    b"race: #a { also [#n]: #b }... [@else: #c]\nrace:\n  f()\nalso 2:\n  g()\nelse:\n  race\n",
    b"map [[#a],...] -> { #b : #c | * },...\nmap 1, 2 -> lambda x, y=1: x : 'z', *\n",
    b"span(#a [.. #b])\nx = span(1) + span(span(2))\n",
]


def _parts(value: Any) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from _parts(item)
    elif value is not None:
        yield value


def _statement(**given: Any) -> None:
    for part in _parts(list(given.values())):
        expand(f"if 1:\n    {part}" if isinstance(part, Block) else f"[{part}]")


def _macro(**given: Any) -> None:
    expand(f"[{', '.join(_parts(list(given.values())))}]")


def check(data: bytes) -> None:
    prototype, _, uses = data.decode(errors="replace").partition("\n")
    for is_macro in (False, True):
        try:
            definition = Definition(prototype, _macro if is_macro else _statement, is_macro)
        except BadPrototype:
            return
        check_expansion(uses, {"__statements__": [definition]})

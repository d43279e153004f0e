"""GPDS's REPORT: the parts of the report that are to be printed, in their order."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from ..engine.values import Symbol
from ..language.problems import Place, Problem, Problems, quoted, suggestion
from . import layouts
from .columns import joined
from .figures import PRINTABLE, SECTIONS, part_of

if TYPE_CHECKING:
    from ..translation.machine import Machine
    from ..translation.operands import Operands

_PART = re.compile(r"([A-Z]+)(?:\$(\w+)|([0-9]{1,9})(?:-\1?([0-9]{1,9}))?)?")
_TEXT = re.compile(r"'((?:[^']|'')*)'")
_ALL = range(1, 2**53)


@dataclass
class _Entities:
    place: Place
    kind: str
    name: str | None
    numbers: range


class Chosen:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._named = cache(self._names_of)
        self.parts: list[_Entities | str] = []

    def add(self, operands: Operands) -> None:
        for text in operands.rest() or [""]:
            title = _TEXT.fullmatch(text)
            self.parts.append(title[1].replace("''", "'") if title else _entities(operands, text))

    def _names_of(self, kind: str) -> dict[str, Symbol]:
        """Naming an entity here must not give it a number, so only the blocks' names are known."""
        names = self.machine.names
        if kind == "block":
            return {label: names.symbol(label) for label in names.labels}
        loose = {name: names.symbol(name) for name in names.assigned | names.tokens}
        return loose | names.by_class[kind]

    def check(self, problems: Problems) -> None:
        """Once all the names are known."""
        for part in self.parts:
            if isinstance(part, _Entities) and part.name is not None:
                known, noun = self._named(part.kind), part.kind.split()[0]
                if part.name not in known and part.name not in self.machine.names.excused:
                    hint = suggestion(part.name, known, "check its name and its code")
                    problems.add(part.place, f"the model has no {noun} {part.name}: {hint}")

    def text(self) -> str:
        return joined(part if isinstance(part, str) else self._text(part) for part in self.parts)

    def _text(self, part: _Entities) -> str:
        numbers = part.numbers
        if part.name is not None:
            number = int(self._named(part.kind)[part.name].held or 0)
            numbers = range(number, number + 1)
        return layouts.report(self.machine, part_of(self.machine, part.kind, numbers))


def _entities(operands: Operands, text: str) -> _Entities:
    found = _PART.fullmatch(text.upper())
    if found is None or found[1] not in PRINTABLE:
        raise Problem(
            f"REPORT lists what to print{f', and cannot print {quoted(text)}' * bool(text)}: "
            f"write, say, REPORT C,F,Q$LINE,X1-X4,'A TITLE', with the codes {' '.join(PRINTABLE)}"
        )
    code, name, first, last = found.groups()
    kind = PRINTABLE[code]
    if (name or first) and kind.split()[0] not in ("block", *SECTIONS):
        raise Problem(f"there is only one {code} to print: write {code} alone")
    numbers = range(int(first), int(last or first) + 1) if first else _ALL
    if not numbers or numbers[0] < 1:
        raise Problem(f"{text} names nothing: numbers begin at 1, and a range goes upwards")
    return _Entities(operands.place, kind, name, numbers)

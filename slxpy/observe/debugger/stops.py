"""Breakpoints and watches: the standing reasons to stop."""

from __future__ import annotations

import linecache
import os
import re
from collections.abc import Iterator
from pathlib import Path
from types import CodeType
from typing import Any

from slxpy.kernel.controls import Control
from slxpy.kernel.errors import UsageError
from slxpy.kernel.places import Place
from slxpy.kernel.pucks import Puck
from slxpy.observe.debugger.scopes import Scope, shown
from slxpy.observe.debugger.session import Point, Session
from slxpy.observe.debugger.views import where

UNKNOWN: Any = object()
_NOTHING = ("0", "0.0", "False", "None")
_BREAK = re.compile(r"(?P<at>.*?)(?:(?:^|\s+)if\b\s*(?P<condition>.*))?", re.DOTALL)


class Stop:
    """Its `reason` is asked at every point."""

    def __init__(self, words: str, expression: str | None) -> None:
        self.words, self.expression = words, expression
        self.doubt: str | None = None  # why the expression has never had a value
        self._has_had_value = False

    def check(self, session: Session) -> None:
        """Refuse an expression that could never have a value."""
        try:
            Scope(session, None).evaluate(self.expression or "0")
        except SyntaxError:
            raise
        except Exception:
            return

    def value(self, session: Session, puck: Puck | None) -> Any:
        """The expression's value, or UNKNOWN where it has none, as before a variable is made."""
        assert self.expression is not None
        try:
            value = Scope(session, puck).evaluate(self.expression)
            value = self.seen(value.value if isinstance(value, Control) else value)
        except Exception as error:
            self.doubt = None if self._has_had_value else f"{type(error).__name__}: {error}"
            return UNKNOWN
        self.doubt, self._has_had_value = None, True
        return value

    def seen(self, value: Any) -> Any:
        return bool(value)

    def settle(self, session: Session) -> None:
        """Take the present state as the one to compare with."""

    def reason(self, session: Session, point: Point) -> str | None:
        raise NotImplementedError


class AtPlace(Stop):
    """Before a line is carried out, or when a block has been entered."""

    def __init__(
        self, words: str, condition: str | None, place: Place | None, block: int = 0
    ) -> None:
        super().__init__(words + (f" if {condition}" if condition else ""), condition)
        self._place, self._block = place, block
        self._is_file: dict[str, bool] = {}

    def reason(self, session: Session, point: Point) -> str | None:
        if self._place is None:
            is_here = point.block == self._block
        elif is_here := point.place is not None and point.place[1] == self._place[1]:
            file = point.place[0] if point.place else ""
            if file not in self._is_file:
                self._is_file[file] = os.path.realpath(file) == os.path.realpath(self._place[0])
            is_here = self._is_file[file]
        if is_here and (self.expression is None or self.value(session, point.puck) is True):
            return self.words
        return None


class OnCondition(Stop):
    """When a condition turns true."""

    def __init__(self, condition: str) -> None:
        super().__init__(f"if {condition}", condition)
        self._held = False

    def settle(self, session: Session) -> None:
        self._held = self.value(session, session.point.puck) is True

    def reason(self, session: Session, point: Point) -> str | None:
        holds, held = self.value(session, point.puck), self._held
        self._held = held if holds is UNKNOWN else holds
        return self.words if holds is True and not held else None


class Watch(Stop):
    """When a value changes. It is that of the first puck for which it has one."""

    def __init__(self, expression: str, puck: Puck | None) -> None:
        super().__init__(f"watch {expression}", expression)
        self._number = None if puck is None else puck._number  # which outlasts a replay
        self._text = UNKNOWN

    def seen(self, value: Any) -> Any:
        return shown(value)

    def settle(self, session: Session) -> None:
        self._text = self.value(session, session.pucks.get(self._number))
        if self._text is UNKNOWN and not self._has_had_value:
            self._number = None

    def reason(self, session: Session, point: Point) -> str | None:
        puck = point.puck if self._number is None else session.pucks.get(self._number)
        text, before = self.value(session, puck), self._text
        if text is UNKNOWN or text == before:
            return None
        self._text = text
        if self._number is None and puck is not None:
            self._number = puck._number
        if before is UNKNOWN:  # coming to be is a change, unless it comes to be as nothing
            return None if text in _NOTHING else f"{self.expression} is now {text[:200]}"
        return f"{self.expression} was {before[:200]}, is {text[:200]}"


def breakpoint_from(text: str, session: Session) -> Stop:
    """From what follows the word `break`."""
    parts = _BREAK.fullmatch(text)
    assert parts is not None
    at, condition = parts["at"].strip(), parts["condition"]
    if condition == "":
        raise UsageError("a condition must follow `if`, as in `break if now() > 100`")
    if not at:
        return OnCondition(condition)
    file, _, line = at.rpartition(":")
    if line.isascii() and line.isdigit():
        place = _place(session, file, int(line))
        return AtPlace(f"at {where(place)}", condition, place)
    block = _block(session, at.removeprefix("block ").strip())
    return AtPlace(f"at block {block}", condition, None, block)


def _block(session: Session, name: str) -> int:
    diagram = session.witness.diagram()
    for number, block in enumerate(diagram, 1):
        if name == str(number) or name.upper() == (block.label or "").upper():
            return number
    if diagram:
        raise UsageError(
            f"there is no block {name}: give a label, or `block 1` to `block {len(diagram)}`"
        )
    raise UsageError(
        f"{name} is no line: write `break 12`, `break FILE:12` or `break if CONDITION`"
    )


def _place(session: Session, file: str, line: int) -> Place:
    source = session.run.source
    own = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    code = getattr(getattr(source, "func", source), "__code__", None)
    own = own or (code.co_filename if code else "")
    beside = str(Path(own).parent / file)
    found = next(
        (name for name in ([file, beside] if file else [own]) if linecache.getlines(name)), None
    )
    if found is None:
        raise UsageError(
            f"there is no file {file or own} to stop in: give its path, as in FILE:{line}"
        )
    lines = _lines_of(session, found)
    if line not in lines:
        near = min(lines, key=lambda other: (other < line, abs(other - line)), default=None)
        mend = f"the nearest that does is {near}" if near else "choose another file"
        raise UsageError(f"{where((found, line))} carries nothing out: {mend}")
    return found, line


def _lines_of(session: Session, file: str) -> set[int]:
    places = [block.place for block in session.witness.diagram() if block.place]
    if lines := {line for name, line in places if os.path.realpath(name) == os.path.realpath(file)}:
        return lines
    text = linecache.getlines(file)
    try:
        return set(_code_lines(compile("".join(text), file, "exec", dont_inherit=True)))
    except (SyntaxError, ValueError):  # it has statements
        return {at for at, line in enumerate(text, 1) if line.strip()[:1] not in ("", "#")}


def _code_lines(code: CodeType) -> Iterator[int]:
    yield from (line for _, _, line in code.co_lines() if line)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_lines(constant)

"""H's PUTPIC, PUTSTRING, GETLIST, FILEDEF and CLOSE, which serve as their block forms too."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..engine.transactions import Transaction
from ..engine.values import Value, as_text
from ..language.lines import split_outside_brackets
from ..language.problems import Problem, quoted
from .definitions import Command

if TYPE_CHECKING:
    from ..translation.operands import Operands

_OPTION = re.compile(r"(FILE|LINES|END|ERR)=(.+)", re.I)
_FIELD = re.compile(r"\*+(?:\.\*+)?")
_COUNTER = re.compile(r"&\w+=")
_DEEPEST_LIST = 8


@dataclass
class Counter:
    """The `&I=first,last,step` of a DO, or of a repeated part of a list."""

    holder: Value
    first: Value
    last: Value
    step: Value
    end: float = 0.0  # the limits, as they were when the loop began
    stride: float = 1.0

    @classmethod
    def of(cls, operands: Operands, texts: list[str]) -> Counter:
        if not (2 <= len(texts) <= 3 and "=" in texts[0]):
            raise Problem("a loop needs a counter and its limits: write &I=1,10 or &I=10,1,-1")
        holder, first = texts[0].split("=", 1)
        limits = [operands.value(operands.parse(text)) for text in [first, *texts[1:], "1"][:3]]
        return cls(operands.holder(operands.parse(holder)), limits[0], limits[1], limits[2])

    def begin(self, moving: Transaction | None) -> bool:
        """Return whether the body is to be done."""
        self.holder.store(moving, self.first.number(moving))
        self.end, self.stride = self.last.number(moving), self.step.number(moving)
        if self.stride == 0:
            raise Problem("a loop with a step of 0 would never end: give another")
        return self._is_within(moving)

    def advance(self, moving: Transaction | None) -> bool:
        self.holder.store(moving, self.holder.number(moving) + self.stride)
        return self._is_within(moving)

    def _is_within(self, moving: Transaction | None) -> bool:
        return (self.end - self.holder.number(moving)) * self.stride >= 0


class _List:
    """Values between commas, among which `(a,b,&I=1,5)` repeats."""

    def __init__(
        self, operands: Operands, texts: list[str], read: Callable[[Any], Value], depth: int = 0
    ) -> None:
        self.count_step = operands.machine.supervisor.count_step
        at = next((at for at, text in enumerate(texts) if _COUNTER.match(text)), len(texts))
        self.counter = Counter.of(operands, texts[at:]) if texts[at:] else None
        self.items: list[Value | _List] = []
        for text in filter(None, texts[:at]):
            inner = split_outside_brackets(text[1:-1], ",") if _is_bracketed(text) else []
            if inner and depth < _DEEPEST_LIST:
                self.items.append(_List(operands, inner, read, depth + 1))
            else:
                self.items.append(read(operands.parse(text)))

    def each(self, moving: Transaction | None) -> Iterator[Value]:
        going = self.counter is None or self.counter.begin(moving)
        while going:
            for item in self.items:
                yield from item.each(moving) if isinstance(item, _List) else (item,)
            if self.counter is None:
                return
            self.count_step()
            going = self.counter.advance(moving)


def _is_bracketed(text: str) -> bool:
    """Whether its first bracket is closed by its last character."""
    depth = 0
    for character in re.sub(r"'[^']*'", "''", text)[:-1]:
        depth += (character == "(") - (character == ")")
        if depth < 1:
            return False
    return text.endswith(")")


def _options(operands: Operands, *allowed: str) -> tuple[dict[str, str], list[str]]:
    options, rest = {}, []
    for text in operands.rest():
        if found := _OPTION.fullmatch(text):
            if found[1].upper() not in allowed:
                raise Problem(f"{operands.verb} has no {found[1]}=: it has {'=, '.join(allowed)}=")
            options[found[1].upper()] = found[2].upper()
        else:
            rest.append(text)
    return options, rest


def _fill(field: str, value: object) -> str:
    """A field grows if its value needs more room."""
    if not isinstance(value, float):
        return as_text(value).ljust(len(field))
    return f"{value:{len(field)}.{len(field.partition('.')[2])}f}"


def putpic(operands: Operands) -> Command:
    options, texts = _options(operands, "FILE", "LINES")
    if not options.get("LINES", "1").isdecimal():
        raise Problem("LINES= says how many lines of picture follow: give a plain number")
    unit, items = options.get("FILE", ""), _List(operands, texts, operands.value)
    picture, devices = operands.statement.data, operands.machine.devices
    fields = sum(len(_FIELD.findall(line)) for line in picture)
    if items.items and not fields:
        raise Problem("the picture has no field for these values: put a run of * for each")

    def put(moving: Transaction | None) -> None:
        given = [item.value(moving) for item in items.each(moving)]
        # A list that is too long goes through the picture again. Spare fields stay as they are.
        for start in range(0, len(given) or 1, fields or 1):
            left = given[start : start + fields][::-1]

            def fill(field: re.Match[str], left: list[Any] = left) -> str:
                return _fill(field[0], left.pop()) if left else field[0]

            for line in picture:
                if devices.is_terminal(unit) and line[:1] in ("0", "1"):  # carriage control
                    devices.put(unit, "")
                    line = " " + line[1:]
                devices.put(unit, _FIELD.sub(fill, line).rstrip())

    return put


def putstring(operands: Operands) -> Command:
    options, texts = _options(operands, "FILE")
    items, devices = _List(operands, texts, operands.value), operands.machine.devices
    return lambda moving: devices.put(
        options.get("FILE", ""), "".join(as_text(item.value(moving)) for item in items.each(moving))
    )


def getlist(operands: Operands, jump_to: Callable[[str], Command]) -> Command:
    """`jump_to` gives what goes to the label of END= or ERR=."""
    options, texts = _options(operands, "FILE", "END", "ERR")
    unit, holders = options.get("FILE", ""), _List(operands, texts, operands.holder)
    exits = {name: jump_to(options[name]) for name in ("END", "ERR") if name in options}
    devices = operands.machine.devices

    def leave(why: str, moving: Transaction | None, what: str) -> None:
        if why not in exits:
            source = "standard input" if devices.is_terminal(unit) else f"file {unit}"
            raise Problem(f"{source} {what}: mend the data, or give {why}= a label to go to")
        exits[why](moving)

    def get(moving: Transaction | None) -> None:
        line: list[float | str] | None = []
        for holder in holders.each(moving):
            while not line:
                if (line := devices.items(unit)) is None:
                    return leave("END", moving, "has no more values to read")
            value = line.pop(0)
            if isinstance(value, str) and not holder.textual:
                return leave("ERR", moving, f"has {quoted(value)} where a number is wanted")
            holder.store(moving, as_text(value) if holder.textual else value)
        return None

    return get


def filedef(operands: Operands) -> Command:
    devices, unit = operands.machine.devices, operands.label or ""
    text = operands.text("A")
    name = operands.number("A") if text[:1] in ("'", '"', "&") else None
    appends = operands.word("B", "APPEND") is not None
    if text[:1] != "&":
        devices.file_names.setdefault(unit, (text.strip("'\""), appends))
        devices.folder.find(text.strip("'\""))

    def define(moving: Transaction | None) -> None:
        stated = (text if name is None else as_text(name.value(moving)).rstrip(), appends)
        if devices.file_names.get(unit) != stated:
            devices.close_unit(unit)
            devices.file_names[unit] = stated

    return define


def close(operands: Operands) -> Command:
    units = [text.upper().removeprefix("FILE=") for text in operands.rest()]

    def close_all(_: Transaction | None) -> None:
        for unit in units:
            operands.machine.devices.close_unit(unit)

    return close_all

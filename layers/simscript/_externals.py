"""Exogenous events: read whole and checked before the run, then filed one at a time."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import slxpy.extension as kernel
from slxpy.extension import Cell, Sheet

from ._events import AHEAD, Event, Notice, as_event

_HEADINGS = {"time": ["at", "when", "clock", "event time"], "event": ["event name", "routine"]}
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_CARD = re.compile(r"[^\W\d][\w.-]* +\.?\d")
_WHOLE = re.compile(r"[-+]?\d{1,100}")


class _Row(NamedTuple):
    event: Event
    time: Cell
    values: dict[str, Cell]


class _Due(NamedTuple):
    time: float
    event: Event
    values: dict[str, Any]


class _DataFile:
    """One data set: CSV with a header, or a line of words for each event."""

    def __init__(self, path: Path, events: list[Event]) -> None:
        self._sheet = Sheet(path)
        self._events = events

    def read(self, clock: float) -> list[_Due]:
        sheet, rows = self._sheet, list(self._rows())
        # All numbers are read together, so that the plain ones settle the decimal mark.
        cells = [row.time for row in rows]
        for cell in cells:
            if not cell.is_number:
                sheet.numbers([cell], "the time")
        numeric = self._numeric_parameters(rows)
        cells += [c for row in rows for n, c in row.values.items() if (row.event, n) in numeric]
        numbers = dict(zip(cells, sheet.numbers(cells, "a value"), strict=True))
        dues: list[_Due] = []
        is_in_order = True
        for event, time, values in rows:
            if numbers[time] < clock:
                problem = f"the time {time} is before {clock:.10g}, where the clock is"
                raise sheet.refusal(time.line, f"{problem}: give a later one")
            typed = {
                name: self._typed(event, name, cell, numbers[cell])
                if (event, name) in numeric
                else cell.text
                for name, cell in values.items()
            }
            if dues and numbers[time] < dues[-1].time and is_in_order:
                is_in_order = False
                doubt = f"the time {time} is earlier than the one above, so the rows were sorted"
                self._warn(time.line, doubt)
            dues.append(_Due(numbers[time], event, typed))
        if not dues:
            self._warn(1, "there is no event in this file: check that it was saved whole")
        return dues

    def _warn(self, line: int, doubt: str) -> None:
        kernel.scheduler_for("`external`").warn(doubt, (self._sheet.path, line))

    def _rows(self) -> Iterator[_Row]:
        names = {name for event in self._events for name in event.signature.parameters}
        for name in names & _HEADINGS.keys():
            raise kernel.BadValue(f"{name} heads a column of its own: rename that parameter")
        columns = _HEADINGS | {name: [name] for name in names}
        has_cards = any(_CARD.match(row[0].text) for row in self._sheet.rows[-1:] if len(row) == 1)
        records = None if has_cards else self._sheet.records(columns, ["time"])
        if records is None:
            yield from self._cards()
        for record in records or ():
            time, named = record.pop("time"), record.pop("event", None)
            if named is None and len(self._events) > 1:
                raise self._sheet.refusal(time.line, "say which event: add a column `event`")
            event = self._events[0] if named is None else self._event(named)
            yield self._row(event, time, {name: c for name, c in record.items() if c.text})

    def _cards(self) -> Iterator[_Row]:
        """Lines such as `ARRIVAL 10.5 3 *`, with the values in the order of the parameters."""
        for line, text in enumerate(kernel.read_text(self._sheet.path).split("\n"), 1):
            words = [quoted or bare for quoted, bare in _WORD.findall(text.rstrip().rstrip("*"))]
            if not words or words[0].startswith("#"):
                continue
            name, *cells = (Cell(word, line) for word in words)
            if not (cells and cells[0].is_number):
                raise self._sheet.refusal(
                    line,
                    "write an event, its time and its values with spaces between; or for CSV, "
                    "begin with a header that has the columns `time` and `event`",
                )
            event = self._event(name)
            parameters = list(event.signature.parameters)
            if len(cells) - 1 > len(parameters):
                problem = f"{event} takes {event.signature}, and {cells[-1]} is too many"
                raise self._sheet.refusal(line, f"{problem}: give each event a line of its own")
            yield self._row(event, cells[0], dict(zip(parameters, cells[1:], strict=False)))

    def _event(self, cell: Cell) -> Event:
        name = re.sub(r"[ .-]", "_", cell.text)
        found = [event for event in self._events if event.name == name]
        found += [event for event in self._events if event.name.casefold() == name.casefold()]
        if not cell.text:
            raise self._sheet.refusal(cell.line, "this row has no event: name one, or delete it")
        if not found:
            known = ", ".join(event.name for event in self._events)
            problem = f"{cell} is none of the external events ({known})"
            raise self._sheet.refusal(cell.line, f"{problem}: mend it, or name it in `external`")
        return found[0]

    def _row(self, event: Event, time: Cell, values: dict[str, Cell]) -> _Row:
        try:
            event.signature.bind(**values)
        except TypeError as error:
            problem = f"{event} takes {event.signature}, but this row does not fit: {error}"
            raise self._sheet.refusal(time.line, problem) from None
        return _Row(event, time, values)

    def _numeric_parameters(self, rows: list[_Row]) -> set[tuple[Event, str]]:
        """One number makes a parameter numeric, so that a mistyped one cannot pass as text."""
        columns: dict[tuple[Event, str], list[Cell]] = defaultdict(list)
        for row in rows:
            for name, cell in row.values.items():
                columns[row.event, name].append(cell)
        numeric = set()
        for (event, name), cells in columns.items():
            kind, words = _kind(event, name), [cell for cell in cells if not cell.is_number]
            if kind == "str" or (kind not in ("int", "float") and len(words) == len(cells)):
                continue
            for cell in words:
                problem = f"{name} is {cell}, where a number is due"
                raise self._sheet.refusal(cell.line, f"{problem}: mend it, or say `{name}: str`")
            numeric.add((event, name))
        return numeric

    def _typed(self, event: Event, name: str, cell: Cell, number: float) -> float:
        kind = _kind(event, name)
        if kind == "int" and not number.is_integer():
            raise self._sheet.refusal(cell.line, f"{name} is {cell}: write a whole number")
        if kind == "float" or not number.is_integer():
            return number
        return int(cell.text) if _WHOLE.fullmatch(cell.text) else int(number)


def _kind(event: Event, name: str) -> str:
    parameter = event.signature.parameters[name]
    if parameter.annotation is parameter.empty:
        return "str" if isinstance(parameter.default, str) else ""
    return str(getattr(parameter.annotation, "__name__", parameter.annotation))


class _Feed:
    """One simulation's external events that are still to come, the next one last."""

    def __init__(self) -> None:
        self.dues: list[_Due] = []
        self.notice: _External | None = None

    def merge(self, dues: list[_Due]) -> None:
        if self.notice is None or not self.notice.pending:
            self.dues.clear()  # `stop simulation` withdrew them
        else:
            self.notice.end()
        self.dues = sorted([*self.dues[::-1], *dues], key=lambda due: due.time)[::-1]
        self.file_next()

    def file_next(self) -> None:
        self.notice = None
        if self.dues:
            time, event, values = self.dues[-1]
            self.notice = _External(event, (), values)
            self.notice.priority = AHEAD
            self.notice.set_for(time)


class _External(Notice):
    def step(self) -> None:
        feed = kernel.per_simulation(_Feed, "`external`")
        feed.dues.pop()
        feed.file_next()
        super().step()


def external(events: list[Any], files: list[Any], model: str | None) -> None:
    """Read the files, and merge their events: by time, then by file, then by line."""
    clock, routines = kernel.scheduler_for("`external`").now, [as_event(each) for each in events]
    dues = []
    for name in files:
        for path in [name] if isinstance(name, str | os.PathLike) else name:
            beside = Path(model or "").parent / path
            found = Path(path) if os.path.exists(path) and not os.path.exists(beside) else beside
            dues += _DataFile(found, routines).read(clock)
    kernel.per_simulation(_Feed, "`external`").merge(dues)

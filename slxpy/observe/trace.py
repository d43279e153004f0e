"""The trace: what happened, when, to whom, and at which line."""

from __future__ import annotations

import json
import math
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from slxpy.kernel.errors import BadType, BadValue, UsageError, as_duration
from slxpy.observe.observer import Observer, Record, as_output, spare_the_model
from slxpy.observe.wording import as_line, safe

if TYPE_CHECKING:
    from slxpy.observe.witness import Witness

FORMAT = 1
KIND = "slxpy trace"
_NAMES_SHOWN = 8

Names = str | int | Iterable[str | int] | None
Destination = str | os.PathLike[str] | TextIO | list[Record] | Callable[[Record], object] | None


class _Choice:
    """Names that the user asked for, in which `*` stands for any text."""

    def __init__(self, names: Names, what: str) -> None:
        listed = [names] if isinstance(names, str | int) else names
        self.what = what
        self.patterns: dict[str, re.Pattern[str]] = {}
        for name in listed if isinstance(listed, Iterable) else () if listed is None else [listed]:
            name = getattr(name, "name", name)
            if not isinstance(name, str | int):
                raise BadType(f"a trace chooses each {what} by its name, not by {name!r}")
            self.patterns[str(name)] = re.compile(".*".join(map(re.escape, str(name).split("*"))))
        self.unmet = set(self.patterns)
        self.met: dict[str, None] = {}  # a few of the names that there were

    def admits(self, *names: str) -> bool:
        if names and len(self.met) < _NAMES_SHOWN:
            self.met[names[-1]] = None
        matches = [
            text
            for text, pattern in self.patterns.items()
            if any(pattern.fullmatch(name) for name in names)
        ]
        self.unmet.difference_update(matches)
        return bool(matches)


class _StandardOutput:
    """Whatever that is at each write, since a progress bar takes it over."""

    def write(self, text: str) -> None:
        sys.stdout.write(text)


def puck_aliases(name: str) -> tuple[str, ...]:
    """A puck `customer#7` also answers to `7` and to `customer`."""
    kind, mark, serial = name.rpartition("#")
    return (name, serial, kind) if mark else (name,)


class Trace(Observer):
    """Sends a record of each thing that happens to `to`.

    `to` is a path, an open text file, a list, or a function; by default, standard output. `format`
    is "text" or "jsonl"; a path that ends in .jsonl implies the latter. Only records are kept that
    are of one of `pucks`, of one of `entities`, and from `start` to `end`, as far as those are
    given; with `marked`, only of pucks that the model has marked, as GPSS's TRACE block does.
    """

    _needs_the_past = False

    def __init__(
        self,
        to: Destination = None,
        *,
        format: str | None = None,
        pucks: Names = None,
        entities: Names = None,
        start: float = 0,
        end: float = math.inf,
        marked: bool = False,
    ) -> None:
        if format not in (None, "text", "jsonl"):
            raise BadValue(f'the format of a trace is "text" or "jsonl", not {format!r}')
        self._start, self._stop = as_duration(start, "start"), as_duration(end, "end")
        if self._stop < self._start:
            raise UsageError(f"the trace would end at {end:g}, before its start at {start:g}")
        self._to: Any = to
        if not (to is None or isinstance(to, list) or callable(to) or hasattr(to, "write")):
            self._to = as_output(to, "the trace")
        suffix = self._to.suffix.lower() if isinstance(self._to, Path) else ""
        self._is_json = format == "jsonl" or (format is None and suffix in (".jsonl", ".json"))
        self._pucks, self._entities = _Choice(pucks, "puck"), _Choice(entities, "entity")
        self._marked = marked
        self._file: TextIO | None = None

    def _begin(self, witness: Witness) -> None:
        self._witness = witness
        to = self._to
        if isinstance(to, Path):
            spare_the_model(to, witness, "the trace")
            to = self._file = to.open("w", encoding="utf-8", errors="backslashreplace")
        elif to is None:
            to = _StandardOutput()
        self._send: Callable[[Record], object]
        if isinstance(to, list):
            self._send = lambda record: to.append(dict(record))
        elif not hasattr(to, "write"):
            self._send = lambda record: to(dict(record))
        elif self._is_json:
            self._send = lambda record: to.write(json.dumps(record, allow_nan=False) + "\n")
            seed = witness.scheduler.seed
            self._send({"kind": KIND, "format": FORMAT, "model": witness.title, "seed": seed})
        else:
            self._send = lambda record: to.write(as_line(record) + "\n")

    def _record(self, record: Record) -> None:
        wanted = self._start <= record["time"] <= self._stop
        if self._pucks.patterns:
            wanted &= "puck" in record and self._pucks.admits(*puck_aliases(record["puck"]))
        if self._entities.patterns:
            wanted &= "entity" in record and self._entities.admits(record["entity"])
        if wanted and (not self._marked or "marked" in record):
            self._send(record)

    def _idle(self, until: float) -> None:
        if self._file is not None and self._witness.is_paced:
            self._file.flush()

    def _end(self) -> None:
        if self._file is not None:
            self._file.close()
            self._file = None

    def _doubts(self) -> Iterator[str]:
        for choice in (self._pucks, self._entities):
            for name in sorted(choice.unmet):
                there = f": there were {', '.join(choice.met)}" if choice.met else ""
                yield safe(f"the trace met no {choice.what} called {name}{there}")


def read_trace(path: str | os.PathLike[str]) -> Iterator[Record]:
    """The records of a trace that was written as JSON Lines, by this release or an earlier one."""
    with open(path, encoding="utf-8-sig", errors="replace") as file:
        header = _parse(file.readline())
        if header is None or header.get("kind") != KIND or type(header.get("format")) is not int:
            raise BadValue(f"{path}:1: this is not a JSON trace: write one to a .jsonl file")
        if header["format"] > FORMAT:
            raise BadValue(f"{path}:1: this trace is from a later slxpy: upgrade to read it")
        for number, line in enumerate(file, 2):
            if (record := _parse(line)) is not None:
                yield record
            elif line.strip():
                raise BadValue(
                    f"{path}:{number}: this record is damaged, as when a run is killed while it "
                    "writes: delete the line"
                )


def _parse(line: str) -> Record | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) else None

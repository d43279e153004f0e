"""Where a model's text goes and comes from: the report, data streams, H's files and job tapes."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

from ..language.files import read_lines
from ..language.folder import Folder
from ..language.problems import Problem, quoted

MOST_OUTPUT = 256 * 2**20  # characters, over all files and the report
_LINE_COST = 64  # what a line takes in memory, however short
_TERMINAL = ("", "SYSPRINT", "SERCOM", "GUSER", "SCARDS", "SYSIN")
_ITEM = re.compile(r"'((?:[^']|'')*)'|([^\s,]+)")


class StreamError(Exception):
    """A data stream's failure, which a model may catch. `code` is what CLOSE reports."""

    def __init__(self, code: int, what: str) -> None:
        super().__init__(what)
        self.code = code


def number_or_text(text: str) -> float | str:
    try:
        number = float(text)
    except ValueError:
        return text
    return number if math.isfinite(number) and "_" not in text else text


@dataclass
class _DataStream:
    name: str
    lines: list[str] = field(default_factory=list)
    position: int = 0
    is_changed: bool = False
    error: StreamError | None = None


class DataStreams:
    """World's. A file is read whole when opened, and written when closed if it has changed."""

    def __init__(self, devices: Devices) -> None:
        self.devices = devices
        self.by_number: dict[int, _DataStream] = {}

    def open(self, number: int, name: str) -> None:
        self.close(number)
        self.devices.has_used_files = True
        stream = self.by_number[number] = _DataStream(name)
        path = self.devices.folder.find(name) if name else None
        if path is not None and path.exists():
            try:
                stream.lines = read_lines(path)
            except Problem as problem:
                stream.error = StreamError(11, str(problem))
                raise stream.error from None

    def _open_one(self, number: int, code: int) -> _DataStream:
        if number not in self.by_number:
            raise StreamError(code, f"data stream {number} is not open")
        return self.by_number[number]

    def read(self, number: int) -> float | str:
        stream = self._open_one(number, 22)
        if stream.position >= len(stream.lines):
            raise StreamError(0, f"{stream.name or 'the data stream'} has no line to read")
        stream.position += 1
        return number_or_text(stream.lines[stream.position - 1])

    def write(self, number: int, text: str, inserts: bool) -> None:
        stream = self._open_one(number, 32)
        if stream.name and not stream.is_changed:
            self.devices.folder.to_write(stream.name)
        gap = 0 if inserts else max(0, stream.position - len(stream.lines))
        self.devices.spend(len(text) + gap * _LINE_COST)
        stream.lines += [""] * gap
        at = min(stream.position, len(stream.lines))
        stream.lines[at : at + (not inserts)] = [text]
        stream.position, stream.is_changed = at + 1, True

    def seek(self, number: int, line: int) -> None:
        self._open_one(number, 51).position = max(0, line - 1)

    def close(self, number: int) -> StreamError | None:
        """Return the stream's first error, if it had one."""
        stream = self.by_number.pop(number, None)
        if stream is None:
            return StreamError(43, f"data stream {number} is not open")
        if stream.name and stream.is_changed:
            try:
                text = "".join(f"{line}\n" for line in stream.lines)
                self.devices.folder.to_write(stream.name).write_text(text, encoding="utf-8")
            except OSError as error:
                return StreamError(41, f"{stream.name} cannot be written ({error.strerror})")
        return stream.error


@dataclass
class Tape:
    """Copies of transactions, each with its time, age, priority and parameters."""

    devices: Devices
    records: list[tuple[float, float, float, list[Any]]] = field(default_factory=list)
    is_rewound: bool = False

    def record(self, time: float, age: float, priority: float, parameters: list[Any]) -> None:
        if self.is_rewound:
            self.records, self.is_rewound = [], False
        self.devices.spend(len(parameters))
        self.records.append((time, age, priority, parameters))


class Devices:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.shown: list[str] = []  # for the report
        self.streams = DataStreams(self)
        self.file_names: dict[str, tuple[str, bool]] = {}  # from FILEDEF: the name, and APPEND
        self._tapes: dict[str, Tape] = {}
        self._writing: dict[str, TextIO] = {}
        self._reading: dict[str, Iterator[str]] = {}
        self._spent = 0
        self.has_used_files = False

    def is_in_use(self) -> bool:
        """Whether anything but the report has been read or written."""
        return self.has_used_files or bool(self._tapes)

    def spend(self, characters: int) -> None:
        self._spent += characters + _LINE_COST
        if self._spent > MOST_OUTPUT:
            raise Problem(f"the model has written more than {MOST_OUTPUT >> 20} MiB: write less")

    def show(self, line: str) -> None:
        self.spend(len(line))
        self.shown.append(line)

    def tape(self, name: str) -> Tape:
        if not re.fullmatch("JOBTA[123]", name.upper()):
            raise Problem(f"{quoted(name)} is no job tape: write JOBTA1, JOBTA2 or JOBTA3")
        return self._tapes.setdefault(name.upper(), Tape(self))

    def is_terminal(self, unit: str) -> bool:
        return unit in _TERMINAL and unit not in self.file_names

    def put(self, unit: str, line: str) -> None:
        if self.is_terminal(unit):
            self.show(line)
            return
        self.spend(len(line))
        self.has_used_files = True
        name, appends = self.file_names.get(unit, (unit, False))
        try:
            if unit not in self._writing:
                path: Path = self.folder.to_write(name)
                self._writing[unit] = path.open("a" if appends else "w", encoding="utf-8")
            self._writing[unit].write(line + "\n")
        except OSError as error:
            raise Problem(f"cannot write {quoted(name)} ({error.strerror}): name another") from None

    def items(self, unit: str) -> list[float | str] | None:
        """The values on the next line, or None at the end."""
        if unit not in self._reading:
            self.close_unit(unit)
            self.has_used_files = True
            if self.is_terminal(unit):
                self._reading[unit] = self._typed_lines()
            else:
                path = self.folder.to_read(self.file_names.get(unit, (unit, False))[0])
                self._reading[unit] = iter(read_lines(path))
        line = next(self._reading[unit], None)
        if line is None:
            return None
        found = _ITEM.findall(line)
        return [number_or_text(bare) if bare else text.replace("''", "'") for text, bare in found]

    def _typed_lines(self) -> Iterator[str]:
        prompted = 0
        while sys.stdin is not None:
            try:
                if sys.stdin.isatty():  # the question would otherwise come only with the report
                    print(*self.shown[prompted:], sep="\n", file=sys.stderr)
                    prompted = len(self.shown)
                line = sys.stdin.readline(2**20)
            except (OSError, ValueError):
                return
            if not line:
                return
            yield line

    def close_unit(self, unit: str) -> None:
        self._reading.pop(unit, None)
        if unit in self._writing:
            try:
                self._writing.pop(unit).close()
            except OSError as error:
                raise Problem(f"cannot finish writing {unit} ({error.strerror})") from None

    def close(self) -> None:
        """Finish every file that is still open."""
        for unit in list(self._writing):
            self.close_unit(unit)
        for number in list(self.streams.by_number):
            error = self.streams.close(number)
            if error is not None and error.code == 41:
                raise Problem(f"{error}: name another file")

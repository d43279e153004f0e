"""GPDS's matrix libraries: JSON files of named matrices. Opening one runs no code."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from typing import Any

import slxpy.extension as kernel

from ..language.files import LARGEST_FILE
from ..language.problems import Problem, quoted, suggestion
from .devices import Devices

KIND, FORMAT = "slxpy matrix library", 1
SECONDS_BETWEEN_WRITES = 1.0  # each write is of the whole file, and a model may dump very often

Rows = list[list[float]]


def _without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen: set[str] = set()
    for name, _ in pairs:
        if name.upper() in seen:
            raise Problem(f"it has {quoted(name)} twice: remove one")
        seen.add(name.upper())
    return dict(pairs)


def _is_number(cell: object) -> bool:
    return type(cell) in (int, float) and abs(cell) <= 1e308  # type: ignore[arg-type]


def _is_matrix(entry: Any) -> bool:
    rows = entry.get("rows") if isinstance(entry, dict) else None
    return (
        isinstance(rows, list)
        and bool(rows)
        and all(isinstance(row, list) and row and len(row) == len(rows[0]) for row in rows)
        and all(_is_number(cell) for row in rows for cell in row)
    )


def _checked(document: Any) -> dict[str, Any]:
    if not isinstance(document, dict) or document.get("kind") != KIND:
        raise Problem("it is no matrix library: name one that PUT wrote, or another file")
    version, matrices = document.get("format"), document.get("matrices")
    if type(version) is int and version > FORMAT:
        raise Problem("it is in the format of a later slxpy: upgrade to open it")
    if version != FORMAT or not isinstance(matrices, dict):
        raise Problem(f'it needs "format": {FORMAT}, and "matrices" by their names: add them')
    for name, entry in matrices.items():
        if not _is_matrix(entry):
            raise Problem(
                f'{quoted(name)} is no matrix: give it "rows", all of one length and all numbers'
            )
    return document | {"matrices": {name.upper(): entry for name, entry in matrices.items()}}


def read_library(path: Path) -> dict[str, Any]:
    """The whole document, with the names of its matrices in capitals."""
    try:
        text = kernel.read_text(path)
    except kernel.SourceRefused as refused:
        raise Problem(str(refused).replace(str(path), path.name)) from None
    try:
        is_object = text.lstrip().startswith("{")
        return _checked(json.loads(text, object_pairs_hook=_without_twins) if is_object else None)
    except json.JSONDecodeError as error:
        what = f"line {error.lineno} is not JSON ({error.msg}): mend it, or PUT to another file"
    except (ValueError, RecursionError):
        what = "it has a number too long or brackets too deep: mend it, or PUT to another file"
    except Problem as problem:
        what = str(problem)
    raise Problem(f"cannot use {path.name}, as {what}")


def _text_of(document: dict[str, Any]) -> str:
    """A matrix to a line, so that people and `diff` can read it."""
    head = json.dumps({key: value for key, value in document.items() if key != "matrices"})
    lines = [f" {json.dumps(name)}: {json.dumps(m)}" for name, m in document["matrices"].items()]
    return head[:-1] + ', "matrices": {\n' + ",\n".join(lines) + "\n}}\n"


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Runs in other processes may be adding to the same library."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


def _add_to(path: Path, entries: dict[str, Any]) -> None:
    with _alone_in(path.parent):
        is_new = not (path.exists() and path.stat().st_size)
        empty: dict[str, Any] = {"kind": KIND, "format": FORMAT, "matrices": {}}
        document = empty if is_new else read_library(path)
        document["matrices"] |= entries
        data = _text_of(document).encode()
        if len(data) > LARGEST_FILE:
            raise Problem(
                f"{path.name} would pass the limit of {LARGEST_FILE >> 20} MiB, and is left as it "
                "was: save less, or use several libraries"
            )
        kernel.write_atomically(path, data)


class Libraries:
    """What one run takes from libraries and adds to them.

    A replication but the first adds its number to each name, so that all can share a file.
    """

    def __init__(self, devices: Devices, scheduler: kernel.Scheduler) -> None:
        self.devices, self.scheduler = devices, scheduler
        self._unwritten: dict[Path, dict[str, Any]] = {}
        self._written: dict[tuple[Path, str], str] = {}  # the name that each has in its file
        self._taken: set[tuple[Path, str]] = set()  # as an earlier run left them
        self._next_write = 0.0

    def has_renamed(self) -> bool:
        """Whether a GET would need to know what this run has saved."""
        return any(name != stored for (_, name), stored in self._written.items())

    def get(self, path: Path, name: str) -> Rows:
        self.write()
        if (path, name) in self._written:
            name = self._written[path, name]
        else:
            self._taken.add((path, name))
        matrices = read_library(path)["matrices"]
        if name not in matrices:
            listed = ", ".join(map(quoted, list(matrices)[:8])) or "none"
            hint = suggestion(name, matrices, f"it has {listed}")
            raise Problem(f"{path.name} has no matrix {name}: {hint}")
        return matrices[name]["rows"]  # type: ignore[no-any-return]

    def put(self, path: Path, name: str, rows: Rows, may_wait: bool) -> None:
        replication = self.scheduler.replication
        if replication and (path, name) in self._taken:
            self.scheduler.warn(
                f"the model gets {name} from {path.name} and then replaces it, so a replication "
                "may have got what the first one left: save it under another name"
            )
        self.devices.spend(8 * len(rows) * len(rows[0]))
        entry = {"clock": int(self.scheduler.now), "rows": rows}
        stored = self._written[path, name] = f"{name}/{replication}" if replication else name
        self._unwritten.setdefault(path, {})[stored] = entry
        if not may_wait or monotonic() >= self._next_write:
            self.write()

    def write(self) -> None:
        """Bring the files up to date."""
        while self._unwritten:
            path, entries = self._unwritten.popitem()
            try:
                _add_to(path, entries)
            except (OSError, kernel.UsageError) as error:
                why = getattr(error, "strerror", None) or "its folder cannot be written"
                raise Problem(f"cannot write {path.name} ({why}): name another file") from None
            self._next_write = monotonic() + SECONDS_BETWEEN_WRITES

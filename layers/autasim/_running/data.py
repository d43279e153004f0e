"""A model's data: a TOML file, and the settings of one run laid over it."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .._faults import Faults, Place, folded, quoted, read_file

FORMAT = 1
UNFILLED = "?"
LONGEST_LINE = 10_000
TOP = ("FORMAT", "UNTIL", "KEEP", "MAX_STEPS")
_DEEPEST = 4  # nodes.NODE.KIND.name
_KEY = re.compile(r"""[ \t]*+(\[?)([\w."' \t-]++)[\]=]""")
_DOTS = re.compile(r"""(?:\.[^.,=]++){50}""")

Key = tuple[str, ...]


class Entry(NamedTuple):
    value: Any
    place: Place


def _key(text: str) -> Key:
    return tuple(folded(part.strip(" \t\"'")) for part in text.split("."))


def spelled(key: Key) -> str:
    """A key as `--set` takes it."""
    *tables, name = key[1:] if key[0] == "NODES" and len(key) > 2 else key
    text = ".".join([*(t.lower() if t == "SHARED" else t for t in tables), name.lower()])
    return text if text.isprintable() and len(text) < 200 else quoted(text)


def _lines_of_keys(text: str) -> dict[Key, int]:
    """Where each table and key is written, which tomllib does not tell."""
    lines: dict[Key, int] = {}
    table: Key = ()
    for number, line in enumerate(text.split("\n"), 1):
        if match := _KEY.match(line):
            if match[1]:
                table = _key(match[2])
            lines.setdefault(table if match[1] else table + _key(match[2]), number)
    return lines


class Data:
    """Values by their keys, in any letter case."""

    def __init__(self, path: Path, settings: Mapping[str, Any], faults: Faults) -> None:
        self.path, self._faults = path, faults
        self.exists = path.exists()
        self._entries: dict[Key, Entry] = {}
        self._settings: dict[Key, Entry] = {}
        self.wanted: set[Key] = {(name,) for name in TOP}
        self._taken: set[Key] = set()
        if self.exists:
            self._read(read_file(path))
        for name, value in settings.items():
            key = _key(name)
            if len(key) > 1 and key[0] not in ("SHARED", "NODES"):
                key = ("NODES", *key)
            elif len(key) == 1 and key[0] not in TOP:
                key = ("SHARED", *key)
            self._settings[key] = Entry(value, Place(f"--set {name}", 0))
        self._entries |= self._settings

    def _read(self, text: str) -> None:
        file = str(self.path)
        for number, line in enumerate(text.split("\n"), 1):
            # tomllib takes quadratic time over the parts of a key.
            if len(line) > LONGEST_LINE or (
                _DOTS.search(line) and not line.lstrip().startswith("#")
            ):
                self._faults.stop(Place(file, number), "this line is too long to be data: split it")
        try:
            document = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            at = re.search(r"line (\d+)", str(error))
            self._faults.stop(
                Place(file, int(at[1]) if at else text.rstrip().count("\n") + 1),
                f"this is not TOML ({str(error)[:200]}): write name = 2.5, "
                'or in quotes, name = "exponential(2.5)"',
            )
        lines = _lines_of_keys(text)
        for key, value in _flattened(document, ()):
            starts = (key[:end] for end in range(len(key), 0, -1))
            place = Place(file, next((lines[start] for start in starts if start in lines), 1))
            if key in self._entries:
                self._faults.add(place, f"{spelled(key)} is given twice: remove one")
            if value != UNFILLED:
                self._entries[key] = Entry(value, place)
        version = self._entries.get(("FORMAT",))
        if version is not None and version.value != FORMAT:
            self._faults.stop(
                version.place,
                f"this slxpy reads format {FORMAT}, not {quoted(version.value)}: upgrade it",
            )

    def top(self, name: str) -> Entry | None:
        """A value that is for the whole run."""
        return self._find([(folded(name),)])

    def at(self, node: str, kind: str, name: str) -> Entry | None:
        """A node's value: for this kind of item, or else for any, or else that of all nodes."""
        tables: list[Key] = [("NODES", node, kind), ("NODES", node), ("SHARED", kind), ("SHARED",)]
        return self._find([(*table, folded(name)) for table in tables if all(table)])

    def _find(self, keys: list[Key]) -> Entry | None:
        self.wanted.update(keys)
        key = next((key for key in keys if key in self._entries), None)
        if key is None:
            return None
        self._taken.add(key)
        return self._entries[key]

    def unread(self) -> Iterator[tuple[Key, Place]]:
        """What was given and is never used, which is most often a slip of spelling."""
        for key, entry in self._entries.items():
            if key not in (self._taken if key in self._settings else self.wanted):
                yield key, entry.place


def _flattened(table: Mapping[str, Any], within: Key) -> Iterator[tuple[Key, Any]]:
    for name, value in table.items():
        key = (*within, folded(name))
        if isinstance(value, dict) and len(key) < _DEEPEST:
            yield from _flattened(value, key)
        else:
            yield key, value

"""Reads where the user wants each entity drawn."""

from __future__ import annotations

import difflib
import json
import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from slxpy.kernel.errors import UsageError
from slxpy.observe.history import Key
from slxpy.observe.wording import safe

FARTHEST = 100

LayoutSource = Mapping[str, Sequence[float]] | str | os.PathLike[str] | None


class Layout:
    """A column and a row for each name, or for `section.name` where two kinds share a name."""

    def __init__(self, source: LayoutSource) -> None:
        where, entries = "layout", source
        if isinstance(source, str | os.PathLike):
            where, entries = str(source), _read(Path(source))
        if not isinstance(entries, Mapping | None):
            raise UsageError(f"{where}: give each entity's name a [column, row], not {entries!r}")
        self._places: dict[str, list[float]] = {}
        for name, place in _flat(entries or {}):
            if not _is_place(place):
                raise UsageError(
                    f"{where}: {safe(name)} needs [column, row], two numbers from 0 to {FARTHEST}, "
                    f"not {place!r}"
                )
            self._places[name] = [float(number) for number in place]

    def place_of(self, key: Key) -> list[float] | None:
        """Where an entity is to be, if the user has said."""
        return self._places.get(".".join(key)) or self._places.get(key[1])

    def doubts(self, keys: Iterable[Key]) -> Iterator[str]:
        """A warning for each name that no entity had."""
        names = [name for key in keys for name in (key[1], ".".join(key))]
        for name in self._places:
            if name not in names:
                near = difflib.get_close_matches(name, names, 1)
                mend = f"did you mean {near[0]}?" if near else "take it out"
                yield safe(f"the layout places {name}, which is no entity of the animation: {mend}")


def _read(path: Path) -> Any:
    try:
        text = path.read_text(encoding="utf-8-sig")
        return json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}: check the path of the layout") from None
    except ValueError as error:
        raise UsageError(
            f"{path}: {error}: write lines such as `barber = [1, 0]`, or JSON"
        ) from None


def _flat(entries: Mapping[Any, Any]) -> Iterator[tuple[str, Any]]:
    for name, place in entries.items():
        if isinstance(place, Mapping):
            yield from ((f"{name}.{inner}", item) for inner, item in place.items())
        else:
            yield str(name), place


def _is_place(place: Any) -> bool:
    if not isinstance(place, list | tuple) or len(place) != 2:
        return False
    return all(isinstance(number, int | float) and 0 <= number <= FARTHEST for number in place)

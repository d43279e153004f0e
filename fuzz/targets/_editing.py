"""Reads fuzzed bytes as edits of a JSON document, since few changes of a byte leave it JSON."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator
from typing import Any

MOST_EDITS = 6
_ODD: list[Any] = [None, True, 0, 1, 2, -1, 7, 0.5, 1e308, 2**63, 10**400, math.nan, math.inf]
_ODD += ["", "x", "a.b.c", "\ud800", "\0", [], [[]], [None], {}, {"x": 1}, {"x": {"y": []}}]
_KEYS = ["x", "seed", "until", "dialect", "start", "helpers", "allow", "max_steps", "model"]
_KEYS += ["storages.docks.capacity", "storages.docks._line", "gap", "GAP", "edges", "written"]

SEEDS = [b"", *(bytes([kind, 0, 9 * kind, 3]) for kind in range(5))]


def places_in(value: Any) -> Iterator[tuple[Any, Any]]:
    for key in range(len(value)) if isinstance(value, list) else list(value):
        yield value, key
        if isinstance(value[key], list | dict):
            yield from places_in(value[key])


def edited(document: Any, data: bytes) -> Any:
    """Each four bytes choose a kind of edit, a place and a value."""
    document = copy.deepcopy(document)
    for start in range(0, min(len(data) - 3, 4 * MOST_EDITS), 4):
        kind, high, low, choice = data[start : start + 4]
        if not (places := list(places_in(document))):
            break
        owner, key = places[(256 * high + low) % len(places)]
        other, other_key = places[(256 * high + low + choice - 128) % len(places)]
        value = copy.deepcopy(other[other_key] if kind % 5 == 1 else _ODD[choice % len(_ODD)])
        if kind % 5 == 2:
            del owner[key]
        elif kind % 5 == 3 and isinstance(owner[key], dict):
            owner[key][_KEYS[kind // 5 % len(_KEYS)]] = value
        elif kind % 5 == 4 and type(owner[key]) is int:
            owner[key] += choice % 7 - 3
        else:
            owner[key] = value
    return document

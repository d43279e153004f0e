"""Refuses a saved state that would crash or hang the compiled code, which trusts what it is given.

Only a file that was edited and sealed again can be so. Any lesser fault raises by itself.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from .blocks.chains import Chain
from .blocks.facilities import Server
from .blocks.storages import Pool
from .blocks.timing import Generate
from .engine.holders import Matrix, Savevalue
from .engine.transactions import Block, Numbered, Transaction

_LINES = {Server: slice(3, 6), Pool: slice(1, 2), Chain: slice(2, 3)}  # in what each one saves


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, list | tuple):
        for item in value:
            yield from _leaves(item)
    else:
        yield value


def _require(holds: bool, what: str) -> None:
    if not holds:
        raise ValueError(what)


def check(state: Any, entities: list[Numbered], transactions: list[Transaction]) -> None:
    """`state` holds the objects themselves, and not their numbers."""
    _require(0 <= state["clock"] < math.inf, "the clock is no time")
    texts = [*state["shown"], *state["listings"], *(text for _, text in state["reports"])]
    _require(all(isinstance(text, str) for text in texts), "a part of a report is no text")
    lines = [[room[1] for room in state["rooms"]], [each[3] for each in state["meetings"]]]
    others = [[room[0][0] for room in state["rooms"]], lines, state["meetings"], state["later"]]
    for entity, fields in zip(entities, state["entities"], strict=True):
        if isinstance(entity, Matrix):
            _require(len(fields) == len(entity.cells), f"{entity.name} has another size")
        elif not (fields is None or isinstance(entity, Generate | Savevalue)):
            others.append(fields)
            lines.append(fields[_LINES[type(entity)]] if type(entity) in _LINES else [])
    _require(not any(leaf is None for leaf in _leaves(others)), "an entity lacks a part")
    placed = [leaf.number for leaf in _leaves(lines) if isinstance(leaf, Transaction)]
    for each, fields in zip(transactions, state["transactions"], strict=True):
        is_frozen, time, _, _, _, going_to = fields[:6]
        _require(isinstance(going_to, Block), f"{each} has no next block")
        _require(math.isfinite(time + each._priority), f"{each} has no time or no priority")
        if time >= 0 and not is_frozen:
            _require(time >= state["clock"], f"{each} is due in the past")
            placed.append(each.number)
    _require(len(set(placed)) == len(placed), "a transaction is in two places")

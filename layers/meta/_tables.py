"""The six metavariables. Each shows the current simulation, as it is when it is read."""

# ruff: noqa: N802, E743 (the metalanguage's names)

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import slxpy.extension as kernel
from slxpy import SimulationError, now

from ._columns import Entity, Transaction, filled
from ._world import world

_MOST_SHOWN = 50


def _laid_out(headings: list[str], columns: list[list[Any]]) -> str:
    """A line for each column, since a screen has more room downwards."""
    cells = [headings] + [[_shown(value) for value in each] for each in columns[:_MOST_SHOWN]]
    more = f"\nand {len(columns) - _MOST_SHOWN:,} more" if len(columns) > _MOST_SHOWN else ""
    return kernel.format_table(cells) + more


def _shown(value: Any) -> Any:
    return f"{value:.10g}" if isinstance(value, float) else value


class _Table:
    _headings: tuple[str, ...]

    def _user_rows(self) -> list[str]:
        raise NotImplementedError

    def __iter__(self) -> Iterator[Any]:
        raise NotImplementedError

    def __repr__(self) -> str:
        try:
            rows = [*self._headings, *self._user_rows()]
        except SimulationError as error:
            return f"<{error}>"
        return _laid_out(rows, [[getattr(column, row) for row in rows] for column in self])


class _Transactions(_Table):
    """T: the transactions, by index."""

    _headings = ("index", "status", "clock", "line", "priority")

    def _user_rows(self) -> list[str]:
        return list(world("T").transaction_rows)

    @property
    def current(self) -> Transaction | None:
        """That of the latest event: None if that was exogenous, or destroyed its transaction."""
        tables = world("T")
        return tables.latest if tables.latest and tables.latest._puck in tables.by_puck else None

    def __getitem__(self, index: int | None) -> Transaction:
        if index is not None:
            index = kernel.as_whole(index, "a transaction's index")
        found = world("T").transactions.get(index or 0)
        if found is None:
            raise kernel.BadValue(f"there is no transaction {index!r}: T lists those that exist")
        return found

    def __contains__(self, index: object) -> bool:
        return index in world("T").transactions

    def __iter__(self) -> Iterator[Transaction]:
        return iter([column for _, column in sorted(world("T").transactions.items())])

    def __len__(self) -> int:
        return len(world("T").transactions)


class _Entities(_Table):
    """E: the entities, by name or number."""

    _headings = ("name", "size", "usage", "waiting")

    def _user_rows(self) -> list[str]:
        return list(world("E").entity_rows)

    def add(self, name: str | int, size: float = 1, **rows: Any) -> Entity:
        """Add an entity, with values for any of its user rows."""
        tables = world("E.add()")
        entity = Entity(name, size, filled(tables.entity_rows, rows, "entity"))
        tables.entities[entity.name] = entity
        return entity

    def __getitem__(self, name: str | int | Entity) -> Entity:
        found = world("E").entities.get(name.name if isinstance(name, Entity) else str(name))
        if found is None:
            raise kernel.BadValue(f"there is no entity {name!r}: E.add({name!r}, size) makes it")
        return found

    def __contains__(self, name: object) -> bool:
        return str(name) in world("E").entities

    def __iter__(self) -> Iterator[Entity]:
        return iter(list(world("E").entities.values()))

    def __len__(self) -> int:
        return len(world("E").entities)


class _Exogenous:
    """EX: the time and line of each exogenous event to come, in their order."""

    def __iter__(self) -> Iterator[tuple[float, str]]:
        return iter(sorted(world("EX").exogenous.values(), key=lambda event: event[0]))

    def __len__(self) -> int:
        return len(world("EX").exogenous)

    def __repr__(self) -> str:
        try:
            return _laid_out(["time", "line"], [list(event) for event in self])
        except SimulationError as error:
            return f"<{error}>"


T, E, EX = _Transactions(), _Entities(), _Exogenous()


def C() -> float:
    """The clock."""
    return now()


def I() -> int | None:
    """The index of the current transaction, or None."""
    return None if T.current is None else T.current.index


def ES() -> list[int]:
    """The empty columns of T, in the order in which they will be used."""
    return list(world("ES()").empty_slots)

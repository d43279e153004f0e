"""A column of the transaction table, and one of the entity table.

A transaction is a process whose ticket is its index, so the kernel's own order of ties is the
metalanguage's: by time, then priority, then lowest index.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Mapping
from typing import Any

import slxpy.extension as kernel
from slxpy import SimulationError

EXOGENOUS = 10**9
"""The priority of exogenous events. Those of transactions stay below it."""

_FIRST_TICKET = -(2**50)  # ahead of the places that the kernel gives out


def as_priority(value: object) -> float:
    priority = kernel.as_finite(value, "a priority")
    if abs(priority) >= EXOGENOUS:
        raise kernel.BadValue(f"a priority must be less than {EXOGENOUS:,} in size, not {value}")
    return priority


def filled(declared: Mapping[str, Any], given: Mapping[str, Any], kind: str) -> dict[str, Any]:
    """A new column's user rows."""
    for name in sorted(given.keys() - declared.keys()):
        raise _no_row(name, declared, kind)
    return {name: given[name] if name in given else copy.copy(declared[name]) for name in declared}


def _no_row(name: str, declared: Mapping[str, Any], kind: str) -> SimulationError:
    return SimulationError(
        f"no {kind} has a row {name} to set: the user rows are {', '.join(declared) or 'none'}, "
        f"and INITIALIZE({kind}={{{name!r}: 0}}) adds it"
    )


class _UserRows:
    """User rows are attributes. Any other name is refused, so that a misspelt one is not lost."""

    _kind: str
    _rows: Mapping[str, Any]

    def __setattr__(self, row: str, value: Any) -> None:
        is_settable = getattr(getattr(type(self), row, None), "fset", None) is not None
        is_whole = "_rows" in vars(self)
        if is_whole and not (row.startswith("_") or is_settable or row in self._rows):
            if hasattr(type(self), row):
                raise SimulationError(
                    f"the {row} of {self!r} can only be read: the eight functions change it"
                )
            raise _no_row(row, self._rows, self._kind)
        super().__setattr__(row, value)

    def _fill(self, rows: dict[str, Any]) -> None:
        vars(self).update(rows)
        self._rows = dict.fromkeys(rows)


class Transaction(_UserRows):
    """One column of T."""

    _kind = "transaction"
    _puck: kernel.Process

    def __init__(self, index: int, line: Callable[..., Any], rows: dict[str, Any]) -> None:
        self._index = index
        self._function = line
        self._line_number: int | None = None  # where it waits, once it has begun
        self._is_waiting = False
        self._blocked_on: Entity | None = None
        self._woken_by: Entity | None = None
        self._fill(rows)

    @property
    def index(self) -> int:
        return self._index

    @property
    def status(self) -> str | int | None:
        """None if it is active, or else the name of the entity that blocks it."""
        return None if self._blocked_on is None else self._blocked_on._key

    @property
    def clock(self) -> float | None:
        """When it will next be current, unless it is blocked."""
        return None if self._blocked_on is not None else max(self._due, self._puck.scheduler.now)

    @property
    def line(self) -> str:
        """Its function, and the line at which it goes on."""
        return line_name(self._function, self._line_number)

    @property
    def priority(self) -> float:
        return self._puck.priority

    @priority.setter
    def priority(self, priority: float) -> None:
        self._puck.priority = as_priority(priority)

    def _be_due(self, time: float) -> None:
        """Note the wait that its puck has just been given, and take its place among ties."""
        self._due = time
        self._puck.move_to_place(_FIRST_TICKET + self._index)

    def __repr__(self) -> str:
        state = "active" if self.status is None else f"blocked by {self.status}"
        return f"<transaction {self._index}, {state}, at {self.line}>"


def line_name(function: Callable[..., Any], number: int | None = None) -> str:
    name = getattr(function, "__name__", type(function).__name__)
    return f"{name}:{number}" if number else name


class Entity(_UserRows, kernel.Entity):
    """One column of E: a facility has size 1, a storage more, a queue no end, a shut gate 0."""

    section = "entities"
    verbs = ("get", "free")
    _kind = "entity"

    def __init__(self, name: str | int, size: float, rows: dict[str, Any]) -> None:
        size = _as_size(size)
        kernel.Entity.__init__(self, name)
        self._key, self._size = name, size
        self._line = kernel.Line(self)
        self._usage = kernel.Level(0, self._scheduler.now)
        self.clear()
        self._fill(rows)

    @property
    def size(self) -> float:
        return self._seen("size", self._size)  # type: ignore[no-any-return]

    @size.setter
    def size(self, size: float) -> None:
        self._check_change()
        now = self._scheduler.now
        self._size, self._offered, self._sized_at = _as_size(size), self._offered_by(now), now
        self.line_changed()

    @property
    def usage(self) -> int:
        return int(self._seen("usage", self._usage.value))

    @property
    def waiting(self) -> int:
        return int(self._seen("waiting", self._line.size))

    def _grant(self, transaction: Transaction, amount: int) -> bool:
        """Accept the transaction, or block it."""
        puck, blocked = transaction._puck, self._line.first
        transaction._woken_by = None
        is_outranked = blocked is not None and blocked.priority > puck.priority
        if is_outranked or self._usage.value + amount > self._size:
            transaction._blocked_on, puck.request = self, transaction
            puck.join_in_place(self._line, _FIRST_TICKET + transaction.index)
        else:
            self._entries += amount
            self._add(amount)
        self._changed()
        return transaction._blocked_on is None

    def _free(self, amount: int) -> None:
        self._check_change()
        if amount > self._usage.value:
            raise SimulationError(
                f"cannot FREE {amount} of {self.name}, which has {self._usage.value} in use: "
                "GET it first"
            )
        self._add(-amount)
        self._activate_blocked()

    def _add(self, amount: int) -> None:
        self._usage.set(self._usage.value + amount, self._scheduler.now)
        self._passed(None, amount)

    def _activate_blocked(self) -> None:
        """Nothing is handed over: each tries its GET again at its turn."""
        while (puck := self._line.first) is not None:
            transaction = puck.request
            transaction._blocked_on, transaction._woken_by = None, self
            puck.wake()
            transaction._be_due(self._scheduler.now)
            if self._size <= 1:
                break
        self._changed()

    def line_changed(self) -> None:
        # One who was held back by another, or by the size, may now have a way in.
        if self._usage.value < self._size:
            self._activate_blocked()
        self._changed()

    def _offered_by(self, now: float) -> float:
        """The integral of its size."""
        return self._offered + (self._size * (now - self._sized_at) if now > self._sized_at else 0)

    def clear(self) -> None:
        self._usage.reset(self._scheduler.now)
        self._entries = self._usage.value
        self._offered, self._sized_at = 0.0, self._scheduler.now

    def snapshot(self) -> dict[str, Any]:
        limit = {"capacity": self._size} if self._size < math.inf else {}
        return {"content": self._usage.value, **limit}

    def report(self) -> dict[str, Any]:
        now, usage = self._scheduler.now, self._usage
        offered = self._offered_by(now)
        return {
            "size": self._size if self._size < math.inf else None,
            **self._figures("usage waiting"),
            "maximum": usage.maximum,
            "entries": self._entries,
            "mean_usage": usage.mean(now),
            "mean_time": usage.per(self._entries, now),
            "utilization": usage.area(now) / offered if 0 < offered < math.inf else None,
        }


def _as_size(size: float) -> float:
    return size if size == math.inf else kernel.as_whole(size, "a size", 0)

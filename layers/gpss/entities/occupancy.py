"""The figures that every entity with contents has in common."""

from __future__ import annotations

from typing import Any

import slxpy.extension as kernel


class Occupied(kernel.Entity):
    """An entity that things enter and leave."""

    __slots__ = ("_content", "_entries")

    def __init__(self, name: str | int) -> None:
        kernel.Entity.__init__(self, name)
        self._content = kernel.Level(0, self._scheduler.now)
        self._entries = 0

    def _units(self, units: Any) -> int:
        if type(units) is int and 0 < units < 1_000_000_000:
            return units
        return kernel.as_whole(units, "the number of units", 1)

    def _count_in(self, units: int, puck: kernel.Puck | None = None) -> None:
        self._content.set(self._content.value + units, self._scheduler.now)
        self._entries += units
        if self._watch is not None:
            self._passed(puck, units)

    def _count_out(self, units: int, puck: kernel.Puck | None = None) -> None:
        self._content.set(self._content.value - units, self._scheduler.now)
        if self._watch is not None:
            self._passed(puck, -units)

    @property
    def content(self) -> int:
        """How many are in it now."""
        return int(self._seen("content", self._content.value))

    @property
    def maximum(self) -> int:
        """The most that were ever in it."""
        return int(self._seen("maximum", self._content.maximum))

    @property
    def entries(self) -> int:
        """How many have entered."""
        return int(self._seen("entries", self._entries))

    @property
    def mean_content(self) -> float:
        """The content, averaged over time."""
        return float(self._seen_over_time("mean_content", self._content.mean(self._scheduler.now)))

    @property
    def mean_time(self) -> float:
        """The time in it for each entry, counting those that have not left."""
        time = self._content.per(self._entries, self._scheduler.now)
        return float(self._seen_over_time("mean_time", time))

    def _saved(self) -> list[Any]:
        return [self._content.saved(), self._entries]

    def _load(self, saved: list[Any]) -> None:
        self._content.load(saved[0])
        self._entries = saved[1]

    def clear(self) -> None:
        self._content.reset(self._scheduler.now)
        self._entries = self._content.value
        self._changed()

    def report(self) -> dict[str, Any]:
        return self._figures("content maximum entries mean_content mean_time")

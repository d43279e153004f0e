"""What is measured without a line of the model's own: attributes, sets, and the living."""

from __future__ import annotations

from typing import Any, NamedTuple

import slxpy.extension as kernel
from slxpy import Histogram, Tally, TimeWeighted


class Measure(NamedTuple):
    """A `tally` or an `accumulate`, as it is declared."""

    attribute: str
    over_time: bool
    bins: tuple[float, float, int] | None = None  # low, high and how many

    @property
    def verb(self) -> str:
        return "accumulate" if self.over_time else "tally"

    def start(self, name: str, initial: Any) -> Tally | TimeWeighted:
        if self.over_time:
            return TimeWeighted(name, initial)
        return Tally(name) if self.bins is None else Histogram(name, *self.bins)


class _Count(kernel.Entity):
    """Counts things in and out."""

    holds_pucks = False

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._level = kernel.Level(0, self._scheduler.now)
        self._ins = self._outs = 0

    @property
    def content(self) -> int:
        return int(self._seen("content", self._level.value))

    def _add(self, units: int) -> None:
        self._level.set(self._level.value + units, self._scheduler.now)
        self._passed(None, units)
        self._changed()

    def count_in(self) -> int:
        self._check_change()
        self._ins += 1
        self._add(1)
        return self._ins

    def count_out(self) -> None:
        self._check_change()
        self._outs += 1
        self._add(-1)


class Census(_Count):
    """The entities of one temporary kind."""

    section = "entities"
    verbs = ("new", "destroy")  # a trace has its own meaning for "create"
    _before = 0  # those created before the last reset, since serial numbers go on

    def clear(self) -> None:
        self._before, self._outs = self._ins, 0
        self._level.reset(self._scheduler.now)

    def report(self) -> dict[str, Any]:
        return {
            "created": self._ins - self._before,
            "destroyed": self._outs,
            "content": self.content,
            "maximum": self._level.maximum,
        }


class SetGauge(_Count):
    """The figures of a set, which mean what those of a GPSS queue do."""

    section = "sets"
    verbs = ("file", "remove")

    def clear(self) -> None:
        self._ins = self._level.value
        self._level.reset(self._scheduler.now)

    def report(self) -> dict[str, Any]:
        now = self._scheduler.now
        return {
            "content": self.content,
            "maximum": self._level.maximum,
            "entries": self._ins,
            "mean_content": self._level.mean(now),
            "mean_time": self._level.per(self._ins, now),
        }

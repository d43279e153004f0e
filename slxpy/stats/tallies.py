"""Statistics of observations, and of a value that holds over time.

Both update a running mean and sum of squared deviations (Welford, and West for weights), so a
large offset costs no precision. With nothing observed, the figures are NaN.
"""

from __future__ import annotations

import math
from typing import Any

from slxpy.kernel.entities import Entity
from slxpy.kernel.errors import as_finite

INFINITY = math.inf


def _observation(value: Any) -> float:
    if type(value) is float:
        number: float = value
        if -INFINITY < number < INFINITY:
            return number
    return as_finite(value, "a recorded value")


class Moments:
    """The weighted mean and spread of some numbers."""

    __slots__ = ("mean", "squares", "weight")

    def __init__(self, weight: float, mean: float, squares: float) -> None:
        self.weight = weight
        self.mean = mean
        self.squares = squares

    def add(self, value: float, weight: float) -> None:
        if weight > 0:
            self.weight += weight
            step = value - self.mean
            self.mean += step * (weight / self.weight)
            self.squares += weight * step * (value - self.mean)


class Tally(Entity):
    """Statistics of observations, such as waiting times."""

    __slots__ = ("_maximum", "_minimum", "_moments", "_total")

    section = "tallies"
    _needs_simulation = False

    def __init__(self, name: str | int) -> None:
        Entity.__init__(self, name)
        Tally.clear(self)

    def clear(self) -> None:
        """Forget every observation."""
        self._moments = Moments(0.0, 0.0, 0.0)
        self._total = 0.0
        self._minimum = self._maximum = math.nan
        self._changed()

    def _saved(self) -> list[Any]:
        moments = [self._moments.weight, self._moments.mean, self._moments.squares]
        return [moments, self._total, self._minimum, self._maximum]

    def _load(self, saved: list[Any]) -> None:
        moments, self._total, self._minimum, self._maximum = saved
        self._moments = Moments(*moments)

    def record(self, value: float) -> None:
        """Add an observation."""
        self._check_change()
        self._add(_observation(value), 1.0)

    def _add(self, value: float, weight: float) -> None:
        if not value >= self._minimum:
            self._minimum = value
        if not value <= self._maximum:
            self._maximum = value
        self._moments.add(value, weight)
        self._total += value * weight
        if self._watch is not None:
            self._changed()

    @property
    def count(self) -> int:
        """The number of observations."""
        return int(self._seen("count", int(self._moments.weight)))

    @property
    def total(self) -> float:
        """Their sum."""
        return float(self._seen("total", self._total))

    @property
    def mean(self) -> float:
        """Their mean."""
        return float(self._seen("mean", self._moments.mean if self._moments.weight else math.nan))

    @property
    def stdev(self) -> float:
        """Their sample standard deviation, with n - 1."""
        count = self._moments.weight
        variance = self._moments.squares / (count - 1) if count > 1 else math.nan
        return float(self._seen("stdev", math.sqrt(variance)))

    @property
    def minimum(self) -> float:
        """The smallest."""
        return float(self._seen("minimum", self._minimum))

    @property
    def maximum(self) -> float:
        """The largest."""
        return float(self._seen("maximum", self._maximum))

    def report(self) -> dict[str, Any]:
        return self._figures("count mean stdev minimum maximum")


class TimeWeighted(Entity):
    """A value that holds until the next `record`, such as a stock. It starts at `initial`."""

    __slots__ = ("_count", "_maximum", "_minimum", "_moments", "_recorded_at", "_value")

    section = "time_weighted"

    def __init__(self, name: str | int, initial: float = 0) -> None:
        value = as_finite(initial, "the initial value")
        Entity.__init__(self, name)
        self._value = value
        TimeWeighted.clear(self)

    def clear(self) -> None:
        """Forget the past, and keep the value."""
        self._moments = Moments(0.0, 0.0, 0.0)
        self._recorded_at = self._scheduler.now
        self._minimum = self._maximum = self._value
        self._count = 0
        self._changed()

    def record(self, value: float) -> None:
        """Take a new value, from now."""
        self._check_change()
        number, now = _observation(value), self._scheduler.now
        if self._count == 0 and now == self._recorded_at:
            self._minimum = self._maximum = number  # the value before it never held
        self._moments.add(self._value, now - self._recorded_at)
        self._value, self._recorded_at = number, now
        self._minimum, self._maximum = min(self._minimum, number), max(self._maximum, number)
        self._count += 1
        if self._watch is not None:
            self._changed()

    def _so_far(self) -> Moments:
        moments = Moments(self._moments.weight, self._moments.mean, self._moments.squares)
        moments.add(self._value, self._scheduler.now - self._recorded_at)
        return moments if moments.weight else Moments(1.0, self._value, 0.0)

    @property
    def value(self) -> float:
        """The present value. Assigning it is the same as `record`."""
        return float(self._seen("value", self._value))

    @value.setter
    def value(self, value: float) -> None:
        self.record(value)

    @property
    def count(self) -> int:
        """The number of values recorded."""
        return int(self._seen("count", self._count))

    @property
    def mean(self) -> float:
        """The mean over time, up to now."""
        return float(self._seen_over_time("mean", self._so_far().mean))

    @property
    def stdev(self) -> float:
        """The standard deviation over time, up to now."""
        moments = self._so_far()
        return float(self._seen_over_time("stdev", math.sqrt(moments.squares / moments.weight)))

    @property
    def minimum(self) -> float:
        """The smallest value."""
        return float(self._seen("minimum", self._minimum))

    @property
    def maximum(self) -> float:
        """The largest value."""
        return float(self._seen("maximum", self._maximum))

    def report(self) -> dict[str, Any]:
        return self._figures("value count mean stdev minimum maximum")

"""Distributions given by data: observed values, and arrival rates by time of day."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from itertools import accumulate, pairwise
from typing import Any

from slxpy.kernel.errors import BadType, BadValue, as_finite


def in_order(values: Iterable[Any], what: str) -> list[Any]:
    """The values as a list, refusing a set: its order changes from one process to the next."""
    if isinstance(values, set | frozenset) or not isinstance(values, Iterable):
        raise BadType(f"{what} must come in a fixed order, as a list does, not as {values!r}")
    ordered = list(values)
    if not ordered:
        raise BadValue(f"{what} are empty: give at least one")
    return ordered


class Empirical:
    """A distribution made from data, for `stream.sample`. Use `discrete` or `continuous`."""

    def __init__(self) -> None:
        raise BadType("say which kind: Empirical.discrete(values) or Empirical.continuous(values)")

    _values: list[Any]
    _cumulative: list[float]
    _interpolates: bool

    @classmethod
    def _of(cls, values: list[Any], cumulative: list[float], interpolates: bool) -> Empirical:
        made = cls.__new__(cls)
        made._values, made._cumulative, made._interpolates = values, cumulative, interpolates
        return made

    @classmethod
    def discrete(cls, values: Iterable[Any], weights: Iterable[float] | None = None) -> Empirical:
        """Only these values: equally likely, or by `weights`, or a mapping of value to weight."""
        if isinstance(values, Mapping) and weights is None:
            weights = values.values()
        choices = in_order(values, "the values")
        given = [1] * len(choices) if weights is None else in_order(weights, "the weights")
        shares = [as_finite(weight, "a weight") for weight in given]
        if len(shares) != len(choices):
            raise BadValue(f"{len(choices)} values have {len(shares)} weights: give one for each")
        if min(shares) < 0 or max(shares) == 0:
            raise BadValue("weights must be 0 or more, and at least one above 0")
        sums = list(accumulate(shares))
        return cls._of(choices, [total / sums[-1] for total in sums], False)

    @classmethod
    def continuous(
        cls, values: Iterable[float], cumulative: Iterable[float] | None = None
    ) -> Empirical:
        """Linear between observations, or between values at `cumulative` probabilities 0 to 1."""
        points = [as_finite(value, "a value") for value in in_order(values, "the values")]
        if len(points) < 2:
            raise BadValue("a continuous distribution needs two values or more")
        if cumulative is None:
            last = len(points) - 1
            return cls._of(sorted(points), [at / last for at in range(last + 1)], True)
        levels = [as_finite(level, "a probability") for level in cumulative]
        if len(levels) != len(points):
            raise BadValue(f"{len(points)} values have {len(levels)} probabilities: give one each")
        if points != sorted(points) or levels != sorted(levels):
            raise BadValue("the values and their cumulative probabilities must both ascend")
        if levels[0] != 0 or not math.isclose(levels[-1], 1):
            raise BadValue("cumulative probabilities must start at 0 and end at 1")
        return cls._of(points, [level / levels[-1] for level in levels], True)

    def ppf(self, u: float) -> Any:
        """The value below which the share `u` of the distribution lies."""
        if not 0 <= u <= 1:
            raise BadValue(f"a probability must be from 0 to 1, not {u}")
        at = bisect_left(self._cumulative, u)
        if not self._interpolates or at == 0:
            return self._values[at]
        (low, high), (start, end) = self._values[at - 1 : at + 1], self._cumulative[at - 1 : at + 1]
        return low + (high - low) * (u - start) / (end - start)


class ArrivalRates:
    """Arrivals per unit of time, each rate holding from its time until the next.

    With `period` the pattern repeats. Otherwise the last rate holds for ever.
    """

    def __init__(self, rates: Mapping[float, float], period: float | None = None) -> None:
        if not isinstance(rates, Mapping) or not rates:
            raise BadType(f"give rates by their starting times, as {{0: 2, 60: 5}}, not {rates!r}")
        steps = sorted(
            (as_finite(time, "a starting time"), as_finite(rate, "a rate"))
            for time, rate in rates.items()
        )
        self._starts = [time for time, _ in steps]
        self._rates = [rate for _, rate in steps]
        if self._starts[0] != 0:
            raise BadValue("the first rate must start at time 0: add {0: 0} for no arrivals")
        if min(self._rates) < 0:
            raise BadValue(f"a rate must be 0 or more, not {min(self._rates)}")
        self._period = math.inf if period is None else as_finite(period, "the period")
        if self._period <= self._starts[-1]:
            raise BadValue(f"the period must be after the last starting time, {self._starts[-1]}")
        spans = [end - start for start, end in pairwise([*self._starts, self._period])]
        expected = [rate and rate * span for rate, span in zip(self._rates, spans, strict=True)]
        self._expected_by = [0.0, *accumulate(expected)]  # at each start, and at the end

    def _gap(self, time: float, expected: float) -> float:
        """How long after `time` the expected number of arrivals has grown by `expected`."""
        time %= self._period
        step = bisect_right(self._starts, time) - 1
        goal = self._expected_by[step] + self._rates[step] * (time - self._starts[step]) + expected
        per_period, skipped = self._expected_by[-1], 0.0
        if goal >= per_period:
            if per_period == 0 or self._period == math.inf:
                return math.inf
            periods, goal = divmod(goal, per_period)
            skipped = periods * self._period
        step = bisect_right(self._expected_by, goal) - 1
        arrival = self._starts[step] + (goal - self._expected_by[step]) / self._rates[step]
        return max(0.0, skipped + arrival - time)

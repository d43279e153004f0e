"""Decides when enough replications have been run."""

from __future__ import annotations

import math
from collections.abc import Mapping

from slxpy.experiments.gauges import UnknownMetric
from slxpy.kernel.errors import BadType, UsageError
from slxpy.stats.intervals import half_width

FEWEST = 10  # with fewer, an interval that is narrow by luck would end too many experiments


class Goal:
    """A half-width that one metric's interval must come down to."""

    def __init__(self, metric: str, width: float | str) -> None:
        self.metric, self.text = metric, str(width)
        self._is_relative = self.text.endswith("%")
        try:
            self._width = float(self.text.removesuffix("%")) / (100 if self._is_relative else 1)
        except ValueError:
            self._width = math.nan
        if not 0 < self._width < math.inf:
            raise UsageError(
                f"the precision of {metric} must be a half-width such as 0.5, or a share of the "
                f"mean such as 5%, not {width!r}"
            )
        self._count, self._mean, self._squares = 0, 0.0, 0.0
        self._looks = 0

    def add(self, group: list[Mapping[str, float]]) -> None:
        """Take in one replication's metrics, or an antithetic pair's."""
        self._looks += any(self.metric not in metrics for metrics in group)
        if self._looks >= FEWEST and self._count == 0:
            raise UnknownMetric(self.metric, group[0])
        value = sum(metrics.get(self.metric, math.nan) for metrics in group) / len(group)
        if math.isfinite(value):
            self._count += 1
            step = value - self._mean
            self._mean += step / self._count
            self._squares += step * (value - self._mean)

    def is_met(self, level: float) -> bool:
        """Whether it is narrow enough. Not while all values are alike, as with a rare event."""
        if self._count < FEWEST or self._squares == 0:
            return False
        width = half_width(math.sqrt(self._squares / (self._count - 1)), self._count, level)
        return width <= self._width * (abs(self._mean) if self._is_relative else 1)


def goals_of(precision: Mapping[str, float | str] | None) -> list[Goal]:
    """New goals, for one scenario."""
    if not isinstance(precision, Mapping | None):
        raise BadType(f'precision= takes a dict such as {{"value": "5%"}}, not {precision!r}')
    return [Goal(metric, width) for metric, width in (precision or {}).items()]

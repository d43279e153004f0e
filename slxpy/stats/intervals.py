"""Student-t confidence intervals."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from slxpy.kernel.errors import BadValue, as_finite


@dataclass(frozen=True)
class Estimate:
    """The mean of `n` independent values, and its interval at the confidence `level`."""

    mean: float
    half_width: float
    n: int
    level: float
    stdev: float

    @property
    def low(self) -> float:
        """The interval's lower end."""
        return self.mean - self.half_width

    @property
    def high(self) -> float:
        """The interval's upper end."""
        return self.mean + self.half_width

    def __str__(self) -> str:
        return f"{self.mean:.6g} ± {self.half_width:.3g} ({100 * self.level:g}%, n = {self.n})"


def as_level(level: object) -> float:
    """Return `level` as a confidence level."""
    number = as_finite(level, "the level")
    if not 0 < number < 1:
        raise BadValue(f"the level must be between 0 and 1, such as 0.95, not {level}")
    return number


@functools.lru_cache(maxsize=64)
def _t_quantile(degrees: int, level: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(degrees, (1 + level) / 2))


def half_width(stdev: float, count: int, level: float) -> float:
    """Of the interval for the mean of `count` values. NaN for fewer than two."""
    return _t_quantile(count - 1, level) * stdev / math.sqrt(count) if count > 1 else math.nan


def estimate(values: Sequence[float], level: float = 0.95) -> Estimate:
    """The interval for the mean of independent, finite values."""
    count, confidence = len(values), as_level(level)
    mean = values[0] + math.fsum(x - values[0] for x in values) / count if count else math.nan
    squares = math.fsum((x - mean) * (x - mean) for x in values)
    stdev = math.sqrt(squares / (count - 1)) if count > 1 else math.nan
    return Estimate(mean, half_width(stdev, count, confidence), count, confidence, stdev)


def autocorrelation(values: Sequence[float]) -> float:
    """How much each value resembles the one before, from -1 to 1. It is 0 for a constant."""
    mean = mean_of(values)
    deviations = [value - mean for value in values]
    squares = math.fsum(deviation * deviation for deviation in deviations)
    if squares <= 1e-24 * mean * mean * len(values):  # nothing but rounding
        return 0.0
    return math.fsum(a * b for a, b in pairwise(deviations)) / squares


def mean_of(values: Sequence[float]) -> float:
    """The plain mean."""
    return math.fsum(values) / len(values)

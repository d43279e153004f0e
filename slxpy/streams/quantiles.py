"""Inverse distribution functions that need a library or a search. SciPy loads at first use."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

_SUMMED_UP_TO = 30  # below this mean, adding up the terms is quicker than calling SciPy


@functools.cache
def _special() -> Any:
    from scipy import special

    return special


@functools.cache
def _standard_normal() -> Callable[[float], float]:
    from statistics import NormalDist

    return NormalDist().inv_cdf


def normal(u: float) -> float:
    """Of the standard normal distribution."""
    return _standard_normal()(u)


def gamma(u: float, shape: float) -> float:
    """Of the gamma distribution with scale 1."""
    return float(_special().gammaincinv(shape, u))


def beta(u: float, alpha: float, beta: float) -> float:
    """Of the beta distribution on 0 to 1."""
    return float(_special().betaincinv(alpha, beta, u))


def poisson(u: float, mean: float) -> int:
    """Of the Poisson distribution."""
    if mean < _SUMMED_UP_TO:
        return _sum_terms(u, math.exp(-mean), lambda k: mean / k)
    return _search(u, mean, mean, lambda k: _special().gammaincc(k + 1, mean))


def binomial(u: float, trials: int, p: float) -> int:
    """Of the binomial distribution."""
    if p in (0, 1):
        return trials * int(p)
    if trials * p < _SUMMED_UP_TO and p < 0.5:
        none = math.exp(trials * math.log1p(-p))
        return _sum_terms(u, none, lambda k: (trials - k + 1) / k * p / (1 - p))
    return _search(
        u,
        trials * p,
        trials * p * (1 - p),
        lambda k: 1.0 if k >= trials else _special().betaincc(k + 1, trials - k, p),
    )


def _sum_terms(u: float, term: float, ratio: Callable[[int], float]) -> int:
    count, total = 0, term
    while total < u:
        term *= ratio(count + 1)
        if total + term == total:
            break  # rounding has left the sum a hair short of 1
        count += 1
        total += term
    return count


def _search(u: float, mean: float, variance: float, cdf: Callable[[int], float]) -> int:
    count = max(0, round(mean + math.sqrt(variance) * normal(u)))
    while cdf(count) < u:
        count += 1
    while count and cdf(count - 1) >= u:
        count -= 1
    return count

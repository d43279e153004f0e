"""The library distributions. Each takes a stream and the arguments named in `signatures`.

The exponential, uniform and normal ones are among the operands, where they are compiled.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from ..language.problems import Problem
from .generators import Generator

LARGEST_RANGE = 2**32
_SMALL_COUNT = 64  # up to here, counting is quicker than splitting
_LARGEST_CHENG_SHAPE = 1e6  # beyond it, rounding would spoil the test for acceptance


def require(holds: bool, what: str) -> None:
    if not holds:
        raise Problem(f"a distribution's {what}: mend its arguments")


def check(names: list[str], values: list[float]) -> None:
    """Refuse arguments outside a distribution's domain."""
    given = dict(zip(names, values, strict=True))
    for name, value in given.items():
        if name.startswith(("scale", "shape")):
            require(value > 0, f"{name} must be above 0, and is {value:g}")
        elif name == "probability":
            require(0 <= value <= 1, f"probability must be from 0 to 1, and is {value:g}")
        elif name in ("deviation", "half-width", "trials", "successes"):
            require(value >= 0, f"{name} must be 0 or more, and is {value:g}")
    if "max" in given:
        low, high = given["min"], given["max"]
        require(low <= high, f"min ({low:g}) must not be above its max ({high:g})")
        mode = given.get("mode", low)
        require(low <= mode <= high, f"mode ({mode:g}) must lie from {low:g} to {high:g}")


def standard_gamma(stream: Generator, shape: float) -> float:
    """Marsaglia and Tsang's method."""
    if shape < 1:
        return standard_gamma(stream, shape + 1) * math.pow(stream.positive(), 1 / shape)
    base = shape - 1 / 3
    while True:
        normal = stream.normal()
        cube = (1 + normal / math.sqrt(9 * base)) ** 3
        if cube > 0 and math.log(stream.positive()) < normal**2 / 2 + base * (
            1 - cube + math.log(cube)
        ):
            return base * cube


def gamma(stream: Generator, shape: float) -> float:
    """World's GAMMA, which above a shape of 1 is by Cheng's rejection from a log-logistic."""
    if not 1 < shape <= _LARGEST_CHENG_SHAPE:
        return standard_gamma(stream, shape)
    root = math.sqrt(2 * shape - 1)
    while True:
        first, second = stream.positive(), stream.positive()
        logit = math.log(first / (1 - first)) / root
        value = shape * math.exp(logit)
        if shape - math.log(4) + (shape + root) * logit - value >= math.log(first**2 * second):
            return value


def beta(stream: Generator, low: float, high: float, first: float, second: float) -> float:
    part = standard_gamma(stream, first)
    return low + (high - low) * part / (part + standard_gamma(stream, second))


def binomial(stream: Generator, trials: float, probability: float) -> float:
    """Many trials are halved at their median order statistic, which is a beta variate."""
    count, left = 0, int(trials)
    while left > _SMALL_COUNT:
        half = (left + 1) // 2
        median = beta(stream, 0, 1, half, left + 1 - half)
        if median < probability:
            count, left, probability = (
                count + half,
                left - half,
                (probability - median) / (1 - median),
            )
        else:
            left, probability = half - 1, probability / median
    return count + sum(stream.fraction() < probability for _ in range(left))


def poisson(stream: Generator, mean: float) -> float:
    """Counts unit-rate arrivals up to `mean`, taking most of a large one in a few gamma leaps."""
    require(mean >= 0, f"mean must be 0 or more, and is {mean:g}")
    count = 0
    while mean > _SMALL_COUNT:
        leap = int(mean * 7 / 8)
        time = standard_gamma(stream, leap)
        if time > mean:
            return count + binomial(stream, leap - 1, mean / time)
        count, mean = count + leap, mean - time
    while (mean := mean - stream.exponential()) > 0:
        count += 1
    return count


def geometric(stream: Generator, probability: float) -> float:
    """The failures before the first success."""
    require(probability > 0, "probability must be above 0")
    return 0 if probability == 1 else math.floor(stream.exponential() / -math.log1p(-probability))


def negative_binomial(stream: Generator, successes: float, probability: float) -> float:
    require(probability > 0 and successes >= 1, "successes and probability must be above 0")
    return poisson(stream, standard_gamma(stream, int(successes)) * (1 / probability - 1))


def discrete_uniform(stream: Generator, low: float, high: float) -> float:
    count = int(high) - int(low) + 1
    require(count <= LARGEST_RANGE, f"range must hold at most {LARGEST_RANGE:,} integers")
    return int(low) + stream.below(count)


def triangular(stream: Generator, low: float, high: float, mode: float) -> float:
    fraction, width = stream.fraction(), high - low
    if fraction * width <= mode - low:
        return low + math.sqrt(fraction * width * (mode - low))
    return high - math.sqrt((1 - fraction) * width * (high - mode))


def inverse_gaussian(stream: Generator, locate: float, scale: float, shape: float) -> float:
    """Michael, Schucany and Haas's method. `scale` is the mean."""
    square = scale * stream.normal() ** 2
    root = scale * (1 + (square - math.sqrt(square * (4 * shape + square))) / (2 * shape))
    return locate + (root if stream.fraction() * (scale + root) <= scale else scale * scale / root)


def _laplace(stream: Generator) -> float:
    fraction = stream.positive()
    return math.log(2 * fraction) if fraction <= 0.5 else -math.log(2 - 2 * fraction)


def _logistic(stream: Generator) -> float:
    fraction = stream.positive()
    return math.log(fraction / (1 - fraction))


def _pearson6(stream: Generator, locate: float, scale: float, first: float, second: float) -> float:
    return locate + scale * standard_gamma(stream, first) / standard_gamma(stream, second)


def _lognormal(stream: Generator, locate: float, mean: float, deviation: float) -> float:
    return locate + math.exp(mean + deviation * stream.normal())


def _shaped(standard: Callable[[Generator, float], float]) -> Callable[..., float]:
    return lambda stream, locate, scale, shape: locate + scale * standard(stream, shape)


def _scaled(standard: Callable[[Generator], float]) -> Callable[..., float]:
    return lambda stream, locate, scale: locate + scale * standard(stream)


SAMPLERS: dict[str, Callable[..., float]] = {
    "BETA": beta,
    "BINOMIAL": binomial,
    "DUNIFORM": discrete_uniform,
    "EXTVALA": _scaled(lambda stream: -math.log(stream.exponential())),
    "EXTVALB": _scaled(lambda stream: math.log(stream.exponential())),
    "GAMMA": _shaped(gamma),
    "GEOMETRIC": geometric,
    "INVGAUSS": inverse_gaussian,
    "INVWEIBULL": _shaped(lambda stream, shape: math.pow(stream.exponential(), -1 / shape)),
    "LAPLACE": _scaled(_laplace),
    "LOGISTIC": _scaled(_logistic),
    "LOGLAPLACE": _shaped(lambda stream, shape: math.exp(_laplace(stream) / shape)),
    "LOGLOGIS": _shaped(lambda stream, shape: math.exp(_logistic(stream) / shape)),
    "LOGNORMAL": _lognormal,
    "NEGBINOM": negative_binomial,
    "PARETO": lambda stream, locate, scale: locate * math.exp(stream.exponential() / scale),
    "PEARSON5": _shaped(lambda stream, shape: 1 / standard_gamma(stream, shape)),
    "PEARSON6": _pearson6,
    "POISSON": poisson,
    "RVTRI": lambda stream, low, mode, high: triangular(stream, low, high, mode),
    "TRIANGULAR": triangular,
    "WEIBULL": _shaped(lambda stream, shape: math.pow(stream.exponential(), 1 / shape)),
}

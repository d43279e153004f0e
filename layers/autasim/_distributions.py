"""Distributions of times and quantities, as a data file writes them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any

from slxpy import Stream
from slxpy.extension import BadValue

from ._faults import suggestion

_CALL = re.compile(r"\s*(\w+)\s*\(([^()]*)\)\s*")
_FAMILIES: dict[str, tuple[str, Callable[..., float]]] = {
    "exponential": ("mean", lambda s, mean: s.exponential(mean)),
    "uniform": ("low, high", lambda s, low, high: s.uniform(low, high)),
    "triangular": ("low, mode, high", lambda s, *points: s.triangular(*points)),
    "pert": ("low, mode, high", lambda s, *points: s.pert(*points)),
    "lognormal": ("mean, sd", lambda s, mean, sd: s.lognormal(mean=mean, sd=sd)),
    "erlang": ("stages, mean", lambda s, stages, mean: s.erlang(stages, mean=mean)),
    "gamma": ("shape, mean", lambda s, shape, mean: s.gamma(shape, mean=mean)),
    "weibull": ("shape, scale", lambda s, shape, scale: s.weibull(shape=shape, scale=scale)),
    "integers": ("low, high", lambda s, low, high: s.integers(low, high)),
    "poisson": ("mean", lambda s, mean: s.poisson(mean)),
}
_WHOLE = ("integers", "poisson")
_LARGEST_POISSON = 1e9
_LARGEST = 1e100  # so that no sum or ratio of times can overflow
_FORMS = 'write a number, a list of numbers, or a text such as "exponential(2.5)"'


class Distribution:
    """A time or a quantity that may be random. Call it for the next value, which is 0 or more."""

    def __init__(self, draw: Callable[[], float], text: str) -> None:
        self._draw, self._text = draw, text

    def __call__(self) -> float:
        try:
            value = self._draw()
        except ArithmeticError:
            value = math.inf
        if not value <= _LARGEST:
            raise BadValue(f"{self} gave a value too large to compute with: check its arguments")
        return value

    def __repr__(self) -> str:
        return self._text


def as_number(value: Any) -> float:
    """A finite number, from a number or a text."""
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (ValueError, TypeError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError("write a number, such as 2.5")
    return number


def _amounts(values: list[Any], whole: bool = False) -> list[float]:
    try:
        numbers = [as_number(value) for value in values]
    except ValueError:
        numbers = []
    if not numbers:
        raise ValueError(_FORMS)
    if min(numbers) < 0:
        raise ValueError("times and quantities are 0 or more")
    if max(numbers) > _LARGEST:
        raise ValueError(f"times and quantities are at most {_LARGEST:g}")
    if whole and not all(number.is_integer() for number in numbers):
        raise ValueError("it must give whole numbers")
    return numbers


def distribution(value: Any, stream_name: str, whole: bool) -> Distribution:
    """Read a distribution, or raise ValueError with the mend."""
    if isinstance(value, str) and value.strip().startswith("["):
        value = value.strip().strip("[]").split(",")
    if isinstance(value, list | tuple):
        choices, stream = _amounts(list(value), whole), Stream(stream_name)
        return Distribution(lambda: choices[stream.integers(0, len(choices) - 1)], str(choices))
    call = _CALL.fullmatch(value) if isinstance(value, str) else None
    if call is None:
        (constant,) = _amounts([value], whole)
        return Distribution(lambda: constant, f"{constant:g}")
    family = call[1].lower()
    if family == "normal":
        raise ValueError("a normal variate can be negative, so use lognormal(mean, sd)")
    if family not in _FAMILIES:
        raise ValueError(suggestion(family, _FAMILIES, f"choose among {', '.join(_FAMILIES)}"))
    names, draw = _FAMILIES[family]
    if call[2].count(",") != names.count(",") or "=" in call[2]:
        raise ValueError(f"write {family}({names}), with plain numbers such as 2.5")
    if whole and family not in _WHOLE:
        raise ValueError("it must give whole numbers, as integers(low, high) does")
    arguments = _amounts(call[2].split(","))
    if family == "poisson" and arguments[0] > _LARGEST_POISSON:
        raise ValueError(f"its mean must be at most {_LARGEST_POISSON:g}")
    try:
        draw(Stream("trial of the data"), *arguments)  # the stream knows what each family allows
    except ArithmeticError:
        raise ValueError("its values are too large to compute") from None
    stream = Stream(stream_name)
    return Distribution(lambda: draw(stream, *arguments), value.strip())

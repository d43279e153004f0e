"""GPDS's built-in functions: the normal curve BN and the exponential BE, of 28 points each.

Straight lines between points of a curve widen it a little, so each is scaled to make BN's standard
deviation exactly 1, and BE's mean exactly 10.
"""

from __future__ import annotations

import math
from itertools import pairwise

from ..engine.functions import Evaluated, Lookup
from ..engine.transactions import Transaction
from ..engine.values import Constant, Reference, Value, truncated

POINTS = 28


def _mean(xs: list[float], ys: list[float], power: int) -> float:
    """Of the values, or with a `power` of 2 their squares, along the lines between the points."""
    return math.fsum(
        (right - left) * sum(low**k * high ** (power - k) for k in range(power + 1)) / (power + 1)
        for (left, right), (low, high) in zip(pairwise(xs), pairwise(ys), strict=True)
    )


def points(letters: str) -> tuple[list[float], list[float]]:
    """The cumulative chances, and the value at each."""
    if letters == "BN":
        ys = [0.3 * (at - (POINTS - 1) / 2) for at in range(POINTS)]
        chances = [math.erfc(-y / math.sqrt(2)) / 2 for y in ys]
    else:
        ys = [0.08 * at + 0.012 * at * at for at in range(POINTS)]
        chances = [-math.expm1(-y) for y in ys]
    # Rounded, so that they do not depend on the last digit of a platform's library.
    xs = [0.0, *(round(chance, 8) for chance in chances[1:-1]), 1.0]
    scale = 1 / math.sqrt(_mean(xs, ys, 2)) if letters == "BN" else 10 / _mean(xs, ys, 1)
    return xs, [scale * y for y in ys]


class Curve(Lookup):
    def __init__(self, fraction: Value, letters: str) -> None:
        xs, ys = points(letters)
        super().__init__(fraction, xs, [Constant(y, False) for y in ys], True)


class CurveOrWhole(Value):
    """FN in a VARIABLE. Truncated, BN would have few values, so a curve keeps its fraction.

    It passes for an integer, so that a quotient is truncated whichever function it comes from.
    """

    def __init__(self, reference: Reference) -> None:
        super().__init__(True, False)
        self.reference = reference
        self.evaluated = Evaluated(reference, False, False)

    def number(self, moving: Transaction | None) -> float:
        number = self.evaluated.number(moving)
        return number if isinstance(self.reference.entity.body, Curve) else truncated(number)

"""GPDS's root operator."""

from __future__ import annotations

import math

from ..language.problems import Problem
from .transactions import Transaction
from .values import Value

_ROUNDING = 1e-14  # the most by which a power of 1/n can miss, as a share of the root


class Root(Value):
    def __init__(self, radicand: Value, degree: Value) -> None:
        super().__init__(False, False)
        self.radicand, self.degree = radicand, degree

    def number(self, moving: Transaction | None) -> float:
        radicand, degree = self.radicand.number(moving), self.degree.number(moving)
        if degree < 1:
            raise Problem(f"there is no root of degree {degree:g}: put 1 or more after the |")
        if radicand < 0 and degree % 2 != 1:
            raise Problem(f"{radicand:g} has no root of degree {degree:g}: test its sign first")
        root = math.pow(abs(radicand), 1 / degree)
        # The cube root of 1000 comes out a little under 10, and would be truncated to 9.
        is_whole = abs(root - round(root)) <= _ROUNDING * root
        return math.copysign(round(root) if is_whole else root, radicand)

"""A histogram with GPSS's classes."""

from __future__ import annotations

from bisect import bisect_left

import slxpy.extension as kernel
from slxpy import Histogram

MOST_CLASSES = 1_000_000


class Table(Histogram):
    """`classes` classes, each with its upper limit. The first ends at `first`; the last is open."""

    section = "tables"

    def __init__(self, name: str | int, first: float, width: float, classes: int) -> None:
        limit, step = kernel.as_finite(first, "the first limit"), kernel.as_finite(width, "width")
        count = kernel.as_whole(classes, "the number of classes", 1)
        if step <= 0:
            raise kernel.BadValue(f"the width of a class must be above 0, not {width}")
        if count > MOST_CLASSES:
            raise kernel.BadValue(f"a table has at most {MOST_CLASSES:,} classes, not {count:,}")
        self._set_up(name, tuple(limit + step * at for at in range(count - 1)))

    def _bin_of(self, value: float) -> int:
        return bisect_left(self._edges, value)

    def tabulate(self, value: float, weight: int = 1) -> None:
        """Add an observation, `weight` times."""
        self._check_change()
        number = kernel.as_finite(value, "a tabulated value")
        if times := kernel.as_whole(weight, "the weight", 0):
            self._add(number, times)

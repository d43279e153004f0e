"""Each entity's content over time, in bounded memory, with no peak lost."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING

from slxpy.observe.observer import Observer, Record

if TYPE_CHECKING:
    from slxpy.observe.witness import Witness

SLICES = 400

Point = tuple[float, float, float]  # a time, the value from then, and the area up to then
Key = tuple[str, str]  # an entity's section and name


def thinned(points: list[Point], slices: int) -> list[Point]:
    """Of each of so many equal slices of time, only the lowest, the highest and the last point."""
    if len(points) <= 3 * slices:
        return points
    start, span = points[0][0], points[-1][0] - points[0][0]
    groups: dict[int, list[int]] = {}
    for at, (time, _, _) in enumerate(points):
        groups.setdefault(int((time - start) / span * slices) if span else 0, []).append(at)
    kept = {0}
    for group in groups.values():
        values = [points[at][1] for at in group]
        kept.update((group[values.index(min(values))], group[values.index(max(values))], group[-1]))
    return [points[at] for at in sorted(kept)]


class Series:
    """A value that holds from each point to the next."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self._low, self._high = math.inf, -math.inf
        self._is_extreme = False

    def add(self, time: float, value: float) -> None:
        points = self.points
        # A value that held for no time is kept only if it was the highest or lowest so far.
        if len(points) > 1 and points[-1][0] == time and not self._is_extreme:
            points.pop()
        if points and points[-1][1] == value:
            self._is_extreme = self._is_extreme and points[-1][0] == time
            return
        self._is_extreme = not self._low <= value <= self._high
        self._low, self._high = min(self._low, value), max(self._high, value)
        points.append((time, value, _area_at(points[-1], time) if points else 0.0))
        if len(points) > 12 * SLICES:  # the last two stay, since the last may yet be dropped
            self.points = [*thinned(points[:-1], SLICES), points[-1]]

    def means(self, end: float, slices: int) -> list[tuple[float, float]]:
        """The start of each of about so many slices of time, and the exact mean within it."""
        width = (end - self.points[0][0]) / slices
        marks = [self.points[0]]
        for point in self.points:
            if point[0] >= marks[-1][0] + width and point[0] > marks[-1][0]:
                marks.append(point)
        if end > marks[-1][0]:
            marks.append((end, 0.0, _area_at(self.points[-1], end)))
        return [(a[0], (b[2] - a[2]) / (b[0] - a[0])) for a, b in pairwise(marks)]


def _area_at(point: Point, time: float) -> float:
    return point[2] + point[1] * (time - point[0])


class History(Observer):
    """Keeps each entity's content over time, so that `plot` can draw it."""

    _follows_moves = False

    def _begin(self, witness: Witness) -> None:
        self._is_first = witness.history is None
        self._kept: Kept = witness.history or Kept()
        witness.history = self._kept

    def _record(self, record: Record) -> None:
        if self._is_first:
            self._kept.add(record)


class Kept:
    """The history of one run. It refers to nothing of the simulation, so a result can keep it."""

    def __init__(self) -> None:
        self.contents: dict[Key, Series] = {}
        self.capacities: dict[Key, Series] = {}
        self.availabilities: dict[Key, Series] = {}
        self.resets: list[float] = []

    def add(self, record: Record) -> None:
        if record["event"] == "reset":
            self.resets = [*self.resets[-20:], record["time"]]
        elif "entity" in record:
            key = record["section"], record["entity"]
            for series, value in (
                (self.contents, record.get("content", record.get("value"))),
                (self.capacities, record.get("capacity")),
                (self.availabilities, record.get("available")),
            ):
                if isinstance(value, int | float):
                    if key not in series:
                        series[key] = Series()
                    series[key].add(record["time"], value)

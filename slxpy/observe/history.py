"""Each entity's content over time, in bounded memory, with no peak lost."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

from slxpy.observe.observer import LastStretch, Record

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
        self._extremes: tuple[Point, ...] = ()

    def add(self, time: float, value: float) -> None:
        points = self.points
        # A value that held for no time is kept only if it was the highest or lowest so far.
        if points and points[-1][0] == time and not any(points[-1] is p for p in self._extremes):
            points.pop()
        if points and points[-1][1] == value:
            return
        points.append((time, value, _area_at(points[-1], time) if points else 0.0))
        low, high = self._extremes or (points[-1], points[-1])
        self._extremes = (
            points[-1] if value < low[1] else low,
            points[-1] if value > high[1] else high,
        )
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


class History(LastStretch):
    """Keeps each entity's content over time, so that `plot` can draw it."""

    _follows_moves = False

    def _begin(self, witness: Witness) -> None:
        self._is_first = witness.history is None
        self._kept: Kept = witness.history or Kept()
        witness.history = self._kept
        self._held = None

    def _record(self, record: Record) -> None:
        if self._is_first:
            super()._record(record)
            self._kept.end = None if self._held is None else self._end_of(0)

    def _take(self, record: Record) -> None:
        self._kept.add(record)

    def _restart(self) -> None:
        self._kept.restart()


class Kept:
    """The history of one run. It refers to nothing of the simulation, so a result can keep it."""

    def __init__(self) -> None:
        self.contents: dict[Key, Series] = {}
        self.capacities: dict[Key, Series] = {}
        self.availabilities: dict[Key, Series] = {}
        self.resets: list[float] = []
        self.end: float | None = None  # if the clock has since been put back

    def restart(self) -> None:
        """Begin again at time 0, with the values of now."""
        self.resets = []
        for kept in (self.contents, self.capacities, self.availabilities):
            for key, series in kept.items():
                kept[key] = Series()
                kept[key].add(0.0, series.points[-1][1])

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

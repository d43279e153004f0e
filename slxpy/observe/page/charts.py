"""The geometry of the page's charts. Each is drawn in a box of 1000 by 100, then stretched."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from slxpy.observe.history import SLICES, Kept, Key, thinned
from slxpy.observe.tables import Figures, bin_label, cell, kind_of
from slxpy.runs.report_text import bars_of

WIDTH, HEIGHT = 1000, 100
CROWDED = 240  # with more changes than this, steps blur, and means are drawn over them
MEANS = 80


def short(value: float) -> str:
    """A number for a label."""
    if 1000 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:.4g}"


def ticks(low: float, high: float, most: int = 6) -> list[float]:
    """Round numbers from `low` to `high`."""
    if not 1e-300 < high - low < 1e300:
        return [low]
    power = 10 ** math.floor(math.log10((high - low) / most))
    step = next(power * m for m in (1, 2, 5, 10, 20) if (high - low) / (power * m) <= most)
    return [at * step for at in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def time_chart(key: Key, history: Kept, end: float) -> dict[str, Any]:
    """An entity's content over time."""
    series = history.contents[key]
    points = [(time, value) for time, value, _ in thinned(series.points, SLICES)]
    capacity = history.capacities.get(key)
    limits = [] if capacity is None else [point[:2] for point in thinned(capacity.points, 100)]
    peak_time, peak = max(points, key=lambda point: point[1])
    values = [value for _, value in points]
    if limits and max(limit for _, limit in limits) > 4 * max(peak, 1):
        limits = []  # so far above that it would flatten the content
    if is_single := {limit for _, limit in limits} == {1}:
        limits = []  # for a facility, neither that nor the peak says anything
    low = min(0, *values)
    high = max(*values, *(limit for _, limit in limits), low)
    high = high if high > low else low + 1
    span = end or 1.0
    service = history.availabilities.get(key)
    shares = [] if service is None else service.means(end, 1)

    def y(value: float) -> str:
        return f"{HEIGHT * (high - value) / (high - low):.1f}"

    def steps(corners: Iterable[tuple[float, float]]) -> str:
        (start, first), *rest = corners
        moves = "".join(f"H{WIDTH * time / span:.1f}V{y(value)}" for time, value in rest)
        return f"M{WIDTH * start / span:.1f} {y(first)}{moves}H{WIDTH}"

    means = series.means(end, MEANS) if len(series.points) > CROWDED else []
    return {
        "name": cell(key[1]),
        "kind": kind_of(key[0]),
        "peak": "" if is_single else short(peak),
        "peak_time": short(peak_time),
        "outage": 1 - shares[0][1] if shares else 0,
        "high": short(high),
        "low": short(low),
        "line": steps(points),
        "floor": f"V{y(0)}H{WIDTH * points[0][0] / span:.1f}Z",
        "means": steps(means) if means else "",
        "capacity": steps(limits) if limits else "",
        "resets": [f"{WIDTH * time / span:.1f}" for time in history.resets],
        "ticks": [(100 * time / span, short(time)) for time in ticks(0, end)],
    }


def histogram_chart(name: str, fields: Figures) -> dict[str, Any]:
    """A histogram's bars, with a few of their edges named."""
    bars = bars_of(fields)
    tallest = max(count for _, _, count in bars)
    edges = [(at, low) for at, (low, _, _) in enumerate(bars)] + [(len(bars), bars[-1][1])]
    edges = [(at, edge) for at, edge in edges if math.isfinite(edge)]
    return {
        "name": cell(name),
        "count": short(sum(count for _, _, count in bars)),
        "mean": cell(fields.get("mean")),
        "high": short(tallest),
        "bars": [(100 * count / tallest, bin_label(low, high), count) for low, high, count in bars],
        "ticks": [
            (100 * at / len(bars), short(edge)) for at, edge in edges[:: len(edges) // 7 + 1]
        ],
    }

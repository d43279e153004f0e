"""Intervals from one long run, cut into batches of equal length."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from slxpy.experiments.courses import Course
from slxpy.experiments.replications import Replications
from slxpy.kernel.errors import UsageError, as_whole
from slxpy.runs.results import Result
from slxpy.stats.intervals import autocorrelation

MOST_BATCHES = 100_000
_AVERAGES = ("mean", "mean_time", "mean_content", "utilization")
_OWN_NUMBERS = ("savevalues", "matrices", "ampervariables", "names", "objects")
_ONE_IN_A_HUNDRED = 2.33  # standard deviations


def check_batches(batches: int, settings: Mapping[str, Any]) -> int:
    """Refuse settings that do not make one run of a known length."""
    count = as_whole(batches, "the number of batches", 2)
    if count > MOST_BATCHES:
        raise UsageError(f"{count:,} batches are over the limit of {MOST_BATCHES:,}: ask for fewer")
    if settings.get("until") is None or settings.get("stop") is not None:
        raise UsageError("batches need a run of known length: give --until, and no stopping rule")
    return count


def in_batches(course: Course, count: int, note: Callable[[Result], object]) -> bool:
    """Run on, handing over each batch's result. Returns False if the run was stopped."""
    assert course.until is not None
    start, end = max(course.warmup, course.starts_at), course.until
    for batch in range(count + 1):
        boundary = end if batch == count else start + (end - start) * batch / count
        if boundary > 0:
            course.proceed(pause_at=boundary)
            if not (course.is_paused or course.has_ended):
                return False
            if batch == count:
                course.proceed()
            course.scheduler.set_clock(boundary)
            if batch:
                note(course.result())
            course.simulation.reset_statistics()
    return True


def summarize(course: Course, results: list[Result]) -> Replications:
    """The batches as replications, with a warning if they are too short to be independent."""
    after_reset = course.result()
    doubts = list(after_reset.warnings)
    for result in results:
        result.warnings = []
    series = [result.metrics for result in results]
    if totals := _running_totals(series, after_reset.metrics):
        more = f" and {len(totals) - 1} more" if len(totals) > 1 else ""
        doubts.append(
            f"no interval is given for {totals[0]}{more}: a running total that no reset clears "
            "says nothing of one batch, so record such amounts in a tally or a table"
        )
    for metric in series[0] if series else ():
        values = [metrics.get(metric, math.nan) for metrics in series]
        if metric.rpartition(".")[2] in _AVERAGES and all(map(math.isfinite, values)):
            correlation = autocorrelation(values)
            if correlation > _ONE_IN_A_HUNDRED / math.sqrt(len(values)) - 1 / len(values):
                doubts.append(
                    f"successive batches of {metric} are alike (correlation {correlation:.2f}), so "
                    "the intervals are too narrow: use fewer batches, or a longer run"
                )
                break
    return Replications(
        dict(enumerate(results)),
        params={},
        unit="batches",
        warmup=course.warmup,
        doubts=doubts,
        left_out={"clock", *totals},
    )


def _running_totals(
    series: Sequence[Mapping[str, float]], after_reset: Mapping[str, float]
) -> list[str]:
    """The model's own numbers that outlast a reset, and only ever rise or only ever fall."""
    totals = []
    for metric, last in series[-1].items() if series else ():
        if metric.partition(".")[0] in _OWN_NUMBERS and after_reset.get(metric) == last:
            values = [metrics.get(metric, 0) for metrics in series]
            if values[0] != last and sorted(values) in (values, values[::-1]):
                totals.append(metric)
    return totals

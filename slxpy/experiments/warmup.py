"""Chooses a warm-up by MSER-5, from a pilot run.

The pilot is sampled at even steps of time, and the samples are averaged in fives. MSER then drops
the start that leaves the rest with the least standard error, as if the averages were independent.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from slxpy.experiments.courses import Course, with_own_params
from slxpy.kernel.errors import UsageError
from slxpy.runs.figures import standard_figures
from slxpy.runs.loaders import Source
from slxpy.stats.intervals import autocorrelation, mean_of

SAMPLES, BATCH = 1000, 5
PARTS = 20  # of what is kept, to judge whether it has settled
MOST_AUTOCORRELATION = 0.5
_LOAD = "the number in the system"
_NOT_FOR_A_PILOT = ("warmup", "observers", "save", "save_at")


def mser(values: Sequence[float]) -> int:
    """How many values to drop from the start. Only the first half is searched, as is usual."""
    best, least = 0, float("inf")
    mean = squares = 0.0
    for count, dropped in enumerate(reversed(range(len(values))), 1):
        step = values[dropped] - mean
        mean += step / count
        squares += step * (values[dropped] - mean)
        if dropped <= len(values) // 2 and squares / count**2 <= least:
            best, least = dropped, squares / count**2
    return best


def _means(values: Sequence[float], parts: int) -> list[float]:
    bounds = [len(values) * part // parts for part in range(parts + 1)]
    return [mean_of(values[start:end]) for start, end in pairwise(bounds)]


def _doubt(name: str, batches: Sequence[float], dropped: int) -> str | None:
    if autocorrelation(_means(batches[dropped:], PARTS)) <= MOST_AUTOCORRELATION:
        return None
    quarters = _means(batches, 4)
    steps = [later - earlier for earlier, later in pairwise(quarters)]
    if all(step * steps[0] > 0 for step in steps) and abs(steps[-1]) > abs(steps[0]) / 4:
        return (
            f"the system is not stable, or the run is far too short: {name} goes from "
            f"{quarters[0]:.4g} to {quarters[-1]:.4g} and does not level off"
        )
    return f"the run is too short for {name} to settle, so the warm-up is a guess: run for longer"


def _readings(figures: Mapping[str, Any]) -> dict[str, float]:
    """The levels to follow: all that entities hold, and each time-weighted value."""
    sections = [section for section in figures.values() if isinstance(section, Mapping)]
    held = [
        fields[key]
        for section in sections
        for fields in section.values()
        for key in ("content", "waiting", "busy")
        if isinstance(fields.get(key), int | float)
    ]
    readings = {_LOAD: sum(held)} if held else {}
    for name, fields in figures.get("time_weighted", {}).items():
        readings[f"time_weighted.{name}"] = fields["value"]
    return readings


def _tally_series(samples: Sequence[Mapping[str, Any]]) -> dict[str, list[float]]:
    """For each tally, the mean of what it recorded between one sample and the next."""
    series = {}
    for section in ("tallies", "histograms", "tables"):
        for name in samples[-1].get(section, {}):
            means, count, total = [], 0, 0.0
            for sample in samples:
                fields = sample.get(section, {}).get(name, {"count": 0})
                if fields["count"] > count:
                    so_far = fields["mean"] * fields["count"]
                    means.append((so_far - total) / (fields["count"] - count))
                    count, total = fields["count"], so_far
                elif means:
                    means.append(means[-1])
            if means:
                series[f"{section}.{name}"] = [means[0]] * (len(samples) - len(means)) + means
    return series


@contextlib.contextmanager
def _pilot(model: Source, settings: Mapping[str, Any]) -> Iterator[Course]:
    """A run that prints nothing, and leaves the parameters as they were for the real one."""
    with (
        open(os.devnull, "w", encoding="utf-8", errors="replace") as nowhere,
        contextlib.redirect_stdout(nowhere),
        Course(model, **with_own_params(settings)) as pilot,
    ):
        pilot.keep_quiet()
        yield pilot


def _sample(model: Source, settings: Mapping[str, Any]) -> tuple[float, list[dict[str, Any]]]:
    length = settings.get("until")
    if length is None or settings.get("stop") is not None:
        with _pilot(model, settings) as pilot:
            pilot.proceed()
            length = pilot.scheduler.now
    samples = []
    with _pilot(model, settings) as pilot:
        for step in range(1, SAMPLES + 1):
            if not pilot.has_ended:
                pilot.proceed(pause_at=min(length, length * step / SAMPLES))
                if not (pilot.has_ended or pilot.is_paused):
                    raise KeyboardInterrupt
            samples.append(standard_figures(pilot.scheduler))
    return length, samples


def choose_warmup(model: Source, settings: Mapping[str, Any]) -> tuple[float, list[str]]:
    """The time at which to reset the statistics, and any reasons to doubt it."""
    if settings.get("restore") is not None:
        raise UsageError(
            "a restored run is warm already: give its warm-up as a time, or not at all"
        )
    length, samples = _sample(
        model, {k: v for k, v in settings.items() if k not in _NOT_FOR_A_PILOT}
    )
    readings = [_readings(sample) for sample in samples]
    series = {name: [reading.get(name, 0) for reading in readings] for name in readings[-1]}
    series = series or _tally_series(samples)
    if not series or not length:
        raise UsageError(
            "a warm-up cannot be chosen, for the pilot run has nothing to follow over time: give "
            "the model a Queue, a Tally or a TimeWeighted, or give the warm-up as a time"
        )
    most, doubts = 0, []
    for name, values in series.items():
        batches = _means(values, SAMPLES // BATCH)
        dropped = mser(batches)
        most = max(most, dropped)
        doubts.append(_doubt(name, batches, dropped))
    return length * (most * BATCH) / SAMPLES, [doubt for doubt in doubts if doubt]

"""The page of an experiment: its intervals, and how its scenarios compare."""

from __future__ import annotations

import math
import os
from typing import Any

from slxpy.experiments.files import write_atomically
from slxpy.experiments.replications import Outcomes
from slxpy.experiments.studies import Study, in_words
from slxpy.observe.observer import as_output
from slxpy.observe.page.charts import ticks
from slxpy.observe.page.film import clip
from slxpy.observe.page.rendering import render_page, within_size
from slxpy.observe.tables import cell, heading, kind_of, study_tables

MOST_CHARTS = 24
MOST_SCENARIOS_DRAWN = 30
MOST_CARDS = 6
MOST_DOTS = 60
MOST_WARNINGS = 50


def write_page(
    experiment: Outcomes,
    path: str | os.PathLike[str],
    level: float,
    title: str,
    is_whole: bool = True,
) -> None:
    """Write it to `path`."""
    target, study = as_output(path, "the page"), Study(experiment, level)
    metrics = study.telling_metrics()
    results = next(iter(study.scenarios.values())).results
    interrupted = "The experiment was interrupted. These are the figures so far.", ""

    def page_with(most_rows: int) -> bytes:
        return render_page(
            "experiment.html",
            title=clip(title, 200),
            settings=[study.heading, *(f"seed {result.seed}" for result in results[:1])],
            live=False,
            trouble=None if is_whole else interrupted,
            warnings=[clip(note, 1000) for note in study.notes[:MOST_WARNINGS]],
            cards=_busiest(study),
            charts=[_chart(study, metric) for metric in metrics[: min(MOST_CHARTS, most_rows)]],
            tables=study_tables(study, most_rows),
        )

    write_atomically(target, within_size(page_with))


def _busiest(study: Study) -> list[tuple[str, str, str]]:
    cards = []
    for label, found in list(study.estimates.items())[:MOST_CARDS]:
        shares = [m for m in found if m.endswith(".utilization") and found[m].mean > 0]
        if shares := [metric for metric in shares if not metric.startswith("value.")]:
            metric = max(shares, key=lambda metric: found[metric].mean)
            share = found[metric]
            spread = f" ± {share.half_width:.1%}" if share.n > 1 else ""
            name = metric.partition(".")[2].removesuffix(".utilization")
            heading = f"Busiest resource, {cell(label)}" if label else "Busiest resource"
            cards.append((heading, cell(name), f"{share.mean:.1%}{spread} utilized"))
    return cards


def _spread_out(values: list[float]) -> list[float]:
    """Few enough to draw, evenly by rank, with the least and the greatest."""
    ordered, count = sorted(values), min(len(values), MOST_DOTS)
    return [ordered[at * (len(values) - 1) // max(count - 1, 1)] for at in range(count)]


def _caption(metric: str) -> dict[str, str]:
    """A metric's name as a reader would say it."""
    section, _, rest = metric.partition(".")
    name, _, figure = rest.rpartition(".")
    if section == "value" or not name:
        return {"name": cell(metric.removeprefix("value.")), "kind": ""}
    return {"name": f"{cell(name)}: {heading(figure)}", "kind": kind_of(section)}


def _chart(study: Study, metric: str) -> dict[str, Any]:
    rows = study.rows(metric)
    shown = rows[:MOST_SCENARIOS_DRAWN]
    ends = [x for _, e, values in shown for x in (e.low, e.high, *values) if math.isfinite(x)]
    margin = (max(ends) - min(ends)) / 25 or abs(ends[0]) / 10 or 1.0
    low, high = min(ends) - margin, max(ends) + margin

    def at(value: float) -> float:
        share = (value - low) / (high - low)
        return round(100 * share, 1) if math.isfinite(share) else 50.0

    return {
        "metric": cell(metric),
        **_caption(metric),
        "rows": [
            {
                "label": cell(label),
                "words": in_words(e),
                "mean": at(e.mean),
                "span": (at(e.low), round(at(e.high) - at(e.low), 1)) if e.n > 1 else None,
                "dots": [at(value) for value in _spread_out(values)],
            }
            for label, e, values in shown
        ],
        "left_out": len(rows) - len(shown),
        "ticks": [(at(tick), f"{tick:,.10g}") for tick in ticks(low, high, 4)],
    }

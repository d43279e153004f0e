"""Chooses what the page says of one run."""

from __future__ import annotations

import traceback
from typing import TYPE_CHECKING, Any

from slxpy.experiments.courses import Course
from slxpy.kernel.errors import SimulationError
from slxpy.kernel.places import place_of_traceback
from slxpy.observe.history import Kept
from slxpy.observe.page.charts import histogram_chart, short, time_chart
from slxpy.observe.page.film import clip
from slxpy.observe.tables import Figures, cell, entries, ranked, tables_of, value_table
from slxpy.observe.wording import number
from slxpy.runs.report_text import has_bins
from slxpy.runs.results import Result

if TYPE_CHECKING:
    from slxpy.observe.witness import Witness

MOST_CHARTS = 48
MOST_REPORTS = 20
MOST_WARNINGS = 50
LONGEST_MESSAGE = 8000


def settings_of(witness: Witness) -> list[str]:
    """What a reader needs to repeat the run."""
    scheduler, run = witness.scheduler, witness.run
    settings = [f"seed {scheduler.seed}"] if scheduler.seed_given or not witness.diagram() else []
    settings += [f"replication {scheduler.replication}"] if scheduler.replication else []
    settings += ["antithetic"] if scheduler.antithetic else []
    if run is not None:
        settings += [f"warm-up {number(run.warmup)}"] if run.warmup else []
        settings += [clip(f"{name} = {value}") for name, value in list(run._params.items())[:30]]
    for stage in run.branches[-30:] if isinstance(run, Course) else ():
        changes = "".join(f", {name} = {value}" for name, value in stage.params.items())
        settings.append(clip(f"restored at {number(stage.time)}{changes}", 200))
    return settings


def trouble_of(witness: Witness) -> tuple[str, str] | None:
    """A headline and the details, if the run did not reach its end."""
    run, clock = witness.run, number(witness.scheduler.now)
    if run is None or run.has_ended:
        return None
    error = run.failure
    if error is None or isinstance(error, KeyboardInterrupt):
        return f"The run was interrupted at time {clock}. These are the figures so far.", ""
    place = getattr(error, "place", None) if isinstance(error, SimulationError) else None
    place = place or place_of_traceback(error.__traceback__)
    what = "".join(traceback.format_exception_only(error)).strip()
    what = str(error) if isinstance(error, SimulationError) else what
    where = f"{place[0]}:{place[1]}: " if place and not what.startswith(place[0]) else ""
    headline = f"The run failed at time {clock}. These are the figures so far."
    return headline, clip(where + what, LONGEST_MESSAGE)


def headlines(figures: Figures, clock: float) -> list[tuple[str, str, str]]:
    """The few figures that a reader looks for first: a label, a value and a remark for each."""
    cards = [("Clock", short(clock), "simulated time")]
    for share, _, name in ranked(figures, "utilization")[:1]:
        if share > 0:
            cards.append(("Busiest resource", cell(name), f"{share:.1%} utilized"))
    for time, _, name in ranked(figures, "mean_time", ["queues"])[:1]:
        cards.append(("Longest mean wait", short(time), f"in {cell(name)}"))
    for most, _, name in ranked(figures, "maximum", ["queues"])[:1]:
        cards.append(("Longest queue", short(most), f"at its peak, in {cell(name)}"))
    return cards


def texts_of(reports: list[Any], most: int) -> list[tuple[str, str]]:
    """What a layer's model has printed, and the reports that objects give as text."""
    printed = "\n".join(str(line) for report in reports for line in report.get("output", ()))
    texts = [("Output", clip(printed, 100 * most))] if printed.strip() else []
    for _, name, fields in entries(reports[-1]) if reports else ():
        if list(fields) == ["text"]:
            texts.append((cell(name), clip(fields["text"], 5 * most)))
    return texts[: min(most, MOST_CHARTS)]


def report_of(result: Result, history: Kept, most_rows: int) -> dict[str, Any]:
    """The values for report.html."""
    *earlier, figures = result._figures or [{}]
    most_charts = min(MOST_CHARTS, most_rows)
    rank = {(s, n): at for at, (_, s, n) in enumerate(ranked(figures, "utilization"))}
    keys = list(history.contents)
    if len(keys) > most_charts:  # keep the busiest resource, and then those that changed most
        keys.sort(key=lambda key: (rank.get(key) != 0, -len(history.contents[key].points)))
    binned = [(n, f) for _, n, f in entries(figures) if has_bins(f) and any(f["counts"])]
    value = value_table(result._plain_value, most_rows)
    return {
        "cards": headlines(figures, figures.get("clock", result.clock)),
        "warnings": [clip(text, 1000) for text in result.warnings[:MOST_WARNINGS]],
        "utilizations": [(cell(n), share) for share, _, n in ranked(figures, "utilization")[:20]],
        "charts": [
            time_chart(key, history, history.end or result.clock) for key in keys[:most_charts]
        ],
        "charts_left_out": max(0, len(keys) - most_charts),
        "histograms": [histogram_chart(name, fields) for name, fields in binned[:most_charts]],
        "histograms_left_out": max(0, len(binned) - most_charts),
        "tables": [*([value] if value else []), *tables_of(figures, most_rows)],
        "earlier": [
            (at, cell(report.get("clock")), tables_of(report, most_rows))
            for at, report in list(enumerate(earlier, 1))[-min(MOST_REPORTS, most_rows) :]
        ],
        "texts": texts_of(result._figures, most_rows),
        "reports": len(result._figures),
    }

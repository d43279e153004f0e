"""The `plot` of entities, simulations and results, with Matplotlib."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from slxpy.experiments.gauges import UnknownMetric
from slxpy.experiments.replications import Outcomes
from slxpy.experiments.studies import Study
from slxpy.kernel.entities import Entity
from slxpy.kernel.errors import SimulationError
from slxpy.observe.history import Kept, Key
from slxpy.observe.tables import (
    Figures,
    bin_label,
    cell,
    entries,
    heading,
    ranked,
)
from slxpy.runs.figures import plain
from slxpy.runs.report_text import bars_of, has_bins
from slxpy.runs.simulation import history_of

MOST_PANELS = 12
MOST_BARS = 20
PANEL_INCHES = (5.5, 2.7)
COLOUR = "#2563c9"
_ALIKE = ("minimum", "mean", "mean_content", "content", "value", "maximum", "capacity")

Panel = Callable[[Any], None]


def as_text(name: object) -> str:
    """A name that Matplotlib will not take for a formula."""
    return cell(name).replace("$", r"\$")


def figure_of(panels: list[Panel]) -> Any:
    """A figure with the panels in two columns."""
    if not panels:
        raise SimulationError(
            "there is nothing to plot: give the model a Queue, a Facility, a Tally or the like"
        )
    from matplotlib import get_backend, pyplot

    columns = min(2, len(panels))
    rows = math.ceil(len(panels) / columns)
    size = (PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows)
    figure = pyplot.figure(figsize=size, layout="constrained")
    for at, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, at)
        axes.spines[["top", "right"]].set_visible(False)
        panel(axes)
    if "inline" in get_backend():
        # A notebook shows each open figure and also a cell's value, which would be twice.
        figure._ipython_display_ = lambda: _show_once(figure)  # type: ignore[attr-defined]
    return figure


def _show_once(figure: Any) -> None:
    from IPython.display import display
    from matplotlib import pyplot

    pyplot.close(figure)
    del figure._ipython_display_
    display(figure)  # type: ignore[no-untyped-call]


def plot_entity(entity: Entity, axes: Any) -> Any:
    """Its histogram, its content over time if that was kept, or else its figures as bars."""
    fields, key = plain(entity.report(), True), (entity.section, entity.name)
    history = None if entity._scheduler is None else history_of(entity._scheduler)
    panel: Panel
    if has_bins(fields):
        panel = partial(_histogram, entity.name, fields)
    elif history is not None and key in history.contents:
        panel = partial(_over_time, key, history, entity._scheduler.now)
    else:
        numbers = {name: x for name, x in fields.items() if isinstance(x, int | float)}
        names = [name for name in _ALIKE if name in numbers]
        names = names or (["utilization"] if "utilization" in numbers else list(numbers))
        panel = partial(_bars, entity.name, [(heading(name), numbers[name]) for name in names])
    if axes is None:
        return figure_of([panel]).axes[0]
    panel(axes)
    return axes


def plot_figures(figures: Figures, history: Kept | None) -> Any:
    """Utilizations, waits, histograms, and contents over time if those were kept."""
    figures = plain(figures, True)
    panels: list[Panel] = []
    for title, rows in (
        ("Utilization", ranked(figures, "utilization")),
        ("Mean time in queue", ranked(figures, "mean_time", ["queues"])),
        ("Mean", [row for row in ranked(figures, "mean") if not has_bins(figures[row[1]][row[2]])]),
    ):
        if rows:
            panels.append(partial(_bars, title, [(name, value) for value, _, name in rows]))
    panels += [partial(_histogram, name, f) for _, name, f in entries(figures) if has_bins(f)]
    if history is not None:
        panels += [partial(_over_time, key, history, figures["clock"]) for key in history.contents]
    return figure_of(panels[:MOST_PANELS])


def plot_experiment(experiment: Outcomes, metrics: Sequence[str], level: float) -> Any:
    """Each scenario's interval and runs, for the metrics given or else the most telling."""
    study = Study(experiment, level)
    for metric in metrics:
        if metric not in study.metrics:
            raise UnknownMetric(metric, study.metrics)
    chosen = metrics or study.telling_metrics()[:MOST_PANELS]
    return figure_of([partial(_intervals, study, metric) for metric in chosen])


def _intervals(study: Study, metric: str, axes: Any) -> None:
    rows = study.rows(metric)
    for at, (_, found, values) in enumerate(rows):
        axes.plot(values, [at] * len(values), ".", color="grey", alpha=0.4)
        axes.errorbar(found.mean, at, xerr=found.half_width, fmt="o", color=COLOUR, capsize=5)
    axes.set_yticks(range(len(rows)), [as_text(label) for label, _, _ in rows])
    axes.set_ylim(max(len(rows), 1) - 0.5, -0.5)
    axes.set_title(as_text(metric), loc="left")


def _bars(title: str, rows: list[tuple[str, float]], axes: Any) -> None:
    shown = rows[:MOST_BARS]
    bars = axes.barh(range(len(shown)), [value for _, value in shown], height=0.6, color=COLOUR)
    axes.bar_label(bars, fmt="%.4g", padding=3)
    axes.set_yticks(range(len(shown)), [as_text(name) for name, _ in shown])
    axes.set_ylim(max(len(shown), 3) - 0.5, -0.5)
    axes.margins(x=0.15)
    axes.set_title(as_text(title), loc="left")


def _histogram(name: str, fields: Figures, axes: Any) -> None:
    bars = bars_of(fields)
    axes.bar(range(len(bars)), [count for _, _, count in bars], width=0.9, color=COLOUR)
    named = range(0, len(bars), len(bars) // 5 + 1)
    axes.set_xticks(named, [bin_label(*bars[at][:2]) for at in named])
    axes.set_ylabel("count")
    axes.set_title(as_text(name), loc="left")


def _over_time(key: Key, history: Kept, end: float, axes: Any) -> None:
    end = history.end or end
    for series, style in (
        (history.contents.get(key), {"color": COLOUR, "linewidth": 1.2}),
        (history.capacities.get(key), {"color": "grey", "linestyle": "--", "linewidth": 1}),
    ):
        if series is not None:
            times, values, _ = zip(*series.points, strict=True)
            axes.step([*times, end], [*values, values[-1]], where="post", **style)
    axes.set_xlabel("time")
    axes.set_title(as_text(key[1]), loc="left")

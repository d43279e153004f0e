"""Arranges an experiment for showing: its intervals as tables, and which metrics to draw."""

from __future__ import annotations

import math
from collections.abc import Mapping

from slxpy.experiments.replications import Comparison, Replications
from slxpy.observe.tables import MOST_COLUMNS, Table, cell
from slxpy.stats.intervals import Estimate

_TELLING = (".mean_time", ".utilization", ".mean", ".mean_content")  # the most telling first


class Study:
    """One scenario or several, with their estimates at one level of confidence."""

    def __init__(self, experiment: Replications | Comparison, level: float) -> None:
        is_one = isinstance(experiment, Replications)
        comparison = (
            Comparison([experiment]) if isinstance(experiment, Replications) else experiment
        )
        self.scenarios = {"": comparison.scenarios[0]} if is_one else comparison._labelled()
        self.heading = comparison.scenarios[0]._heading(level)
        self.estimates = {label: one._estimates(level) for label, one in self.scenarios.items()}
        self.differences = {
            label: comparison._differences(scenario, level)
            for label, scenario in list(self.scenarios.items())[1:]
        }
        self.metrics = list(dict.fromkeys(m for found in self.estimates.values() for m in found))
        self.notes = [
            f"{label}: {note}" if label else note
            for label, scenario in self.scenarios.items()
            for note in scenario._notes()
        ]

    def telling_metrics(self) -> list[str]:
        """Those most worth a chart: what main returned, then waits, utilizations and means."""

        def rank(metric: str) -> int:
            if metric.partition(".")[0] == "value":
                return -1
            is_wait = metric.startswith("queues.")
            ranks = (at for at, ending in enumerate(_TELLING) if metric.endswith(ending))
            found = next(ranks, len(_TELLING))
            return len(_TELLING) if found == 0 and not is_wait else found

        ranked = sorted((metric for metric in self.metrics if self.rows(metric)), key=rank)
        return [metric for metric in ranked if rank(metric) < len(_TELLING)] or ranked

    def rows(self, metric: str) -> list[tuple[str, Estimate, list[float]]]:
        """The label, the estimate and the observations of each scenario that has the metric."""
        return [
            (label, found[metric], list(self.scenarios[label]._values(metric).values()))
            for label, found in self.estimates.items()
            if metric in found and math.isfinite(found[metric].mean)
        ]

    def tables(self, most_rows: int) -> list[Table]:
        """Every metric's interval, and with several scenarios, how each differs from the first."""
        if len(self.scenarios) == 1:
            table = Table("Intervals", ["metric", "mean", "half-width", "low", "high", "n"])
            for metric, e in next(iter(self.estimates.values())).items():
                table.add([metric, float(e.mean), e.half_width, e.low, e.high, e.n], most_rows)
            return [table]
        first = cell(next(iter(self.scenarios)))
        title = f"Paired differences from {first}; * where the interval leaves out 0"
        return [
            *self._side_by_side("Scenarios", self.estimates, False, most_rows),
            *self._side_by_side(title, self.differences, True, most_rows),
        ]

    def _side_by_side(
        self, title: str, columns: Mapping[str, Mapping[str, Estimate]], stars: bool, most_rows: int
    ) -> list[Table]:
        labels, tables = list(columns), []
        for start in range(0, len(labels), MOST_COLUMNS)[:most_rows]:
            shown = labels[start : start + MOST_COLUMNS]
            tables.append(Table(title, ["metric", *map(cell, shown)]))
            for metric in self.metrics:
                cells = [as_words(columns[label].get(metric), stars) for label in shown]
                tables[-1].add([metric, *cells], most_rows)
        return tables


def as_words(found: Estimate | None, stars: bool = False) -> str:
    """A mean and its half-width."""
    if found is None:
        return "-"
    text = cell(float(found.mean)) + (f" ± {cell(found.half_width)}" if found.n > 1 else "")
    return f"* {text}" if stars and (found.low > 0 or found.high < 0) else text

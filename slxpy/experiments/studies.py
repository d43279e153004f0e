"""Arranges an experiment for its reader: the terminal, the page and a notebook show the same."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from slxpy.runs.report_text import format_table, format_value
from slxpy.stats.intervals import Estimate

if TYPE_CHECKING:
    from slxpy.experiments.replications import Outcomes

Rows = list[list[Any]]

SCENARIOS_A_TABLE = 4
_TELLING = (".mean_time", ".utilization", ".mean", ".mean_content")  # the most telling first
# What every resource reports, though few models use it: each gets a row only if it varies.
_AT_REST = {"available": 1, "availability": 1, "use_while_unavailable": 0, "retry": 0}
_AT_REST |= {"preempted": 0, "pending": 0, "interrupted": 0}


def in_words(found: Estimate | None, sign: str = "±") -> str:
    """A mean and its half-width."""
    if found is None or found.n == 0:
        return "-"
    spread = f" {sign} {format_value(found.half_width)}" if found.n > 1 else ""
    return format_value(float(found.mean)) + spread


class Study:
    """One scenario or several, with their estimates at one level of confidence."""

    def __init__(self, experiment: Outcomes, level: float) -> None:
        self.scenarios = experiment._labelled()
        (self.base, first), *others = self.scenarios.items()
        self.heading = first._heading(level)
        self.estimates = {label: one._estimates(level) for label, one in self.scenarios.items()}
        self.differences = {label: one._differences(first, level) for label, one in others}
        self.metrics = list(dict.fromkeys(m for found in self.estimates.values() for m in found))
        self.notes = experiment._warnings()
        self._shown = [metric for metric in self.metrics if not self._is_at_rest(metric)]

    def _is_at_rest(self, metric: str) -> bool:
        rest = _AT_REST.get(metric.rpartition(".")[2])
        if rest is None or metric.startswith(("value.", "objects.")):
            return False
        return all(value == rest for _, _, values in self.rows(metric) for value in values)

    def telling_metrics(self) -> list[str]:
        """Those most worth a chart: what main returned, then waits, utilizations and means."""

        def rank(metric: str) -> int:
            if metric.partition(".")[0] == "value":
                return -1
            is_wait = metric.startswith("queues.")
            ranks = (at for at, ending in enumerate(_TELLING) if metric.endswith(ending))
            found = next(ranks, len(_TELLING))
            return len(_TELLING) if found == 0 and not is_wait else found

        ranked = sorted((metric for metric in self._shown if self.rows(metric)), key=rank)
        return [metric for metric in ranked if rank(metric) < len(_TELLING)] or ranked

    def rows(self, metric: str) -> list[tuple[str, Estimate, list[float]]]:
        """The label, the estimate and the observations of each scenario that has the metric."""
        return [
            (label, found[metric], list(self.scenarios[label]._values(metric).values()))
            for label, found in self.estimates.items()
            if metric in found and math.isfinite(found[metric].mean)
        ]

    def intervals(self) -> tuple[list[str], Rows]:
        """The headings and the rows for a lone scenario."""
        found = [(metric, self.estimates[self.base][metric]) for metric in self._shown]
        rows = [[metric, float(e.mean), e.half_width, e.low, e.high, e.n] for metric, e in found]
        return ["mean", "half-width", "low", "high", "n"], rows

    def side_by_side(
        self, columns: Mapping[str, Mapping[str, Estimate]], most: int
    ) -> Iterator[tuple[list[str], Rows]]:
        """Labels and rows, for at most so many scenarios at a time. A cell may be None."""
        labels = list(columns)
        for start in range(0, len(labels), most):
            shown = labels[start : start + most]
            yield shown, [[m, *(columns[label].get(m) for label in shown)] for m in self._shown]

    def text(self) -> str:
        """The tables and the warnings, for a terminal."""
        parts = [self.heading]
        if not self.base:
            columns, rows = self.intervals()
            parts.append(format_table([["Metric", *columns], *rows]))
        else:
            parts += self._text_tables("Metric", self.estimates, ("", ""))
        if self.differences:
            title = f"Difference from {self.base}"
            parts += self._text_tables(title, self.differences, ("  ", " *"))
            if any(e.n > 1 for found in self.differences.values() for e in found.values()):
                parts.append("Differences are paired. * marks an interval that leaves out 0.")
        return "\n\n".join([*parts, *(f"Warning: {note}" for note in self.notes)])

    def _text_tables(
        self, title: str, columns: Mapping[str, Mapping[str, Estimate]], marks: tuple[str, str]
    ) -> Iterator[str]:
        for labels, rows in self.side_by_side(columns, SCENARIOS_A_TABLE):
            cells = [
                [metric, *(in_words(e, "+-") + marks[leaves_out_zero(e)] for e in found)]
                for metric, *found in rows
            ]
            yield format_table([[title, *labels], *cells])


def leaves_out_zero(found: Estimate | None) -> bool:
    """Whether a difference is more than chance would explain."""
    return found is not None and (found.low > 0 or found.high < 0)

"""What an experiment leaves behind: results, and the intervals that they give."""

from __future__ import annotations

import functools
import math
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from slxpy.experiments import outputs
from slxpy.experiments.files import PathName
from slxpy.experiments.gauges import UnknownMetric
from slxpy.experiments.jobs import Failure
from slxpy.kernel.display import observing
from slxpy.kernel.errors import BadValue
from slxpy.runs.figures import plain
from slxpy.runs.report_text import Text
from slxpy.runs.results import FORMAT, Result
from slxpy.stats.intervals import Estimate, estimate

Unit = Literal["replications", "antithetic pairs", "batches"]


class _Shown:
    """What both kinds of experiment can do on a page and in a notebook."""

    def to_html(self, path: PathName, level: float = 0.95, title: str = "Experiment") -> None:
        """Write the intervals as one web page that works offline."""
        observing("page.experiment").write_page(self, path, level, title)

    def plot(self, *metrics: str, level: float = 0.95) -> Any:
        """Draw the intervals of these metrics, or of the most telling. Returns the figure."""
        return observing("plots").plot_experiment(self, metrics, level)

    def _repr_html_(self) -> str:
        return str(observing("notebook").experiment_html(self))


class Replications(_Shown):
    """The results of one scenario, in order."""

    def __init__(
        self,
        results: Mapping[int, Result],
        failures: Sequence[Failure] = (),
        *,
        params: Mapping[str, Any],
        unit: Unit,
        warmup: float,
        doubts: Sequence[str] = (),
    ) -> None:
        self._numbered = dict(sorted(results.items()))
        self._unit = unit
        self.results = list(self._numbered.values())
        self.failures = sorted(failures, key=lambda failure: failure.replication)
        self.params = dict(params)
        """What sets this scenario apart."""
        self.warmup = warmup
        counts = Counter(warning for result in self.results for warning in result.warnings)
        self.warnings = [*doubts, *(f"{text} (in {n} of the runs)" for text, n in counts.items())]
        """What makes the figures doubtful, if anything does."""

    @functools.cached_property
    def _metrics(self) -> dict[int, dict[str, float]]:
        return {number: result.metrics for number, result in self._numbered.items()}

    @functools.cached_property
    def metrics(self) -> list[str]:
        """The names that can be estimated."""
        return list(dict.fromkeys(name for metrics in self._metrics.values() for name in metrics))

    @functools.cached_property
    def _groups(self) -> dict[int, list[dict[str, float]]]:
        """The independent observations: single runs, or pairs. A failed run has no metrics."""
        size = 2 if self._unit == "antithetic pairs" else 1
        numbers = [*self._numbered, *(failure.replication for failure in self.failures)]
        return {
            group: [self._metrics.get(group * size + at, {}) for at in range(size)]
            for group in sorted({number // size for number in numbers})
        }

    def _values(self, metric: str) -> dict[int, float]:
        values = {
            group: sum(metrics.get(metric, math.nan) for metrics in members) / len(members)
            for group, members in self._groups.items()
        }
        return {group: value for group, value in values.items() if math.isfinite(value)}

    def _checked(self, metric: str, found: Estimate) -> Estimate:
        if metric not in self.metrics:
            raise UnknownMetric(metric, self.metrics)
        if found.n < len(self._groups):
            warnings.warn(
                f"{metric} is estimated from {found.n} of {len(self._groups)} {self._unit}, since "
                "the others failed or gave it no value: it may be biased",
                RuntimeWarning,
                stacklevel=3,
            )
        return found

    def estimate(self, metric: str, level: float = 0.95) -> Estimate:
        """The mean of a metric, with its Student-t interval. Warns if any run is left out."""
        return self._checked(metric, estimate(list(self._values(metric).values()), level))

    def _estimates(self, level: float) -> dict[str, Estimate]:
        return {name: estimate(list(self._values(name).values()), level) for name in self.metrics}

    def _notes(self) -> list[str]:
        notes = list(self.warnings)
        if self.failures:
            notes.append(f"{len(self.failures)} of the runs failed, and are in no interval")
        whole = sum(all(members) for members in self._groups.values())
        if patchy := [name for name in self.metrics if len(self._values(name)) < whole]:
            more = f" and {len(patchy) - 1} more" if len(patchy) > 1 else ""
            notes.append(f"some runs gave no value for {patchy[0]}{more}, so n is smaller there")
        return notes

    def _heading(self, level: float) -> str:
        warmup = f", after a warm-up of {self.warmup:g}" if self.warmup else ""
        if len(self._groups) < 2:
            return f"One run{warmup}. Intervals need --replications"
        return f"{len(self._groups)} {self._unit}{warmup}, with {100 * level:g}% intervals"

    def report(self, level: float = 0.95) -> str:
        """Every metric's interval, as text."""
        parts = [self._heading(level), outputs.estimates_table(self._estimates(level))]
        return Text("\n\n".join([*parts, *(f"Warning: {note}" for note in self._notes())]))

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The document that `slxpy run --replications N --json` prints."""
        estimates = self._estimates(level)
        return {
            "format": FORMAT,
            "seed": self.results[0].seed if self.results else None,
            "params": plain(self.params),
            "unit": self._unit,
            "replications": len(self.results) + len(self.failures),
            "warmup": self.warmup,
            "level": level,
            "estimates": plain({k: outputs.estimate_fields(v) for k, v in estimates.items()}),
            "results": [{"replication": n, **r.to_dict()} for n, r in self._numbered.items()],
            "failures": plain(self.failures),
            "warnings": self._notes(),
        }

    def _rows(self) -> list[outputs.Row]:
        rows: dict[int, Mapping[str, Any]] = dict(self._metrics)
        rows |= {failure.replication: {"failure": failure.message} for failure in self.failures}
        taken = {"replication", "failure", *self.metrics}
        params = {f"params.{k}" if k in taken else k: v for k, v in plain(self.params).items()}
        return [{**params, "replication": number, **rows[number]} for number in sorted(rows)]

    def to_csv(self, path: PathName) -> None:
        """Write a row for each run, safe to open in a spreadsheet."""
        outputs.write_csv(self._rows(), path)

    def to_frame(self) -> Any:
        """A pandas frame with a row for each run."""
        return outputs.frame(self._rows())

    def __repr__(self) -> str:
        return f"<Replications: {len(self.results)} results, {len(self.failures)} failures>"


class Comparison(_Shown):
    """Scenarios that were run on the same random numbers."""

    def __init__(self, scenarios: Sequence[Replications]) -> None:
        self.scenarios = list(scenarios)

    def scenario(self, **params: Any) -> Replications:
        """The one scenario that has these parameters."""
        found = [
            scenario
            for scenario in self.scenarios
            if all(str(scenario.params.get(name)) == str(value) for name, value in params.items())
        ]
        if len(found) != 1:
            labels = "; ".join(self._labelled())
            raise BadValue(f"{len(found)} scenarios have {params}: choose one of {labels}")
        return found[0]

    def difference(
        self,
        metric: str,
        scenario: Mapping[str, Any],
        base: Mapping[str, Any] | None = None,
        level: float = 0.95,
    ) -> Estimate:
        """A metric in `scenario` less that in `base`, by default the first: a paired interval."""
        first = self.scenarios[0] if base is None else self.scenario(**base)
        return first._checked(metric, _paired(self.scenario(**scenario), first, metric, level))

    def _labelled(self) -> dict[str, Replications]:
        return {
            " ".join(f"{name}={value}" for name, value in scenario.params.items()): scenario
            for scenario in self.scenarios
        }

    def _differences(self, scenario: Replications, level: float) -> dict[str, Estimate]:
        first = self.scenarios[0]
        shared = [metric for metric in scenario.metrics if metric in first.metrics]
        return {metric: _paired(scenario, first, metric, level) for metric in shared}

    def report(self, level: float = 0.95) -> str:
        """The scenarios side by side, and how each differs from the first, as text."""
        labelled = self._labelled()
        first, *others = labelled
        means = {label: scenario._estimates(level) for label, scenario in labelled.items()}
        parts = [self.scenarios[0]._heading(level), outputs.side_by_side("Metric", means, False)]
        if others:
            differences = {label: self._differences(labelled[label], level) for label in others}
            parts.append(outputs.side_by_side(f"Difference from {first}", differences, True))
            parts.append("Differences are paired. * marks an interval that leaves out 0.")
        notes = [f"Warning: {k}: {note}" for k, v in labelled.items() for note in v._notes()]
        return Text("\n\n".join([*parts, *notes]))

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The document that `slxpy run --set NAME=A,B --json` prints."""
        documents = [scenario.to_dict(level) for scenario in self.scenarios]
        for document, scenario in zip(documents[1:], self.scenarios[1:], strict=True):
            found = self._differences(scenario, level).items()
            document["differences"] = plain({k: outputs.estimate_fields(v) for k, v in found})
        return {"format": FORMAT, "seed": documents[0]["seed"], "scenarios": documents}

    def _rows(self) -> list[outputs.Row]:
        return [row for scenario in self.scenarios for row in scenario._rows()]

    def to_csv(self, path: PathName) -> None:
        """Write a row for each run, safe to open in a spreadsheet."""
        outputs.write_csv(self._rows(), path)

    def to_frame(self) -> Any:
        """A pandas frame with a row for each run."""
        return outputs.frame(self._rows())

    def __repr__(self) -> str:
        return f"<Comparison of {'; '.join(self._labelled())}>"


def _paired(scenario: Replications, base: Replications, metric: str, level: float) -> Estimate:
    ours, theirs = scenario._values(metric), base._values(metric)
    return estimate([ours[group] - theirs[group] for group in ours if group in theirs], level)

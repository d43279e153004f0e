"""What an experiment leaves behind: results, and the intervals that they give."""

from __future__ import annotations

import functools
import math
import re
import warnings
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal

from slxpy.experiments import outputs
from slxpy.experiments.files import PathName
from slxpy.experiments.gauges import UnknownMetric
from slxpy.experiments.jobs import Failure
from slxpy.experiments.studies import Study
from slxpy.kernel.display import observing
from slxpy.kernel.errors import BadValue
from slxpy.runs.figures import plain
from slxpy.runs.parameters import Setting
from slxpy.runs.pickling import PACKAGE, check_format
from slxpy.runs.report_text import Text
from slxpy.runs.results import FORMAT, Result
from slxpy.stats.intervals import Estimate, estimate

Unit = Literal["replications", "antithetic pairs", "batches"]
PICKLE_FORMAT = 1


# Which transaction had a facility, and where a generator stood, are no measures of the system.
_BOOKKEEPING = re.compile(r"facilities\..*\.owner|streams\..*", re.DOTALL)


class Outcomes:
    """The ways in which both kinds of experiment are shown and written."""

    def _labelled(self) -> dict[str, Replications]:
        raise NotImplementedError

    def report(self, level: float = 0.95) -> str:
        """The intervals as text: of several scenarios side by side, with their differences."""
        return Text(Study(self, level).text())

    def to_csv(self, path: PathName) -> None:
        """Write a row for each run, safe to open in a spreadsheet."""
        outputs.write_csv(self._all_rows(), path)

    def to_frame(self) -> Any:
        """A pandas frame with a row for each run."""
        return outputs.frame(self._all_rows())

    def to_html(self, path: PathName, level: float = 0.95, title: str = "Experiment") -> None:
        """Write the intervals as one web page that works offline."""
        observing("page.experiment").write_page(self, path, level, title)

    def plot(self, *metrics: str, level: float = 0.95) -> Any:
        """Draw the intervals of these metrics, or of the most telling. Returns the figure."""
        return observing("plots").plot_experiment(self, metrics, level)

    def _repr_html_(self) -> str:
        return str(observing("notebook").experiment_html(self))

    def _all_rows(self) -> list[outputs.Row]:
        return [row for scenario in self._labelled().values() for row in scenario._rows()]

    def _warnings(self) -> list[str]:
        """Each scenario's under its label, but only once what holds for them all."""
        notes = {label: scenario._notes() for label, scenario in self._labelled().items()}
        first = next(iter(notes.values()))
        shared = [note for note in first if all(note in own for own in notes.values())]
        own = [f"{k}: {note}" for k, found in notes.items() for note in found if note not in shared]
        return shared + own


class Replications(Outcomes):
    """The results of one scenario, in order."""

    __module__ = PACKAGE

    def __init__(
        self,
        results: Mapping[int, Result],
        failures: Sequence[Failure] = (),
        *,
        params: Mapping[str, Any],
        unit: Unit,
        warmup: float,
        doubts: Sequence[str] = (),
        left_out: Collection[str] = (),
    ) -> None:
        self._numbered = dict(sorted(results.items()))
        self._unit, self._left_out = unit, left_out
        self.results = list(self._numbered.values())
        self.failures = sorted(failures, key=lambda failure: failure.replication)
        self.params = dict(params)
        """What sets this scenario apart."""
        self.warmup = warmup
        counts = Counter(warning for result in self.results for warning in result.warnings)
        self.warnings = [*doubts, *(f"{text} (in {n} of the runs)" for text, n in counts.items())]
        """What makes the figures doubtful, if anything does."""

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": PICKLE_FORMAT,
            "results": self._numbered,
            "failures": [(each.replication, each.message, each.command) for each in self.failures],
            "params": {k: str(v) if isinstance(v, Setting) else v for k, v in self.params.items()},
            "unit": self._unit,
            "warmup": self.warmup,
            "left_out": sorted(self._left_out),
            "warnings": self.warnings,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state, PICKLE_FORMAT, "experiment")
        failures = [Failure(*fields) for fields in state["failures"]]
        settings = {name: state[name] for name in ("params", "unit", "warmup", "left_out")}
        Replications.__init__(self, state["results"], failures, **settings)
        self.warnings = state["warnings"]

    @functools.cached_property
    def _metrics(self) -> dict[int, dict[str, float]]:
        return {number: result.metrics for number, result in self._numbered.items()}

    @functools.cached_property
    def metrics(self) -> list[str]:
        """The names that can be estimated."""
        names = dict.fromkeys(name for metrics in self._metrics.values() for name in metrics)
        return [n for n in names if n not in self._left_out and not _BOOKKEEPING.fullmatch(n)]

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

    def _difference(self, base: Replications, metric: str, level: float) -> Estimate:
        ours, theirs = self._values(metric), base._values(metric)
        return estimate([ours[group] - theirs[group] for group in ours if group in theirs], level)

    def _differences(self, base: Replications, level: float) -> dict[str, Estimate]:
        shared = set(base.metrics)
        return {m: self._difference(base, m, level) for m in self.metrics if m in shared}

    def _labelled(self) -> dict[str, Replications]:
        return {"": self}

    def _notes(self) -> list[str]:
        notes = list(self.warnings)
        if self.failures:
            notes.append(f"{len(self.failures)} of the runs failed, and are in no interval")
        reports = self.results[0]._figures if self.results else []
        if reports and reports[-1].get("blocks") and reports[-1].get("clock") == 0:
            notes.append("the model's last report is of time 0: take out its closing CLEAR")
        elif len(reports) > 1:
            notes.append(f"the model gives {len(reports)} reports, and these are of the last")
        whole = sum(all(members) for members in self._groups.values())
        if patchy := [name for name in self.metrics if len(self._values(name)) < whole]:
            more = f" and {len(patchy) - 1} more" if len(patchy) > 1 else ""
            notes.append(f"some runs gave no value for {patchy[0]}{more}, so n is smaller there")
        return notes

    def _heading(self, level: float) -> str:
        warmup = f", after a warm-up of {self.warmup:g}" if self.warmup else ""
        if len(self._groups) < 2:
            lone = "antithetic pair" if self._unit == "antithetic pairs" else "run"
            return f"One {lone}{warmup}. Intervals need --replications"
        return f"{len(self._groups)} {self._unit}{warmup}, with {100 * level:g}% intervals"

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The document that `slxpy run --replications N --json` prints."""
        return {
            "format": FORMAT,
            "seed": self.results[0].seed if self.results else None,
            "params": plain(self.params),
            "unit": self._unit,
            "replications": len(self.results) + len(self.failures),
            "warmup": self.warmup,
            "level": level,
            "estimates": _as_fields(self._estimates(level)),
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

    def __repr__(self) -> str:
        return f"<Replications: {len(self.results)} results, {len(self.failures)} failures>"


class Comparison(Outcomes):
    """Scenarios that were run on the same random numbers."""

    __module__ = PACKAGE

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
        return first._checked(metric, self.scenario(**scenario)._difference(first, metric, level))

    def _labelled(self) -> dict[str, Replications]:
        return {
            " ".join(f"{name}={value}" for name, value in scenario.params.items()): scenario
            for scenario in self.scenarios
        }

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The document that `slxpy run --set NAME=A,B --json` prints."""
        documents = [scenario.to_dict(level) for scenario in self.scenarios]
        for document, scenario in zip(documents[1:], self.scenarios[1:], strict=True):
            document["differences"] = _as_fields(scenario._differences(self.scenarios[0], level))
        return {"format": FORMAT, "seed": documents[0]["seed"], "scenarios": documents}

    def __repr__(self) -> str:
        return f"<Comparison of {'; '.join(self._labelled())}>"


def _as_fields(estimates: Mapping[str, Estimate]) -> Any:
    keys = ("mean", "half_width", "low", "high", "n")
    return plain({name: {key: getattr(e, key) for key in keys} for name, e in estimates.items()})

"""Carries out an experiment: what to run next, what to store, and when it is enough."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from slxpy.experiments import pools
from slxpy.experiments.courses import Course
from slxpy.experiments.files import PathName
from slxpy.experiments.fingerprints import fingerprint
from slxpy.experiments.jobs import Failure, Job, Outcome, Refusal
from slxpy.experiments.journals import Journal, Key, journal_path
from slxpy.experiments.precision import goals_of
from slxpy.experiments.replications import Replications
from slxpy.experiments.seeds import seeds_in
from slxpy.experiments.warmup import choose_warmup
from slxpy.kernel.errors import BadType, UsageError, as_whole
from slxpy.runs.figures import plain
from slxpy.runs.loaders import Source
from slxpy.runs.results import Result
from slxpy.stats.intervals import as_level
from slxpy.version import VERSION

MOST_RUNS = 10_000_000
HOPELESS = 20  # failures, with no success, after which the rest are not tried
_FOR_ONE_RUN = ("replication", "save", "save_at", "observers", "listing")
_BUDGETS = ("max_events", "max_seconds")  # they change no result, so they may change on resuming


def scenarios_of(grid: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    """Every combination of the values, the last name's changing fastest."""
    if not isinstance(grid, Mapping):
        raise BadType(f'a grid is a dict of lists, such as {{"servers": [2, 3]}}, not {grid!r}')
    axes, size = [], 1
    for name, values in grid.items():
        if isinstance(values, str | set) or not isinstance(values, Iterable):
            raise BadType(f"the values of {name} must be a list, not {values!r}")
        axes.append(list(values))
        size *= len(axes[-1])
        if len(set(map(str, axes[-1]))) != max(1, len(axes[-1])):
            raise UsageError(f"{name} needs one value or more, each of them once")
        if size > MOST_RUNS:
            raise UsageError(f"the grid has over {MOST_RUNS:,} scenarios: give fewer values")
    return [dict(zip(grid, values, strict=True)) for values in itertools.product(*axes)]


class Experiment:
    """Replications of each scenario. `carry_out` runs them; `so_far` may be asked at any time."""

    def __init__(
        self,
        model: Source,
        replications: int,
        scenarios: Sequence[Mapping[str, Any]],
        *,
        workers: int | None = None,
        executor: Any = None,
        antithetic: bool = False,
        precision: Mapping[str, float | str] | None = None,
        level: float = 0.95,
        out: PathName | None = None,
        **settings: Any,
    ) -> None:
        self._count = as_whole(replications, "the number of replications", 1)
        self.total = self._count * len(scenarios)
        if self.total > MOST_RUNS:
            raise UsageError(
                f"{self.total:,} runs are over the limit of {MOST_RUNS:,}: ask for fewer"
            )
        if antithetic and self._count % 2:
            raise UsageError("antithetic replications come in pairs: ask for an even number")
        for name in _FOR_ONE_RUN:
            if settings.pop(name, None) not in (None, (), []):
                raise UsageError(f"{name} is for a single run: leave it out, or run one alone")
        settings = {name: value for name, value in settings.items() if value is not None}
        self.job = Job(model, settings, scenarios, bool(antithetic))
        self._workers, self._executor, self._out = workers, executor, out
        self._level = as_level(level)
        self._goals = [goals_of(precision) for _ in scenarios]
        self._doubts: list[list[str]] = [[] for _ in scenarios]
        self._outcomes: dict[Key, Result | Failure] = {}
        self._settled = 0  # the replications before this have ended in every scenario
        self._is_precise = self._has_succeeded = False

    @property
    def done(self) -> int:
        """How many runs have ended."""
        return len(self._outcomes)

    def carry_out(self) -> None:
        """Run what is not stored yet."""
        self._choose_warmup()
        with Course(self.job.model, **self.job.settings_of((0, 0))):
            pass  # refuses a bad file or setting before any worker starts
        seeds = seeds_in(self.job.model) if self._count > 1 else []
        for doubts in self._doubts:
            doubts += seeds
        with contextlib.ExitStack() as stack:
            journal = None if self._out is None else self._open(self._out)
            if journal is not None:
                stack.callback(journal.close)
                self._take(item for item in journal.results.items() if item[0][0] < self._count)
            every = itertools.product(range(self._count), range(len(self.job.scenarios)))
            keys = [] if self._is_precise else [key for key in every if key not in self._outcomes]
            batches = pools.outcomes(self.job, keys, self._workers, self._executor)
            for batch in stack.enter_context(contextlib.closing(batches)):
                if journal is not None:
                    journal.add((key, got) for key, got in batch if isinstance(got, Result))
                self._take(batch)
                if self._is_precise or (self.done >= HOPELESS and not self._has_succeeded):
                    return
        self._note_unmet_goals()

    def _choose_warmup(self) -> None:
        warmup = self.job.settings.get("warmup")
        if isinstance(warmup, str) and warmup == "auto":
            times = []
            for scenario, doubts in enumerate(self._doubts):
                time, found = choose_warmup(self.job.model, self.job.settings_of((0, scenario)))
                times.append(time)
                doubts += found
            settings = {**self.job.settings, "warmup": max(times)}
            self.job = dataclasses.replace(self.job, settings=settings)

    def _open(self, out: PathName) -> Journal:
        job, path = self.job, journal_path(out)
        settings = {name: value for name, value in job.settings.items() if name not in _BUDGETS}
        settings |= {
            "params": [sorted(job.settings_of((0, at))["params"].items()) for at in self._each()],
            "until": float(settings.get("until", -1)),
            "warmup": float(settings.get("warmup", 0)),
            "antithetic": job.antithetic,
        }
        header = {
            "version": VERSION,
            "scenarios": plain(job.scenarios),
            "antithetic": job.antithetic,
            "warmup": settings["warmup"],
        }
        journal = Journal(path, header, lambda: fingerprint(job.model, settings, path))
        if journal.version != VERSION:
            self._doubts[0].append(f"some results in {path} are from slxpy {journal.version}")
        return journal

    def _each(self) -> range:
        return range(len(self.job.scenarios))

    def _take(self, batch: Iterable[tuple[Key, Outcome]]) -> None:
        for key, outcome in batch:
            if isinstance(outcome, Refusal):
                raise outcome.error
            self._outcomes[key] = outcome
            self._has_succeeded |= isinstance(outcome, Result)
        # In order of number, so that where it stops does not depend on which worker was quicker.
        while not self._is_precise:
            numbers = range(self._settled, self._settled + 1 + self.job.antithetic)
            if not all((n, at) in self._outcomes for n in numbers for at in self._each()):
                return
            self._settled = numbers.stop
            if self._goals[0]:
                self._weigh(numbers)

    def _weigh(self, numbers: range) -> None:
        for scenario, goals in enumerate(self._goals):
            group = [self._outcomes[number, scenario] for number in numbers]
            metrics = [outcome.metrics for outcome in group if isinstance(outcome, Result)]
            for goal in goals if len(metrics) == len(group) else ():
                goal.add(list(metrics))
        self._is_precise = all(goal.is_met(self._level) for goals in self._goals for goal in goals)

    def _note_unmet_goals(self) -> None:
        for goals, doubts, so_far in zip(self._goals, self._doubts, self.so_far(), strict=True):
            for goal in goals:
                if goal.metric not in so_far.metrics:
                    so_far.estimate(goal.metric)
                if not goal.is_met(self._level):
                    doubts.append(
                        f"{goal.metric} is not known to within {goal.text} after {self._count} "
                        "replications: allow more"
                    )

    def so_far(self) -> list[Replications]:
        """Each scenario's results, up to the first replication that has not ended.

        Those beyond it are left out, because the quickest to end are not a fair sample.
        """
        scenarios = []
        for at, params in enumerate(self.job.scenarios):
            outcomes = {number: self._outcomes[number, at] for number in range(self._settled)}
            if not self._has_succeeded:
                outcomes = {
                    n: got for (n, scenario), got in self._outcomes.items() if scenario == at
                }
            warmup = self.job.settings.get("warmup", 0)
            scenarios.append(
                Replications(
                    {n: outcome for n, outcome in outcomes.items() if isinstance(outcome, Result)},
                    [outcome for outcome in outcomes.values() if isinstance(outcome, Failure)],
                    params=params,
                    unit="antithetic pairs" if self.job.antithetic else "replications",
                    warmup=0 if isinstance(warmup, str) else warmup,
                    doubts=self._doubts[at],
                )
            )
        return scenarios

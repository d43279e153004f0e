"""PERT on the metalanguage: in each trial, an activity is a transaction. The loader for CSV."""

from __future__ import annotations

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import slxpy.extension as kernel
from slxpy import Stream, Tally

from ._functions import CREATE, DELAY, INITIALIZE, RUN
from ._networks import Activity, Network, read_network
from ._tables import T

MOST_TRIALS = 10_000_000
_TIE = 1e-10  # so that rounding cannot part paths of 0.1 + 0.2 and of 0.3
_METHODS = {"beta": "pert", "triangular": "triangular"}
_MARKS = {None: None, "point": ".", "comma": ","}


class _Node(Tally):
    section = "nodes"


class _Criticality(kernel.Entity):
    section = "activities"

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.clear()

    def clear(self) -> None:
        self.trials = self.critical = 0
        self.duration = self.slack = 0.0

    def record(self, duration: float, slack: float) -> None:
        self.trials += 1
        self.critical += slack == 0
        self.duration += duration
        self.slack += slack

    def report(self) -> dict[str, Any]:
        trials = self.trials or math.nan
        return {
            "criticality": self.critical / trials,
            "mean_duration": self.duration / trials,
            "mean_slack": self.slack / trials,
        }


class _Completion(Tally):
    section = "project"

    def __init__(self, deadline: float | None) -> None:
        super().__init__("completion")
        self.deadline, self.times = deadline, array("d")

    def clear(self) -> None:
        super().clear()
        self.times = array("d")

    def report(self) -> dict[str, Any]:
        times, figures = sorted(self.times) or [math.nan], super().report()
        for percent in (50, 80, 95):
            figures[f"p{percent}"] = times[math.ceil(len(times) * percent / 100) - 1]
        if self.deadline is not None:
            on_time = sum(time <= self.deadline * (1 + _TIE) for time in self.times)
            figures["on_time"] = on_time / (len(self.times) or math.nan)
        return figures


class _Project:
    """Trials follow each other on one clock. Times within one are kept from its own start."""

    def __init__(self, network: Network, distribution: str, deadline: float | None) -> None:
        self.activities, self.completion = network.activities, _Completion(deadline)
        self.nodes = {name: _Node(name) for name in network.nodes}
        self.figures = {each.name: _Criticality(each.name) for each in self.activities}
        # A stream for each, so that a change to one activity leaves the others' times alone.
        self.draws = {e.name: getattr(Stream(e.name), distribution) for e in self.activities}
        self.into: dict[str, list[Activity]] = defaultdict(list)
        self.out_of: dict[str, list[Activity]] = defaultdict(list)
        for activity in self.activities:
            self.into[activity.head].append(activity)
            for tail in activity.tails:
                self.out_of[tail].append(activity)

    def trial(self) -> None:
        self.times = dict.fromkeys(self.nodes, 0.0)
        self.durations: dict[str, float] = {}
        self.finished: Counter[str] = Counter()  # of the activities into each node
        self.realized: Counter[str] = Counter()  # of the tails of each activity
        for node in self.nodes:
            if not self.into[node]:
                self._realize(node)
        for activity in self.activities:
            if not activity.tails:
                self._begin(activity)
        RUN()
        self._record()

    def _realize(self, node: str) -> None:
        for activity in self.out_of[node]:
            self.realized[activity.name] += 1
            if self.realized[activity.name] == len(activity.tails):
                self._begin(activity)

    def _begin(self, activity: Activity) -> None:
        T[CREATE(self.work, activity)]._puck.name = activity.name

    def work(self, activity: Activity) -> None:
        name, tails, head, estimates, _ = activity
        start = max((self.times[tail] for tail in tails), default=0.0)
        duration = self.durations[name] = self.draws[name](*estimates)
        DELAY(duration)
        self.times[head] = max(self.times[head], start + duration)
        self.finished[head] += 1
        if self.finished[head] == len(self.into[head]):
            self._realize(head)

    def _record(self) -> None:
        """The backward pass: an activity is critical if it could not have started later."""
        end = max(self.times.values())
        self.completion.record(end)
        self.completion.times.append(end)
        latest = dict.fromkeys(self.nodes, end)
        for node, tally in reversed(self.nodes.items()):
            tally.record(self.times[node])
            for name, tails, *_ in self.into[node]:
                latest_start = latest[node] - self.durations[name]
                slack = latest_start - max((self.times[tail] for tail in tails), default=0.0)
                self.figures[name].record(self.durations[name], slack * (slack > _TIE * end))
                for tail in tails:
                    latest[tail] = min(latest[tail], latest_start)


class _Pert(kernel.Model):
    def __init__(self, path: Path) -> None:
        self._path, self._trials, self._done = path, 1, 0

    def main(self, params: Mapping[str, Any]) -> None:
        self.pert(**kernel.arguments_for(self.pert, params))

    def pert(
        self,
        trials: int = 1000,
        distribution: Literal["beta", "triangular"] = "beta",
        deadline: float | None = None,
        decimal: Literal["point", "comma"] | None = None,
    ) -> None:
        if self.until is not None:
            raise kernel.UsageError("a network runs for a number of trials: use --set trials=N")
        if not (isinstance(trials, int) and 1 <= trials <= MOST_TRIALS):
            raise kernel.UsageError(f"trials must be from 1 to {MOST_TRIALS:,}, not {trials}")
        if distribution not in _METHODS or decimal not in _MARKS:
            raise kernel.UsageError("distribution is beta or triangular, decimal point or comma")
        network = read_network(self._path, _MARKS[decimal])
        for doubt, line in network.doubts:
            kernel.scheduler_for("PERT").warn(doubt, (str(self._path), line))
        INITIALIZE()
        project, self._trials = _Project(network, _METHODS[distribution], deadline), trials
        for _ in range(trials):
            project.trial()
            self._done += 1

    def progress(self) -> float:
        return self._done / self._trials


def load(path: Path, options: Mapping[str, Any]) -> kernel.Model:
    for name in options:
        raise kernel.UsageError(f"{path}: {name} does not apply to a PERT network: leave it out")
    return _Pert(path)

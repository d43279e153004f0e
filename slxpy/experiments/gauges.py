"""Reads a running model's metrics by name, without disturbing it."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from slxpy.kernel.errors import UsageError
from slxpy.runs.running import Run


def _mend(name: str, known: list[str]) -> str:
    if name.partition(".")[0] == "value" and not any(k.startswith("value") for k in known):
        return "main must return a number, or a dict of them, before the run ends"
    close = [other for other in known if other.casefold() == name.casefold()]
    if close := close or difflib.get_close_matches(name, known, 3, 0.5):
        return f"did you mean {' or '.join(close)}?"
    example = next((other for other in known if other.count(".") > 1), "queues.line.mean_time")
    return f"write SECTION.NAME.FIGURE, such as {example}"


class UnknownMetric(UsageError, KeyError):
    """No metric has this name, or none has yet."""

    def __init__(self, name: str, known: Iterable[str] = ()) -> None:
        super().__init__(f"there is no metric {name}: {_mend(name, list(known))}")
        self.name = name

    def __str__(self) -> str:
        return str(self.args[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return UsageError, self.args


class NotYet(Exception):
    """A metric was asked for before its entity was made."""


class Gauges(Mapping[str, float]):
    """The metrics of a run as they stand now, by the names that `Result.metrics` gives them."""

    def __init__(self, running: Run) -> None:
        self._running = running

    def __getitem__(self, metric: str) -> Any:
        scheduler = self._running.scheduler
        if metric == "clock":
            return scheduler.now
        section, _, rest = metric.partition(".")
        name, _, field = rest.rpartition(".")
        value = getattr(scheduler.named.get((section, name)), field, None)
        if isinstance(value, int | float):
            return value
        value = self._running.result().metrics.get(metric)  # slow, but it knows every metric
        if value is None:
            raise NotYet(metric)
        return value

    def __contains__(self, metric: object) -> bool:
        return metric in self._running.result().metrics

    def __iter__(self) -> Iterator[str]:
        return iter(self._running.result().metrics)

    def __len__(self) -> int:
        return len(self._running.result().metrics)

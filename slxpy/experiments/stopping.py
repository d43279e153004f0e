"""Rules that end a run early, looked at after each move once the warm-up is over."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from slxpy.experiments.gauges import Gauges, NotYet, UnknownMetric
from slxpy.kernel.errors import BadType, BadValue, UsageError, as_duration, as_finite, as_number
from slxpy.runs.running import Run

Metrics = Mapping[str, float]

MOVES_TO_FIND_A_METRIC = 10_000
_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
_COMPARISON = re.compile(rf"(.*\S)\s*(?<![<>=!])({'|'.join(_COMPARISONS)})\s*([-+.\w]+)")


@dataclass(frozen=True)
class SteadyState:
    """Ends a run once `metric` has stayed from `low` to `high` for the time `span`.

    `metric` is a name, or a function of the metrics.
    """

    metric: str | Callable[[Metrics], float]
    low: float
    high: float
    span: float

    def __post_init__(self) -> None:
        if not (isinstance(self.metric, str) or callable(self.metric)):
            raise BadType(f"SteadyState takes a metric's name first, not {self.metric!r}")
        if as_number(self.low, "low") > as_number(self.high, "high"):
            raise BadValue(f"low must not be above high, but they are {self.low} and {self.high}")
        as_duration(as_finite(self.span, "the span"), "the span")


Stop = str | SteadyState | Callable[[Metrics], object]


@dataclass(frozen=True)
class Rule:
    """Any stopping rule: a test that must hold for a span, which for a plain condition is 0."""

    holds: Callable[[Metrics], object]
    span: float = 0


def as_rule(stop: Stop) -> Rule:
    """The rule for what was given as `stop`."""
    if isinstance(stop, SteadyState):
        read = operator.itemgetter(stop.metric) if isinstance(stop.metric, str) else stop.metric
        return Rule(lambda metrics: stop.low <= read(metrics) <= stop.high, stop.span)
    if isinstance(stop, str):
        return _parse(stop)
    code = getattr(stop, "__code__", None)
    if not callable(stop) or (code is not None and code.co_argcount == 0):
        raise BadType('stop= takes a function of the metrics, such as lambda m: m["clock"] > 9')
    return Rule(stop)


def _parse(text: str) -> Rule:
    found = _COMPARISON.fullmatch(text.strip())
    try:
        limit = float(found[3]) if found else math.nan
    except ValueError:
        limit = math.nan
    if found is None or math.isnan(limit):
        raise UsageError(
            f"cannot read the condition {text!r}: write a metric, a comparison and a number, as in "
            "'queues.line.content >= 50'"
        )
    metric, compare = found[1], _COMPARISONS[found[2]]
    return Rule(lambda metrics: compare(metrics[metric], limit))


class Lookout:
    """Follows a rule through one run, from its warm-up and from the time `starts_at`."""

    def __init__(self, rule: Rule, running: Run, starts_at: float) -> None:
        self._rule, self._running, self._starts_at = rule, running, starts_at
        self._gauges = Gauges(running)
        self._misses, self._missing = 0, ""
        self.steady_at = math.inf
        """When the span will be over, if the rule goes on holding."""

    def is_met(self, span_is_over: bool) -> bool:
        """Look at the run, after a move or at `steady_at`."""
        if not self._holds():
            self.steady_at = math.inf
            return False
        if self.steady_at == math.inf:
            self.steady_at = self._running.scheduler.now + self._rule.span
        return span_is_over or self._rule.span == 0

    def note_the_end(self) -> None:
        """The run has ended by itself: say so, unless the rule was met in its last move."""
        if self._misses and self._missing not in self._gauges:
            raise UnknownMetric(self._missing, self._gauges)
        if not self._holds() or self._rule.span:
            self._running.scheduler.warn("the run came to its end before its stopping rule was met")

    def _holds(self) -> bool:
        if not self._running.is_warm or self._running.scheduler.now < self._starts_at:
            return False
        try:
            holds = bool(self._rule.holds(self._gauges))
        except NotYet as missing:
            self._misses, self._missing = self._misses + 1, missing.args[0]
            if self._misses > MOVES_TO_FIND_A_METRIC:
                raise UnknownMetric(self._missing, self._gauges) from None
            return False
        self._misses = 0
        return holds

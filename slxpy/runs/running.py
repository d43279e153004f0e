"""Runs a model as the main puck, from the start to its result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from types import TracebackType
from typing import Any, Self

from slxpy.kernel import endings
from slxpy.kernel.display import observing
from slxpy.kernel.errors import BadType, UsageError, as_duration, as_finite
from slxpy.kernel.inspection import live_pucks
from slxpy.kernel.scheduler import END_OF_TIME, NO_LIMIT
from slxpy.kernel.verbs import activate, scheduler_for
from slxpy.runs.figures import kept_figures
from slxpy.runs.loaders import Source, load
from slxpy.runs.results import Result
from slxpy.runs.simulation import Simulation, history_of

MAIN_PRIORITY = -1
_CHECKS = ("handlers", "end")


def check_at_end(check: Callable[[], None]) -> None:
    """Have `check` called when the run ends, in time for what it warns of to be in the result."""
    scheduler_for("check_at_end()").named.setdefault(_CHECKS, []).append(check)


def as_params(params: Mapping[str, Any] | None) -> dict[str, Any]:
    """Return a run's parameters as a dict of its own."""
    if not isinstance(params, Mapping | None):
        raise BadType(f"params must be a dict of main's keywords, not {params!r}")
    return dict(params or {})


def as_time(value: object, what: str) -> float:
    """Return `value` as a time on the clock."""
    return as_duration(as_finite(value, what), what)


class Run:
    """One run in its stages, for callers that look on or pause it. Use it in a `with` block."""

    def __init__(
        self,
        model: Source,
        *,
        seed: int | None = None,
        params: Mapping[str, Any] | None = None,
        until: float | None = None,
        warmup: float = 0,
        replication: int = 0,
        antithetic: bool = False,
        observers: Iterable[Any] = (),
        **options: Any,
    ) -> None:
        self.until = None if until is None else as_time(until, "until")
        self.warm_up_until(warmup)
        self._params = as_params(params)
        self._value: Any = None
        self.is_paused = self.has_ended = False
        self._main_has_ended = False
        self.source = model
        self.failure: BaseException | None = None  # what `proceed` raised
        self.model = load(model, {k: v for k, v in options.items() if v is not None})
        self.model.until = self.until
        self.simulation = Simulation(
            seed, replication=replication, antithetic=antithetic, observers=()
        )
        self.scheduler = self.simulation._scheduler
        self.main = activate(self._run_main, priority=MAIN_PRIORITY)
        self.main.name = "main"
        if observers:
            try:
                observing("witness").attach(observers, self.scheduler, self)
            except BaseException as error:
                self.__exit__(type(error), error, None)
                raise

    def __enter__(self) -> Self:
        self.simulation.__enter__()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            self.simulation.__exit__(kind, error, traceback)
        finally:
            self.model.close()

    def _run_main(self) -> None:
        try:
            self._value = self.model.main(self._params)
        finally:
            self._main_has_ended = True
            if self.until is None:
                self.scheduler.stop()

    def warm_up_until(self, time: float) -> None:
        """Have the statistics reset at this time."""
        self.warmup = as_time(time, "warmup")
        self.is_warm = not self.warmup
        if self.until is not None and self.warmup and self.warmup >= self.until:
            raise UsageError(
                f"a warm-up of {self.warmup:g} leaves nothing of a run until {self.until:g}: "
                "until is the time at which the whole run ends"
            )

    def keep_quiet(self) -> None:
        """Leave warnings in the result, and do not issue them."""
        self.simulation._issues_warnings = False

    def proceed(self, most_moves: int = NO_LIMIT, pause_at: float | None = None) -> bool:
        """Go on. Returns True at the end; False if stopped, after `most_moves`, or paused.

        A pause comes when all that is due by `pause_at` is done. It leaves the clock at the last
        event, since a further change of the clock could wake a condition and alter the run.
        """
        try:
            return self._proceed(most_moves, pause_at)
        except BaseException as error:
            self.failure = error
            raise

    def _proceed(self, most_moves: int, pause_at: float | None) -> bool:
        scheduler = self.scheduler
        last_move = scheduler.moves + most_moves
        self.is_paused = False
        while not (self._main_has_ended and self.until is None):
            goal = self.until if self.is_warm else self.warmup
            horizon = END_OF_TIME if goal is None else goal
            pauses = pause_at is not None and pause_at <= horizon
            limit = horizon if pause_at is None else min(pause_at, horizon)
            scheduler.run(limit, last_move - scheduler.moves, not pauses)
            if self._main_has_ended and self.until is None:
                break
            if scheduler.stopped or scheduler.moves >= last_move:
                return False
            if pauses:
                self.is_paused = True
                return False
            if goal is None:
                raise endings.deadlock(scheduler, self.main, "main can never go on")
            if self.is_warm:
                break
            self.is_warm = True
            self.simulation.reset_statistics()
        self.conclude()
        return True

    def conclude(self) -> None:
        """End the run here, with a last look for what makes its figures doubtful."""
        scheduler, self.has_ended = self.scheduler, True
        if not self.is_warm:
            scheduler.warn(
                f"the run ended at {scheduler.now:.10g}, within its warm-up of {self.warmup:g}, so "
                "the figures include the warm-up: shorten it, or run for longer"
            )
        endings.warn_of_missed_changes(scheduler)
        for check in scheduler.named.get(_CHECKS, ()):
            check()
        if self._has_only_activated() and not scheduler.warnings:  # a layer may have said it better
            scheduler.warn(
                "main returned at time 0, which ends the run, before any other puck had moved: "
                "end main with drain(), or run until a time"
            )
        if scheduler.listener is not None:
            scheduler.listener.voice_doubts()

    def _has_only_activated(self) -> bool:
        """Whether main made pucks and returned nothing, all in the run's first and only move."""
        is_over = self._main_has_ended and self.until is None and self._value is None
        return is_over and self.scheduler.moves == 1 and bool(live_pucks(self.scheduler))

    def result(self) -> Result:
        """The figures so far."""
        scheduler = self.scheduler
        reports = self.model.reports(kept_figures(scheduler))
        warnings = [
            f"{place[0]}:{place[1]}: {message}" if place else message
            for message, place in scheduler.warnings
        ]
        result = Result(self._value, scheduler.now, scheduler.seed, reports, warnings)
        result._history = history_of(scheduler)
        return result

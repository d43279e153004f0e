"""Runs a model as the main puck, from the start to its result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import TracebackType
from typing import Any, Self

from slxpy.kernel import endings
from slxpy.kernel.display import observing
from slxpy.kernel.errors import BadType, UsageError, as_duration, as_finite
from slxpy.kernel.scheduler import END_OF_TIME, NO_LIMIT
from slxpy.kernel.verbs import activate
from slxpy.runs.figures import standard_figures
from slxpy.runs.loaders import Source, load
from slxpy.runs.results import Result
from slxpy.runs.simulation import Simulation, history_of

MAIN_PRIORITY = -1


def _as_time(value: object, what: str) -> float:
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
        self.until = None if until is None else _as_time(until, "until")
        self.warmup = _as_time(warmup, "warmup")
        if self.until is not None and self.warmup and self.warmup >= self.until:
            raise UsageError(
                f"a warm-up of {self.warmup:g} leaves nothing of a run until {self.until:g}: "
                "until is the time at which the whole run ends"
            )
        if not isinstance(params, Mapping | None):
            raise BadType(f"params must be a dict of main's keywords, not {params!r}")
        self._params = dict(params or {})
        self._value: Any = None
        self._is_warm = not self.warmup
        self._main_has_ended = False
        self.source = model
        self.failure: BaseException | None = None  # what `proceed` raised
        self.has_ended = False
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

    def proceed(self, most_moves: int = NO_LIMIT) -> bool:
        """Go on. Returns True at the end; False if stopped, or after `most_moves`."""
        try:
            self.has_ended = self._proceed(most_moves)
        except BaseException as error:
            self.failure = error
            raise
        return self.has_ended

    def _proceed(self, most_moves: int) -> bool:
        scheduler = self.scheduler
        last_move = scheduler.moves + most_moves
        while not (self._main_has_ended and self.until is None):
            horizon = self.until if self._is_warm else self.warmup
            scheduler.run(END_OF_TIME if horizon is None else horizon, last_move - scheduler.moves)
            if self._main_has_ended and self.until is None:
                break
            if scheduler.stopped or scheduler.moves >= last_move:
                return False
            if horizon is None:
                raise endings.deadlock(scheduler, self.main, "main can never go on")
            if self._is_warm:
                break
            self._is_warm = True
            self.simulation.reset_statistics()
        if not self._is_warm:
            scheduler.warn(
                f"the run ended at {scheduler.now:.10g}, within its warm-up of {self.warmup:g}, so "
                "the figures include the warm-up: shorten it, or run for longer"
            )
        endings.warn_of_missed_changes(scheduler)
        if scheduler.listener is not None:
            scheduler.listener.voice_doubts()
        return True

    def result(self) -> Result:
        """The figures so far."""
        scheduler = self.scheduler
        reports = self.model.reports(standard_figures(scheduler))
        warnings = [
            f"{place[0]}:{place[1]}: {message}" if place else message
            for message, place in scheduler.warnings
        ]
        result = Result(self._value, scheduler.now, scheduler.seed, reports, warnings)
        result._history = history_of(scheduler)
        return result


def run(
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
) -> Result:
    """Run a function or a file as the main puck, with `params` as its keywords.

    The run ends when main returns, or at the time `until`. Statistics are reset at `warmup`.
    `replication` picks independent random numbers, and `antithetic` mirrors them all. `observers`
    come from `slxpy.observe`. Further `options` go to the file's loader. Raises
    `Deadlock` if main can never go on.
    """
    with Run(
        model,
        seed=seed,
        params=params,
        until=until,
        warmup=warmup,
        replication=replication,
        antithetic=antithetic,
        observers=observers,
        **options,
    ) as running:
        running.proceed()
        return running.result()

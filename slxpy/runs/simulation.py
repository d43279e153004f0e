"""A simulation that is driven by hand: in a notebook, a test, or by `run`."""

from __future__ import annotations

import math
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Any, Self

from slxpy.kernel import endings
from slxpy.kernel.current import make_current, thread
from slxpy.kernel.display import observing
from slxpy.kernel.entities import modules_being_imported
from slxpy.kernel.errors import BadValue, SimulationError, as_finite, as_whole
from slxpy.kernel.inspection import live_pucks
from slxpy.kernel.pucks import Puck
from slxpy.kernel.scheduler import END_OF_TIME, NO_LIMIT, Scheduler
from slxpy.kernel.stackless import Stackless
from slxpy.kernel.verbs import check_function
from slxpy.runs.figures import standard_figures
from slxpy.runs.report_text import Text, format_figures


class _Open(threading.local):
    """A thread's open simulations. Greenlets are never collected, so those dropped get closed."""

    def __init__(self) -> None:
        self.handles: dict[Scheduler, weakref.ref[Simulation]] = {}
        self.kept: tuple[Simulation | None, ...] = ()  # the current one, and the one it displaced

    def current(self) -> Simulation | None:
        handle = None if thread.scheduler is None else self.handles.get(thread.scheduler)
        return None if handle is None else handle()

    def close_dropped(self) -> None:
        for scheduler, handle in list(self.handles.items()):
            if handle() is None and not scheduler.closing:
                del self.handles[scheduler]
                try:
                    with _as_current(scheduler):
                        endings.close(scheduler)
                except Exception as error:
                    message = f"closing a forgotten Simulation raised {error!r}"
                    warnings.warn(message, RuntimeWarning, stacklevel=3)


_open = _Open()


@contextmanager
def _as_current(scheduler: Scheduler) -> Iterator[None]:
    before = thread.scheduler
    make_current(scheduler)
    try:
        yield
    finally:
        make_current(before)


def forget_displaced() -> None:
    """Close the simulations that nothing refers to, without waiting for the next to be made."""
    _open.kept = _open.kept[:1]
    _open.close_dropped()


def history_of(scheduler: Scheduler) -> Any:
    """What was kept of its entities' contents over time, or None."""
    return getattr(scheduler.listener, "history", None)


def _pulse() -> None:
    """Being Python code, this lets Ctrl-C and other threads into a compiled loop."""


class _Lookout(Stackless):
    """Stops the run as soon as a condition holds."""

    is_lookout = True  # so it is no part of a trace

    def __init__(self, scheduler: Scheduler) -> None:
        super().__init__(scheduler, math.inf)
        scheduler.pucks_made -= 1  # so that looking on does not rename the model's pucks
        self.name = "until"

    def step(self) -> None:
        self.scheduler.stop()


def as_seed(seed: object) -> int:
    if type(seed) is int and seed >= 0:
        return seed  # of any size
    return as_whole(seed, "the seed", 0)


class Simulation:
    """A clock and its pucks. A new one becomes its thread's current simulation.

    Leaving its `with` block closes it, and makes the one before it current again. Under IPython,
    unless `observers` are given, it keeps a history for `plot`.
    """

    def __init__(
        self,
        seed: int | None = None,
        *,
        replication: int = 0,
        antithetic: bool = False,
        observers: Iterable[Any] | None = None,
    ) -> None:
        self._scheduler = Scheduler(
            None if seed is None else as_seed(seed),
            as_whole(replication, "the replication", 0),
            bool(antithetic),
            _pulse,
        )
        self._scheduler.importing.update(modules_being_imported())
        self._thread = threading.current_thread()
        self._warned = 0
        self._issues_warnings = True
        displaced = _open.current()
        self._displaced = None if displaced is None else weakref.ref(displaced)
        self._to_restore: Simulation | None = None
        _open.kept = (self, displaced)
        _open.close_dropped()
        _open.handles[self._scheduler] = weakref.ref(self)
        make_current(self._scheduler)
        if observers is None and "IPython" in sys.modules:
            observers = observing("notebook").default_observers()
        if observers:
            observing("witness").attach(observers, self._scheduler, None)

    def __enter__(self) -> Self:
        self._check("enter")
        if thread.scheduler is not self._scheduler:
            displaced = _open.current()
            self._displaced = None if displaced is None else weakref.ref(displaced)
            make_current(self._scheduler)
        self._to_restore = None if self._displaced is None else self._displaced()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if error is None:
            self.close()
            return
        try:
            self._close()
        except Exception as second:
            error.add_note(f"while closing, there was also {second!r}")

    @property
    def now(self) -> float:
        """The simulated time."""
        return self._scheduler.now

    @property
    def pucks(self) -> list[Puck]:
        """The pucks that have not ended, oldest first."""
        return [puck for puck in live_pucks(self._scheduler) if not isinstance(puck, _Lookout)]

    def run(self, until: float | Callable[[], object] | None = None) -> None:
        """Run to a time, or until a condition holds, or with None until nothing can move."""
        self._check("run")
        with _as_current(self._scheduler):
            if callable(until):
                self._run_until(until)
            else:
                self._run_to(until)
                if until is None and not self._scheduler.stopped:
                    endings.warn_of_missed_changes(self._scheduler)
        self._issue_warnings()

    def _run_to(self, until: float | None) -> None:
        scheduler = self._scheduler
        horizon = END_OF_TIME if until is None else as_finite(until, "until")
        if horizon < scheduler.now:
            raise BadValue(
                f"until is {until}, and the clock is already at {scheduler.now:.10g}: give the "
                "time to stop at, not a duration"
            )
        scheduler.run(horizon, NO_LIMIT)

    def _run_until(self, condition: Callable[[], object]) -> None:
        scheduler = self._scheduler
        check_function(condition, "until=")
        scheduler.run(scheduler.now, 0)  # refuses a run within a run
        lookout = _Lookout(scheduler)
        try:
            if not lookout.watch(condition):
                scheduler.run(END_OF_TIME, NO_LIMIT)
                if not scheduler.stopped:
                    raise endings.deadlock(scheduler, lookout, "the condition can never hold")
        finally:
            lookout.end()

    def step(self) -> bool:
        """Let the next puck move, until it waits or ends. Returns False if none can."""
        self._check("step")
        moves = self._scheduler.moves
        with _as_current(self._scheduler):
            self._scheduler.run(END_OF_TIME, 1)
        self._issue_warnings()
        return self._scheduler.moves > moves

    def reset_statistics(self) -> None:
        """Call `clear` on every entity and object. The state of the model stays."""
        self._check("reset")
        with _as_current(self._scheduler):
            self._scheduler.check_change("the statistics")
            for instance in list(self._scheduler.objects.values()):
                instance.clear()
            if self._scheduler.listener is not None:
                self._scheduler.listener.cleared()

    def report(self) -> str:
        """The figures so far, as text."""
        self._check("report on")
        return Text(format_figures(self._figures()))

    def plot(self) -> Any:
        """Draw the figures so far, and return the Matplotlib figure."""
        self._check("plot")
        return observing("plots").plot_figures(self._figures(), history_of(self._scheduler))

    def _figures(self) -> dict[str, Any]:
        with _as_current(self._scheduler):
            return standard_figures(self._scheduler)

    def _repr_html_(self) -> str | None:
        if self._scheduler.closing:
            return None
        return str(observing("notebook").figures_html([self._figures()]))

    def close(self) -> None:
        """Unwind every puck and free it. Closing twice does nothing."""
        if not self._scheduler.closing:
            self._check_closable()
            with _as_current(self._scheduler):
                endings.warn_of_missed_changes(self._scheduler)
        self._close()
        self._issue_warnings()

    def _check_closable(self) -> None:
        self._check("close")
        if self._scheduler.hub is not None or self._scheduler.moving is not None:
            raise SimulationError("a simulation cannot be closed while it runs: return from main")

    def _close(self) -> None:
        scheduler = self._scheduler
        if scheduler.closing:
            return
        self._check_closable()
        try:
            with _as_current(scheduler):
                endings.close(scheduler)
        finally:
            _open.handles.pop(scheduler, None)
            if thread.scheduler is scheduler:
                self._restore_displaced()
            self._to_restore = None

    def _restore_displaced(self) -> None:
        before: Simulation | None = self
        while before is not None and before._scheduler.closing:
            before = None if before._displaced is None else before._displaced()
        make_current(None if before is None else before._scheduler)
        _open.kept = (before,)

    def _check(self, verb: str) -> None:
        if self._scheduler.closing:
            raise SimulationError(f"cannot {verb} a simulation that is closed: make a new one")
        if threading.current_thread() is not self._thread:
            raise SimulationError(
                f"cannot {verb} a simulation from another thread: make it where it is used"
            )

    def _issue_warnings(self) -> None:
        fresh = self._scheduler.warnings[self._warned :]
        self._warned += len(fresh)
        for message, place in fresh if self._issues_warnings else ():
            warnings.warn_explicit(message, RuntimeWarning, *(place or ("slxpy", 0)))

    def __repr__(self) -> str:
        return f"<Simulation {'closed ' * self._scheduler.closing}at time {self.now:.10g}>"

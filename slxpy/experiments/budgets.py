"""Catches a runaway model, and shows where it is."""

from __future__ import annotations

import linecache
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from slxpy.kernel.errors import SimulationError
from slxpy.kernel.inspection import place_of
from slxpy.kernel.places import Place, place_of_traceback
from slxpy.kernel.pucks import Puck
from slxpy.kernel.scheduler import Scheduler

GRACE_SECONDS = 0.25


class OverBudget(SimulationError):
    """A run used up its `max_events` or its `max_seconds`."""


class _TimeIsUp(BaseException):
    """Raised inside a puck that will not yield. `except Exception` lets it pass."""


def over_budget(scheduler: Scheduler, budget: str, place: Place | None = None) -> OverBudget:
    """The error for a run that was stopped: at `place`, or else between two moves."""
    where = "in a puck that never waits"
    if place is None:
        puck = scheduler.ready.first or scheduler.future.first
        where = f"with {puck} about to move" if isinstance(puck, Puck) else "between two moves"
        place = place_of(puck)
    source = linecache.getline(*place).strip() if place else ""
    error = OverBudget(
        f"the budget of {budget} ran out at time {scheduler.now:.10g}, {where}: look for a loop "
        "that never ends, or raise the budget" + (f"\n    {source}" if source else "")
    )
    error.place = place
    return error


def _raise_in_thread(thread: int, exception: type[BaseException] | None) -> None:
    import ctypes

    pending = None if exception is None else ctypes.py_object(exception)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), pending)


@contextmanager
def wall_time(
    scheduler: Scheduler, seconds: float | None, began: float
) -> Iterator[Callable[[], bool]]:
    """Stop the scheduler after `seconds`, by force if need be. Gives a test of whether it did."""
    if seconds is None:
        yield bool
        return
    runner, finished, lock = threading.get_ident(), threading.Event(), threading.Lock()
    strikes = 0

    def watch() -> None:
        nonlocal strikes
        while not finished.wait(GRACE_SECONDS if strikes else began + seconds - monotonic()):
            with lock:
                if not finished.is_set():
                    strikes += 1
                    scheduler.stop()
                    if strikes > 1:
                        _raise_in_thread(runner, _TimeIsUp)

    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            yield lambda: strikes > 0
        finally:
            with lock:
                finished.set()
    except _TimeIsUp as interruption:
        place = place_of_traceback(interruption.__traceback__)
        raise over_budget(scheduler, f"{seconds:g} s", place) from None

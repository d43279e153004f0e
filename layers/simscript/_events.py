"""Event routines and their notices. A notice is a stackless puck, so observers follow it."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

import slxpy.extension as kernel
from slxpy import SimulationError, drain, reschedule

from ._entities import Temporary

AHEAD = 10**9
"""The priority of external events. Those of the model stay below it."""


class Event:
    """An event routine."""

    def __init__(self, routine: Callable[..., Any], priority: float) -> None:
        self.routine, self.name = routine, routine.__name__
        self.signature = inspect.signature(routine)
        self.priority = kernel.as_finite(priority, "a priority")
        if self.priority >= AHEAD:
            raise kernel.BadValue(f"an event's priority must be less than {AHEAD:,}")
        if inspect.isgeneratorfunction(routine):
            raise kernel.BadType(f"{self} takes no time, so it cannot yield: schedule another")

    def __call__(self, /, *args: Any, **keywords: Any) -> None:
        raise SimulationError(f"{self} is not called: write `schedule {self.name}(...) now`")

    def __repr__(self) -> str:
        return f"the event {self.name}"


def declare(priority: float = 0) -> Callable[[Callable[..., Any]], Event]:
    return lambda routine: Event(routine, priority)


def as_event(event: Any) -> Event:
    if not isinstance(event, Event):
        name = getattr(event, "__name__", repr(event))
        raise kernel.BadType(f"{name} is no event routine: declare it with `event NAME(...):`")
    return event


class _Calendar:
    """One simulation's pending notices, and who waits in `start simulation`."""

    def __init__(self) -> None:
        self.pending: dict[Event, dict[Notice, None]] = {}
        self.starter: kernel.Process | None = None
        self.has_started = False
        kernel.check_at_end(self._warn_if_never_started)

    def _warn_if_never_started(self) -> None:
        scheduler = kernel.scheduler_for("the end of a run")
        if not (self.has_started or scheduler.now) and any(
            isinstance(puck, Notice) for puck in kernel.live_pucks(scheduler)
        ):
            scheduler.warn("main returned before any event: end it with `start simulation`")


def _calendar() -> _Calendar:
    return kernel.per_simulation(_Calendar, "an event")


class Notice(kernel.Stackless):
    """Says when an event is to happen, and to what."""

    _is_in_routine = False

    def __init__(self, event: Event, args: tuple[Any, ...], keywords: dict[str, Any]) -> None:
        try:
            self._call = event.signature.bind(*args, **keywords)
        except TypeError as error:
            raise kernel.BadType(f"{event} takes {event.signature}: {error}") from None
        super().__init__(kernel.scheduler_for("`schedule`"), event.priority)
        self.event, self._calendar = event, _calendar()

    @property
    def place(self) -> tuple[str, int]:
        """The model's line that it is carrying out, or else its routine's first."""
        code = self.event.routine.__code__
        frame: FrameType | None = sys._getframe() if self._is_in_routine else None
        while frame is not None:
            if frame.f_code.co_filename == code.co_filename:
                return code.co_filename, frame.f_lineno
            frame = frame.f_back
        return code.co_filename, code.co_firstlineno

    def usual_name(self) -> str:
        return f"{self.event.name}#{super().usual_name().rpartition('#')[2]}"

    def __repr__(self) -> str:
        return f"event {self.name}"

    @property
    def pending(self) -> bool:
        """Whether it has yet to happen."""
        return self.state not in ("moving", "done")

    def set_for(self, time: float) -> None:
        self.delay(0.0)
        reschedule(self, time)  # exactly then: a delay of time - now might miss by rounding

    def step(self) -> None:
        self._calendar.has_started = True
        self._calendar.pending.get(self.event, {}).pop(self, None)
        for value in self._call.arguments.values():
            if isinstance(value, Temporary) and value._is_destroyed:
                error = SimulationError(
                    f"{self.event} is due for {value}, which is destroyed: cancel the event first"
                )
                error.place = self.place
                raise error
        self._is_in_routine = True
        try:
            self.event.routine(*self._call.args, **self._call.kwargs)
        finally:
            self._is_in_routine = False


def schedule(event: Any, how: str, when: float, /, *args: Any, **keywords: Any) -> Notice:
    """File a notice. `how` is "in" for a delay, or "at" for a time."""
    clock = kernel.scheduler_for("`schedule`").now
    time = clock + kernel.as_duration(when, "a delay") if how == "in" else when
    if how == "at" and (time := kernel.as_finite(when, "a time")) < clock:
        raise kernel.BadValue(
            f"the time {time:.10g} is past, for the clock is at {clock:.10g}: for a delay, "
            "write `in` in place of `at`"
        )
    notice = Notice(as_event(event), args, keywords)
    notice.set_for(time)
    _calendar().pending.setdefault(notice.event, {})[notice] = None
    return notice


def cancel(what: Any, every: bool, /, *args: Any, **keywords: Any) -> None:
    """Withdraw a notice; or of an event's notices with these arguments, the next or all."""
    kernel.scheduler_for("`cancel`")
    if isinstance(what, Notice) and not (args or keywords):
        if not what.pending:
            raise SimulationError(f"{what} is over or cancelled: test its `pending` first")
        chosen = [what]
    elif isinstance(what, Event):
        chosen = _matching(what, args, keywords)
        if not every:
            if not chosen:
                raise SimulationError(
                    f"{what} has no such notice pending: `cancel every` allows there to be none"
                )
            chosen = [min(chosen, key=lambda notice: notice.time_left())]
    else:
        raise kernel.BadType(f"`cancel` takes a notice or an event, not {what!r}")
    for notice in chosen:
        _calendar().pending[notice.event].pop(notice)
        notice.end()


def _matching(event: Event, args: tuple[Any, ...], keywords: dict[str, Any]) -> list[Notice]:
    try:
        wanted = event.signature.bind_partial(*args, **keywords).arguments
    except TypeError as error:
        raise kernel.BadType(f"{event} takes {event.signature}: {error}") from None

    def fits(notice: Notice) -> bool:
        notice._call.apply_defaults()
        return all(notice._call.arguments[name] == value for name, value in wanted.items())

    return [each for each in _calendar().pending.get(event, ()) if each.pending and fits(each)]


def start() -> None:
    """Wait until no event is left, or one says `stop simulation`."""
    calendar, mover = _calendar(), kernel.scheduler_for("`start simulation`").moving
    if calendar.starter is not None or not isinstance(mover, kernel.Process):
        raise SimulationError("`start simulation` belongs in main, after the first `schedule`")
    calendar.starter, calendar.has_started, priority = mover, True, mover.priority
    try:
        drain()
    finally:
        calendar.starter = None
    mover.priority = priority


def stop() -> None:
    """Withdraw every notice as soon as this routine is over, and let main go on."""
    _Stop(kernel.scheduler_for("`stop simulation`"), 2 * AHEAD).wake()


class _Stop(kernel.Stackless):
    def usual_name(self) -> str:
        return "stop"

    def step(self) -> None:
        calendar = _calendar()
        for puck in kernel.live_pucks(self.scheduler):
            if isinstance(puck, Notice):
                puck.end()
        calendar.pending.clear()
        if calendar.starter is not None:
            calendar.starter.priority = AHEAD  # before the processes of this instant
            calendar.starter.wake()

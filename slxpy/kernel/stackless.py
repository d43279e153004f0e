"""Pucks without a stack: plain data and a step, so they are small and cost no switch."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from slxpy.kernel.current import make_current
from slxpy.kernel.errors import SimulationError, Terminated, misplaced
from slxpy.kernel.processes import check_outcome, name_of
from slxpy.kernel.pucks import Puck
from slxpy.kernel.scheduler import Scheduler
from slxpy.kernel.states import DONE, MOVING, READY, SCHEDULED


class Stackless(Puck):
    """A puck whose `step` is called at each turn. It is made asleep: `delay` or `wake` starts it.

    A step ends by arranging one wait, with `delay`, `join`, `watch` or `sleep`. If it arranges
    none, the puck has ended.
    """

    __slots__ = ()

    def __init__(self, scheduler: Scheduler, priority: float = 0) -> None:
        self._enrol(scheduler, priority)

    def step(self) -> None:
        """Go as far as possible in this instant."""
        raise NotImplementedError

    # For a layer with its own order of ties

    def wake_at(self, ticket: int) -> None:
        """As `wake`, from a line or from its own step, but among its peers by `ticket`."""
        if self._agenda is not None:
            self._agenda._remove(self)
        if self._state == DONE:
            raise misplaced(self, True)
        self._state = READY
        self._due = self.scheduler.now
        self._rank = self._priority
        self._ticket = ticket
        self.scheduler.ready._push(self)
        if self._watch is not None:
            self._changed()

    def gather_ties(self) -> None:
        """Give the moving puck, then its like that are due now, places behind all earlier ones."""
        scheduler = self.scheduler
        self._ticket = scheduler.tickets = scheduler.tickets + 1
        event = scheduler.future.first
        while event is not None and event._due <= scheduler.now and type(event) is type(self):
            peer: Stackless = event
            peer.wake_at(scheduler.take_ticket())
            event = scheduler.future.first

    def is_outranked(self) -> bool:
        """Whether an event of higher priority is ready."""
        event = self.scheduler.ready.first
        return event is not None and event._rank > self._priority

    def time_left(self) -> float:
        """What remains of its delay, or 0 if it is in none."""
        if self._state != SCHEDULED:
            return 0.0
        return self._left if self._suspensions else self._due - self.scheduler.now

    def _move(self) -> None:
        self._begin_move()
        try:
            if self._exceptions is not None:
                raise self._exceptions[0]  # from its condition
            self.step()
            self._end_move()
        except BaseException as error:
            self._recover(error)
        self.scheduler.moving = None

    def _end_move(self) -> None:
        if self._state == MOVING:
            self._finish(False)
        elif self._watch is not None:
            self._changed()

    def _recover(self, error: BaseException) -> None:
        try:
            if not (isinstance(error, Terminated) or self.catch(error)):
                raise error
            self._end_move()
        except BaseException as failure:
            self._blame(failure)
            if self._state != DONE:
                self._finish(True)

    def catch(self, error: BaseException) -> bool:
        """Deal with what `step` raised, and return True. A `try` in each step would be slower."""
        return False


class Routine(Stackless):
    """An event routine that `schedule` has set for a time."""

    __slots__ = ("_args", "_function")

    _args: tuple[Any, ...]
    _function: Callable[..., Any]

    def step(self) -> None:
        outcome = self._function(*self._args)
        if outcome is not None:
            check_outcome(self._function, outcome)
        if not self.scheduler.open_to:
            make_current(self.scheduler)  # it made a Simulation and left it open

    def cancel(self) -> bool:
        """Keep it from running. Returns False if it is too late, or was cancelled before."""
        if self._state in (DONE, MOVING):
            return False
        self.scheduler.check_change(self)
        self.end()
        return True

    def throw(self, exception: BaseException | type[BaseException]) -> None:
        raise SimulationError(f"{self} has no stack to raise an exception in: cancel() it")

    def _kind(self) -> str:
        return name_of(self._function)

    def __repr__(self) -> str:
        return f"event routine {self.name}"

"""Pucks that have a stack, and so can wait at any call depth.

Making a greenlet costs forty switches, so a process borrows a worker greenlet at its first move
and hands it on when it ends. A process that waits switches straight to the next mover. Only the
hub, the greenlet that called `run`, makes workers: they inherit its shallow recursion depth.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from types import AsyncGeneratorType, CoroutineType, GeneratorType
from typing import Any

from greenlet import GreenletExit, getcurrent, greenlet

import slxpy.kernel.natives as natives
from slxpy.kernel.current import make_current, thread
from slxpy.kernel.errors import BadType, SimulationError, Terminated, WaitRefused, misplaced
from slxpy.kernel.places import place_of_function, place_of_traceback
from slxpy.kernel.pucks import Puck
from slxpy.kernel.scheduler import Event, Scheduler
from slxpy.kernel.states import DONE, MOVING, READY

REFUSALS_BEFORE_GIVING_UP = 10  # a loop around a bare `except:` would never unwind
_GENERATED = re.compile(r"^_(\w+)_\d+$")  # as statements name the functions that they write


def name_of(function: Any) -> str:
    """What to call a function in a message."""
    function = getattr(function, "func", function)
    return str(getattr(function, "__name__", type(function).__name__))


def not_plain(function: object) -> BadType:
    """The error for a generator or coroutine where a plain function is needed."""
    return BadType(
        f"{name_of(function)} is a generator or async function, and slxpy runs plain functions: "
        "remove `yield`, `async` and `await`, and call advance() or wait_until() directly"
    )


def check_outcome(function: object, outcome: Any) -> None:
    """Refuse a function that only made a generator or coroutine, and so did nothing."""
    if isinstance(outcome, GeneratorType | CoroutineType | AsyncGeneratorType):
        if isinstance(outcome, CoroutineType):
            outcome.close()
        error = not_plain(function)
        error.place = place_of_function(function)
        raise error


class Process(Puck):
    """A puck that runs a Python function."""

    __slots__ = (
        "_args",
        "_context",
        "_ender",
        "_ending",
        "_forced",
        "_function",
        "_refusals",
        "_worker",
    )

    def _prepare(self, function: Callable[..., Any], args: tuple[Any, ...]) -> None:
        self._function = function
        self._args = args
        self._context: Any = natives.copy_context()
        self._worker: Any = None
        self._ender: Any = None  # the greenlet that is waiting for this one to unwind
        self._ending = False
        self._forced = False  # whether something other than its own code is ending it
        self._refusals = 0

    def _kind(self) -> str:
        if self._object is not None:
            return type(self._object).__name__
        return _GENERATED.sub(r"\1", name_of(self._function))

    def block(self) -> None:
        """Give up the turn until the wait that was just arranged is over."""
        scheduler = self.scheduler
        if self._ending or self._exceptions is not None:
            self._cut_wait_short()
        try:
            if self._watch is not None:
                self._changed()
            scheduler.moving = None
            mover = scheduler.next_mover()
        except BaseException:  # Ctrl-C, in the midst of the scheduler
            self._withdraw()
            self._begin_move()
            raise
        if mover is not self:
            natives.switch_to(_worker_for(mover, scheduler))
        scheduler.moving = self
        self._state = MOVING
        if self._watch is not None:
            self._changed()
        if self._exceptions is not None:
            self._raise_thrown()

    def _cut_wait_short(self) -> None:
        self._withdraw()
        self._state = MOVING
        if not self._ending:
            self._raise_thrown()
        self._refusals += 1
        refusal = WaitRefused(
            f"{self} is being ended and cannot wait any more: take the wait out of its `finally`, "
            "and catch `Exception` where a bare `except:` or `BaseException` holds it back"
        )
        if self._refusals > REFUSALS_BEFORE_GIVING_UP:
            self._failed(refusal)
            self._worker = None
            self._finish(True)
            (self._ender or self.scheduler.hub).switch()  # for good
        raise refusal

    def _raise_thrown(self) -> None:
        assert self._exceptions is not None
        exception = self._exceptions.pop(0)
        if not self._exceptions:
            self._exceptions = None
        raise exception

    def throw(self, exception: BaseException | type[BaseException]) -> None:
        """End the puck's wait, and raise `exception` there at its turn in this instant."""
        scheduler = self.scheduler
        scheduler.check_change(self)
        if isinstance(exception, type) and issubclass(exception, BaseException):
            exception = exception()
        if not isinstance(exception, BaseException):
            raise BadType(f"throw() takes an exception, such as TimeoutError(), not {exception!r}")
        if scheduler.moving is self:
            raise exception
        if scheduler.closing:
            return
        if self._state == DONE:
            raise SimulationError(f"{self} has ended: test `not puck.done` before you throw")
        if self._worker is None:
            raise SimulationError(
                f"{self} has not begun, so it could not catch the exception: terminate() it, or "
                "let it begin first"
            )
        if self._exceptions is not None:
            self._exceptions.append(exception)
            return
        self._exceptions = [exception]
        if self._interrupted:
            self._interrupted = False
            self._suspensions -= 1
        if self._state != MOVING:
            self._withdraw()
            self._state = READY
            self._due = scheduler.now
            self._rank = self._priority
            self._ticket = scheduler.take_ticket()
            scheduler.ready._push(self)
            self._changed()

    def end(self) -> None:
        """Unwind it now, so that its `finally` and `with` blocks run before this returns."""
        scheduler = self.scheduler
        if self._state == DONE:
            return
        if scheduler.moving is self:
            self._ending = True
            raise Terminated
        if self._ending:
            return
        self._ending = self._forced = True
        if self._worker is None:
            self._finish(True)
            return
        self._exceptions = [Terminated()]
        if self._state == MOVING:
            return  # it is itself inside `end`, and will notice when that returns
        self._withdraw()
        mover = scheduler.moving
        self._ender = getcurrent()
        try:
            self._worker.switch()
        finally:
            scheduler.moving = mover
        if isinstance(mover, Process):
            caller: Process = mover
            if caller._ending and caller._exceptions is not None:
                caller._raise_thrown()

    def _move(self) -> None:
        if self._worker is None and not self.scheduler.idle_workers:
            self.scheduler.starting = self
            greenlet(_work).switch(self.scheduler)
        else:
            natives.switch_to(_worker_for(self, self.scheduler))

    def _live(self, worker: Any) -> None:
        self._worker = worker
        worker.gr_context = self._context
        self._begin_move()
        place = None
        try:
            outcome = self._function(*self._args)
            if outcome is not None:
                check_outcome(self._function, outcome)
            if self._agenda is not None:
                raise misplaced(self, False)
        except Terminated as ending:
            if self._claims is not None:
                place = place_of_traceback(ending.__traceback__)
        except BaseException as error:
            if isinstance(error, GreenletExit) and thread.scheduler is not self.scheduler:
                raise  # the interpreter is ending, with the simulation open
            self._forced = True
            self._failed(error)
        if not self.scheduler.open_to:
            make_current(self.scheduler)  # it made a Simulation and left it open
        self._ending = True
        self._worker = self._context = None
        self._args = ()
        try:
            self._finish(self._forced)
        except BaseException as error:
            if isinstance(error, SimulationError):
                error.place = place or place_of_function(self._function)
            self._failed(error)

    def _failed(self, error: BaseException) -> None:
        if not (self.scheduler.closing and isinstance(error, WaitRefused)):
            self._blame(error)


def _worker_for(mover: Event | None, scheduler: Scheduler) -> Any:
    """The greenlet to switch to, so that `mover` moves."""
    if type(mover) is Process:
        process: Process = mover
        if process._worker is not None:
            return process._worker
        if scheduler.idle_workers:
            scheduler.starting = process
            return scheduler.idle_workers.pop()
    scheduler.handed = mover
    return scheduler.hub


def _work(scheduler: Scheduler) -> None:
    worker = getcurrent()
    while scheduler.starting is not None:
        process: Process | None = scheduler.starting
        assert process is not None
        scheduler.starting = None
        process._live(worker)
        following = process._ender
        process._ender = None
        process = None
        if following is None:
            scheduler.moving = None
            mover = scheduler.next_mover()
            if type(mover) is Process:
                process = mover
                if process._worker is None:
                    scheduler.starting = process
                    continue
            following = _worker_for(mover, scheduler)
            process = mover = None
        scheduler.idle_workers.append(worker)
        natives.switch_to(following)


def dismiss_workers(scheduler: Scheduler) -> None:
    """Let the idle greenlets end, since nothing else would ever free them."""
    scheduler.starting = None
    while scheduler.idle_workers:
        worker = scheduler.idle_workers.pop()
        worker.parent = getcurrent()
        worker.switch()

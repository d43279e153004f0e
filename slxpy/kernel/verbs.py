"""What a puck does for itself: start others, and wait."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any

import slxpy.kernel.natives as natives
from slxpy.kernel.current import thread
from slxpy.kernel.errors import (
    BadType,
    SimulationError,
    as_duration,
    as_finite,
    in_condition,
    no_simulation,
)
from slxpy.kernel.objects import Active, puck_began
from slxpy.kernel.processes import Process, not_plain
from slxpy.kernel.pucks import Puck
from slxpy.kernel.readings import read_clock
from slxpy.kernel.scheduler import Scheduler, recent
from slxpy.kernel.stackless import Routine

NOT_PLAIN = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


def scheduler_for(what: str) -> Scheduler:
    """The current simulation's scheduler, for doing `what`, which changes something."""
    scheduler = recent.scheduler
    if scheduler is not None and scheduler.open_to == natives.get_ident():
        return scheduler
    scheduler = recent.scheduler = thread.scheduler
    if scheduler is None:
        raise no_simulation(what)
    if scheduler.reads is not None:
        raise in_condition(what)
    return scheduler


def _waiter(what: str) -> Process:
    scheduler = recent.scheduler
    if scheduler is None or scheduler.open_to != natives.get_ident():
        scheduler = scheduler_for(what)
    if type(scheduler.moving) is not Process:
        raise cannot_wait(what, scheduler.moving)
    process: Process = scheduler.moving
    return process


def cannot_wait(what: str, mover: object) -> SimulationError:
    """The error for `what`, which may wait, done where there is no stack to wait on."""
    if mover is None:
        return SimulationError(
            f"{what} is for a puck, and none is moving: put it in a function and activate() that"
        )
    return SimulationError(
        f"{what} may wait, and {mover} has no stack to wait on: use activate(function, delay=...) "
        "in place of schedule()"
    )


def check_function(function: Any, verb: str) -> None:
    """Refuse anything but a plain callable."""
    if type(function) is FunctionType:
        flags = function.__code__.co_flags
    elif isinstance(function, type) and issubclass(function, Active):
        raise BadType(f"{verb} needs an object, not its class: write {function.__name__}()")
    elif callable(function):
        code = getattr(getattr(function, "func", function), "__code__", None)
        flags = 0 if code is None else code.co_flags
    elif inspect.isgenerator(function) or inspect.iscoroutine(function):
        function.close()
        raise not_plain(function)
    else:
        raise BadType(
            f"{verb} needs a function, not {function!r}: pass the function itself and then its "
            "arguments, without calling it"
        )
    if flags & NOT_PLAIN:
        raise not_plain(function)


def _duration(value: Any, what: str) -> float:
    if type(value) is float or type(value) is int:
        duration: float = value
        if duration >= 0:
            return duration
    return as_duration(value, what)


def _priority(value: Any) -> float:
    if type(value) is int:
        return float(value)
    return as_finite(value, "a priority")


def _as_puck(mover: Any) -> Puck:
    return mover  # type: ignore[no-any-return]


def _start(
    scheduler: Scheduler, function: Any, args: tuple[Any, ...], priority: float, owner: Any
) -> Process:
    if owner is not None:
        puck_began(owner, scheduler)
    process = Process.__new__(Process)
    process._enrol(scheduler, priority)
    process._prepare(function, args)
    process._object = owner
    return process


def _new_routine(
    scheduler: Scheduler, function: Any, args: tuple[Any, ...], priority: float
) -> Routine:
    routine = Routine.__new__(Routine)
    routine._enrol(scheduler, priority)
    routine._function = function
    routine._args = args
    return routine


def activate(what: Any, *args: Any, priority: float = 0, delay: float = 0) -> Puck:
    """Start a puck on a function, or on an `Active` object's `actions`, passing it `args`.

    The new puck moves after `delay`, at its turn. The caller keeps moving.
    """
    scheduler = scheduler_for("activate()")
    owner = None
    if type(what) is not FunctionType and isinstance(what, Active):
        owner, what = what, what.actions
        if type(owner).actions is Active.actions and "actions" not in vars(owner):
            what()  # says what is missing, at the caller's line
    if what is not scheduler.last_activated:
        check_function(what, "activate()")
        scheduler.last_activated = what
    duration = _duration(delay, "a delay")
    process = _start(scheduler, what, args, _priority(priority), owner)
    process.delay(duration)
    return process


def fork(function: Callable[..., Any], *args: Any, priority: float | None = None) -> Puck:
    """Start another puck for the moving puck's object, by default at its priority."""
    scheduler = scheduler_for("fork()")
    if scheduler.moving is None:
        raise SimulationError("fork() is for a puck, and none is moving: use activate()")
    parent = _as_puck(scheduler.moving)
    check_function(function, "fork()")
    rank = parent._priority if priority is None else _priority(priority)
    process = _start(scheduler, function, args, rank, parent._object)
    process.delay(0.0)
    return process


def schedule(
    delay: float, function: Callable[..., Any], *args: Any, priority: float = 0
) -> Routine:
    """Call `function(*args)` after `delay`. It may not wait. The handle has `cancel()`."""
    scheduler = scheduler_for("schedule()")
    if callable(delay):
        raise BadType("schedule() takes the delay first: schedule(delay, function, *args)")
    duration = _duration(delay, "a delay")
    check_function(function, "schedule()")
    routine = _new_routine(scheduler, function, args, _priority(priority))
    routine.delay(duration)
    return routine


def now() -> float:
    """The simulated time."""
    scheduler = recent.scheduler
    if scheduler is not None and scheduler.open_to == natives.get_ident():
        return scheduler.now
    scheduler = thread.scheduler
    if scheduler is None:
        raise no_simulation("now()")
    if scheduler.reads is None:
        return scheduler.now
    return read_clock(scheduler)  # type: ignore[no-any-return]


def current() -> Puck:
    """The moving puck. In a condition, the puck that waits for it."""
    scheduler = thread.scheduler
    if scheduler is None:
        raise no_simulation("current()")
    if scheduler.moving is None:
        raise cannot_wait("current()", None)
    return scheduler.moving  # type: ignore[no-any-return]


def advance(delay: float) -> None:
    """Let `delay` units of time pass. With 0, nothing happens: no other puck moves."""
    process = _waiter("advance()")
    duration = _duration(delay, "a delay")
    if duration > 0:
        process.delay(duration)
        process.block()


def wait_until(condition: Callable[[], object], timeout: float | None = None) -> bool:
    """Wait until `condition()` is true, and return True; or return False after `timeout`.

    The condition is tested again whenever a control variable that it read has changed.
    """
    process = _waiter("wait_until()")
    if not callable(condition):
        raise BadType(
            f"wait_until() needs a function to call at each test, not a {type(condition).__name__}"
            ": write wait_until(lambda: ...)"
        )
    if process.watch(condition, timeout):
        return True
    process.block()
    return process.served


def wait() -> None:
    """Wait until another puck calls `reactivate` on this one."""
    process = _waiter("wait()")
    process.sleep()
    process.block()


def drain() -> None:
    """Wait until nothing else can ever move."""
    process = _waiter("drain()")
    process._drain()
    process.block()

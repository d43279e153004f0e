"""What one puck does to another. Each verb is defined for a state, or refuses it by name."""

from __future__ import annotations

import math

from slxpy.kernel.errors import (
    BadType,
    BadValue,
    SimulationError,
    Terminated,
    as_number,
    foreign,
)
from slxpy.kernel.inspection import describe_state
from slxpy.kernel.objects import Active
from slxpy.kernel.processes import Process
from slxpy.kernel.pucks import Puck
from slxpy.kernel.states import DONE, MOVING, READY, SCHEDULED, WAITING
from slxpy.kernel.verbs import cannot_wait, scheduler_for


def _target(puck: object, verb: str) -> Puck:
    scheduler = scheduler_for(verb)
    if not isinstance(puck, Puck):
        what = f"the {type(puck).__name__} object" if isinstance(puck, Active) else repr(puck)
        raise BadType(
            f"{verb} needs a puck, not {what}: keep what activate() or current() returned"
        )
    target: Puck = puck
    if target.scheduler is not scheduler:
        raise foreign(str(puck))
    return target


def _refuse(puck: Puck, verb: str, mend: str) -> None:
    # While closing, a `finally` may steer a puck that was unwound a moment before.
    if not puck.scheduler.closing:
        raise SimulationError(f"cannot {verb} {puck}, which {describe_state(puck)}: {mend}")


def reactivate(puck: Puck) -> None:
    """End a puck's `wait()`. It moves in this instant, at its turn."""
    target = _target(puck, "reactivate()")
    if target._state == WAITING:
        target.wake()
    else:
        _refuse(target, "reactivate", "only wait() is ended so; throw() ends any wait")


def terminate(puck: Puck | None = None) -> None:
    """End a puck, by default the moving one. Its `finally` and `with` blocks run at once."""
    scheduler = scheduler_for("terminate()")
    if puck is None and scheduler.moving is None:
        raise cannot_wait("terminate()", None)
    target = _target(scheduler.moving if puck is None else puck, "terminate()")
    if target is scheduler.moving and not isinstance(target, Process):
        raise Terminated
    target.end()
    if scheduler.hub is None and scheduler.moving is None:
        scheduler.raise_failure()


def interrupt(puck: Puck) -> None:
    """Stop a puck's clock until `resume`. To raise an exception in it, use `puck.throw`."""
    target = _target(puck, "interrupt()")
    if target._interrupted and target._state != DONE:
        _refuse(target, "interrupt", "resume() it first")
    elif target._state == DONE:
        _refuse(target, "interrupt", "test `not puck.done` first")
    elif target._state == MOVING:
        _refuse(target, "interrupt", "a puck stops itself with wait()")
    else:
        target._interrupted = True
        target.suspend()


def resume(puck: Puck) -> None:
    """Let an interrupted puck go on, with the time that was left."""
    target = _target(puck, "resume()")
    if target._interrupted and target._state != DONE:
        target._interrupted = False
        target.restore()
    else:
        _refuse(target, "resume", "resume() undoes interrupt(), and reactivate() ends wait()")


def reschedule(puck: Puck, at: float) -> None:
    """Move the end of a puck's delay to the time `at`."""
    target = _target(puck, "reschedule()")
    scheduler = target.scheduler
    time = as_number(at, "a time")
    if time < scheduler.now:
        raise BadValue(
            f"cannot reschedule {target} to {at}, for the clock is at {scheduler.now:.10g}: "
            "give a time, such as now() + delay"
        )
    if target._state not in (READY, SCHEDULED) or target._suspensions or target._exceptions:
        _refuse(target, "reschedule", "only a puck that is ready or scheduled has a time to move")
        return
    target._withdraw()
    target._state = SCHEDULED if time > scheduler.now else READY
    target._due = time  # exactly: now + (time - now) may be another float
    target._rank = target._priority
    target._ticket = scheduler.take_ticket()
    scheduler.future._push(target)
    target._changed()


def yield_turn(to: Puck | None = None) -> None:
    """Go behind the other pucks of this instant and priority. With `to`, that one moves next."""
    scheduler = scheduler_for("yield_turn()")
    if not isinstance(scheduler.moving, Process):
        raise cannot_wait("yield_turn()", scheduler.moving)
    process = scheduler.moving
    if to is process:
        return
    if to is not None:
        _put_first(_target(to, "yield_turn()"))
    process.delay(0.0)
    process.block()


def _put_first(puck: Puck) -> None:
    if not _can_move_now(puck):
        _refuse(puck, "yield to", "only a puck that can move in this instant can go next")
        return
    if puck._condition is not None:
        puck.served = True
    puck._withdraw()
    puck._state = READY
    puck._due = puck.scheduler.now
    puck._rank = math.inf
    puck.scheduler.ready._push(puck)
    puck._changed()


def _can_move_now(puck: Puck) -> bool:
    if puck._suspensions and puck._exceptions is None:
        return False
    if puck._condition is not None:
        return puck._condition.evaluate([])
    return puck._state == READY or (puck._state == SCHEDULED and puck._due <= puck.scheduler.now)

"""Looks at pucks from outside and changes nothing: where each stands, and what it waits for."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from slxpy.kernel.conditions import Condition, Signal, Watch
from slxpy.kernel.controls import Control, attached_signals
from slxpy.kernel.current import thread
from slxpy.kernel.entities import Entity
from slxpy.kernel.places import Place, place_of_frame, place_of_function
from slxpy.kernel.pucks import Line, Puck
from slxpy.kernel.scheduler import END_OF_TIME, Scheduler
from slxpy.kernel.states import DONE, DRAINING, IN_LINE, MOVING, SCHEDULED, WAITING, WATCHING


def live_pucks(scheduler: Scheduler) -> list[Puck]:
    """The pucks that have not ended, oldest first."""
    pucks = []
    puck: Puck | None = scheduler.newest
    while puck is not None:
        pucks.append(puck)
        puck = puck._older
    pucks.reverse()
    return pucks


def place_of(puck: Any) -> Place | None:
    """The line of the model at which a puck stands. A layer's puck may have a `place`."""
    worker = getattr(puck, "_worker", None)
    standing = None if worker is None else place_of_frame(worker.gr_frame)
    return (
        standing
        or getattr(puck, "place", None)
        or place_of_function(getattr(puck, "_function", None))
    )


def awaited_entity(puck: Puck) -> Any:
    """The entity in whose line a puck stands, or None."""
    line = puck._agenda
    return line.entity if isinstance(line, Line) else None


def describe_state(puck: Puck) -> str:
    """What a puck is doing, as words that follow its name."""
    if puck._state == DONE:
        return "has ended"
    if puck._state == MOVING:
        return "is moving"
    if puck._exceptions is not None:
        return "has an exception on its way"
    if puck._interrupted:
        return "is interrupted until resume()"
    if puck._suspensions:
        return "is preempted, or holds a facility that is out of service"
    if puck._state == IN_LINE:
        return f"waits for {awaited_entity(puck).describe_wait(puck)}"
    if puck._state == SCHEDULED:
        return "advances for ever" if puck._due > END_OF_TIME else f"is due at {puck._due:.10g}"
    waits = {
        WAITING: "waits to be reactivated",
        WATCHING: "waits until its condition holds",
        DRAINING: "waits until nothing else can move",
    }
    return waits.get(puck._state, "is ready to move")


def missed_a_change(puck: Puck) -> bool:
    """Whether its condition holds though nothing woke it, so that it read an ordinary variable."""
    if puck._condition is None or puck._suspensions or puck._condition.is_woken():
        return False
    return puck._condition.evaluate([])


def standing_of(puck: Puck) -> tuple[int, float, bool, bool]:
    """Its state, when it is due, whether it is suspended, and whether an exception awaits it."""
    due = puck._due if puck._agenda is not None else puck.scheduler.now
    return puck._state, due, puck._suspensions > 0, puck._exceptions is not None


def may_time_out(puck: Puck) -> bool:
    """Whether its wait has a timeout."""
    return puck._timeout is not None


def turn_order(puck: Puck) -> tuple[float, float, int]:
    """Sorts ready and scheduled pucks as they will move."""
    return puck._due, -puck._rank, puck._ticket


def held_by(puck: Puck) -> list[Any]:
    """The entities that it has a claim on, latest first."""
    entities = []
    claim = puck._claims
    while claim is not None:
        entities.append(claim.entity)
        claim = claim._next
    return entities


def follow(followed: Any, listener: Any) -> None:
    """Have `listener` told of each change of a puck or an entity."""
    watch = _watch_of(followed) or Watch()
    watch.listener = listener
    if isinstance(followed, Puck):
        puck: Puck = followed
        puck._watch = watch
    else:
        entity: Entity = followed
        entity._watch = watch


def _watch_of(owner: Any) -> Watch | None:
    if isinstance(owner, Puck):
        puck: Puck = owner
        return puck._watch
    if isinstance(owner, Entity):
        entity: Entity = owner
        return entity._watch
    return None


def condition_of(puck: Puck) -> Callable[[], object] | None:
    """The function that it waits on, if it is in `wait_until`."""
    return None if puck._condition is None else puck._condition.function


def peek(
    function: Callable[[], object], scheduler: Scheduler, puck: Puck | None, reads: list[Signal]
) -> bool:
    """Call `function` as a condition of `puck`, so that it can change nothing of the kernel's."""
    condition = Condition.__new__(Condition)
    condition.prepare(function, puck, scheduler)  # type: ignore[arg-type]
    return condition.evaluate(reads)


def is_only_looking() -> bool:
    """Whether a condition or a debugger's expression is being evaluated, so nothing may change."""
    return thread.scheduler is not None and thread.scheduler.reads is not None


def from_outside(function: Callable[[], object], scheduler: Scheduler) -> None:
    """Call `function` as if no puck were moving, so that it cannot make that one wait."""
    moving, scheduler.moving = scheduler.moving, None
    try:
        function()
    finally:
        scheduler.moving = moving


def signals_of(owner: Any) -> dict[str, Signal]:
    """The signals that conditions have read of an object, by attribute."""
    watch = _watch_of(owner)
    if watch is not None:
        return dict(watch.signals)
    if isinstance(owner, Control):
        control: Control = owner
        return {"value": control._signal}
    return attached_signals(owner)

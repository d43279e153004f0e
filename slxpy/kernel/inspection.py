"""Looks at pucks from outside and changes nothing: where each stands, and what it waits for."""

from __future__ import annotations

from typing import Any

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
    return pucks[::-1]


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

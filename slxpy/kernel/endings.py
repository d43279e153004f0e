"""How a simulation ends: the last look at its waiters, the deadlock message, and closing."""

from __future__ import annotations

import linecache
from collections import defaultdict

from slxpy.kernel.errors import Deadlock
from slxpy.kernel.inspection import describe_state, live_pucks, missed_a_change, place_of
from slxpy.kernel.objects import finalize
from slxpy.kernel.places import Place
from slxpy.kernel.processes import dismiss_workers
from slxpy.kernel.pucks import Puck
from slxpy.kernel.scheduler import Scheduler

_NAMES_SHOWN = 10
_MISSED = (
    "is true, but nothing woke the waiter, so it reads an ordinary variable: only assignments to "
    "a Control or a control() attribute are seen"
)


def _has_missed_a_change(puck: Puck) -> bool:
    try:
        return missed_a_change(puck)
    except Exception:
        return False  # a test that the model never asked for must not fail it


def warn_of_missed_changes(scheduler: Scheduler) -> None:
    """Test each waiter once more, and warn of those that should have been woken."""
    for puck in live_pucks(scheduler):
        if _has_missed_a_change(puck):
            scheduler.warn(f"this condition {_MISSED}", place_of(puck))


def deadlock(scheduler: Scheduler, stuck: Puck, headline: str) -> Deadlock:
    """The error that lists the waiting pucks, those in the same plight together."""
    plights: dict[tuple[Place | None, str], list[str]] = defaultdict(list)
    for puck in live_pucks(scheduler):
        missed = _has_missed_a_change(puck)
        state = f"waits for a condition that {_MISSED}" if missed else describe_state(puck)
        plights[place_of(puck), state].append(puck.name)
    lines = [f"deadlock at time {scheduler.now:.10g}: {headline}, for nothing is left to move"]
    for (place, state), names in plights.items():
        who = ", ".join(names[:_NAMES_SHOWN])
        if len(names) > _NAMES_SHOWN:
            who += f" and {len(names) - _NAMES_SHOWN} more"
        where = f"{place[0]}:{place[1]}: " if place else ""
        lines.append(f"  {where}{who}{': each' if len(names) > 1 else ''} {state}")
        if place and (source := linecache.getline(*place).strip()):
            lines.append(f"      {source}")
    error = Deadlock("\n".join(lines))
    error.place = place_of(stuck)
    return error


def close(scheduler: Scheduler) -> None:
    """Unwind every puck and end every object, then raise the first error that this met."""
    if scheduler.listener is not None:
        try:
            scheduler.listener.close()
        except (Exception, KeyboardInterrupt) as error:
            scheduler.fail(error)
    scheduler.closing = True
    pucks, tried = live_pucks(scheduler), set[Puck]()
    while pucks or scheduler.objects:
        for puck in pucks:
            try:
                puck.end()
            except Exception as error:
                scheduler.fail(error)
        objects = list(scheduler.objects.values())
        scheduler.objects.clear()
        for instance in objects:
            try:
                finalize(instance)
            except Exception as error:
                scheduler.fail(error)
        # Ending one may make another. One that Ctrl-C left half ended gets no second try.
        left = live_pucks(scheduler)
        tried.update(pucks if left else ())
        pucks = [puck for puck in left if puck not in tried]
    dismiss_workers(scheduler)
    scheduler.named.clear()
    scheduler.last_activated = close  # lets go of the model's; None would pass as checked
    scheduler.raise_failure()

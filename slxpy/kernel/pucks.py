"""What both kinds of puck share: the ways to wait, to be woken, to be suspended and to end.

Nothing here blocks. A method such as `delay` only puts the puck where it will be woken. A process
then switches away, and a stackless puck returns from its step.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from slxpy.kernel.agenda import Agenda
from slxpy.kernel.conditions import Condition, Watch
from slxpy.kernel.current import thread
from slxpy.kernel.errors import SimulationError, as_duration, as_finite, misplaced
from slxpy.kernel.objects import puck_ended
from slxpy.kernel.scheduler import Event, Scheduler
from slxpy.kernel.states import (
    DONE,
    DRAINING,
    IN_LINE,
    MOVING,
    READY,
    SCHEDULED,
    WAITING,
    WATCHING,
)

NEVER = math.inf
STATE_NAMES = {READY: "ready", MOVING: "moving", SCHEDULED: "scheduled", DONE: "done"}


class Line(Agenda):
    """The pucks that wait for an entity: by priority, then first come."""

    __slots__ = ("by_priority", "entity")

    def __init__(self, entity: Any, by_priority: bool = True) -> None:
        Agenda.__init__(self)
        self.entity = entity
        self.by_priority = by_priority


class Claim:
    """A puck's stake in an entity, which is told if the puck ends without dropping it."""

    __slots__ = ("_next", "entity", "puck", "since", "units")

    _next: Claim | None
    entity: Any
    puck: Puck
    since: float
    units: int


class Timeout(Event):
    """Ends a wait, after everything else in its instant."""

    __slots__ = ("puck",)

    puck: Puck

    def _turn(self) -> Event | None:
        puck = self.puck
        puck._timeout = None
        if puck._suspensions and puck._condition is not None:
            puck._condition.expired = True  # it still gets one test when it is let go
        else:
            puck._withdraw()
            puck.wake()
            puck.served = False
        return None


def _check_free(puck: Puck) -> None:
    if puck._agenda is not None or puck._state == DONE:
        raise misplaced(puck, puck._state == DONE)


class Puck(Event):
    """One thread of activity in a model. `activate` and `fork` make them."""

    __slots__ = (
        "__weakref__",
        "_claims",
        "_condition",
        "_exceptions",
        "_interrupted",
        "_left",
        "_name",
        "_newer",
        "_number",
        "_object",
        "_older",
        "_priority",
        "_state",
        "_suspensions",
        "_timeout",
        "_watch",
        "request",
        "scheduler",
        "served",
    )

    _left: float  # of a delay, while suspended
    request: Any  # what it asks of the entity whose line it stands in
    served: bool  # False if its last wait timed out

    def __init__(self) -> None:
        raise SimulationError("pucks are made by activate() and fork()")

    def _enrol(self, scheduler: Scheduler, priority: float) -> None:
        self.scheduler = scheduler
        self._priority = priority
        self._state = WAITING
        self._suspensions = 0
        self._interrupted = False
        self._agenda = None
        self._name: str | None = None
        self._object: Any = None
        self._claims: Claim | None = None
        self._condition: Condition | None = None
        self._timeout: Timeout | None = None
        self._watch: Watch | None = None
        self._exceptions: list[BaseException] | None = None
        self._number = scheduler.pucks_made = scheduler.pucks_made + 1
        self._newer: Puck | None = None
        self._older: Puck | None = scheduler.newest
        if self._older is not None:
            self._older._newer = self
        scheduler.newest = self

    # What a model sees

    @property
    def name(self) -> str:
        """For messages and traces. By default, what it runs and a serial number."""
        return self.usual_name() if self._name is None else self._name

    @name.setter
    def name(self, name: str) -> None:
        self._name = str(name)

    @property
    def object(self) -> Any:
        """The `Active` object that this puck acts for, or None."""
        return self._object

    @property
    def priority(self) -> float:
        """Higher goes first. Setting it moves the puck within the line that it stands in."""
        whole = self._priority == math.floor(self._priority)
        priority: float = self._seen("priority", int(self._priority) if whole else self._priority)
        return priority

    @priority.setter
    def priority(self, priority: float) -> None:
        self.scheduler.check_change(self)
        self.set_priority(as_finite(priority, "a priority"))

    @property
    def state(self) -> str:
        """One of ready, moving, scheduled, waiting, interrupted, preempted and done."""
        state = STATE_NAMES.get(self._state, "waiting")
        if self._suspensions and self._exceptions is None and state not in ("moving", "done"):
            state = "interrupted" if self._interrupted else "preempted"
        self._seen("state", state)
        return state

    @property
    def done(self) -> bool:
        """Whether it has ended."""
        return bool(self._seen("done", self._state == DONE))

    def throw(self, exception: BaseException | type[BaseException]) -> None:
        """End the puck's wait, and raise `exception` there at its turn in this instant."""
        raise SimulationError(f"{self} has no stack to raise an exception in: terminate() it")

    def __repr__(self) -> str:
        return f"puck {self.name}"

    def usual_name(self) -> str:
        """Its name until it is given one."""
        return f"{self._kind()}#{self._number}"

    def _due_time(self) -> float:
        """When its delay ends, or -1 if no time is set."""
        return self._due if self._state == SCHEDULED and self._agenda is not None else -1.0

    def _kind(self) -> str:
        return type(self).__name__

    def _seen(self, attribute: str, value: Any) -> Any:
        scheduler = thread.scheduler
        if scheduler is not None and scheduler.reads is not None:
            if self._watch is None:
                self._watch = Watch()
            self._watch.read(self, self.scheduler, attribute, value)
        return value

    def _changed(self) -> None:
        if self._watch is not None:
            self._watch = self._watch.refresh(self)

    def _begin_move(self) -> None:
        self.scheduler.moving = self
        self._state = MOVING
        if self._watch is not None:
            self._changed()

    # Ways to wait

    def delay(self, duration: float) -> None:
        """Move again after `duration`, which the caller has checked. With 0, behind its peers."""
        _check_free(self)
        self._state = SCHEDULED if duration > 0 else READY
        if self._suspensions:
            self._left = duration
            return
        scheduler = self.scheduler
        self._due = scheduler.now + duration
        self._rank = self._priority
        self._ticket = scheduler.tickets = scheduler.tickets + 1
        if duration > 0:
            scheduler.future._push(self)
        else:
            scheduler.ready._push(self)

    def join(self, line: Line, timeout: float | None = None) -> None:
        """Stand in `line` until woken, or until `timeout` has passed."""
        _check_free(self)
        if timeout is not None:
            self._set_timeout(as_duration(timeout, "a timeout"))
        self._state = IN_LINE
        self._due = 0.0
        self._rank = self._priority
        self._ticket = self.scheduler.tickets = self.scheduler.tickets + 1
        line._push(self)

    def join_at(self, line: Line, key: float, ahead_of_equals: bool) -> None:
        """Stand in a line that goes by ascending `key` in place of priority."""
        _check_free(self)
        self._state = IN_LINE
        self._due = key
        self._rank = 0.0
        ticket = self.scheduler.take_ticket()
        self._ticket = -ticket if ahead_of_equals else ticket
        line._push(self)

    def join_in_place(self, line: Line, ticket: int) -> None:
        """Stand in `line` by priority, and among equals by a `ticket` taken earlier."""
        _check_free(self)
        self._state = IN_LINE
        self._due = 0.0
        self._rank = self._priority
        self._ticket = ticket
        line._push(self)

    def move_to_place(self, ticket: int) -> None:
        """Keep the delay or the line that it is in, but go among its equals by `ticket`."""
        agenda = self._agenda
        if agenda is not None:
            agenda._remove(self)
            self._ticket = ticket
            agenda._push(self)

    def watch(self, function: Callable[[], Any], timeout: float | None = None) -> bool:
        """Return True if the condition holds. If not, wait for it and return False."""
        _check_free(self)
        duration = NEVER if timeout is None else as_duration(timeout, "a timeout")
        self._rank = self._priority
        self._ticket = self.scheduler.take_ticket()
        condition = Condition.__new__(Condition)
        condition.prepare(function, self, self.scheduler)
        if condition.test():
            return True
        if self._suspensions:
            condition.forget()
        self._condition = condition
        self._state = WATCHING
        self._set_timeout(duration)
        return False

    def sleep(self) -> None:
        """Wait until `wake` is called."""
        _check_free(self)
        self._state = WAITING

    def _drain(self) -> None:
        self._state = DRAINING
        if not self._suspensions:
            self._due = 0.0
            self._rank = self._priority
            self._ticket = self.scheduler.take_ticket()
            self.scheduler.drainers._push(self)

    def _set_timeout(self, duration: float) -> None:
        if duration < NEVER:
            self._timeout = timeout = Timeout.__new__(Timeout)
            timeout.puck = self
            timeout._due = self.scheduler.now + duration
            timeout._rank = -NEVER
            timeout._ticket = self.scheduler.take_ticket()
            self.scheduler.future._push(timeout)

    # Ways for a wait to end

    def wake(self) -> None:
        """End its wait. It moves in this instant, behind its peers, unless it is suspended."""
        if self._agenda is not None:
            self._agenda._remove(self)
        if self._timeout is not None or self._condition is not None:
            self._withdraw()
        self.served = True
        self.delay(0.0)
        if self._watch is not None:
            self._changed()

    def _withdraw(self) -> None:
        """Leave whatever it waits in, unserved."""
        if self._timeout is not None:
            self.scheduler.future._remove(self._timeout)
            self._timeout = None
        if self._condition is not None:
            self._condition.forget()
            self._condition = None
        agenda = self._agenda
        if agenda is not None:
            agenda._remove(self)
            if isinstance(agenda, Line) and not self.scheduler.closing:
                line: Line = agenda
                line.entity.line_changed()

    def _turn(self) -> Event | None:
        condition = self._condition
        if condition is not None:
            try:
                self.served = condition.test()
            except BaseException as error:
                self._exceptions = [error]  # raised in the waiter, at its wait_until
            else:
                if not (self.served or condition.expired):
                    return None
            self._withdraw()
        return self

    def _retest(self) -> None:
        """Give a waiter on a condition a turn, in the place that it had."""
        assert self._condition is not None
        self._condition.forget()
        self._due = self.scheduler.now
        self._rank = self._priority
        self.scheduler.ready._push(self)

    def set_priority(self, priority: float) -> None:
        """Change the priority, which the caller has checked."""
        self._priority = priority
        agenda = self._agenda
        if self._condition is not None:
            if not self._suspensions:
                self._retest()
        elif agenda is not None:
            line = agenda if isinstance(agenda, Line) else None
            if line is None or line.by_priority:
                agenda._remove(self)
                self._rank = priority
                agenda._push(self)
            if line is not None:
                line.entity.line_changed()
        self._changed()

    # Suspension

    def suspend(self) -> None:
        """Stop its clock until each `suspend` has had its `restore`. It keeps its place in line."""
        self._suspensions += 1
        if self._suspensions == 1 and self._exceptions is None:
            if self._condition is not None:
                self._condition.forget()
            elif self._agenda is not None and self._state != IN_LINE:
                self._left = max(0.0, self._due - self.scheduler.now)
                self._agenda._remove(self)
        self._changed()

    def restore(self) -> None:
        """Undo one `suspend`. After the last, it goes on with the time that was left."""
        if not self._suspensions:
            raise SimulationError(f"{self} is not suspended: each restore() undoes one suspend()")
        self._suspensions -= 1
        if self._suspensions == 0 and self._agenda is None and not self.scheduler.closing:
            if self._state == WATCHING:
                self._retest()
            elif self._state == DRAINING:
                self._drain()
            elif self._state in (READY, SCHEDULED):
                self.delay(self._left)
        self._changed()

    # Claims

    def claim(self, entity: Any, units: int) -> Claim:
        """Note a stake in `entity`, from now."""
        claim = Claim.__new__(Claim)
        claim.entity = entity
        claim.puck = self
        claim.since = self.scheduler.now
        claim.units = units
        claim._next = self._claims
        self._claims = claim
        return claim

    def claim_on(self, entity: Any) -> Claim | None:
        """Its latest stake in `entity`, if any."""
        claim = self._claims
        while claim is not None and claim.entity is not entity:
            claim = claim._next
        return claim

    def drop(self, claim: Claim) -> None:
        """Forget a stake."""
        earlier = self._claims
        if earlier is claim:
            self._claims = claim._next
            return
        while earlier is not None and earlier._next is not claim:
            earlier = earlier._next
        if earlier is not None:
            earlier._next = claim._next

    # The end

    def end(self) -> None:
        """End it at once, giving up its claims."""
        if self._state != DONE:
            self._finish(True)

    def _finish(self, forced: bool) -> None:
        if self._state != MOVING or self._agenda is not None:
            self._withdraw()
        self._state = DONE
        self._exceptions = self.request = None
        if self._older is not None:
            self._older._newer = self._newer
        if self._newer is None:
            self.scheduler.newest = self._older
        else:
            self._newer._older = self._older
        self._older = self._newer = None
        if self._watch is not None:
            self._changed()
        if self._claims is not None:
            self._abandon_claims(forced)
        if self._object is not None:
            puck_ended(self._object, self.scheduler)

    def _abandon_claims(self, forced: bool) -> None:
        complaints = []
        while self._claims is not None:
            claim = self._claims
            self._claims = claim._next
            if not self.scheduler.closing:
                complaints.append(claim.entity.abandon(claim, forced))
        if any(complaints):
            raise SimulationError("; ".join(filter(None, complaints)))

    def _blame(self, error: BaseException) -> None:
        """End the run with an exception that left this puck."""
        error.add_note(f"in {self} at time {self.scheduler.now:.10g}")
        self.scheduler.fail(error)

"""Finds out what a condition reads, and tests it again only when one of those things changes.

Each thing that can be read has a `Signal`. Its waiters are grouped by the value they saw. When
the value changes, the group takes one place among the ready events, that of its first waiter,
and offers its waiters their turns one by one. If the value comes back meanwhile, as when the
first waiter takes a flag, the rest of the group is left in peace: a hand-over costs the same
however many wait.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import Enum
from numbers import Number
from types import AsyncGeneratorType, CoroutineType, GeneratorType
from typing import Any

import slxpy.kernel.natives as natives
from slxpy.kernel.agenda import Agenda, Node
from slxpy.kernel.current import thread
from slxpy.kernel.errors import BadType, SimulationError, foreign
from slxpy.kernel.scheduler import Event, Scheduler

NEVER, UNREAD = math.inf, math.nan
IMMUTABLE = (int, float, str, type(None), Enum, bytes, Number)
UNEVALUATED = (GeneratorType, CoroutineType, AsyncGeneratorType)
GROUPS_SEARCHED = 4  # missing an older group costs tests, never a wake-up


def _same(seen: object, value: object) -> bool:
    if type(value) is int or type(value) is bool:
        return type(seen) is type(value) and bool(seen == value)
    # Anything mutable may have changed inside, so assigning it again counts as a change.
    return type(seen) is type(value) and isinstance(value, IMMUTABLE) and bool(seen == value)


def _unevaluated(answer: object) -> BadType:
    if isinstance(answer, CoroutineType):
        answer.close()
    return BadType(
        "this condition gave a generator or a coroutine, which would always count as true: remove "
        "`yield` and `async`, and put any() or all() around a generator expression"
    )


class Link(Node):
    """A waiter's membership of one group."""

    __slots__ = ("group", "waiter")

    group: Group
    waiter: Event


class Group(Event):
    """The waiters that saw one value of one signal."""

    __slots__ = ("links", "seen", "signal")

    def __init__(self, signal: Signal) -> None:
        self._agenda = None
        self.signal = signal
        self.seen = signal.value
        self.links = Agenda()

    def queue(self) -> None:
        scheduler = self.signal.scheduler
        assert scheduler is not None
        self._due = scheduler.now
        self._rank = self.links.first._rank
        self._ticket = self.links.first._ticket
        scheduler.ready._push(self)

    def _turn(self) -> Event | None:
        link: Link | None = self.links.first
        if link is None:
            self.signal.stale.remove(self)
            return None
        its_turn = link._ticket == self._ticket and link._rank == self._rank
        self.queue()
        return link.waiter._turn() if its_turn else None


class Signal:
    """One value that conditions can watch. It joins the first simulation that watches it."""

    __slots__ = ("fresh", "last_test", "scheduler", "stale", "value")

    def __init__(self, value: object, scheduler: Scheduler | None) -> None:
        self.value: Any = value
        self.scheduler = scheduler
        self.last_test = 0
        self.fresh: Group | None = None  # those who saw the present value
        self.stale: list[Group] = []  # those who saw another, and are queued for their turns

    def read(self, what: object) -> None:
        """Tell the condition under test, if there is one, that it depends on this."""
        if self.scheduler is not None and self.scheduler.open_to == natives.get_ident():
            return
        scheduler = thread.scheduler
        if scheduler is None or scheduler.reads is None:
            return
        if self.scheduler is not scheduler:
            if self.scheduler is not None:
                raise foreign(str(what))
            self.scheduler = scheduler
        if self.last_test != scheduler.tests:
            self.last_test = scheduler.tests
            scheduler.reads.append(self)

    def check_change(self, what: object) -> None:
        """Refuse a change from a condition or from another simulation."""
        owner = self.scheduler
        if owner is not None and owner.open_to == natives.get_ident():
            return
        scheduler = thread.scheduler
        if owner is None:
            if scheduler is not None:
                scheduler.check_change(what)
        elif scheduler is not None or not owner.closing:
            owner.check_change(what)

    def publish(self, value: object) -> None:
        """Take a new value, and wake whoever saw another."""
        group = self.fresh
        if group is not None and group.links.size:
            if _same(self.value, value):
                self.value = value
                return
            self.stale.append(group)
            group.queue()
        self.value = value
        self.fresh = None
        count = len(self.stale)
        for index in range(max(0, count - GROUPS_SEARCHED), count):
            group = self.stale[index]
            if _same(group.seen, value):
                del self.stale[index]
                if group._agenda is not None:
                    group._agenda._remove(group)
                self.fresh = group
                return

    def is_watched(self) -> bool:
        return len(self.stale) > 0 or (self.fresh is not None and self.fresh.links.size > 0)


class Watch:
    """Signals for the attributes of one object that conditions are reading right now.

    An object that nobody watches has none, so its changes cost one test for None.
    """

    __slots__ = ("listener", "signals")

    def __init__(self) -> None:
        self.listener: Any = None  # one who follows the object keeps its watch alive
        self.signals: dict[str, Signal] = {}

    def read(self, owner: object, scheduler: Scheduler, attribute: str, value: object) -> None:
        signal = self.signals.get(attribute)
        if signal is None:
            signal = self.signals[attribute] = Signal(value, scheduler)
        elif not _same(signal.value, value) and isinstance(value, IMMUTABLE):
            signal.publish(value)  # a statistic moves with the clock, unannounced
        signal.read(owner)

    def refresh(self, owner: object) -> Watch | None:
        """Publish what changed. Return the watch to keep: None once nobody is waiting."""
        for attribute, signal in list(self.signals.items()):
            if signal.is_watched():
                signal.publish(getattr(owner, attribute))
            else:
                del self.signals[attribute]
        if self.listener is not None:
            self.listener.changed(owner)
            return self
        return self if self.signals else None


class Condition:
    """One call of `wait_until`."""

    __slots__ = ("expired", "function", "links", "scheduler", "waiter")

    def prepare(self, function: Callable[[], object], waiter: Event, scheduler: Scheduler) -> None:
        self.function = function
        self.waiter = waiter
        self.scheduler = scheduler
        self.links: list[Link] | None = None
        self.expired = False  # its timeout passed while the waiter was suspended

    def evaluate(self, reads: list[Signal]) -> bool:
        """Call the function, noting in `reads` what it depends on."""
        scheduler = self.scheduler
        moving, open_to = scheduler.moving, scheduler.open_to
        scheduler.moving = self.waiter
        scheduler.open_to = 0
        scheduler.reads = reads
        scheduler.tests += 1
        scheduler.alarm = UNREAD
        try:
            answer = self.function()
            if answer is not True and answer is not False and isinstance(answer, UNEVALUATED):
                raise _unevaluated(answer)
            return bool(answer)
        finally:
            scheduler.reads = None
            scheduler.open_to = open_to
            scheduler.moving = moving

    def test(self) -> bool:
        """Whether it holds. If not, the waiter gets another turn when that may have changed."""
        self.forget()
        reads: list[Signal] = []
        if self.evaluate(reads):
            return True
        waiter = self.waiter
        alarm = self.scheduler.alarm
        if alarm < NEVER:
            waiter._due = alarm
            self.scheduler.future._push(waiter)
        elif not reads and alarm != NEVER:
            raise SimulationError(
                "this condition is false and reads nothing that can change, so it would never "
                "hold: keep the state in a Control or a control() attribute, and read it inside "
                "the condition (to wait for a time, use advance)"
            )
        self.links = []
        for signal in reads:
            if signal.fresh is None:
                signal.fresh = Group(signal)
            link = Link.__new__(Link)
            link.group = signal.fresh
            link.waiter = waiter
            link._due = 0.0
            link._rank = waiter._rank
            link._ticket = waiter._ticket
            signal.fresh.links._push(link)
            self.links.append(link)
        return False

    def forget(self) -> None:
        """Stop watching the signals and the clock."""
        if self.links is not None:
            for link in self.links:
                if link._agenda is not None:
                    link._agenda._remove(link)
            self.links = None
        waiter = self.waiter
        if waiter._agenda is not None:
            waiter._agenda._remove(waiter)

    def is_woken(self) -> bool:
        """Whether a change has already earned the waiter another test."""
        if self.waiter._agenda is not None and self.waiter._due <= self.scheduler.now:
            return True
        if self.links is None:
            return False
        for link in self.links:  # noqa: SIM110 (a generator cannot see compiled fields)
            if link.group._agenda is not None:
                return True
        return False

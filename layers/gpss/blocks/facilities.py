# cython: nonecheck=False
"""SEIZE and RELEASE, and what a GPSS file adds to a `Facility`: interrupts and their chains."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import slxpy.extension as kernel

from ..engine.scheduling import Room, RoomFlow, ScanFlow
from ..engine.transactions import Block, Flow, Numbered, Transaction
from ..entities.facilities import Facility
from ..language.problems import Problem
from .outages import Outage

if TYPE_CHECKING:
    from ..translation.operands import Operands

# A claim's `units` says how its transaction came by the facility.
SEIZED, PREEMPTED = 1, 2


class Server(Numbered):
    """A facility. Its `core` has the owner, the statistics and World's delay chain."""

    __slots__ = ("core", "exempt", "hands_over", "outage", "pending", "room", "victims")

    def __init__(self, flow: Flow, number: int, name: str) -> None:
        Numbered.__init__(self, flow, number, name)
        self.core = Facility(name)
        self.core._working.reset(flow.reset_time)  # it has been idle since then
        self.hands_over = flow.dialect.hands_over
        self.room = Room((self,), True)  # where V and H's transactions wait to try again
        self.pending = kernel.Line(self, False)  # World's preempters in interrupt mode
        self.victims: list[kernel.Claim] = []  # the interrupt chain: the last is restored first
        self.outage = Outage(flow.reset_time)
        self.exempt: set[int] = set()  # the numbers of those who may use it while unavailable

    def owner(self) -> Transaction | None:
        holder = self.core._holder
        owner: Any = None if holder is None else holder.puck
        return owner  # type: ignore[no-any-return]

    def delay_chain(self) -> kernel.Line:
        return self.core._line

    def is_open_to(self, asking: Transaction) -> bool:
        return self.core._available or asking.number in self.exempt

    def is_preempted(self) -> bool:
        holder = self.core._holder
        return holder is not None and holder.units == PREEMPTED

    def grant(self, taker: Transaction, how: int) -> None:
        self.core._grant(taker)
        assert self.core._holder is not None
        self.core._holder.units = how
        self.touched()

    def touched(self) -> None:
        self.flow.rescan = True
        if self.rooms is not None:
            self.changed()
        if self.core._watch is not None:
            self.core._changed()

    def evict(self, keeps_claim: bool) -> None:
        """Take it from its owner, who if `keeps_claim` goes on the interrupt chain."""
        claim, owner = self.core._holder, self.owner()
        assert claim is not None
        assert owner is not None
        self.core._holder = None
        self.core._working.set(0, self.flow.scheduler.now)
        if not keeps_claim:
            owner.drop(claim)
        self.core._passed(owner, -1)
        if not keeps_claim:
            return
        at = len(self.victims)
        while at and self.victims[at - 1].puck._priority > owner._priority and self.hands_over:
            at -= 1
        self.victims.insert(at, claim)
        owner.interrupt()

    def give_up(self, giver: Transaction) -> None:
        claim = giver.claim_on(self.core)
        if claim is None:
            owner = self.owner()
            raise Problem(
                f"it cannot give up facility {self.name}, which "
                f"{'nobody' if owner is None else owner} owns: SEIZE or PREEMPT it first"
            )
        giver.drop(claim)
        if claim is self.core._holder:
            self.core._holder = None
            self.core._working.set(0, self.flow.scheduler.now)
            if self.core._watch is not None:
                self.core._passed(giver, -1)
            self.choose_owner()
        else:
            self.victims.remove(claim)
            giver.reinstate()
        if self.exempt:
            self.exempt.discard(giver.number)
        self.touched()

    def choose_owner(self) -> None:
        """It has no owner. First come the pending, then the preempted, then the delayed."""
        taker = self.first_served(self.pending) if self.pending.size else None
        if taker is not None:
            self.grant(taker, PREEMPTED)
            taker.wake()
        elif not (self.victims and self.restore_victim()):
            taker = self.first_served(self.core._line) if self.core._line.size else None
            if taker is not None:
                self.grant(taker, taker.request)
                taker.wake()
            elif self.room.line.size:
                self.invite()

    def invite(self) -> None:
        scan: ScanFlow = self.flow  # type: ignore[assignment]
        if self.core._available:
            scan.mark(self.room)
        elif (waiter := self.first_served(self.room.line)) is not None:
            self.room.offer(waiter)

    def first_served(self, line: kernel.Line) -> Transaction | None:
        first: Any = line.first
        if first is not None and not self.core._available:
            first = None
            for waiter in line.in_order() if self.exempt else ():
                if waiter.number in self.exempt:
                    return waiter  # type: ignore[no-any-return]
        return first  # type: ignore[no-any-return]

    def restore_victim(self) -> bool:
        for at in range(len(self.victims) - 1, -1, -1):
            claim: kernel.Claim = self.victims[at]
            victim: Any = claim.puck
            if self.is_open_to(victim):
                self.core._holder = self.victims.pop(at)
                self.core._working.set(1, self.flow.scheduler.now)
                self.core._passed(victim, 1)
                victim.reinstate()
                return True
        return False

    def set_available(self, available: bool) -> None:
        now = self.flow.scheduler.now
        self.core._available = available
        self.outage.switch(available, now, self.core._working.area(now))

    def waiters(self) -> list[Transaction]:
        """Those who were refused it and still wait."""
        found = [*self.pending.in_order(), *self.core._line.in_order(), *self.room.line.in_order()]
        for room in () if self.hands_over or self.rooms is None else self.rooms:
            if room.key[0].verb == "PREEMPT":
                found += room.line.in_order()
        return found

    def line_changed(self) -> None:
        pass

    def describe_wait(self, waiter: Transaction) -> str:
        return self.core.describe_wait(waiter)

    def awaited(self, waiter: Transaction) -> list[Facility]:
        return [self.core]

    def read(self, code: str) -> float:
        if code == "F":
            return self.core._holder is not None
        if code == "FI":
            return self.is_preempted()
        if code == "FV":
            return self.core._available
        if code == "FS":
            return self.core._available and self.core._holder is None
        if code == "FC":
            return self.core._entries
        return 1000 * self.core.utilization if code == "FR" else self.core.mean_time

    def reset(self) -> None:
        self.core.clear()
        self.outage.reset(self.flow.scheduler.now)

    def clear(self) -> None:
        self.core._holder = None
        self.core._working.set(0, self.flow.scheduler.now)
        self.set_available(True)
        self.core._changed()
        self.victims.clear()
        self.exempt.clear()
        self.room = Room((self,), True)

    def saved(self) -> Any:
        core = self.core
        claims = [] if core._holder is None else [core._holder]
        return [
            [core._available, core._entries, core._working.saved(), self.outage.saved()],
            [[claim.puck, claim.units] for claim in (*self.victims, *claims)],
            bool(claims),
            [[waiter, waiter.request] for waiter in core._line.in_order()],
            self.pending.in_order(),
            self.room.saved(),
            sorted(self.exempt),
        ]

    def load(self, saved: Any) -> None:
        figures, claims, is_owned, delayed, pending, retrying, exempt = saved
        self.core._available, self.core._entries = figures[:2]
        self.core._working.load(figures[2])
        self.outage.load(figures[3])
        self.victims = [claimant.claim(self.core, how) for claimant, how in claims]
        self.core._holder = self.victims.pop() if is_owned else None
        for waiter, how in delayed:
            waiter.join(self.core._line, None)
            waiter.request = how
        for waiter in pending:
            waiter.join_at(self.pending, 0.0, False)
        self.room.load(retrying)
        self.exempt = set(exempt)

    def figures(self) -> dict[str, Any]:
        owner, now = self.owner(), self.flow.scheduler.now
        return {
            **self.core.report(),
            "waiting": len(self.waiters()),
            "owner": None if owner is None else owner.number,
            "preempted": self.is_preempted(),
            "pending": self.pending.size,
            "interrupted": len(self.victims),
            **self.outage.figures(now, self.core._working.area(now)),
        }


class Seize(Block):
    __slots__ = ("chosen", "facility")

    chosen: Server  # by `admit`, for `act` or `refuse`

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.facility = operands.entity("A", "facility")
        self.may_refuse = True

    def admit(self, moving: Transaction) -> Block | None:
        self.chosen = server = self.facility.find(moving)
        if server.core._holder is None and server.is_open_to(moving):
            return self
        if self.flow.recording:
            self.flow.note(server)
        return None

    def refuse(self, moving: Transaction) -> None:
        if self.chosen.hands_over:
            moving.join(self.chosen.delay_chain(), None)
            moving.request = SEIZED
            moving.claiming = True
        else:
            flow: RoomFlow = self.flow  # type: ignore[assignment]
            flow.wait_in(self.chosen.room, moving)

    def act(self, moving: Transaction) -> bool:
        self.chosen.grant(moving, SEIZED)
        return True


class Release(Block):
    __slots__ = ("facility",)

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.facility = operands.entity("A", "facility")

    def act(self, moving: Transaction) -> bool:
        server: Server = self.facility.find(moving)
        server.give_up(moving)
        return True

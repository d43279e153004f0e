"""PREEMPT, RETURN, FUNAVAIL and FAVAIL: taking a facility from its owner."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine.holders import Parameter
from ..engine.transactions import Block, Transaction
from ..engine.values import Reference
from ..language.problems import Problem
from .facilities import PREEMPTED, Server

if TYPE_CHECKING:
    from ..translation.operands import Operands


def _unseat(
    server: Server, removes: bool, destination: Block | None, remainder: Parameter | None
) -> None:
    """Take a facility from its owner, and perhaps send that elsewhere."""
    owner = server.owner()
    assert owner is not None
    if remainder is not None:
        remainder.store(owner, owner.time_left())
    server.evict(not removes)
    if destination is not None and not owner.done:
        owner.divert(destination)


def _block(reference: Reference | None, moving: Transaction) -> Block | None:
    return None if reference is None else reference.find(moving)


class Preempt(Block):
    chosen: Server  # by `admit`, for `act` or `refuse`

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.facility = operands.entity("A", "facility")
        self.by_priority = operands.word("B", "PR") is not None
        self.destination = operands.optional_block("C")
        self.remainder = operands.optional_parameter("D")
        self.removes = operands.word("E", "RE") is not None
        if self.removes and self.destination is None:
            raise Problem("with RE the owner loses the facility for good: give its block as C")
        self.may_refuse = True

    def admit(self, moving: Transaction) -> Block | None:
        self.chosen = self.facility.find(moving)
        owner = self.chosen.owner()
        if owner is moving:
            raise Problem(f"it owns facility {self.chosen.name} already: give that up first")
        if owner is None:
            wins = True
        elif self.by_priority:
            wins = moving._priority > owner._priority
        else:
            wins = not self.chosen.is_preempted()
        if wins and self.chosen.is_open_to(moving):
            return self
        self.flow.note(self.chosen)
        return None

    def refuse(self, moving: Transaction) -> None:
        server = self.chosen
        if not server.hands_over:
            # A room is tried by its first member, who has the highest priority.
            self.flow.reads = [server, None if server.core.available else moving]
            self.flow.await_change(moving)
            return
        if self.by_priority:
            moving.join(server.delay_chain(), None)
        else:
            moving.join_at(server.pending, 0.0, False)
        moving.request = PREEMPTED
        moving.claiming = True

    def act(self, moving: Transaction) -> bool:
        if self.chosen.owner() is not None:
            _unseat(self.chosen, self.removes, _block(self.destination, moving), self.remainder)
        self.chosen.grant(moving, PREEMPTED)
        return True


class Return(Block):
    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.facility = operands.entity("A", "facility")

    def act(self, moving: Transaction) -> bool:
        server: Server = self.facility.find(moving)
        claim = moving.claim_on(server.core)
        if claim is not None and claim.units != PREEMPTED and not server.hands_over:
            raise Problem(f"it came by facility {server.name} with SEIZE: give it up with RELEASE")
        server.give_up(moving)
        return True


class Funavail(Block):
    """B to D govern the owner, E and F the preempted, and G and H those who wait."""

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.facilities = operands.entities("A", "facility")
        self.fates = [operands.word(letter, "RE", "CO") for letter in "BEG"]
        self.destinations = [operands.optional_block(letter) for letter in "CFH"]
        self.remainder = operands.optional_parameter("D")
        if self.fates[0] == "RE" and self.destinations[0] is None:
            raise Problem("with RE the owner loses the facility for good: give its block as C")
        if (self.fates[2] == "RE") != (self.destinations[2] is not None):
            raise Problem("those who wait can be sent away only with RE as G and a block as H")

    def act(self, moving: Transaction) -> bool:
        for facility in self.facilities:
            server: Server = facility.find(moving)
            if server.core.available:
                server.set_available(False)
                blocks = [_block(reference, moving) for reference in self.destinations]
                victims = server.victims[::-1]
                self._treat_owner(server, self.fates[0], blocks[0])
                self._treat_victims(server, victims, self.fates[1], blocks[1])
                for waiter in server.waiters():
                    if self.fates[2] == "CO":
                        server.exempt.add(waiter.number)
                    elif blocks[2] is not None:
                        waiter.divert(blocks[2])
                if server.owner() is None:
                    server.choose_owner()
                server.touched()
        return True

    def _treat_owner(self, server: Server, fate: str | None, destination: Block | None) -> None:
        owner = server.owner()
        if owner is not None and fate != "CO":
            _unseat(server, fate == "RE", destination, self.remainder)
        elif owner is not None and destination is not None and not owner.done:
            if self.remainder is not None:
                self.remainder.store(owner, owner.time_left())
            owner.divert(destination)

    def _treat_victims(
        self, server: Server, claims: list[Any], fate: str | None, destination: Block | None
    ) -> None:
        for claim in claims:
            if fate == "CO":
                server.exempt.add(claim.puck.number)
            elif fate == "RE":
                server.victims.remove(claim)
                claim.puck.drop(claim)
                claim.puck.reinstate()
            if destination is not None and not claim.puck.done:
                claim.puck.divert(destination)


class Favail(Block):
    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.facilities = operands.entities("A", "facility")

    def act(self, moving: Transaction) -> bool:
        for facility in self.facilities:
            server: Server = facility.find(moving)
            if not server.core.available:
                server.set_available(True)
                server.exempt.clear()
                if server.owner() is None:
                    server.choose_owner()
                server.touched()
        return True

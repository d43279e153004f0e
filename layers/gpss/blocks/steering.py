"""Blocks that steer the model itself: BUFFER, EXECUTE, CHANGE, DISPLACE, TRACE and UNTRACE."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine.functions import descend
from ..engine.transactions import Block, Transaction
from ..language.problems import Problem

if TYPE_CHECKING:
    from ..translation.operands import Operands


class Buffer(Block):
    def act(self, moving: Transaction) -> bool:
        self.flow.give_way(moving)
        return False


class Proxy(Block):
    """Keeps its own place and counts, and does what `inner` does. That may be changed."""

    def __init__(self, operands: Operands, inner: Block | None = None) -> None:
        super().__init__(operands)
        self.inner = inner or self
        self.may_refuse = True

    def become(self, other: Block) -> None:
        if other.verb == "GENERATE":
            raise Problem("only a GENERATE can be made into a GENERATE: name another block")
        self.inner = other.inner if type(other) is Proxy else other
        self.verb, self.place = other.verb, other.place
        for room in list(getattr(self.flow, "rooms", {}).values()):
            if room.key[0] is self:
                for waiter in room.line.in_order():
                    self.flow.recall(waiter)

    def admit(self, moving: Transaction) -> Block | None:
        return self if self.inner.admit(moving) is not None else None

    def refuse(self, moving: Transaction) -> None:
        self.inner.refuse(moving)

    def act(self, moving: Transaction) -> bool:
        return self.inner.act(moving)


class Execute(Proxy):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands)
        self.target = operands.entity("A", "block")
        operands.route.goes_anywhere = True

    def admit(self, moving: Transaction) -> Block | None:
        self.inner = self.target.find(moving)
        if self.inner.verb == "GENERATE":
            raise Problem("a GENERATE cannot be executed: use SPLIT to make a transaction")
        descend(self.flow, repr(self))
        admitting = super().admit(moving)
        self.flow.depth -= 1
        return admitting


class Change(Block):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands)
        self.changing, self.pattern = operands.entity("A", "block"), operands.entity("B", "block")
        operands.route.goes_anywhere = True

    def act(self, moving: Transaction) -> bool:
        changing: Any = self.changing.find(moving)
        if type(changing) is not Proxy:
            raise Problem("a GENERATE cannot be changed while the model runs: name another block")
        changing.become(self.pattern.find(moving))
        return True


class Displace(Block):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands)
        self.subject = operands.number("A")
        self.destination = operands.block("B")
        self.remainder = operands.optional_parameter("C")
        self.otherwise = operands.optional_block("D")
        if self.flow.by_number is None:
            self.flow.by_number = {}

    def act(self, moving: Transaction) -> bool:
        subject = (self.flow.by_number or {}).get(self.subject.integer(moving))
        if subject is None or subject.block is None:  # one that is not born yet is not there
            if self.otherwise is not None:
                moving.next = self.otherwise.find(moving)
            return True
        if self.remainder is not None:
            self.remainder.store(subject, subject.time_left())
        subject.divert(self.destination.find(moving))
        self.flow.rescan = True
        return True


class Trace(Block):
    """UNTRACE too."""

    def __init__(self, operands: Operands) -> None:
        super().__init__(operands)
        self.supervisor = operands.machine.supervisor

    def act(self, moving: Transaction) -> bool:
        was_traced, moving.traced = moving.traced, self.verb == "TRACE"
        if moving.traced and not was_traced:
            self.supervisor.watch_every_block()
            self.supervisor.after_entry(moving)
        return True


class Beyond(Block):
    """What follows the last block."""

    def admit(self, moving: Transaction) -> Block | None:
        raise Problem("no block follows this one: end the segment with TERMINATE or TRANSFER")

"""SPLIT, ASSEMBLE, GATHER, MATCH and ADOPT: the blocks of assembly sets."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import slxpy.extension as kernel

from ..engine.transactions import Block, Transaction
from ..engine.values import Reference, Value
from ..language.problems import Problem

if TYPE_CHECKING:
    from ..translation.operands import Operands


class Split(Block):
    __slots__ = ("count", "destination", "serial")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.count = operands.number("A")
        self.destination = operands.optional_block("B")
        self.serial = operands.optional_parameter("C")
        operands.parameter_declarations("D")

    def act(self, moving: Transaction) -> bool:
        flow, block = self.flow, moving.block
        assert block is not None
        count = self.count.integer(moving)
        if not 0 <= count <= flow.most_live:
            raise Problem(f"cannot make {count} copies: ask for 0 to {flow.most_live:,}")
        family = moving.relatives()
        if self.serial is not None:
            self.serial.add(moving, 1.0)
        for index in range(1, count + 1):
            copy = flow.blank()
            copy.begin(flow, moving._priority, moving.next)
            copy.block = block
            block.current += 1
            copy.mark = moving.mark
            copy.traced = moving.traced
            copy.family = family
            family.size += 1
            if moving.parameters is not None:
                copy.parameters = moving.parameters[:]
            if self.serial is not None:
                self.serial.add(copy, index)
            if self.destination is not None:
                copy.next = self.destination.find(copy)
            copy.wake()
            if flow.scheduler.listener is not None:
                counts = flow.dialect.split_counts_copies
                flow.scheduler.listener.entered(copy, block.number, counts)
        if flow.dialect.split_counts_copies:
            block.total += count
        return True


class Adopt(Block):
    __slots__ = ("family",)

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.family = operands.number("A")

    def act(self, moving: Transaction) -> bool:
        number = self.family.integer(moving)
        if number < 1:
            raise Problem(f"there is no assembly set {number}: numbers begin at 1")
        moving.disown()
        moving.family = self.flow.family(number)
        moving.family.size += 1
        return True


class Meeting:
    """The members of one set who wait in one block. `meetings` has it while there are any."""

    __slots__ = ("key", "line", "meetings", "needed")

    def __init__(self, meetings: Meetings, key: tuple[Block, int], needed: int) -> None:
        self.meetings = meetings
        self.key = key
        self.needed = needed
        self.line = kernel.Line(self, False)
        meetings[key] = self

    def free_first(self) -> None:
        waiter: Transaction = self.line.first
        waiter.wake()
        waiter.freeze()
        waiter.flow.rescan = True
        self.line_changed()

    def saved(self) -> list[Any]:
        return [*self.key, self.needed, self.line.in_order()]

    def load(self, members: list[Transaction]) -> None:
        for member in members:
            member.join_at(self.line, 0.0, False)

    def line_changed(self) -> None:
        if not self.line.size:
            self.meetings.pop(self.key, None)

    def describe_wait(self, waiter: Transaction) -> str:
        return f"others of its assembly set in {self.key[0]}"


Meetings = dict[tuple[Block, int], Meeting]


def _key(block: Block | None, member: Transaction) -> tuple[Block, int]:
    assert block is not None
    return block, member.number if member.family is None else member.family.number


class Gather(Block):
    """ASSEMBLE too, where only the first to come lives on."""

    __slots__ = ("count", "destroys", "meetings")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.count = operands.number("A")
        self.destroys = operands.verb == "ASSEMBLE"
        self.meetings: Meetings = operands.meetings

    def act(self, moving: Transaction) -> bool:
        key = _key(moving.block, moving)
        meeting = self.meetings.get(key)
        if meeting is None:
            count = self.count.integer(moving)
            if count < 1:
                raise Problem(f"cannot wait for {count} transactions: give 1 or more")
            if count == 1:
                return True
            meeting = Meeting(self.meetings, key, count)
        if self.destroys and meeting.line.size:
            moving.destroy()
        else:
            moving.join_at(meeting.line, 0.0, False)
        meeting.needed -= 1
        while meeting.needed == 0 and meeting.line.size:
            meeting.free_first()
        return False


class Match(Block):
    __slots__ = ("conjugate", "meetings")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.conjugate = operands.entity("A", "block")
        self.meetings: Meetings = operands.meetings

    def act(self, moving: Transaction) -> bool:
        conjugate: Block = self.conjugate.find(moving)
        if conjugate.verb != "MATCH":
            raise Problem(f"{conjugate} is no MATCH: name the MATCH block that pairs with this")
        meeting = self.meetings.get(_key(conjugate, moving))
        if meeting is not None:
            meeting.free_first()
            return True
        key = _key(moving.block, moving)
        meeting = self.meetings[key] if key in self.meetings else Meeting(self.meetings, key, 0)
        moving.join_at(meeting.line, 0.0, False)
        return False


class Matching(Value):
    """MB, and GATE M: whether a member of the mover's set waits for others in a block."""

    __slots__ = ("block", "meetings")

    def __init__(self, block: Reference, meetings: Meetings) -> None:
        Value.__init__(self, True, False)
        self.block = block
        self.meetings = meetings

    def number(self, moving: Transaction | None) -> float:
        if moving is None:
            raise Problem("MB belongs to a transaction, and none is moving: use it in a block")
        key = _key(self.block.find(moving), moving)
        moving.flow.note(key[0])
        moving.flow.note(key[1])
        return 1.0 if key in self.meetings else 0.0

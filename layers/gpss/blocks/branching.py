"""TEST, GATE, LOGIC, LOOP and TRANSFER: what decides where a transaction goes, and when."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine.functions import Stream
from ..engine.transactions import Block, Flow, Numbered, Transaction
from ..engine.values import Reference
from ..entities.switches import LogicSwitch
from ..language.problems import Problem

if TYPE_CHECKING:
    from ..translation.operands import Operands


class Test(Block):
    """GATE too. With no other exit it refuses until its condition holds."""

    __slots__ = ("condition", "otherwise")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        if operands.verb == "GATE":
            self.condition = operands.state("A")
            self.otherwise = operands.optional_block("B")
        else:
            self.condition = operands.comparison("A", "B")
            self.otherwise = operands.optional_block("C")
        self.may_refuse = self.otherwise is None

    def admit(self, moving: Transaction) -> Block | None:
        if self.otherwise is not None:
            return self
        flow = self.flow
        within_choice = flow.recording
        if not within_choice:
            flow.reads.clear()
            flow.recording = True
        holds = self.condition.number(moving) != 0
        flow.recording = within_choice
        return self if holds else None

    def act(self, moving: Transaction) -> bool:
        if self.otherwise is not None and self.condition.number(moving) == 0:
            moving.next = self.otherwise.find(moving)
        return True


class Switch(Numbered):
    __slots__ = ("core", "is_set")

    def __init__(self, flow: Flow, number: int, name: str) -> None:
        Numbered.__init__(self, flow, number, name)
        self.core = LogicSwitch(name)
        self.is_set = False

    def turn(self, is_set: bool) -> None:
        self.flow.rescan = True
        if is_set != self.is_set:
            self.is_set = is_set
            self.core.is_set = is_set
            self.changed()

    def read(self, code: str) -> float:
        return self.is_set

    def clear(self) -> None:
        self.turn(False)

    def figures(self) -> dict[str, Any]:
        return self.core.report()


class Logic(Block):
    __slots__ = ("operator", "switch")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.operator = operands.operator
        self.switch = operands.entity("A", "switch")

    def act(self, moving: Transaction) -> bool:
        switch: Switch = self.switch.find(moving)
        switch.turn(not switch.is_set if self.operator == "I" else self.operator == "S")
        return True


class Loop(Block):
    __slots__ = ("again", "counter")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.counter = operands.parameter("A")
        self.again = operands.block("B")

    def act(self, moving: Transaction) -> bool:
        slot = self.counter.slot(moving)
        if slot.peek(moving) is None:
            raise Problem(f"{moving} has no parameter {slot.name} to count down: ASSIGN it first")
        if self.counter.add(moving, -1.0) > 0:
            moving.next = self.again.find(moving)
        return True


class Jump(Block):
    """TRANSFER to one block, given outright or computed (FN, P), or as a subroutine (SBR)."""

    __slots__ = ("destination", "link")

    def __init__(self, operands: Operands, destination: Reference) -> None:
        Block.__init__(self, operands)
        self.destination = destination
        self.link = operands.parameter("C") if operands.text("A").upper() == "SBR" else None

    def act(self, moving: Transaction) -> bool:
        if self.link is not None and moving.block is not None:
            self.link.store(moving, float(moving.block.number))
        moving.next = self.destination.find(moving)
        return True


class Fork(Block):
    """TRANSFER to B or else C. A block left out is the next one."""

    __slots__ = ("first", "second", "stream")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.first = operands.optional_block("B")
        self.second = operands.optional_block("C")
        self.stream = operands.first_stream()
        if self.first is None and self.second is None:
            raise Problem(
                "this TRANSFER names no block: give B or C, or to jump, write TRANSFER ,LABEL"
            )
        operands.route.falls_through = self.first is None or self.second is None

    def find(self, reference: Reference | None, moving: Transaction) -> Block:
        block: Block = moving.next if reference is None else reference.find(moving)
        return block


class Chance(Fork):
    __slots__ = ("per_thousand", "share")

    def __init__(self, operands: Operands) -> None:
        Fork.__init__(self, operands)
        self.share, self.per_thousand = operands.share("A")

    def act(self, moving: Transaction) -> bool:
        share = self.share.number(moving)
        if self.per_thousand or share > 1:
            share /= 1000
        if not 0 <= share <= 1:
            raise Problem(f"a chance of {share:g}: give a fraction, or parts per thousand")
        stream: Stream = self.stream.find(moving)
        taken = self.second if stream.generator.chance(share) else self.first
        moving.next = self.find(taken, moving)
        return True


class Simultaneous(Fork):
    __slots__ = ()

    def act(self, moving: Transaction) -> bool:
        moving.next = self.find(self.second if moving.delayed else self.first, moving)
        moving.delayed = False
        return True


class Pick(Fork):
    __slots__ = ()

    def act(self, moving: Transaction) -> bool:
        low, high = self.find(self.first, moving).number, self.find(self.second, moving).number
        if high < low:
            raise Problem("PICK's block C comes before its block B: swap them")
        stream: Stream = self.stream.find(moving)
        either = self.first or self.second
        assert either is not None
        moving.next = either.registry.get(low + stream.generator.below(high - low + 1), None)
        return True


class Choice(Block):
    """What a transaction in a TRANSFER BOTH or ALL tries next: the first of these to admit it."""

    __slots__ = ("candidates",)

    def __init__(self, transfer: Block, candidates: list[Block]) -> None:
        Numbered.__init__(self, transfer.flow, transfer.number, transfer.name)
        self.verb, self.place = transfer.verb, transfer.place
        self.candidates = candidates
        self.may_refuse = True

    def admit(self, moving: Transaction) -> Block | None:
        self.flow.reads.clear()
        self.flow.recording = True
        admitting: Block | None = None
        for candidate in self.candidates:
            admitting = candidate.admit(moving)
            if admitting is not None:
                break
        self.flow.recording = False
        return admitting

    def __repr__(self) -> str:
        return f"one of the exits of {Block.__repr__(self)}"


class FirstFree(Fork):
    """BOTH, or with a `step`, ALL."""

    __slots__ = ("choices", "step")

    def __init__(self, operands: Operands, tries_all: bool) -> None:
        Fork.__init__(self, operands)
        self.step = operands.number("D", 1) if tries_all else None
        self.choices: dict[tuple[int, int, int], Choice] = {}

    def act(self, moving: Transaction) -> bool:
        first = self.find(self.first, moving)
        alone = self.step is not None and self.second is None
        last = first if alone else self.find(self.second, moving)
        step = 0 if self.step is None else self.step.integer(moving)
        key = (first.number, last.number, step)
        choice = self.choices.get(key)
        if choice is None:
            candidates = [first, last] if self.step is None else self.series(first, last, step)
            self.choices[key] = choice = Choice(self, candidates)
        moving.next = choice
        return True

    def series(self, first: Block, last: Block, step: int) -> list[Block]:
        if step < 1 or last.number < first.number:
            raise Problem("ALL tries B, B+D and so on up to C: put C after B, and make D 1 or more")
        either = self.first or self.second
        assert either is not None
        numbers = range(first.number, last.number + 1, step)
        return [either.registry.get(number, None) for number in numbers]


def transfer(operands: Operands) -> Block:
    """The block for one of TRANSFER's nine modes."""
    mode = operands.text("A").upper()
    if mode in ("BOTH", "ALL"):
        operands.route.goes_anywhere |= mode == "ALL"
        return FirstFree(operands, mode == "ALL")
    if mode == "SIM":
        return Simultaneous(operands)
    if mode == "PICK":
        operands.route.goes_anywhere = True
        return Pick(operands)
    if mode in ("", "SBR", "FN", "P", "PH", "PF", "PB", "PL"):
        operands.route.falls_through = False
        computed = mode not in ("", "SBR")
        return Jump(
            operands, operands.block_by(mode, "B", "C") if computed else operands.block("B")
        )
    return Chance(operands)

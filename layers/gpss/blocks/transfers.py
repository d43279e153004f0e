"""TRANSFER, in its nine modes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..engine.functions import Stream
from ..engine.transactions import Block, Numbered, Transaction
from ..engine.values import Reference
from ..language.problems import Problem

if TYPE_CHECKING:
    from ..translation.operands import Operands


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
        either = self.second if self.first is None else self.first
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

    def numbers(self) -> list[int]:
        return [self.number, *[candidate.number for candidate in self.candidates]]

    def __repr__(self) -> str:
        return f"one of the exits of {Block.__repr__(self)}"


class FirstFree(Fork):
    """BOTH, or with a `step`, ALL."""

    __slots__ = ("choices", "step")

    def __init__(self, operands: Operands, tries_all: bool) -> None:
        Fork.__init__(self, operands)
        self.step = operands.number("D", 1) if tries_all else None
        self.choices: dict[tuple[object, ...], Choice] = {}

    def act(self, moving: Transaction) -> bool:
        first = self.find(self.first, moving)
        alone = self.step is not None and self.second is None
        last = first if alone else self.find(self.second, moving)
        step = 0 if self.step is None else self.step.integer(moving)
        key = (first.number, last.number, step)
        choice = self.choices.get(key)
        if choice is None:
            candidates = [first, last] if self.step is None else self.series(first, last, step)
            self.choices[key] = choice = self.choice_of(candidates)
        moving.next = choice
        return True

    def choice_of(self, candidates: list[Block]) -> Choice:
        """The one for these blocks, so that restored transactions share a room with new ones."""
        return self.choices.setdefault(tuple(candidates), Choice(self, candidates))

    def series(self, first: Block, last: Block, step: int) -> list[Block]:
        if step < 1 or last.number < first.number:
            raise Problem("ALL tries B, B+D and so on up to C: put C after B, and make D 1 or more")
        either = self.second if self.first is None else self.first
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

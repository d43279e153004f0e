"""GPDS's LOCATE and USING, by which one transaction looks at another."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..engine.transactions import Block, Transaction
from ..language.problems import Problem
from ..language.verbs import keyword
from .steering import Beyond
from .transfers import Choice

if TYPE_CHECKING:
    from ..translation.operands import Operands

_HOLDERS = ("P", "PH", "PF", "PB", "PL", "X", "XH", "XF", "XB", "XL")


class _Enquiry(Block):
    """A is the other's number. `letters` are of the holder's class and number, and the exit."""

    def __init__(self, operands: Operands, letters: str) -> None:
        super().__init__(operands)
        self.subject = operands.number("A")
        code = keyword(operands.text(letters[0]))
        if code not in _HOLDERS:
            raise Problem(
                f"operand {letters[0]} of {self.verb} is P or X, and {letters[1]} is the number "
                f"of that parameter or savevalue: write, say, {self.verb} X1,"
                f"{'2,' * (self.verb == 'USING')}P,5"
            )
        self.holder = operands.reading(code, operands.entity(letters[1], operands.class_of(code)))
        self.otherwise = operands.optional_block(letters[2])
        if self.flow.by_number is None:
            self.flow.by_number = {}

    def answer(self, subject: Transaction, moving: Transaction) -> float:
        raise NotImplementedError

    def act(self, moving: Transaction) -> bool:
        subject = (self.flow.by_number or {}).get(self.subject.integer(moving))
        if subject is not None and subject.block is not None:  # one not yet born is not there
            self.holder.store(moving, self.answer(subject, moving))
        elif self.otherwise is None:
            self.holder.store(moving, 0.0)
        else:
            moving.next = self.otherwise.find(moving)
        return True


class Locate(_Enquiry):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands, "BCD")

    def answer(self, subject: Transaction, moving: Transaction) -> float:
        block = subject.next
        if isinstance(block, Choice):
            return float(block.numbers()[1])  # the first that it will try
        return float(block.number + isinstance(block, Beyond))


class Using(_Enquiry):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands, "CDE")
        self.parameter = operands.slot("B")

    def answer(self, subject: Transaction, moving: Transaction) -> float:
        return float(self.parameter.find(moving).get(subject))

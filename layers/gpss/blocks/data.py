"""Blocks that set values: ASSIGN, SAVEVALUE, MSAVEVALUE, BLET, INDEX, MARK and PRIORITY."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..engine import holders, values
from ..engine.holders import Matrix, Savevalue
from ..engine.transactions import Block, Transaction

if TYPE_CHECKING:
    from ..translation.operands import Operands


class Assign(Block):
    """`sign` is 1 or -1 to add or subtract, and 0 to replace."""

    __slots__ = ("amount", "parameters", "sign")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.sign = operands.sign("A")
        kind = operands.type_letter("P", "CD")
        self.parameters = operands.parameters("A", kind)
        self.amount = operands.times_function(operands.kept("B"), "C")

    def act(self, moving: Transaction) -> bool:
        if self.sign:
            change = self.sign * self.amount.number(moving)
            for parameter in self.parameters:
                parameter.add(moving, change)
        else:
            value = self.amount.value(moving)
            for parameter in self.parameters:
                parameter.store(moving, value)
        return True


class Save(Block):
    __slots__ = ("amount", "savevalues", "sign")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.sign = operands.sign("A")
        self.savevalues = operands.entities("A", "savevalue", operands.type_letter("X", "C"))
        self.amount = operands.kept("B")

    def act(self, moving: Transaction) -> bool:
        value = self.amount.value(moving)
        for reference in self.savevalues:
            savevalue: Savevalue = reference.find(moving)
            if self.sign:
                savevalue.put(
                    values.as_number(savevalue.held) + self.sign * values.as_number(value)
                )
            else:
                savevalue.put(value)
        return True


class SaveInMatrix(Block):
    __slots__ = ("amount", "cells", "matrices", "sign")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.sign = operands.sign("A")
        self.matrices = operands.entities("A", "matrix", operands.type_letter("M", "E"))
        self.cells = operands.cells("B", "C")
        self.amount = operands.kept("D")

    def act(self, moving: Transaction) -> bool:
        value = self.amount.value(moving)
        for reference in self.matrices:
            matrix: Matrix = reference.find(moving)
            for indices in self.cells:
                offset = matrix.offset(indices, moving)
                if self.sign:
                    matrix.put(
                        offset,
                        values.as_number(matrix.cells[offset])
                        + self.sign * values.as_number(value),
                    )
                else:
                    matrix.put(offset, value)
        return True


class Let(Block):
    """BLET, and the blocks that are one fixed assignment: INDEX, and MARK with a parameter."""

    __slots__ = ("amount", "holder")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        if operands.verb == "INDEX":
            self.holder, self.amount = operands.indexing("A", "B")
        elif operands.verb == "MARK":
            self.holder, self.amount = operands.parameter("A"), operands.clock()
        else:
            self.holder, self.amount = operands.assignment("A")

    def act(self, moving: Transaction) -> bool:
        self.holder.store(moving, self.amount.value(moving))
        return True


class Mark(Block):
    __slots__ = ()

    def act(self, moving: Transaction) -> bool:
        moving.mark = self.flow.scheduler.now
        return True


def mark(operands: Operands) -> Block:
    return Let(operands) if operands.text("A") else Mark(operands)


class Priority(Block):
    __slots__ = ("gives_way", "priority")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.priority = operands.number("A")
        self.gives_way = operands.word("B", "BU", "BUFFER", "YIELD") is not None

    def act(self, moving: Transaction) -> bool:
        moving.requeue(holders.as_priority(self.flow, self.priority.number(moving)))
        if self.gives_way:
            self.flow.give_way(moving)
        return not self.gives_way

"""COUNT and SELECT, which look through a range of entities."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..engine.transactions import Block, Transaction
from ..engine.values import Symbol, Value, holds
from ..language.problems import Problem

if TYPE_CHECKING:
    from ..translation.operands import Operands

WIDEST_RANGE = 100_000


class Count(Block):
    """`attribute` is read of the entity whose number is in `cursor`."""

    def __init__(self, operands: Operands) -> None:
        super().__init__(operands)
        self.result = operands.parameter("A")
        self.operator = operands.operator
        self.relation = operands.relation()
        self.cursor = Symbol("", None, True)
        self.attribute, kind = operands.attribute_of(self.cursor, "E")
        self.low, self.high = operands.entity_number("B", kind), operands.entity_number("C", kind)
        self.comparand: Value | None = None if self.relation is None else operands.number("D")

    def readings(self, moving: Transaction) -> Iterator[tuple[int, float]]:
        low, high = self.low.integer(moving), self.high.integer(moving)
        if not 0 <= high - low < WIDEST_RANGE:
            raise Problem(
                f"cannot look through entities {low} to {high}: B must not be above C, "
                f"nor {WIDEST_RANGE:,} below it"
            )
        for number in range(low, high + 1):
            self.cursor.held = float(number)
            yield number, self.attribute.number(moving)

    def matches(self, moving: Transaction) -> Iterator[int]:
        if self.comparand is None or self.relation is None:
            return (number for number, reading in self.readings(moving) if reading)
        relation, comparand = self.relation, self.comparand.number(moving)
        return (n for n, reading in self.readings(moving) if holds(relation, reading, comparand))

    def act(self, moving: Transaction) -> bool:
        self.result.store(moving, float(sum(1 for _ in self.matches(moving))))
        return True


class Select(Count):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands)
        self.otherwise = operands.optional_block("F")

    def act(self, moving: Transaction) -> bool:
        if self.operator in ("MIN", "MAX"):
            best = min if self.operator == "MIN" else max
            found = best(self.readings(moving), key=lambda pair: pair[1])[0]
        else:
            found = next(self.matches(moving), 0)
        self.result.store(moving, float(found))
        if not found and self.otherwise is not None:
            moving.next = self.otherwise.find(moving)
        return True

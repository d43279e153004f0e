"""LINK and UNLINK."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from ..engine import values
from ..engine.transactions import Block, Flow, Numbered, Transaction
from ..engine.values import Value
from ..entities.chains import UserChain
from ..language.problems import Problem
from .storages import read_statistic

if TYPE_CHECKING:
    from ..translation.operands import Operands

ALL = 2**53


class Chain(Numbered):
    """A user chain, with its link indicator."""

    __slots__ = ("core", "indicator")

    def __init__(self, flow: Flow, number: int, name: str) -> None:
        Numbered.__init__(self, flow, number, name)
        self.core = UserChain(name)
        self.core._content.reset(flow.reset_time)
        self.indicator = False

    def read(self, code: str) -> float:
        return self.core._content.value if code == "CH" else read_statistic(self.core, code)

    def reset(self) -> None:
        self.core.clear()

    def clear(self) -> None:
        self.indicator = False

    def saved(self) -> Any:
        members = [[member, member.due()] for member in self.core._line.in_order()]
        return [self.core._saved(), self.indicator, members]

    def load(self, saved: Any) -> None:
        contents, self.indicator, members = saved
        self.core._load(contents)
        for member, key in members:
            member.join_at(self.core._line, key, False)

    def figures(self) -> dict[str, Any]:
        return self.core.report()


def how_many(count: Value | None, moving: Transaction) -> int:
    """A count that may be ALL, which is None."""
    most = ALL if count is None else count.integer(moving)
    if most < 0:
        raise Problem(f"the count is {most}: give 0 or more, or ALL")
    return most


def falls_short(flow: Flow, found: int, most: int) -> bool:
    """Whether to take the other exit."""
    return found == 0 or (found < most < ALL and flow.dialect.short_unlink_exits)


class Link(Block):
    """A chain goes by ascending key: `direction` times the `order`, or else the fixed `end`."""

    __slots__ = ("bypass", "chain", "direction", "end", "order")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.chain = operands.entity("A", "chain")
        order = operands.text("B").upper()
        self.end = -math.inf if order == "LIFO" else math.inf
        self.order = None if order in ("FIFO", "LIFO") else operands.chain_order("B")
        descends = order == "M1" or (order == "PR" and operands.dialect.links_by_priority)
        self.direction = -1.0 if descends else 1.0
        self.bypass = operands.optional_block("C")
        operands.route.falls_through = False

    def act(self, moving: Transaction) -> bool:
        chain: Chain = self.chain.find(moving)
        was_on, chain.indicator = chain.indicator, True
        if self.bypass is not None and not was_on:
            moving.next = self.bypass.find(moving)
            return True
        key = self.end if self.order is None else self.direction * self.order.number(moving)
        chain.core._add(moving, key, self.end < 0)
        chain.changed()
        return False


class Unlink(Block):
    __slots__ = (
        "attribute", "chain", "comparand", "count", "destination", "from_back", "otherwise",
        "relation",
    )  # fmt: skip

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.chain = operands.entity("A", "chain")
        self.destination = operands.block("B")
        self.count = operands.count("C")
        self.from_back = operands.text("D").upper() == "BACK"
        self.relation = operands.relation() or 0
        self.attribute: Value | None = None
        self.comparand: Value | None = None
        if operands.text("D") and not self.from_back:
            self.attribute = operands.member_attribute("D")
            if operands.text("E"):
                self.comparand = operands.kept("E")
            elif not operands.is_attribute("D", "BV"):
                self.comparand = self.attribute
        self.otherwise = operands.optional_block("F")

    def act(self, moving: Transaction) -> bool:
        chain: Chain = self.chain.find(moving)
        line = chain.core._line
        most, found = how_many(self.count, moving), 0
        if not line.size:
            chain.indicator = False
        elif self.attribute is None:
            while found < most and line.size:
                self.free(chain, line.last() if self.from_back else line.first, moving)
                found += 1
        else:
            comparand = None if self.comparand is None else self.comparand.value(moving)
            for member in line.in_order():
                if found == most:
                    break
                value = self.attribute.value(member)
                if (
                    value != 0
                    if comparand is None
                    else values.compares(self.relation, value, comparand)
                ):
                    self.free(chain, member, moving)
                    found += 1
        if self.otherwise is not None and falls_short(self.flow, found, most):
            moving.next = self.otherwise.find(moving)
        return True

    def free(self, chain: Chain, member: Transaction, moving: Transaction) -> None:
        member.next = self.destination.find(moving)
        chain.core._free(member)
        chain.changed()
        self.flow.rescan = True

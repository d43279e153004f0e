"""JOIN, REMOVE, EXAMINE, SCAN and ALTER: groups of transactions, and of numbers."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from ..engine.holders import plain
from ..engine.transactions import Block, Flow, Numbered, Transaction
from ..engine.values import compares
from ..language.problems import Problem
from .chains import falls_short, how_many

if TYPE_CHECKING:
    from ..translation.operands import Operands


class Group(Numbered):
    """Its members are in the order of joining."""

    def __init__(self, flow: Flow, number: int, name: str) -> None:
        super().__init__(flow, number, name)
        self.members: dict[Transaction, None] = {}
        self.numbers: dict[float, None] = {}

    def add(self, member: Transaction) -> None:
        self.members[member] = None
        if member.memberships is None:
            member.memberships = {}
        member.memberships[self] = None
        self.changed()

    def remove(self, member: Transaction) -> bool:
        if member.memberships is None or self not in member.memberships:
            return False
        del self.members[member], member.memberships[self]
        self.changed()
        return True

    def read(self, code: str) -> float:
        return len(self.members) * (code != "GN") + len(self.numbers) * (code != "GT")

    def clear(self) -> None:
        self.members.clear()
        self.numbers.clear()

    def saved(self) -> Any:
        return [list(self.members), list(self.numbers)]

    def load(self, saved: Any) -> None:
        self.members, self.numbers = dict.fromkeys(saved[0]), dict.fromkeys(saved[1])

    def figures(self) -> dict[str, Any]:
        return {"transactions": len(self.members), "numbers": [plain(n) for n in self.numbers]}


class _Filter:
    """Which members a block applies to: all, those that compare, or those at an extreme."""

    def __init__(self, operands: Operands, attribute: str, comparand: str) -> None:
        self.extreme = {"MIN": min, "MAX": max}.get(operands.operator)
        self.relation = operands.relation() or 0
        self.attribute = self.comparand = None
        if operands.text(attribute) or operands.operator:
            self.attribute = operands.member_attribute(attribute)
            if self.extreme is None:
                self.comparand = operands.kept(comparand)

    def select(self, group: Group, moving: Transaction, most: int) -> list[Transaction]:
        return list(islice(self._matches(group, moving), most))

    def _matches(self, group: Group, moving: Transaction) -> Iterator[Transaction]:
        attribute = self.attribute
        if attribute is None or not group.members:
            return iter(group.members)
        if self.extreme is not None:
            wanted = self.extreme(attribute.number(member) for member in group.members)
        elif self.comparand is not None:
            wanted = self.comparand.value(moving)
        return (m for m in group.members if compares(self.relation, attribute.value(m), wanted))


class _GroupBlock(Block):
    def __init__(self, operands: Operands, exit_letter: str) -> None:
        super().__init__(operands)
        self.group = operands.entity("A", "group")
        self.otherwise = operands.optional_block(exit_letter) if exit_letter else None

    def go_on(self, moving: Transaction, failed: bool) -> bool:
        if failed and self.otherwise is not None:
            moving.next = self.otherwise.find(moving)
        return True


class Join(_GroupBlock):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands, "")
        self.item = operands.optional("B")

    def act(self, moving: Transaction) -> bool:
        group: Group = self.group.find(moving)
        if self.item is None:
            group.add(moving)
        else:
            group.numbers[self.item.number(moving)] = None
            group.changed()
        return True


class Examine(_GroupBlock):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands, "C")
        self.item = operands.optional("B")
        if self.otherwise is None:
            raise Problem("EXAMINE needs a block for those not in the group: give operand C")

    def act(self, moving: Transaction) -> bool:
        group: Group = self.group.find(moving)
        if self.item is None:
            return self.go_on(moving, moving not in group.members)
        return self.go_on(moving, self.item.number(moving) not in group.numbers)


class Remove(_GroupBlock):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands, "F")
        self.item = operands.optional("C")
        self.takes_others = self.item is None and bool(operands.text("B") or operands.text("D"))
        if self.takes_others:
            self.count = operands.count("B")
            self.filter = _Filter(operands, "D", "E")

    def act(self, moving: Transaction) -> bool:
        group: Group = self.group.find(moving)
        if self.item is not None:
            was_missing = group.numbers.pop(self.item.number(moving), True)
            group.changed()
            return self.go_on(moving, bool(was_missing))
        if not self.takes_others:
            return self.go_on(moving, not group.remove(moving))
        most = how_many(self.count, moving)
        found = sum(group.remove(member) for member in self.filter.select(group, moving, most))
        return self.go_on(moving, falls_short(self.flow, found, most))


class Scan(_GroupBlock):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands, "F")
        self.filter = _Filter(operands, "B", "C")
        self.copying = None
        if operands.text("D") or operands.text("E"):
            self.copying = operands.member_attribute("D"), operands.parameter("E")

    def act(self, moving: Transaction) -> bool:
        found = self.filter.select(self.group.find(moving), moving, 1)
        if found and self.copying is not None:
            self.copying[1].store(moving, self.copying[0].value(found[0]))
        return self.go_on(moving, not found)


class Alter(_GroupBlock):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands, "G")
        self.count = operands.count("B")
        self.attribute = operands.member_attribute("C")
        self.replacement = operands.kept("D")
        self.filter = _Filter(operands, "E", "F")

    def act(self, moving: Transaction) -> bool:
        most = how_many(self.count, moving)
        found = self.filter.select(self.group.find(moving), moving, most)
        value = self.replacement.value(moving)
        for member in found:
            self.attribute.store(member, value)
            if member.room is not None:
                self.flow.recall(member)
        return self.go_on(moving, falls_short(self.flow, len(found), most))

"""TEST, GATE, LOGIC and LOOP: what decides where a transaction goes, and when."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine.transactions import Block, Flow, Numbered, Transaction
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

    def saved(self) -> Any:
        return self.is_set

    def load(self, saved: Any) -> None:
        self.turn(saved)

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

"""Blocks that reach outside the model: data streams, job tapes, PRINT, PLUS and HELP."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..commands.devices import StreamError
from ..commands.helpers import helper_call
from ..engine.transactions import Block, Transaction
from ..engine.values import as_text
from ..language.expressions import parse_expression
from ..language.problems import Problem
from ..language.verbs import keyword
from ..reports.figures import PRINTABLE

if TYPE_CHECKING:
    from ..translation.operands import Operands

Action = Callable[[Transaction], Any]


class Doing(Block):
    """A block that only calls something, as the block forms of commands do."""

    def __init__(self, operands: Operands, action: Action) -> None:
        super().__init__(operands)
        self.action = action

    def act(self, moving: Transaction) -> bool:
        self.action(moving)
        return self.verb != "BCLEAR"


def plus(operands: Operands) -> Block:
    node = parse_expression(",".join(operands.rest()), operands.dialect, remark_may_follow=True)
    return Doing(operands, operands.value(node).value)


def help_block(operands: Operands) -> Block:
    texts = operands.rest("B")
    while texts and not texts[-1]:
        texts.pop()
    arguments = [operands.value(operands.parse(text or "0")) for text in texts]
    return Doing(operands, helper_call(operands, operands.text("A").upper(), arguments).value)


def print_block(operands: Operands) -> Block:
    code = keyword(operands.text("C")) or "X"
    if code not in PRINTABLE:
        raise Problem(f"PRINT cannot print {code}: operand C is one of {' '.join(PRINTABLE)}")
    kind = PRINTABLE[code]
    low, high = (operands.entity_number(x, kind) if operands.text(x) else None for x in "AB")
    operands.text("D")  # whether to begin a new page

    def action(moving: Transaction) -> None:
        first = 1 if low is None else low.integer(moving)
        last = high.integer(moving) if high is not None else 2**53 if low is None else first
        operands.machine.session.print_part(kind, range(first, last + 1))

    return Doing(operands, action)


def write(operands: Operands) -> Block:
    if operands.dialect.free_form:
        return DataStreamBlock(operands)
    tape = operands.machine.devices.tape(operands.text("A"))
    flow = operands.flow

    def record(moving: Transaction) -> None:
        now = flow.scheduler.now
        tape.record(now, now - moving.mark, moving._priority, list(moving.parameters or ()))

    return Doing(operands, record)


class DataStreamBlock(Block):
    """World's OPEN, READ, WRITE, SEEK and CLOSE. B is the stream, and C the exit on an error."""

    def __init__(self, operands: Operands) -> None:
        super().__init__(operands)
        self.streams = operands.machine.devices.streams
        self.stream = operands.value(operands.parse(operands.text("B") or "1"))
        self.otherwise = None if self.verb == "SEEK" else operands.optional_block("C")
        self.inserts = self.verb == "WRITE" and operands.word("D", "ON", "OFF") != "OFF"
        self.subject: Any
        if self.verb in ("READ", "CLOSE"):
            self.subject = (
                operands.parameter if self.verb == "READ" else operands.optional_parameter
            )("A")
        else:
            self.subject = operands.number("A")

    def act(self, moving: Transaction) -> bool:
        try:
            self._use(self.stream.integer(moving), moving)
        except StreamError as error:
            if self.otherwise is not None:
                moving.next = self.otherwise.find(moving)
            else:
                self.flow.warn(f"{self.verb} did nothing, as {error}: give it an exit for errors")
        return True

    def _use(self, number: int, moving: Transaction) -> None:
        if self.verb == "OPEN":
            self.streams.open(number, as_text(self.subject.value(moving)))
        elif self.verb == "READ":
            self.subject.store(moving, self.streams.read(number))
        elif self.verb == "WRITE":
            self.streams.write(number, as_text(self.subject.value(moving)), self.inserts)
        elif self.verb == "SEEK":
            self.streams.seek(number, self.subject.integer(moving))
        else:
            error = self.streams.close(number)
            if self.subject is not None:
                self.subject.store(moving, float(0 if error is None else error.code))
            if error is not None and (self.otherwise is not None or self.subject is None):
                raise error

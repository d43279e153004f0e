# cython: nonecheck=False
"""GENERATE, ADVANCE and TERMINATE: a transaction's birth, its delays and its end."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine import holders, values
from ..engine.functions import Stream
from ..engine.transactions import Block, Transaction
from ..engine.values import Value
from ..language.problems import Problem

if TYPE_CHECKING:
    from ..translation.operands import Operands

LONGEST_TIME = 1e300
LARGEST_COUNT = 2**53  # above this no START has set the count, and lowering it is no progress


class Interval(Value):
    """The A and B operands of GENERATE and ADVANCE: a mean, and a spread or a function."""

    __slots__ = ("always_draws", "mean", "multiplies", "spread", "stream")

    def __init__(self, operands: Operands) -> None:
        Value.__init__(self, operands.dialect.whole_numbers, False)
        self.mean = operands.number("A", 0)
        self.multiplies = operands.is_attribute("B", "FN")
        self.spread = operands.modifier("B")
        self.stream = operands.first_stream()
        self.always_draws = operands.dialect.zero_spread_draws

    def number(self, moving: Transaction | None) -> float:
        time = self.mean.number(moving)
        if self.spread is not None:
            spread = self.spread.number(moving)
            if self.multiplies:
                time *= spread
            elif not 0 <= spread <= time:
                raise Problem(
                    f"the spread, {spread:g}, must be from 0 to the mean, {time:g}, or a time "
                    "could be negative: mend operand B"
                )
            elif spread > 0 or self.always_draws:
                stream: Stream = self.stream.find(moving)
                if self.whole:
                    reach = int(min(spread, 1e15))
                    time += stream.generator.below(2 * reach + 1) - reach
                else:
                    time = time - spread + 2.0 * spread * stream.generator.fraction()
        return checked_time(time, self.whole)


def checked_time(time: float, whole: bool) -> float:
    if not 0 <= time <= LONGEST_TIME:
        raise Problem(f"a time of {time:g} was asked for: a delay must be finite, and 0 or more")
    return values.truncated(time) if whole else time


class Generate(Block):
    """`upcoming` is its next transaction, which is on the future events chain already."""

    __slots__ = ("interval", "is_primed", "limit", "offset", "priority", "to_make", "upcoming")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        if operands.dialect.free_form and not (operands.text("A") or operands.text("D")):
            raise Problem("GENERATE would make transactions without end: give operand A or D")
        self.interval = Interval(operands)
        self.offset = operands.optional("C")
        self.limit = operands.optional("D")
        self.priority = operands.optional("E")
        operands.parameter_declarations("F")
        self.may_refuse = True
        self.stalls = operands.dialect.stalls_arrivals
        self.is_primed = False
        self.to_make = 0
        self.upcoming: Transaction | None = None

    def prime(self) -> None:
        """Schedule its first transaction."""
        self.is_primed = True
        self.to_make = -1 if self.limit is None else max(0, self.limit.integer(None))
        if self.to_make:
            if self.offset is None:
                time = self.interval.number(None)
            else:
                time = checked_time(self.offset.number(None), self.interval.whole)
            self.schedule(max(time, self.flow.dialect.earliest_arrival - self.flow.scheduler.now))

    def schedule(self, time: float) -> None:
        self.to_make -= 1
        priority = 0.0
        if self.priority is not None:
            priority = holders.as_priority(self.flow, self.priority.number(None))
        upcoming = self.flow.blank()
        self.upcoming = upcoming
        upcoming.begin(self.flow, priority, self)
        upcoming.delay(time)

    def redefine(self, other: Generate) -> None:
        """Take another's operands, and start afresh at the next START."""
        self.interval, self.offset = other.interval, other.offset
        self.limit, self.priority = other.limit, other.priority
        self.place = other.place
        if self.upcoming is not None:
            self.upcoming.destroy()
            self.upcoming.end()
        self.upcoming = None
        self.to_make = 0
        self.is_primed = False

    def admit(self, moving: Transaction) -> Block | None:
        if moving is not self.upcoming:
            raise Problem(
                "no transaction may enter a GENERATE: put a TERMINATE or TRANSFER before it"
            )
        return self

    def act(self, moving: Transaction) -> bool:
        self.upcoming = None
        moving.mark = self.flow.scheduler.now
        if self.to_make and not self.stalls:
            self.schedule(self.interval.number(None))
        return True

    def left(self) -> None:
        if self.upcoming is None and (self.to_make or self.flow.dialect.draws_past_limit):
            self.flow.at = self.number
            time = self.interval.number(None)
            if self.to_make:
                self.schedule(time)

    def clear(self) -> None:
        Block.clear(self)
        self.is_primed = False
        self.upcoming = None

    def saved(self) -> Any:
        return [Block.saved(self), self.is_primed, self.to_make, self.upcoming]

    def load(self, saved: Any) -> None:
        counts, self.is_primed, self.to_make, self.upcoming = saved
        Block.load(self, counts)


class Advance(Block):
    __slots__ = ("interval",)

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.interval = Interval(operands)

    def act(self, moving: Transaction) -> bool:
        time = self.interval.number(moving)
        if time == 0:
            return True
        moving.delay(time)
        if moving.interrupts:
            moving.freeze()
        return False


class Terminate(Block):
    __slots__ = ("count",)

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.count = operands.optional("A")
        operands.route.falls_through = False
        operands.route.counts = self.count is not None and operands.constant("A") != 0

    def act(self, moving: Transaction) -> bool:
        flow = self.flow
        count = 0 if self.count is None else self.count.integer(moving)
        if count < 0:
            raise Problem(f"TERMINATE cannot count {count}: give 0 or more")
        moving.destroy()
        if count:
            flow.to_go -= count
            if flow.to_go <= LARGEST_COUNT:
                flow.progress = flow.entries
            if flow.to_go <= flow.floor:
                flow.halt()
        return False

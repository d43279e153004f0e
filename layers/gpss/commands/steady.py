"""GPDS's SSTATE, which ends a START once an attribute has stayed between two limits for a time.

A puck of its own looks on, last in each instant, so that the blocks do no work for it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import slxpy.extension as kernel

from ..engine.transactions import Flow, Transaction
from ..engine.values import Value, as_text
from ..language.problems import Place, Problem
from .definitions import Command

if TYPE_CHECKING:
    from ..translation.operands import Operands

_LAST = -(2.0**61)  # a priority below any transaction's


@dataclass
class Band:
    place: Place
    text: str
    attribute: Value
    low: float
    high: float
    span: float


class Lookout(kernel.Stackless):
    """Watches a band during one START. `since` is when the attribute came within it."""

    is_lookout = True

    def __init__(self, flow: Flow, band: Band) -> None:
        super().__init__(flow.scheduler, _LAST)
        self.flow, self.band, self.place = flow, band, band.place
        self.since: float | None = None
        self.is_met = False
        self.due = 0.0

    def usual_name(self) -> str:
        return "SSTATE"

    def step(self) -> None:
        flow, band, now = self.flow, self.band, self.scheduler.now
        value, drifts = self._look()
        if not band.low <= value <= band.high:
            self.since = None
        elif self.since is None:
            self.since = now
        event = self.scheduler.future.first
        times = [event.due()] if isinstance(event, Transaction) else []
        if self.since is not None:
            if now >= self.since + band.span:
                self.is_met, flow.to_go = True, 0
                flow.halt()
                return
            if drifts and times and times[0] - 1 > now:
                times.append(times[0] - 1)  # as far as it goes before the event turns it back
            times.append(self.since + band.span)
        if times:
            self.due = min(times)
            self.delay(self.due - now)

    def _look(self) -> tuple[float, bool]:
        """The attribute's value, and whether that moves with the clock."""
        flow = self.flow
        flow.reads.clear()
        flow.recording = True
        try:
            value = self.band.attribute.number(None)
        finally:
            flow.recording = False
        if None in flow.reads:  # a draw notes whose it is
            raise Problem("SSTATE would use up random numbers: watch a savevalue that holds a draw")
        return value, flow.clock in flow.reads

    def catch(self, error: BaseException) -> bool:
        if not isinstance(error, Problem | RecursionError):
            return False
        error.place = self.place  # type: ignore[union-attr]
        self.flow.fail(error)
        return True

    def look_now(self) -> None:
        if not self.done:
            self.due = self.scheduler.now
            self.wake()

    def conclude(self) -> str:
        """The START is over. Returns a line for the report, on which way it ended."""
        self.end()
        band = self.band
        within = f"FROM {as_text(band.low)} TO {as_text(band.high)} FOR {as_text(band.span)}"
        if self.is_met:
            return f"STEADY STATE: {band.text} STAYED {within}, SINCE CLOCK {as_text(self.since)}"
        return f"NO STEADY STATE: THE COUNT RAN OUT BEFORE {band.text} HAD STAYED {within}"

    def saved(self) -> list[Any]:
        return [self.since, self.is_met, None if self.done else self.due]

    def load(self, saved: list[Any]) -> None:
        """The clock is still at 0."""
        self.since, self.is_met, due = saved
        if due is None:
            self.end()
        else:
            self.due = due
            self.delay(due)


def sstate(operands: Operands) -> Command:
    session = operands.machine.session
    if not operands.texts:
        return lambda _: setattr(session, "band", None)
    if len(operands.texts) < 4:
        raise Problem(
            "SSTATE needs an attribute, its low and high limits, and a time: "
            "write, say, SSTATE Q$LINE,2,5,1000"
        )
    attribute, text = operands.number("A"), operands.text("A").upper()
    if operands.is_fixed("A"):
        raise Problem(f"{text} never changes: name an attribute, such as Q$LINE, FR1 or BV1")
    settings = [operands.number(letter) for letter in "BCD"]

    def band(moving: Transaction | None) -> Band:
        low, high, span = (each.number(moving) for each in settings)
        if low > high:
            raise Problem(f"the low limit, {low:g}, is above the high one, {high:g}: swap them")
        if attribute.whole and not (low.is_integer() and high.is_integer()):
            raise Problem(
                f"{text} is a whole number, and a utilization is per thousand: give whole limits"
            )
        if not (0 <= span <= 2**53 and span.is_integer()):
            raise Problem(f"the time of SSTATE is {span:g}: give a whole number, from 0 to 2^53")
        return Band(operands.place, text, attribute, low, high, span)

    if all(operands.constant(letter) is not None for letter in "BCD"):
        band(None)
    return lambda moving: setattr(session, "band", band(moving))

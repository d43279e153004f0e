"""The dispatch, routing and delivery of messages."""

from __future__ import annotations

import math
from typing import Annotated

from slxpy import advance, now

from . import Datum, Distribution, Slot, Visit, node_state, verb
from ._stations import Station

__all__ = ["batch", "route", "send"]

_ROUTES = range(1, 10)


@verb
def batch(
    visit: Visit, *, cycle: Annotated[float, Datum("the time between dispatches", 1e-9)]
) -> None:
    """Wait for the next dispatch, at a multiple of the cycle. One that is due now is caught."""
    cycles = now() / cycle
    if not math.isclose(cycles, round(cycles), rel_tol=1e-12):
        advance(math.ceil(cycles) * cycle - now())


@node_state
class _Link(Station):
    def __init__(
        self,
        name: str,
        *,
        channels: Annotated[int | None, Datum("the channels, if limited", 0)] = None,
    ) -> None:
        super().__init__(f"{name}.channels", channels)


@verb(slots={1: "what a lost message does, in place of being sent again"})
def send(
    visit: Visit,
    *,
    link: _Link,
    send_time: Annotated[Distribution, "the time to send a message"],
    loss: Annotated[float, Datum("the chance that a try is lost", 0, 0.999)] = 0,
) -> None:
    """Send over a channel, joining the line again after each loss."""
    while True:
        with link:
            advance(send_time())
        if not (loss and visit.stream().bernoulli(loss)):
            return
        if visit.has(1):
            visit.slot(1)
            return


@node_state
class _Turns:
    def __init__(self, name: str) -> None:
        self.taken: dict[object, int] = {}


@verb(slots={number: Slot("a route", required=number == 1) for number in _ROUTES})
def route(visit: Visit, *, turns: _Turns) -> None:
    """Take each of the filled slots in turn."""
    filled = [number for number in _ROUTES if visit.has(number)]
    this_use = visit._slots[1]  # two of these at one node keep their turns apart
    turn = turns.taken[this_use] = turns.taken.get(this_use, -1) + 1
    visit.slot(filled[turn % len(filled)])

"""A node's stock of one kind of item."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import dataclass
from typing import Annotated, Any

from slxpy.extension import Entity, Level, Line, Puck

from . import Datum, node_state


@dataclass
class Request:
    """A demand, and how much of it is still owed."""

    owed: int
    since: float
    waiter: Puck | None = None


@node_state(per_kind=True)
class Stock(Entity):
    """Fills demands in the order that they came, in part if need be."""

    section = "stocks"
    verbs = ("put", "get")
    holds_pucks = False

    def __init__(
        self, name: str, *, stock: Annotated[int, Datum("the units on hand at the start", 0)]
    ) -> None:
        super().__init__(name)
        now = self._scheduler.now
        self._content, self._owed, self._due = Level(stock, now), Level(0, now), Level(0, now)
        self._first = stock
        self._requests: deque[Request] = deque()
        self._line = Line(self)
        self.clear()

    def clear(self) -> None:
        for level in (self._content, self._owed, self._due):
            level.reset(self._scheduler.now)
        self._demands = self._filled_at_once = self._turned_away = self._filled = self._orders = 0
        self._waited = 0.0

    @property
    def content(self) -> int:
        """The units on hand."""
        return int(self._seen("content", self._content.value))

    @property
    def backorders(self) -> int:
        """The units that are owed."""
        return int(self._seen("backorders", self._owed.value))

    @property
    def on_order(self) -> int:
        """The units that are ordered and have not come."""
        return int(self._seen("on_order", self._due.value))

    @property
    def position(self) -> int:
        """On hand and on order, less what is owed: what a reorder policy goes by."""
        return self.content + self.on_order - self.backorders

    def _add(self, level: Level, units: int) -> None:
        level.set(level.value + units, self._scheduler.now)
        if level is self._content and units:
            self._passed(None, units)

    def _turn_away(self) -> None:
        self._demands += 1
        self._turned_away += 1

    def _ask(self, units: int) -> Request:
        taken = min(units, self._content.value)
        request = Request(units - taken, self._scheduler.now)
        self._demands += 1
        self._add(self._content, -taken)
        if request.owed:
            self._add(self._owed, request.owed)
            self._requests.append(request)
        else:
            self._filled_at_once += 1
            self._filled += 1
        self._changed()
        return request

    def _wait_for(self, request: Request) -> None:
        if request.owed:
            request.waiter = puck = self._process("issue")
            puck.join(self._line)
            try:
                puck.block()
            finally:
                request.waiter = None

    def _expect(self, units: int) -> None:
        self._orders += 1
        self._add(self._due, units)
        self._changed()

    def _receive(self, units: int, ordered: int) -> None:
        self._add(self._due, -ordered)
        while units and self._requests:
            request = self._requests[0]
            given = min(units, request.owed)
            units -= given
            request.owed -= given
            self._add(self._owed, -given)
            if not request.owed:
                self._requests.popleft()
                self._filled += 1
                self._waited += self._scheduler.now - request.since
                if request.waiter is not None:
                    request.waiter.wake()
        self._add(self._content, units)
        self._changed()

    def describe_wait(self, puck: Puck) -> str:
        return f"{self}, which owes {self.backorders} and has {self.on_order} on order"

    def report(self) -> dict[str, Any]:
        now = self._scheduler.now
        return {
            "content": self.content,
            "backorders": self.backorders,
            "demands": self._demands,
            "fill_rate": self._filled_at_once / self._demands if self._demands else math.nan,
            "turned_away": self._turned_away,
            "orders": self._orders,
            "mean_content": self._content.mean(now),
            "mean_backorders": self._owed.mean(now),
            "mean_on_order": self._due.mean(now),
            "mean_wait": self._waited / self._filled if self._filled else math.nan,
        }

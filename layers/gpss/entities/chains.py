"""A line whose order of service the model decides."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import slxpy.extension as kernel
from slxpy import FIFO, LIFO, Puck

from .occupancy import Occupied


class UserChain(Occupied):
    """Pucks `link` themselves to it, and wait there until another puck unlinks them."""

    __slots__ = ("_line",)

    section = "user_chains"
    verbs = ("link", "unlink")

    def __init__(self, name: str | int) -> None:
        Occupied.__init__(self, name)
        self._line = kernel.Line(self, False)

    def _add(self, puck: kernel.Puck, key: float, ahead_of_equals: bool) -> None:
        puck.join_at(self._line, key, ahead_of_equals)
        self._count_in(1)
        if self._watch is not None:
            self._changed()

    def _free(self, puck: kernel.Puck) -> None:
        self._count_out(1, puck)
        puck.wake()
        self.line_changed()

    def line_changed(self) -> None:
        self._content.set(self._line.size, self._scheduler.now)
        if self._watch is not None:
            self._changed()

    def describe_wait(self, puck: Puck) -> str:
        return f"someone to unlink it from {self}"

    def link(self, order: Any = FIFO) -> None:
        """Wait on the chain: at the back, with LIFO at the front, or by a number, lowest first."""
        puck = self._process("link")
        if order is FIFO or order is LIFO:
            self._add(puck, float("inf") if order is FIFO else float("-inf"), order is LIFO)
        else:
            self._add(puck, kernel.as_finite(order, "the order, if not FIFO or LIFO,"), False)
        puck.block()

    def unlink(
        self,
        count: int | None = 1,
        *,
        where: Callable[[Puck], object] | None = None,
        back: bool = False,
    ) -> list[Puck]:
        """Free up to `count` pucks (None for all) for which `where` is true, and return them."""
        self._check_change()
        most = self._line.size if count is None else kernel.as_whole(count, "the count", 0)
        if where is not None and not callable(where):
            raise kernel.BadType(f"where= takes a function of the puck, not {where!r}")
        freed: list[Puck] = []
        if where is None:
            while len(freed) < most and self._line.size:
                freed.append(self._line.last() if back else self._line.first)
                self._free(freed[-1])
            return freed
        for puck in self._line.in_order()[:: -1 if back else 1]:
            if len(freed) == most:
                break
            if where(puck):
                freed.append(puck)
                self._free(puck)
        return freed

    @property
    def pucks(self) -> tuple[Puck, ...]:
        """Those on the chain, front first."""
        pucks = tuple(self._line.in_order())
        self._seen("pucks", pucks)
        return pucks

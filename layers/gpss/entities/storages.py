"""A pool of like units, whose number may change as the run goes on."""

from __future__ import annotations

from typing import Any

import slxpy.extension as kernel
from slxpy import Puck

from .occupancy import Occupied

DISCIPLINES = ("first-fit", "fifo")


class Storage(Occupied):
    """Serves by priority, then first come. `with storage:` enters and leaves with one unit.

    With "first-fit", a request that fits may pass one that does not. With "fifo", none passes.
    """

    __slots__ = ("_available", "_capacity", "_first_fit", "_lines")

    section = "storages"

    def __init__(self, name: str | int, capacity: int, discipline: str = "first-fit") -> None:
        size = kernel.as_whole(capacity, "the capacity", 0)
        if discipline not in DISCIPLINES:
            raise kernel.BadValue(f'the discipline is "first-fit" or "fifo", not {discipline!r}')
        Occupied.__init__(self, name)
        self._capacity = kernel.Level(size, self._scheduler.now)
        self._first_fit = discipline == "first-fit"
        self._available = True
        # First-fit keeps a line for each size of request, so it never looks at one that cannot fit.
        self._lines: dict[int, kernel.Line] = {}

    # The core, which never blocks

    def _try_enter(self, priority: float, units: int) -> bool:
        if not self._available or self._content.value + units > self._capacity.value:
            return False
        if not self._first_fit:
            ahead: kernel.Puck | None = self._line_for(units).first
            if ahead is not None and ahead._priority >= priority:
                return False
        self._count_in(units)
        return True

    def _line_for(self, units: int) -> kernel.Line:
        size = units if self._first_fit else 0
        line = self._lines.get(size)
        if line is None:
            line = self._lines[size] = kernel.Line(self)
        return line

    def _put_in_line(self, puck: kernel.Puck, units: int, timeout: Any) -> None:
        puck.join(self._line_for(units), timeout)
        puck.request = units

    def _take_back(self, units: int) -> None:
        self._count_out(units)
        self._hand_over()
        if self._watch is not None:
            self._changed()

    def _hand_over(self) -> None:
        while self._available and not self._scheduler.closing:
            room = self._capacity.value - self._content.value
            best: kernel.Line | None = None
            for line in self._lines.values():
                puck = line.first
                fits = puck is not None and puck.request <= room
                if fits and (best is None or line.goes_before(best)):
                    best = line
            if best is None:
                return
            puck = best.first
            units, puck.request = puck.request, None
            self._count_in(units, puck)
            puck.wake()
            if best.size == 0 and len(self._lines) > 1:
                del self._lines[units]

    def line_changed(self) -> None:
        self._hand_over()
        self._changed()

    def describe_wait(self, puck: Puck) -> str:
        state = f"has {self.remaining} free of {self.capacity}"
        return (
            f"{puck.request} of {self}, which {state if self._available else 'is out of service'}"
        )

    # Verbs

    def enter(self, units: int = 1, timeout: float | None = None) -> bool:
        """Wait for `units` and take them all at once. Returns False if `timeout` passed first."""
        self._check_change()
        count = self._units(units)
        if timeout is not None:
            kernel.as_duration(timeout, "a timeout")
        if self._try_enter(self._priority_of(self._scheduler.moving), count):
            if self._watch is not None:
                self._changed()
            return True
        puck = self._process("enter")
        self._put_in_line(puck, count, timeout)
        if self._watch is not None:
            self._changed()
        try:
            puck.block()
        except BaseException:
            if puck.request is None:  # handed over in this instant
                self._take_back(min(count, self._content.value))
            raise
        return puck.served

    def _priority_of(self, puck: kernel.Puck | None) -> float:
        return 0.0 if puck is None else puck._priority

    def leave(self, units: int = 1) -> None:
        """Give back `units`, whoever took them, and hand them to those next in line."""
        self._check_change()
        count = self._units(units)
        if count <= self._content.value:
            self._take_back(count)
        elif not self._scheduler.closing:
            raise kernel.BadValue(
                f"{count} cannot leave {self}, which holds {self._content.value}: each leave() "
                "needs an enter() before it"
            )

    def __enter__(self) -> Storage:
        self.enter(1, None)
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if kind is None or self._content.value:
            self.leave(1)

    # State

    @property
    def capacity(self) -> int:
        """The number of units. Lowering it turns nobody out: holders finish first."""
        return int(self._seen("capacity", self._capacity.value))

    @capacity.setter
    def capacity(self, capacity: int) -> None:
        self._check_change()
        self._capacity.set(kernel.as_whole(capacity, "the capacity", 0), self._scheduler.now)
        self.line_changed()

    @property
    def remaining(self) -> int:
        """How many units are free."""
        return int(self._seen("remaining", max(0, self._capacity.value - self._content.value)))

    @property
    def available(self) -> bool:
        """Whether it is in service. Out of service it admits nobody, and holders go on."""
        return bool(self._seen("available", self._available))

    @available.setter
    def available(self, available: bool) -> None:
        self._check_change()
        self._available = bool(available)
        self.line_changed()

    @property
    def waiting(self) -> int:
        """How many pucks wait for it."""
        return int(self._seen("waiting", sum([line.size for line in self._lines.values()])))

    # Statistics

    @property
    def utilization(self) -> float:
        """The integral of the content over the integral of the capacity."""
        offered = self._capacity.area(self._scheduler.now)
        share = self._content.area(self._scheduler.now) / offered if offered else 0.0
        return float(self._seen_over_time("utilization", share))

    def clear(self) -> None:
        self._capacity.reset(self._scheduler.now)
        Occupied.clear(self)

    def report(self) -> dict[str, Any]:
        return self._figures(
            "capacity content maximum entries mean_content utilization mean_time waiting"
        )

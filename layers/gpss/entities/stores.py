"""A buffer of Python objects between pucks."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any

import slxpy.extension as kernel
from slxpy import Puck

from .occupancy import Occupied


class Store(Occupied):
    """Holds up to `capacity` items, or any number with None. The oldest comes out first."""

    __slots__ = ("_capacity", "_getters", "_handed", "_items", "_putters")

    section = "stores"
    verbs = ("put", "get")
    holds_pucks = False

    def __init__(self, name: str | int, capacity: int | None = None) -> None:
        size = None if capacity is None else kernel.as_whole(capacity, "the capacity", 1)
        Occupied.__init__(self, name)
        self._capacity = size
        self._items: deque[Any] = deque()
        self._getters = kernel.Line(self)  # each one's request is its filter, or None
        self._putters = kernel.Line(self)  # each one's request is its item
        self._handed: dict[Puck, Any] = {}  # to getters that have yet to move

    def _is_full(self) -> bool:
        return self._capacity is not None and self._content.value >= self._capacity

    def _taker_of(self, item: Any) -> kernel.Puck | None:
        getter: kernel.Puck | None = self._getters.first
        if getter is None or getter.request is None or getter.request(item):
            return getter
        others: list[kernel.Puck] = self._getters.in_order()[1:]
        for getter in others:
            if getter.request is None or getter.request(item):
                return getter
        return None

    def _offer(self, item: Any) -> kernel.Puck | None:
        """Hand an item to the first getter who wants it, and return that getter."""
        getter = None if self._scheduler.closing else self._taker_of(item)
        if getter is not None:
            self._handed[getter] = item
            getter.wake()
        return getter

    def _accept(self, item: Any, putter: kernel.Puck | None) -> None:
        getter = self._offer(item)
        self._count_in(1, putter)
        if getter is not None:
            self._count_out(1, getter)
        else:
            self._items.append(item)

    def line_changed(self) -> None:
        self._changed()

    def describe_wait(self, puck: Puck) -> str:
        if puck in self._putters.in_order():
            return f"room in {self}, which is full"
        return f"an item {'' if puck.request is None else 'of its choice '}from {self}"

    def put(self, item: Any, timeout: float | None = None) -> bool:
        """Wait for room, and add `item`. Returns False if `timeout` passed first."""
        self._check_change()
        if item is None:
            raise kernel.BadValue("None cannot be an item, since get() returns it for a timeout")
        if timeout is not None:
            kernel.as_duration(timeout, "a timeout")
        if not self._is_full():
            self._accept(item, None)
            self._changed()
            return True
        puck = self._process("put")
        self._wait(puck, self._putters, item, timeout)
        return puck.served

    def get(
        self, where: Callable[[Any], object] | None = None, timeout: float | None = None
    ) -> Any:
        """Wait for the oldest item for which `where` is true. None if `timeout` passed first."""
        self._check_change()
        if where is not None and not callable(where):
            raise kernel.BadType(f"where= takes a function of the item, not {where!r}")
        if timeout is not None:
            kernel.as_duration(timeout, "a timeout")
        for at, item in enumerate(self._items):
            if where is None or where(item):
                del self._items[at]
                self._count_out(1)
                self._admit_putters()
                self._changed()
                return item
        puck = self._process("get")
        try:
            self._wait(puck, self._getters, where, timeout)
        except BaseException:
            self._put_back(self._handed.pop(puck, None))
            raise
        return self._handed.pop(puck, None)

    def _wait(self, puck: kernel.Process, line: kernel.Line, request: Any, timeout: Any) -> None:
        puck.join(line, timeout)
        puck.request = request
        self._changed()
        puck.block()
        puck.request = None

    def _admit_putters(self) -> None:
        while self._putters.size and not self._is_full() and not self._scheduler.closing:
            putter: kernel.Puck = self._putters.first
            self._accept(putter.request, putter)
            putter.wake()

    def _put_back(self, item: Any) -> None:
        # Even past the capacity: an item is never lost.
        if item is not None and self._offer(item) is None:
            self._items.appendleft(item)
            self._content.set(len(self._items), self._scheduler.now)
            self._changed()

    @property
    def capacity(self) -> int | None:
        """The most items that it holds, or None."""
        return self._capacity

    @property
    def items(self) -> tuple[Any, ...]:
        """What it holds, oldest first."""
        items = tuple(self._items)
        self._seen("items", items)
        return items

    @property
    def waiting(self) -> int:
        """How many pucks wait to put or to get."""
        return int(self._seen("waiting", self._getters.size + self._putters.size))

    def report(self) -> dict[str, Any]:
        return self._figures("capacity content maximum entries mean_content mean_time waiting")

# cython: nonecheck=False, boundscheck=False, wraparound=False, initializedcheck=False
"""The one ordered container under the event lists, the conditions and every waiting line.

Most things arrive in order, so an agenda keeps a linked run, where joining and leaving take
constant time. Only a node that fits at neither end of the run goes into a binary heap. Nodes know
where they stand, so any of them can leave at once and nothing cancelled is ever left behind.
"""

from __future__ import annotations

from array import array
from typing import Any

IN_RUN = -1


class Node:
    """A member of at most one agenda: earliest `_due`, then highest `_rank`, then by `_ticket`."""

    __slots__ = ("_after", "_agenda", "_before", "_due", "_index", "_rank", "_ticket")

    _agenda: Agenda | None
    _after: Any
    _before: Any
    _due: float
    _index: int
    _rank: float
    _ticket: int


def precedes(node: Node, other: Node) -> bool:
    """The order of an agenda. As a method it would not be compiled inline."""
    if node._due != other._due:
        return node._due < other._due
    if node._rank != other._rank:
        return node._rank > other._rank
    return node._ticket < other._ticket


def _order_of(node: Node) -> tuple[float, float, int]:
    return node._due, -node._rank, node._ticket


class Agenda:
    """Nodes in order. `first` is the next one, or None."""

    __slots__ = ("_dues", "_head", "_heap", "_heaped", "_tail", "first", "size")

    _dues: array[float]  # of the heap's nodes, so that sifting need not fetch each from memory

    def __init__(self) -> None:
        self.first: Any = None
        self.size = 0
        self._head: Any = None
        self._tail: Any = None
        self._heap: list[Any] = []  # never shrinks, which spares a reallocation on most removals
        self._heaped = 0

    def _push(self, node: Node) -> None:
        node._agenda = self
        node._index = IN_RUN
        self.size += 1
        tail = self._tail
        if tail is None:
            node._before = node._after = None
            self._head = self._tail = node
            if self._heaped == 0 or precedes(node, self.first):
                self.first = node
        elif precedes(tail, node):
            node._before = tail
            node._after = None
            tail._after = self._tail = node
        elif precedes(node, self._head):
            node._before = None
            node._after = self._head
            self._head._before = node
            self._head = node
            if self._heaped == 0 or precedes(node, self.first):
                self.first = node
        else:
            if self._heaped == len(self._heap):
                self._grow_heap()
            self._heaped += 1
            self._sift_up(node, self._heaped - 1)

    def _remove(self, node: Node) -> None:
        node._agenda = None
        self.size -= 1
        if node._index == IN_RUN:
            before = node._before
            after = node._after
            if before is None:
                self._head = after
            else:
                before._after = after
                node._before = None
            if after is None:
                self._tail = before
            else:
                after._before = before
                node._after = None
        else:
            self._close_gap(node._index)
        first = self._head
        if self._heaped:
            top = self._heap[0]
            if first is None or precedes(top, first):
                first = top
        self.first = first

    def _grow_heap(self) -> None:
        dues = array("d", [0.0]) * (2 * self._heaped + 8)
        for index in range(self._heaped):
            dues[index] = self._dues[index]
        self._dues = dues
        self._heap += [None] * (self._heaped + 8)

    def _sift_up(self, node: Node, index: int) -> None:
        heap = self._heap
        while index:
            above = (index - 1) >> 1
            due = self._dues[above]
            if due < node._due or (due == node._due and precedes(heap[above], node)):
                break
            parent = heap[index] = heap[above]
            parent._index = index
            self._dues[index] = due
            index = above
        heap[index] = node
        node._index = index
        self._dues[index] = node._due

    def _close_gap(self, index: int) -> None:
        heap = self._heap
        self._heaped = end = self._heaped - 1
        last = heap[end]
        heap[end] = None
        if index == end:
            return
        # The last node nearly always belongs at the bottom, so sink the gap there first.
        below = 2 * index + 1
        while below < end:
            if below + 1 < end:
                left, right = self._dues[below], self._dues[below + 1]
                below += right < left if right != left else precedes(heap[below + 1], heap[below])
            child = heap[index] = heap[below]
            child._index = index
            self._dues[index] = self._dues[below]
            index = below
            below = 2 * index + 1
        self._sift_up(last, index)

    def last(self) -> Any:
        """The last member, or None."""
        last = self._tail
        for node in self._heap[: self._heaped]:
            if last is None or precedes(last, node):
                last = node
        return last

    def goes_before(self, other: Agenda | None) -> bool:
        """Whether its first member would be the first of both agendas."""
        if self.first is None or other is None:
            return False
        return other.first is None or precedes(self.first, other.first)

    def in_order(self) -> list[Any]:
        """Every member, first to last."""
        nodes = []
        node = self._head
        while node is not None:
            nodes.append(node)
            node = node._after
        if self._heaped:
            nodes += self._heap[: self._heaped]
            nodes.sort(key=_order_of)
        return nodes

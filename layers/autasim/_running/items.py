"""Items, and their way from node to node.

A transfer is an exception. It unwinds every verb that the item is in, so that it cannot return,
whatever those verbs hold is given back, and a loop of nodes needs no stack.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NoReturn

from slxpy import Puck, Stream, activate, current
from slxpy.extension import BadValue, as_whole

if TYPE_CHECKING:
    from .._verbs import Verb
    from .nodes import Node


class Item:
    """What flows: a demand, an order, a part or a message. Verbs may add attributes to it."""

    def __init__(self, node: Node, kind: str, quantity: int) -> None:
        self._node, self._kind = node, kind
        self.quantity = quantity
        self.born = node.clock

    @property
    def kind(self) -> str:
        """The name that its source gave it, or an empty text."""
        return self._kind

    def __repr__(self) -> str:
        return f"<{self.quantity} of {self.kind or 'item'} at {self._node.name}>"

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...


Flow = Callable[[Item], None]


class _Leaving(BaseException):
    """Not an `Exception`, so that a verb's `except Exception` lets it pass."""

    def __init__(self, to: Node | None) -> None:
        self.to = to


def transfer(item: Item, node: str) -> NoReturn:
    """`*NODE`: send an item to the start of that node, never to return."""
    raise _Leaving(item._node.network.step_to(node))


def run_flow(flow: Flow, item: Item) -> Node | None:
    """Run a flow within one node, and return the node that the item was transferred to."""
    try:
        flow(item)
    except _Leaving as leaving:
        return leaving.to
    return None


def travel(item: Item, node: Node | None) -> None:
    """Take an item from node to node, until it comes to the end of one."""
    while node is not None:
        here = item._node = node
        here.enter()
        try:
            node = run_flow(here.flow, item)
        finally:
            here.leave()


class Visit:
    """One item's passage through one verb."""

    __slots__ = ("_kind", "_node", "_slots", "_verb", "item")

    def __init__(self, item: Item, kind: str, slots: Mapping[int, Flow], verb: Verb) -> None:
        self.item = item
        self._node, self._kind, self._slots, self._verb = item._node, kind, slots, verb

    @property
    def node(self) -> str:
        """The node's name."""
        return self._node.name

    def _flow(self, slot: int) -> Flow | None:
        if slot not in self._verb.slots:
            raise BadValue(f"{self._verb} has no slot {slot!r}: declare it in @verb(slots=...)")
        return self._slots.get(slot)

    def has(self, slot: int) -> bool:
        """Whether the description fills this slot."""
        return self._flow(slot) is not None

    def slot(self, slot: int, item: Item | None = None) -> None:
        """Run a slot, on the visiting item or another. After a transfer this does not return."""
        if (flow := self._flow(slot)) is not None:
            flow(item or self.item)

    def new(self, quantity: int = 1) -> Item:
        """Make an item at this node, of the kind that the verb works with."""
        self._node.network.step_to(self.node)
        return Item(self._node, self._kind, as_whole(quantity, "an item's quantity", 0))

    def follow(self, item: Item, slot: int | None = None) -> None:
        """Take a new item through a slot, or else the node, and wherever it is transferred to.

        Returns when its flow has ended, with the item back at this node.
        """
        if slot is None:
            travel(item, self._node)
        elif (flow := self._flow(slot)) is not None:
            travel(item, run_flow(flow, item))
        item._node = self._node

    def launch(self, new: Item, slot: int | None = None) -> Puck:
        """The same on a puck of its own, so that the verb goes on at once."""

        def item() -> None:  # the puck is named for this
            self.follow(new, slot)

        return activate(item, priority=current().priority)

    def end(self) -> NoReturn:
        """End the visiting item's flow here."""
        raise _Leaving(None)

    def stream(self, name: str = "") -> Stream:
        """Random numbers that belong to this verb at this node, for this kind of item."""
        return self._node.stream(f"{self.node}.{self._kind}.{self._verb.name}.{name}")

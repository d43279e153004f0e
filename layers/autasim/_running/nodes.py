"""The nodes of a running model."""

from __future__ import annotations

from typing import Any

from slxpy import SimulationError, Stream
from slxpy.extension import BadValue, Entity, Level, scheduler_for

from .items import Flow


class Network:
    """Finds nodes by name, and stops a flow that loops or multiplies while no time passes."""

    def __init__(self, max_steps: int) -> None:
        self.nodes: dict[str, Node] = {}
        self._scheduler = scheduler_for("an AUTASIM model")
        self._max_steps, self._steps, self._instant = max_steps, 0, 0.0

    def step_to(self, name: str) -> Node:
        """Count a transfer to a node, or a new item there."""
        if self._scheduler.now != self._instant:
            self._instant, self._steps = self._scheduler.now, 0
        self._steps += 1
        if self._steps > self._max_steps:
            raise SimulationError(
                f"over {self._max_steps:,} transfers and new items while no time passed, the last "
                f"at {name}: put a DELAY in the loop, or raise max_steps in the data"
            )
        if name not in self.nodes:
            raise BadValue(f"there is no node {name!r}: there are {', '.join(self.nodes)}")
        return self.nodes[name]


class Node(Entity):
    """Counts the items within it, and holds what each of its verbs is to be called with."""

    section = "nodes"

    def __init__(self, name: str, flow: Flow, network: Network) -> None:
        super().__init__(name)
        self.flow, self.network = flow, network
        self.bindings: dict[tuple[Any, ...], tuple[str, list[Any], dict[str, Any]]] = {}
        self._streams: dict[str, Stream] = {}
        self._content, self._entries = Level(0, self.clock), 0
        network.nodes[name] = self

    @property
    def clock(self) -> float:
        return self._scheduler.now

    @property
    def content(self) -> int:
        return int(self._seen("content", self._content.value))

    def stream(self, name: str) -> Stream:
        if name not in self._streams:
            self._streams[name] = Stream(name)
        return self._streams[name]

    def enter(self) -> None:
        self._entries += 1
        self._add(1)

    def leave(self) -> None:
        self._add(-1)

    def _add(self, items: int) -> None:
        self._content.set(self._content.value + items, self.clock)
        self._passed(None, items)
        self._changed()

    def clear(self) -> None:
        self._content.reset(self.clock)
        self._entries = self._content.value

    def report(self) -> dict[str, Any]:
        return {
            "entries": self._entries,
            "content": self.content,
            "maximum": self._content.maximum,
            "mean_content": self._content.mean(self.clock),
            "mean_time": self._content.per(self._entries, self.clock),
        }

# cython: nonecheck=False
"""QUEUE and DEPART, which only measure."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine.transactions import Block, Flow, Numbered, Transaction
from ..entities.queues import Queue
from ..language.problems import Problem
from . import storages
from .storages import read_statistic

if TYPE_CHECKING:
    from ..translation.operands import Operands


class Waiting(Numbered):
    """A queue. A transaction remembers when it joined, since any other may depart in its place."""

    __slots__ = ("core", "tables")

    def __init__(self, flow: Flow, number: int, name: str) -> None:
        Numbered.__init__(self, flow, number, name)
        self.core = Queue(name)
        self.core._content.reset(flow.reset_time)
        self.tables: list[Any] = []

    def touched(self) -> None:
        if self.rooms is not None:
            self.changed()
        if self.core._watch is not None:
            self.core._changed()

    def read(self, code: str) -> float:
        if code == "Q":
            return self.core._content.value
        if code == "QZ":
            return self.core._zero_entries
        return self.core.mean_nonzero_time if code == "QX" else read_statistic(self.core, code)

    def reset(self) -> None:
        self.core.clear()

    def clear(self) -> None:
        self.core._count_out(self.core._content.value)

    def saved(self) -> Any:
        return [self.core._saved(), self.core._zero_entries]

    def load(self, saved: Any) -> None:
        self.core._load(saved[0])
        self.core._zero_entries = saved[1]

    def figures(self) -> dict[str, Any]:
        return {
            **self.core.report(),
            "mean_nonzero_time": self.core.mean_nonzero_time,
            "qtable": self.tables[0].name if self.tables else None,
        }


class Enqueue(Block):
    __slots__ = ("queue", "units")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.queue = operands.entity("A", "queue")
        self.units = operands.optional("B")

    def act(self, moving: Transaction) -> bool:
        queue: Waiting = self.queue.find(moving)
        queue.core._count_in(1 if self.units is None else storages.units_of(self.units, moving))
        if moving.queue is None or moving.queue is queue:
            moving.queue = queue
            moving.queued_at = self.flow.scheduler.now
        else:
            if moving.memberships is None:
                moving.memberships = {}
            moving.memberships[queue] = self.flow.scheduler.now
        queue.touched()
        return True


class Depart(Enqueue):
    __slots__ = ()

    def act(self, moving: Transaction) -> bool:
        queue: Waiting = self.queue.find(moving)
        units = 1 if self.units is None else storages.units_of(self.units, moving)
        if units > queue.core._content.value:
            raise Problem(
                f"{units} cannot depart queue {queue.name}, which holds "
                f"{queue.core._content.value}: each DEPART needs a QUEUE before it"
            )
        queue.core._count_out(units)
        queue.touched()
        if moving.queue is queue:
            moving.queue = None
            since = moving.queued_at
        elif moving.memberships is not None and queue in moving.memberships:
            since = moving.memberships.pop(queue)
            moving.memberships = moving.memberships or None
        else:
            self.flow.warn(
                "a transaction departed a queue that it was not in, so its wait is in no zero "
                "count or QTABLE: let the one that joins depart"
            )
            return True
        waited = self.flow.scheduler.now - since
        if waited == 0:
            queue.core._zero_entries += units
        for table in queue.tables:
            table.add(waited, 1)
        return True

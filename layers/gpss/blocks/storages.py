"""ENTER, LEAVE, SUNAVAIL and SAVAIL."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine.transactions import Block, Flow, Numbered, Transaction
from ..engine.values import Value
from ..entities.storages import Storage
from ..language.problems import Problem
from .outages import Outage

if TYPE_CHECKING:
    from ..translation.operands import Operands


class Pool(Numbered):
    """A storage. Its `core` has the contents, the statistics and World's delay chain."""

    __slots__ = ("core", "hands_over", "outage")

    def __init__(self, flow: Flow, number: int, name: str, capacity: int) -> None:
        Numbered.__init__(self, flow, number, name)
        self.core = Storage(name, capacity)
        self.core._content.reset(flow.reset_time)  # it has been empty since then
        self.core._capacity.reset(flow.reset_time)
        self.hands_over = flow.dialect.hands_over
        self.outage = Outage(flow.reset_time)

    def touched(self) -> None:
        self.flow.rescan = True
        self.changed()
        if self.core._watch is not None:
            self.core._changed()

    def resize(self, capacity: int) -> None:
        self.core.capacity = capacity
        self.touched()

    def set_available(self, available: bool) -> None:
        now = self.flow.scheduler.now
        self.outage.switch(available, now, self.core._content.area(now))
        self.core.available = available
        self.touched()

    def read(self, code: str) -> float:
        content = self.core._content.value
        if code == "S":
            return content
        if code == "R":
            return max(0, self.core._capacity.value - content)
        if code == "SE":
            return content == 0
        if code == "SF":
            return content >= self.core._capacity.value
        if code == "SV":
            return self.core._available
        if code == "SR":
            return 1000 * self.core.utilization
        return read_statistic(self.core, code)

    def reset(self) -> None:
        self.core.clear()
        self.outage.reset(self.flow.scheduler.now)

    def clear(self) -> None:
        self.core._count_out(self.core._content.value)
        self.set_available(True)

    def saved(self) -> Any:
        core = self.core
        delayed = [waiter for line in core._lines.values() for waiter in line.in_order()]
        return [
            [core._saved(), core._capacity.saved(), core._available, self.outage.saved()],
            sorted([[waiter.ticket(), waiter.request, waiter] for waiter in delayed]),
        ]

    def load(self, saved: Any) -> None:
        (contents, capacity, self.core._available, outage), delayed = saved
        self.core._load(contents)
        self.core._capacity.load(capacity)
        self.outage.load(outage)
        for _, units, waiter in delayed:
            self.core._put_in_line(waiter, units, None)

    def figures(self) -> dict[str, Any]:
        now = self.flow.scheduler.now
        rooms = () if self.rooms is None or self.hands_over else self.rooms
        retrying = sum([room.line.size for room in rooms if room.key[0].verb == "ENTER"])
        return {
            **self.core.report(),
            "waiting": self.core.waiting + retrying,
            "minimum": self.core._content.minimum,
            "available": self.core._available,
            **self.outage.figures(now, self.core._content.area(now)),
        }


_STATISTICS = {"A": "mean_content", "C": "entries", "M": "maximum", "T": "mean_time"}


def read_statistic(core: object, code: str) -> float:
    """The attributes that storages, queues and user chains name alike: SA, QA, CA and so on."""
    return float(getattr(core, _STATISTICS[code[1]]))


def units_of(operand: Value | None, moving: Transaction) -> int:
    units = 1 if operand is None else operand.integer(moving)
    if units < 0:
        raise Problem(f"the number of units is {units}: give 0 or more")
    return units


class Enter(Block):
    __slots__ = ("asked", "chosen", "storage", "units")

    chosen: Pool  # by `admit`, for `act` or `refuse`
    asked: int

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.storage = operands.entity("A", "storage")
        self.units = operands.optional("B")
        self.may_refuse = True

    def admit(self, moving: Transaction) -> Block | None:
        self.chosen = pool = self.storage.find(moving)
        self.asked = units = units_of(self.units, moving)
        capacity = pool.core._capacity.value
        if pool.core._available and pool.core._content.value + units <= capacity:
            return self
        if units > capacity and pool.hands_over:
            raise Problem(
                f"it asks for {units} of storage {pool.name}, which has only {capacity}: "
                "ask for fewer, or raise the capacity"
            )
        if self.flow.recording:
            self.flow.note(pool)
            self.flow.note(units)
        return None

    def refuse(self, moving: Transaction) -> None:
        if self.chosen.hands_over:
            self.chosen.core._put_in_line(moving, self.asked, None)
            moving.claiming = True
        else:
            self.flow.reads = [self.chosen, self.asked]
            self.flow.await_change(moving)

    def act(self, moving: Transaction) -> bool:
        self.chosen.core._count_in(self.asked)
        self.chosen.touched()
        return True


class Leave(Block):
    __slots__ = ("storage", "units")

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.storage = operands.entity("A", "storage")
        self.units = operands.optional("B")

    def act(self, moving: Transaction) -> bool:
        pool: Pool = self.storage.find(moving)
        units = units_of(self.units, moving)
        if units > pool.core._content.value:
            raise Problem(
                f"{units} cannot leave storage {pool.name}, which holds "
                f"{pool.core._content.value}: each LEAVE needs an ENTER before it"
            )
        pool.core._take_back(units)
        pool.touched()
        return True


class Savail(Block):
    """SUNAVAIL too."""

    __slots__ = ("storages",)

    def __init__(self, operands: Operands) -> None:
        Block.__init__(self, operands)
        self.storages = operands.entities("A", "storage")

    def act(self, moving: Transaction) -> bool:
        for storage in self.storages:
            storage.find(moving).set_available(self.verb == "SAVAIL")
        return True

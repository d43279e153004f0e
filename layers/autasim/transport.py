"""Terminals, carriers that gather loads, and the choice between carriers."""

from __future__ import annotations

import math
from collections import deque
from typing import Annotated

from slxpy import Control, Tally, activate, advance, now, wait_until
from slxpy.extension import BadValue, as_whole

from ..gpss import Queue, Storage
from . import Datum, Distribution, Slot, Visit, node_state, verb
from ._stations import Station

__all__ = ["divert", "handle", "ship"]

_MOST_TRIPS = 1_000_000
_LAST_IN_ITS_INSTANT = -(2**53)  # so that all that comes in one instant can go in one load


@node_state
class _Terminal(Station):
    def __init__(
        self, name: str, *, docks: Annotated[int | None, Datum("the docks, if limited", 0)] = None
    ) -> None:
        super().__init__(f"{name}.docks", docks)


@verb
def handle(
    visit: Visit,
    *,
    terminal: _Terminal,
    handling_time: Annotated[Distribution, "the time to load or unload an item"],
) -> None:
    """Take the item across a dock."""
    with terminal:
        advance(handling_time())


class _Consignment:
    def __init__(self, units: int) -> None:
        self.since = float(now())
        self.to_load, self.to_deliver = Control(units), Control(units)


@node_state
class _Carrier:
    def __init__(
        self,
        name: str,
        *,
        vehicles: Annotated[int, Datum("the vehicles", 0)],
        capacity: Annotated[int, Datum("the units that a vehicle holds", 1)],
        trip_time: Annotated[Distribution, "the time of the trip out"],
        return_time: Annotated[Distribution, "the time of the empty trip back"],
        least_load: Annotated[int, Datum("the units that a vehicle waits for", 1)] = 1,
        longest_wait: Annotated[float | None, Datum("when a smaller load goes", 0)] = None,
    ) -> None:
        if least_load > capacity:
            raise BadValue(f"least_load is {least_load}: it must be at most capacity, {capacity}")
        self._capacity, self._least_load = capacity, least_load
        self._longest_wait = math.inf if longest_wait is None else longest_wait
        self._trip_time, self._return_time = trip_time, return_time
        self._vehicles = Storage(f"{name}.vehicles", vehicles)
        self._line, self._loads = Queue(f"{name}.vehicles"), Tally(f"{name}.load")
        self._waiting: deque[_Consignment] = deque()
        self.backlog = Control(0)
        activate(self.dispatcher, priority=_LAST_IN_ITS_INSTANT)

    def carry(self, units: int) -> None:
        if units > _MOST_TRIPS * self._capacity:
            raise BadValue(f"{units:,} units need over {_MOST_TRIPS:,} trips: raise the capacity")
        consignment = _Consignment(units)
        self._waiting.append(consignment)
        self.backlog.value += units
        with self._line:
            wait_until(lambda: consignment.to_load.value == 0)
        wait_until(lambda: consignment.to_deliver.value == 0)

    def dispatcher(self) -> None:
        while True:
            wait_until(lambda: self.backlog.value > 0 and self._vehicles.remaining > 0)
            patience = max(0.0, self._waiting[0].since + self._longest_wait - now())
            timeout = None if math.isinf(patience) else patience
            wait_until(lambda: self.backlog.value >= self._least_load, timeout)
            self._vehicles.enter()
            activate(self.vehicle, self._load())

    def _load(self) -> list[tuple[_Consignment, int]]:
        load, room = [], self._capacity
        while room and self._waiting:
            first = self._waiting[0]
            units = min(room, first.to_load.value)
            load.append((first, units))
            room -= units
            first.to_load.value -= units
            if not first.to_load.value:
                self._waiting.popleft()
        self.backlog.value -= self._capacity - room
        self._loads.record(self._capacity - room)
        return load

    def vehicle(self, load: list[tuple[_Consignment, int]]) -> None:
        advance(self._trip_time())
        for consignment, units in load:
            consignment.to_deliver.value -= units
        advance(self._return_time())
        self._vehicles.leave()


@verb
def ship(visit: Visit, *, carrier: _Carrier) -> None:
    """Go by this node's vehicles, first come first loaded, over several trips if need be."""
    carrier.carry(as_whole(visit.item.quantity, "the quantity to ship", 1))


@verb(slots={1: Slot("the other way to go", required=True)})
def divert(
    visit: Visit,
    backlog: Annotated[int, Datum("the units waiting at which to divert", 0)],
    *,
    carrier: _Carrier,
) -> None:
    """Take the slot when so many units already wait for this node's vehicles."""
    if carrier.backlog.value >= backlog:
        visit.slot(1)

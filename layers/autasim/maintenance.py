"""Fleets that fail, inspection, and repair."""

from __future__ import annotations

from typing import Annotated, Any

from slxpy import SimulationError, activate, advance
from slxpy.extension import BadValue, Entity, Level, as_whole

from . import Datum, Distribution, Kind, Visit, node_state, verb
from ._stations import Station

__all__ = ["fleet", "inspect", "repair"]

_MOST_UNITS = 1_000_000  # each has its own draw, all within one move


@node_state(per_kind=True)
class _Fleet(Entity):
    """Its content is the number of units that are down."""

    section = "fleets"

    def __init__(
        self, name: str, *, units: Annotated[int, Datum("the size of the fleet", 1, 100_000)]
    ) -> None:
        super().__init__(name)
        self.capacity, self._failures = units, 0
        self._down = Level(0, self._scheduler.now)
        self.is_started = False

    @property
    def content(self) -> int:
        return int(self._seen("content", self._down.value))

    def add_down(self, units: int) -> None:
        self._failures += units > 0
        self._down.set(self._down.value + units, self._scheduler.now)
        self._passed(None, units)
        self._changed()

    def clear(self) -> None:
        self._failures = 0
        self._down.reset(self._scheduler.now)

    def report(self) -> dict[str, Any]:
        mean_down = self._down.mean(self._scheduler.now)
        return {
            "units": self.capacity,
            "down": self.content,
            "failures": self._failures,
            "mean_down": mean_down,
            "availability": 1 - mean_down / self.capacity,
        }


@verb(source=True)
def fleet(
    visit: Visit,
    kind: Kind | None = None,
    *,
    units: _Fleet,
    life: Annotated[Distribution, "the time that a unit works before it fails"],
) -> None:
    """Make an item of each failure. The unit is down until that item's flow has ended."""
    if units.is_started:
        raise SimulationError(f"{visit.node} has this fleet already: name each, as FLEET (P = A)")
    units.is_started = True

    def unit() -> None:
        while True:
            advance(life())
            units.add_down(1)
            visit.follow(visit.new())
            units.add_down(-1)

    for _ in range(units.capacity):
        activate(unit)


@verb(slots={1: "what a condemned item does", 2: "what the others do"})
def inspect(
    visit: Visit,
    *,
    condemned: Annotated[float, Datum("the share that is beyond repair here", 0, 1)],
    inspection_time: Annotated[Distribution, "the time to inspect an item"] = 0,  # type: ignore[assignment]
) -> None:
    """Decide whether an item can be repaired."""
    advance(inspection_time())
    visit.slot(1 if visit.stream().bernoulli(condemned) else 2)


@node_state
class _Shop(Station):
    def __init__(
        self, name: str, *, crews: Annotated[int | None, Datum("the crews, if limited", 0)] = None
    ) -> None:
        super().__init__(f"{name}.crews", crews)


@verb(slots={1: "what the crew waits for before it works, such as parts"})
def repair(
    visit: Visit,
    *,
    shop: _Shop,
    repair_time: Annotated[Distribution, "the time to repair one unit"],
) -> None:
    """Have one crew repair each of the item's units in turn."""
    units = as_whole(visit.item.quantity, "an item's quantity", 0)
    if units > _MOST_UNITS:
        raise BadValue(f"REPAIR takes up to {_MOST_UNITS:,} units, not {units:,}: count in lots")
    with shop:
        visit.slot(1)
        advance(sum(repair_time() for _ in range(units)))

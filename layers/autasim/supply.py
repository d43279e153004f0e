"""Demand, stock, orders, and the policies that decide how much to order."""

from __future__ import annotations

import itertools
from typing import Annotated

from slxpy import SimulationError, activate, advance, current, now
from slxpy.extension import BadValue, as_whole

from . import Datum, Distribution, Kind, Slot, Visit, node_state, verb
from ._stocks import Stock

__all__ = ["Stock", "basestock", "demand", "fixedlot", "issue", "minmax", "order", "receive"]

_POLICY = "reorder policy"
_Point = Annotated[int, "the stock position at or below which to order"]
_Level = Annotated[int, Datum("the stock position to order up to", 0)]


@verb(source=True)
def demand(
    visit: Visit,
    kind: Kind | None = None,
    *,
    gap: Annotated[Distribution, "the time between demands"],
    quantity: Annotated[Distribution, Datum("the units in a demand", whole=True)] = 1,  # type: ignore[assignment]
    count: Annotated[int | None, Datum("how many demands there are", 0)] = None,
) -> None:
    """Make an item after each gap. A demand for no units is dropped."""
    for _ in itertools.count() if count is None else range(count):
        advance(gap())
        item = visit.new(int(quantity()))
        if item.quantity:
            visit.launch(item)


@verb(slots={1: "the review that follows each demand", 2: "what to do in place of a backorder"})
def issue(visit: Visit, *, stock: Stock) -> None:
    """Take the item's quantity from stock, and wait for whatever is short."""
    units = as_whole(visit.item.quantity, "an item's quantity", 0)
    if visit.has(2) and stock.content < units:
        stock._turn_away()
        visit.slot(2)
        return
    request = stock._ask(units)
    visit.slot(1)  # before the wait, which only an order may end
    stock._wait_for(request)


@verb(
    slots={
        1: Slot("a reorder policy", required=True, role=_POLICY),
        2: "the order's way to its supplier",
        3: "the way back",
    }
)
def order(visit: Visit, *, stock: Stock) -> None:
    """Order what the policy says. It comes into stock when it has been through slots 2 and 3."""
    goods = visit.new(0)
    visit.slot(1, goods)
    if now() != goods.born:
        raise SimulationError("a reorder policy may not take time: move the wait to slot 2")
    units = as_whole(goods.quantity, "the quantity to order", 0)

    def order() -> None:  # the puck is named for this
        visit.follow(goods, 2)
        visit.follow(goods, 3)
        stock._receive(as_whole(goods.quantity, "the quantity received", 0), units)

    if units:
        stock._expect(units)
        activate(order, priority=current().priority)


@verb
def receive(visit: Visit, *, stock: Stock) -> None:
    """Put into stock an item that no ORDER of this node is waiting for, such as a return."""
    stock._receive(as_whole(visit.item.quantity, "an item's quantity", 0), 0)


@verb(role=_POLICY)
def basestock(
    visit: Visit,
    *,
    stock: Stock,
    level: Annotated[int | None, Datum("the position to keep, if not the first stock", 0)] = None,
) -> None:
    """Replace whatever has been taken."""
    visit.item.quantity = max(0, (stock._first if level is None else level) - stock.position)


@node_state(per_kind=True)
class _Limits:
    def __init__(self, name: str, *, reorder_point: _Point, level: _Level) -> None:
        if reorder_point >= level:
            raise BadValue(f"reorder_point is {reorder_point}: it must be below level, {level}")
        self.low, self.high = reorder_point, level


@verb(role=_POLICY)
def minmax(visit: Visit, *, stock: Stock, limits: _Limits) -> None:
    """At the reorder point, order up to the level."""
    visit.item.quantity = limits.high - stock.position if stock.position <= limits.low else 0


@verb(role=_POLICY)
def fixedlot(
    visit: Visit,
    *,
    stock: Stock,
    reorder_point: _Point,
    lot: Annotated[int, Datum("the units in a lot", 1)],
) -> None:
    """Order as few lots as take the position above the reorder point."""
    visit.item.quantity = max(0, (reorder_point - stock.position) // lot + 1) * lot

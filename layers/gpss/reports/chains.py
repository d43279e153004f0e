"""The transactions on the event chains, for the reports that list them."""

from __future__ import annotations

import heapq
from typing import TYPE_CHECKING, Any, NamedTuple

from ..engine.transactions import Transaction

if TYPE_CHECKING:
    from ..translation.machine import Machine

MOST_LISTED = 100


class Entry(NamedTuple):
    number: int
    priority: int
    time: float  # when it is due, or if it is not on the future chain, its mark time
    family: int
    block: int
    next: int
    parameters: list[tuple[str, Any]]


def _chain_of(each: Transaction, hands_over: bool) -> str | None:
    state = each.state
    if state == "scheduled":
        return "future"
    if state == "preempted":
        return "interrupt"
    if state in ("ready", "moving") or (each.room is not None and not hands_over):
        return "current"
    waits_for_others = each.block is not None and each.block.verb in ("ASSEMBLE", "GATHER", "MATCH")
    return "matching" if waits_for_others and each.room is None else None


def entries(machine: Machine, chain: str) -> tuple[list[Entry], int]:
    """The first transactions of a chain, and how many more it has."""
    hands_over, now = machine.dialect.hands_over, machine.scheduler.now
    members = [x for x in machine.supervisor.transactions() if _chain_of(x, hands_over) == chain]
    first = heapq.nsmallest(
        MOST_LISTED,
        members,
        lambda x: (x.time_left(), -x._priority * (chain != "future"), x.ticket()),
    )
    slots = [slot for _, slot in machine.entities("parameter")]
    listed = [
        Entry(
            each.number,
            int(each._priority),
            now + each.time_left() if chain == "future" else each.mark,
            each.number if each.family is None else each.family.number,
            0 if each.block is None else each.block.number,
            each.next.number,
            [(slot.name, slot.peek(each)) for slot in slots if slot.peek(each) is not None],
        )
        for each in first
    ]
    return listed, len(members) - len(listed)

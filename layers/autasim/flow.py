"""Verbs for any model: time, chance, copies and measurement."""

from __future__ import annotations

from typing import Annotated

from slxpy import Histogram, Tally, advance, current, now, wait_until

from . import Datum, Distribution, Item, Kind, Slot, Visit, node_state, verb

__all__ = ["chance", "delay", "end", "every", "fetch", "ifkind", "measure", "priority", "split"]


@verb
def delay(visit: Visit, time: Annotated[Distribution, "the time to wait"]) -> None:
    """Let time pass."""
    advance(time())


@verb(slots={1: "what happens with that chance", 2: "what happens otherwise"})
def chance(visit: Visit, share: Annotated[float, Datum("the chance of slot 1", 0, 1)]) -> None:
    """Take one slot or the other."""
    visit.slot(1 if visit.stream().bernoulli(share) else 2)


@verb(slots={1: "what that kind does", 2: "what the others do"})
def ifkind(visit: Visit, kind: Annotated[str, "the kind to look for"]) -> None:
    """Take one slot or the other, by the item's kind."""
    visit.slot(1 if visit.item.kind == kind else 2)


def _copy(visit: Visit) -> Item:
    copy = visit.new()
    vars(copy).update({k: v for k, v in vars(visit.item).items() if not k.startswith("_")})
    return copy


@verb(slots={1: Slot("what the copy does", required=True)})
def split(visit: Visit, kind: Kind | None = None) -> None:
    """Send off a copy, and go on."""
    visit.launch(_copy(visit), 1)


@verb(slots={1: Slot("what the copy does", required=True)})
def fetch(visit: Visit, kind: Kind | None = None) -> None:
    """Send off a copy, and wait until its flow has ended, at whichever node."""
    errand = visit.launch(_copy(visit), 1)
    wait_until(lambda: errand.done)


@verb
def end(visit: Visit) -> None:
    """End the item's flow."""
    visit.end()


@verb
def priority(visit: Visit, level: Annotated[int, "the priority"]) -> None:
    """Put the item ahead of those of lower priority, for crews, docks and channels."""
    current().priority = level


@verb(source=True, slots={1: Slot("what is done each time", required=True)})
def every(
    visit: Visit,
    kind: Kind | None = None,
    *,
    period: Annotated[Distribution, "the time from one round to the next"],
) -> None:
    """Start a slot at time 0 and after each period, as for a periodic review."""
    while True:
        visit.launch(visit.new(), 1)
        advance(period())


@node_state(per_kind=True)
class _Ages:
    def __init__(
        self,
        name: str,
        *,
        histogram_to: Annotated[float | None, Datum("the top of a histogram", 1e-9)] = None,
    ) -> None:
        self.tally = Tally(name) if histogram_to is None else Histogram(name, 0, histogram_to)


@verb
def measure(visit: Visit, *, ages: _Ages) -> None:
    """Record the time since the item was made."""
    ages.tally.record(now() - visit.item.born)

"""Explains a wait: what it is for, the values that were read, who is in the way, and any cycle."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Iterator, Mapping
from itertools import islice
from types import FrameType, FunctionType, ModuleType
from typing import Any

from slxpy.kernel.conditions import Signal
from slxpy.kernel.entities import Entity
from slxpy.kernel.inspection import (
    awaited_entity,
    condition_of,
    describe_state,
    held_by,
    live_pucks,
    missed_a_change,
    peek,
    signals_of,
    standing_of,
)
from slxpy.kernel.pucks import Puck
from slxpy.kernel.sets import RankedSet
from slxpy.kernel.states import IN_LINE
from slxpy.observe.debugger.scopes import brief
from slxpy.observe.debugger.session import Session, is_model_file
from slxpy.observe.debugger.views import source_line, where
from slxpy.observe.witness import awaited_entities
from slxpy.observe.wording import listed, safe

MOST_SEARCHED = 20_000  # objects, for the names of what a condition read
MOST_SHOWN = 12

Read = tuple[str, Any, Any]  # a name for the value, the object that has it, and the value


def _reads_of(puck: Puck, session: Session) -> tuple[bool, list[Read]]:
    """Test its condition, and name what that reads by the variables of the functions it calls."""
    condition, scheduler = condition_of(puck), session.run.scheduler
    assert condition is not None
    signals: list[Signal] = []
    roots: list[tuple[str, Any]] = []

    def note_variables(frame: FrameType, event: str, argument: object) -> None:
        if event == "return" and is_model_file(frame.f_code.co_filename):
            used = [name for name in frame.f_code.co_names if name in frame.f_globals]
            roots[:0] = [*frame.f_locals.items(), *((name, frame.f_globals[name]) for name in used)]

    def test() -> bool:
        sys.setprofile(note_variables)
        try:
            return peek(condition, scheduler, puck, signals)
        finally:
            sys.setprofile(None)

    holds = sys.call_tracing(test, ())  # for it may be paused within the tracing of a line
    known = [(repr(thing), thing) for thing in (*scheduler.named.values(), *live_pucks(scheduler))]
    names: dict[int, tuple[str, Any]] = {}
    for name, owner in (*_reachable(roots), *known):
        own = {"len": owner._size, "order": owner._order} if isinstance(owner, RankedSet) else {}
        for attribute, signal in (own or signals_of(owner)).items():
            label = (
                f"{name}.{attribute}" if not own else f"len({name})" if attribute == "len" else name
            )
            names.setdefault(id(signal), (label, owner))
    reads: list[Read] = []
    for signal in signals:
        name, owner = names.get(id(signal), ("a control variable", None))
        if signal is not scheduler.ticker:
            is_order = isinstance(owner, RankedSet) and signal is owner._order
            reads.append((name, owner, list(islice(owner, 20)) if is_order else signal.value))
    if scheduler.alarm == scheduler.alarm or scheduler.ticker in signals:  # not NaN: it was read
        reads.append(("now()", None, scheduler.now))
    return holds, reads


def _readings_of(puck: Puck) -> list[tuple[str, Any]]:
    """What keeps it in its line. A layer's own line may tell."""
    keeper = awaited_entity(puck)
    if hasattr(keeper, "readings"):
        return list(keeper.readings(puck))
    return [(entity.name, entity) for entity in awaited_entities(puck)]


def _reachable(roots: list[tuple[str, Any]]) -> Iterator[tuple[str, Any]]:
    """Objects and the expressions that reach them, the shortest first."""
    to_visit = deque(roots)
    seen: set[int] = set()
    while to_visit and len(seen) < MOST_SEARCHED:
        name, value = to_visit.popleft()
        if id(value) in seen or isinstance(value, str | int | float | type | FunctionType):
            continue
        seen.add(id(value))
        yield name, value
        parts: Iterator[tuple[str, Any]] = iter(())
        if isinstance(value, list | tuple | deque):
            parts = ((f"{name}[{at}]", item) for at, item in enumerate(value))
        elif type(value) is dict:
            parts = ((f"{name}[{key!r}]", item) for key, item in value.items())
        elif not isinstance(value, Entity | Puck | RankedSet) and _is_the_models(value):
            fields: Mapping[str, Any] = getattr(value, "__dict__", {})
            parts = ((f"{name}.{key}", x) for key, x in fields.items() if "_slxpy" not in key)
        to_visit.extend(islice(parts, 2000))


def _is_the_models(value: Any) -> bool:
    return not isinstance(value, ModuleType) or is_model_file(
        getattr(value, "__file__", None) or "<string>"
    )


class Waits:
    """Who waits for whom, at this moment."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._pucks = {puck._number: puck for puck in live_pucks(session.run.scheduler)}
        self._found: dict[Puck, list[tuple[str, Puck]]] = {}

    def holders(self, entity: Entity) -> list[Puck]:
        """The living pucks that are in an entity."""
        numbers = self._session.holdings.of.get((entity.section, entity.name), {})
        found = [self._pucks[number] for number in numbers if number in self._pucks]
        if found or "content" in entity.snapshot():
            return found
        return [puck for puck in self._pucks.values() if entity in held_by(puck)]

    def in_the_way_of(self, puck: Puck) -> list[tuple[str, Puck]]:
        """Each puck that it waits on, after words that say how."""
        if puck not in self._found:
            self._found[puck] = list(self._blockers(puck))
        return self._found[puck]

    def _blockers(self, puck: Puck) -> Iterator[tuple[str, Puck]]:
        state, _, is_suspended, _ = standing_of(puck)
        things = [value for _, value in _readings_of(puck)] if state == IN_LINE else []
        if is_suspended:
            things += [entity for entity in held_by(puck) if puck not in self.holders(entity)]
        elif condition_of(puck) is not None:
            holds, reads = _reads_of(puck, self._session)
            things += [] if holds else [owner for _, owner, _ in reads]
        for thing in {id(thing): thing for thing in things}.values():
            if isinstance(thing, Entity):
                for holder in self.holders(thing):
                    if holder is not puck or thing.snapshot().get("capacity") is not None:
                        yield f"{thing}, held by", holder
            elif isinstance(thing, Puck) and thing is not puck and thing._number in self._pucks:
                yield "a change in", thing

    def cycle_from(self, starts: list[Puck]) -> list[tuple[Puck, str, Puck]]:
        """A cycle of waits that one of `starts` leads to, as its links; or none."""
        cleared: set[Puck] = set()
        for start in starts:
            path = {start: iter(self.in_the_way_of(start))}
            links: list[tuple[Puck, str, Puck]] = []
            while path:
                waiter = next(reversed(path))
                how, holder = next(path[waiter], ("", None))
                if holder is None:
                    cleared.add(path.popitem()[0])
                    del links[-1:]
                elif holder in path:
                    return [*links[list(path).index(holder) :], (waiter, how, holder)]
                elif holder not in cleared:
                    links.append((waiter, how, holder))
                    path[holder] = iter(self.in_the_way_of(holder))
        return []


def why(session: Session, puck: Puck) -> Iterator[str]:
    """The lines of the explanation."""
    waits = Waits(session)
    place = session.point.place if puck is session.point.puck and session.frame else None
    place = place or session.witness.place_of(puck)
    yield safe(f"{puck.name} {describe_state(puck)}{where(place, ', at ')}")
    yield from source_line(place)
    if condition_of(puck) is not None:
        holds, reads = _reads_of(puck, session)
        yield from (
            f"  it read {safe(name)} = {brief(value, 200)}" for name, _, value in reads[:40]
        )
        if missed_a_change(puck):
            yield "  the condition is true, but nothing woke it: it reads an ordinary variable"
        elif holds:
            yield "  the condition is true now, and will be tested again at its turn"
    elif standing_of(puck)[0] == IN_LINE:
        for name, value in _readings_of(puck):
            is_named = isinstance(value, Entity)
            yield f"  it read {brief(value)}" if is_named else safe(f"  it read {name} = {value}")
    blockers = waits.in_the_way_of(puck)
    for how, holder in blockers[:MOST_SHOWN]:
        at = where(session.witness.place_of(holder), ", at ")
        yield safe(f"  it waits on {how} {holder.name}, who {describe_state(holder)}{at}")
    if len(blockers) > MOST_SHOWN:
        yield f"  and on {len(blockers) - MOST_SHOWN} more"
    inside = session.holdings.of.items()
    if held := [name for (_, name), holders in inside if puck._number in holders]:
        yield safe(f"  it is in, or holds, {listed(held)}")
    cycle, headline = waits.cycle_from([puck]), "There is a cycle of waits:"
    if not cycle:
        cycle = waits.cycle_from(live_pucks(session.run.scheduler))
        headline = "Among other pucks there is a cycle of waits:"
    if cycle:
        yield headline
        for waiter, how, holder in cycle:
            yield safe(f"  {waiter.name} waits for {how} {holder.name}")

"""What the debugger shows of a paused run, as lines of text."""

from __future__ import annotations

import linecache
from collections.abc import Iterator
from types import FunctionType, ModuleType
from typing import Any

from slxpy.kernel.entities import Entity
from slxpy.kernel.errors import UsageError
from slxpy.kernel.inspection import describe_state, live_pucks, standing_of, turn_order
from slxpy.kernel.places import Place
from slxpy.kernel.pucks import Puck
from slxpy.kernel.states import MOVING, READY, SCHEDULED
from slxpy.observe.debugger.scopes import brief, frames_of
from slxpy.observe.debugger.session import Session
from slxpy.observe.wording import listed, number, safe, short_place

MOST_LISTED = 50
LISTS = ("current", "future", "waiting")


def where(place: Place | None, lead: str = "") -> str:
    """A place after some words, or nothing."""
    return "" if place is None else lead + short_place(place[0], place[1])


def text_at(place: Place) -> str:
    """A line of the model."""
    return safe(linecache.getline(place[0], place[1]).rstrip().expandtabs())


def source_line(place: Place | None) -> Iterator[str]:
    """The line at a place, indented, if it can be read."""
    if place is not None and (text := text_at(place).strip()):
        yield f"    {text}"


def place_of(session: Session, puck: Puck, depth: int = 0) -> Place | None:
    """Where a puck stands, so many calls out."""
    frames = frames_of(session, puck)[depth:]
    return (
        (frames[0][0].f_code.co_filename, frames[0][1])
        if frames
        else session.witness.place_of(puck)
    )


def listing(place: Place | None) -> Iterator[str]:
    """The lines around a place."""
    if place is None or not linecache.getlines(place[0]):
        raise UsageError("there is no source to show here: `step`, or choose a puck with `puck`")
    last = len("".join(linecache.getlines(place[0])).rstrip().split("\n"))
    for line in range(max(1, place[1] - 5), min(last, place[1] + 5) + 1):
        yield f"{line:>4} {'->' if line == place[1] else '  '} {text_at((place[0], line))}".rstrip()


def pucks(session: Session, names: tuple[str, ...], most: int | None) -> Iterator[str]:
    """Those that move in this instant, later, or at no known time; the first two in order."""
    scheduler = session.run.scheduler
    lists: dict[str, list[Puck]] = {name: [] for name in LISTS}
    for puck in live_pucks(scheduler):
        state, due, is_suspended, _ = standing_of(puck)
        is_due = state == MOVING or (state in (READY, SCHEDULED) and not is_suspended)
        is_now = state == MOVING or due <= scheduler.now
        lists["waiting" if not is_due else "current" if is_now else "future"].append(puck)
    in_its_turn = session.point.puck if session.point.kind == "turn" else scheduler.moving
    lists["current"].sort(key=lambda puck: (puck is not in_its_turn, turn_order(puck)))
    lists["future"].sort(key=turn_order)
    for name in names:
        members = lists[name]
        yield f"{name.capitalize()}: {len(members) or 'none'}"
        rows = [
            (safe(puck.name), safe(where(place_of(session, puck))), safe(describe_state(puck)))
            for puck in members[:most]
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield from (f"  {who:<{widths[0]}}  {at:<{widths[1]}}  {what}" for who, at, what in rows)
        if len(members) > len(rows):
            yield f"  and {len(members) - len(rows)} more, which `pucks {name}` lists"


def entities(session: Session) -> Iterator[str]:
    """Each entity, its state and who is in it."""
    scheduler = session.run.scheduler
    names = {puck._number: puck.name for puck in live_pucks(scheduler)}
    found = [thing for thing in scheduler.named.values() if isinstance(thing, Entity)]
    for entity in found:
        inside = [names[n] for n in session.holdings.of.get((entity.section, entity.name), ())]
        yield brief(entity) + (safe(f"; with {listed(inside)}") if inside else "")
    if not found:
        yield "There are no entities yet."


def stack(session: Session, puck: Puck, depth: int) -> Iterator[str]:
    """A puck's calls, the outermost first."""
    yield safe(f"{puck.name}, at priority {number(puck.priority)}, {describe_state(puck)}")
    frames = frames_of(session, puck)
    for at, (frame, line) in reversed(list(enumerate(frames))):
        place = frame.f_code.co_filename, line
        yield safe(f"{'>' if at == depth else ' '} {where(place)} in {frame.f_code.co_name}")
        yield from source_line(place)
    if not frames and (only := place_of(session, puck)):
        yield safe(f"> {where(only)}")
        yield from source_line(only)


def variables(session: Session, puck: Puck, depth: int) -> Iterator[str]:
    """The locals of one of a puck's frames, and the attributes of its object."""
    frames = frames_of(session, puck)[depth:]
    found: dict[str, Any] = dict(frames[0][0].f_locals) if frames else {}
    if not frames:
        found.update(session.run.model.variables(puck) or getattr(puck, "__dict__", {}))
    owner = found.get("self", puck.object)
    found.update({f"self.{name}": item for name, item in getattr(owner, "__dict__", {}).items()})
    lines = [
        f"{safe(name)} = {brief(value, 200)}"
        for name, value in found.items()
        if not (name.startswith("__") or "_slxpy" in name)
        if not isinstance(value, FunctionType | ModuleType | type)
    ]
    yield from lines or [safe(f"{puck.name} has no variables here.")]

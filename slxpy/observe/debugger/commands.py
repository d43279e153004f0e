"""The debugger's commands. Each takes the rest of its line, and gives the lines to show.

The first line of a docstring is the command's form, and the second its help.
"""

from __future__ import annotations

import itertools
import math
import traceback
from collections.abc import Callable, Iterable, Iterator

from slxpy.kernel.errors import Deadlock, SimulationError, UsageError
from slxpy.kernel.pucks import Puck
from slxpy.observe.debugger import views
from slxpy.observe.debugger.scopes import Scope, brief, find_puck, frames_of
from slxpy.observe.debugger.session import AFTER, START, Point, Session
from slxpy.observe.debugger.stops import Stop, Watch, breakpoint_from
from slxpy.observe.debugger.travel import Goal, Traveller
from slxpy.observe.debugger.why import why
from slxpy.observe.wording import as_line, number, safe

Lines = Iterable[str]
RECORDS_SHOWN = 20


def _count(text: str, default: int = 1) -> int:
    if text and not (text.isascii() and text.isdigit() and int(text) > 0):
        raise UsageError(f"give a whole number above 0, or nothing, not {text}")
    return int(text) if text else default


def _nth(count: int, is_one: Goal) -> Goal:
    met = itertools.count(1)
    return lambda point: is_one(point) and next(met) == count


class Commands:
    """The methods named `do_...`."""

    def __init__(self, traveller: Traveller) -> None:
        self.traveller = traveller
        self.puck: Puck | None = self.session.run.main
        self.depth = 0
        self._numbers = itertools.count(1)

    @property
    def session(self) -> Session:
        return self.traveller.session

    def _look(self, view: Callable[[], Lines]) -> list[str]:
        return self.session.call(lambda: list(view()))

    def _choose(self, name: str) -> tuple[Puck, int]:
        if name:
            return self.session.call(lambda: find_puck(self.session, name)), 0
        if self.puck is None:
            raise UsageError("no puck is chosen: name one, as `pucks` lists them")
        return self.puck, self.depth

    # Moving

    def _forward(self, goal: Goal, shows_records: bool, limit: float = math.inf) -> Lines:
        records = self.session.records
        seen = records[-1] if records else None
        notes = self.traveller.forward(goal, limit)
        fresh = list(itertools.takewhile(lambda r: r is not seen, reversed(self.session.records)))
        shown = [as_line(record) for record in fresh[:RECORDS_SHOWN][::-1]] if shows_records else []
        skipped = ["..."] if len(fresh) > len(shown) > 0 else []
        return [*skipped, *shown, *self._arrive(notes)]

    def _arrive(self, notes: list[str]) -> Lines:
        session = self.session
        self.puck, self.depth = session.point.puck or session.run.main, 0
        if session.point.kind == "end":
            self.puck = session.failed or self.puck
        return [*map(safe, notes), *self._look(self._whereabouts)]

    def _whereabouts(self) -> Iterator[str]:
        session = self.session
        point, run = session.point, session.run
        time, event = number(run.scheduler.now), point.position[0]
        if point.position == self.traveller.origin:
            yield "At the start."
        elif point.kind == "end":
            yield from self._ending(time)
        elif point.kind in ("event", "gap"):
            gap = f" Nothing moves before {number(point.next_time)}." if point.kind == "gap" else ""
            yield f"Time {time}, after event {event}.{gap}"
        elif point.puck is not None:
            place = point.place or views.place_of(session, point.puck)
            block = f" has entered block {point.block}" if point.block else ""
            at = views.where(place, " at ")
            yield safe(f"Time {time}, in event {event}: {point.puck.name}{block}{at}")
            yield from views.source_line(place)

    def _ending(self, time: str) -> Iterator[str]:
        session, error = self.session, self.session.run.failure
        if session.result is not None:
            yield f"The run ended at time {time}.\n"
            yield session.result.report()
            yield from (safe(f"warning: {warning}") for warning in session.result.warnings)
        elif isinstance(error, Deadlock):
            yield from map(safe, str(error).split("\n"))
            yield "Ask `why PUCK`, or go `back`."
        elif error is not None:
            told = (
                [str(error)]
                if isinstance(error, SimulationError)
                else traceback.format_exception_only(error)[:1]
            )
            yield f"The run failed at time {time}:"
            yield from map(safe, told[0].rstrip().split("\n"))
            if self.puck is session.failed and self.puck is not None:
                yield from itertools.islice(views.stack(session, self.puck, 0), 1, None)
        for key, stop in self.traveller.stops.items():
            if stop.doubt:
                yield safe(f"Warning: {key} ({stop.words}) never had a value: {stop.doubt}")

    def do_step(self, text: str) -> Lines:
        """step [N]
        Let the next puck move until it waits or ends, N times"""
        return self._forward(_nth(_count(text), lambda point: point.kind == "event"), True)

    def do_next(self, text: str) -> Lines:
        """next [PUCK]
        Go on until this puck has moved again"""
        puck, _ = self._choose(text)
        if self.session.call(lambda: puck.done):
            raise UsageError(f"{puck.name} has ended: name another puck, or `step`")
        return self._forward(lambda p: p.kind == "event" and (p.puck is puck or puck.done), True)

    def do_line(self, text: str) -> Lines:
        """line [N]
        Go on to the next line of the model, or into the next block, N times"""
        return self._forward(_nth(_count(text), lambda p: p.kind in ("line", "block")), True)

    def do_block(self, text: str) -> Lines:
        """block [N]
        Go on until a puck has entered a block, N times; without blocks, as `line`"""
        diagram = self.session.witness.diagram

        def is_one(point: Point) -> bool:
            return point.kind == ("block" if diagram() else "line")

        return self._forward(_nth(_count(text), is_one), True)

    def do_continue(self, text: str) -> Lines:
        """continue
        Go on to a breakpoint, a watch or the end. Ctrl-C stops it"""
        if text:
            raise UsageError(f"continue takes nothing: to go to a time, write `until {text}`")
        return self._forward(lambda point: False, False)

    def do_until(self, text: str) -> Lines:
        """until TIME
        Go to just after the last event up to this time, forward or back"""
        try:
            limit = float(text)
        except ValueError:
            limit = math.nan
        if not limit >= 0:
            raise UsageError(
                "until takes a time, as in `until 100`; for a condition, `break if ...`"
            )
        if limit >= self.session.run.scheduler.now:
            return self._forward(lambda point: False, False, limit)
        return self._arrive(self.traveller.back_to_time(limit))

    def do_back(self, text: str) -> Lines:
        """back [N]
        Go back N events, by replay"""
        event, phase, _ = self.session.point.position
        if (event, phase) == self.traveller.origin[:2]:
            raise UsageError("this is the start: there is nothing to go back to")
        return self._arrive(self.traveller.back((max(0, event - _count(text)), AFTER, 0)))

    def do_undo(self, text: str) -> Lines:
        """undo [N]
        Go back to where the run last stood, N times"""
        visited, count = self.traveller.visited, _count(text)
        if not visited:
            raise UsageError("this is the start: there is nothing to undo")
        return self._arrive(self.traveller.back(visited[-min(count, len(visited))]))

    def do_restart(self, text: str) -> Lines:
        """restart
        Go back to the start, without the changes that you made"""
        self.traveller.edits.clear()
        return self._arrive(self.traveller.back(START))

    # Stopping

    def _add(self, make: Callable[[], Stop]) -> Lines:
        def settled() -> Stop:
            stop = make()
            stop.check(self.session)
            stop.settle(self.session)
            return stop

        stop, key = self.session.call(settled), next(self._numbers)
        self.traveller.stops[key] = stop
        doubt = f" It has no value yet ({stop.doubt})." if stop.doubt else ""
        return [safe(f"{key}: {stop.words}.{doubt}")]

    def do_break(self, text: str) -> Lines:
        """break [WHERE] [if CONDITION]
        Stop at LINE, FILE:LINE, LABEL or `block N`, or when a condition turns true; alone, list"""
        if text:
            return self._add(lambda: breakpoint_from(text, self.session))
        listed = [safe(f"{key}: {stop.words}") for key, stop in self.traveller.stops.items()]
        return listed or ["There are no breakpoints or watches."]

    def do_watch(self, text: str) -> Lines:
        """watch EXPRESSION
        Stop when a control variable, or any other value, changes"""
        return self._add(lambda: Watch(text, self.puck)) if text else self.do_break("")

    def do_delete(self, text: str) -> Lines:
        """delete [N]
        Remove a breakpoint or a watch; alone, all of them"""
        stops = self.traveller.stops
        if text and _count(text) not in stops:
            raise UsageError(f"there is no breakpoint or watch {text}: `break` lists them")
        keys = [int(text)] if text else list(stops)
        return [safe(f"Deleted {key}: {stops.pop(key).words}") for key in keys]

    # Looking

    def do_pucks(self, text: str) -> Lines:
        """pucks [current|future|waiting]
        List the pucks"""
        if text and text not in views.LISTS:
            raise UsageError(f"the lists are current, future and waiting, not {text}")
        names, most = ((text,), None) if text else (views.LISTS, views.MOST_LISTED)
        return self._look(lambda: views.pucks(self.session, names, most))

    def do_why(self, text: str) -> Lines:
        """why [PUCK]
        What it waits for, the values it read, who holds that, and any cycle of waits"""
        puck, _ = self._choose(text)
        return self._look(lambda: why(self.session, puck))

    def do_puck(self, text: str) -> Lines:
        """puck PUCK
        Choose the puck that other commands mean"""
        self.puck, self.depth = self._choose(text)
        return self.do_where("")

    def do_where(self, text: str) -> Lines:
        """where [PUCK]
        Show a puck's stack"""
        puck, depth = self._choose(text)
        return self._look(lambda: views.stack(self.session, puck, depth))

    def do_up(self, text: str, direction: int = 1) -> Lines:
        """up [N]
        Choose the frame of the caller"""
        frames = self.session.call(lambda: frames_of(self.session, self.puck))
        self.depth = max(0, min(len(frames) - 1, self.depth + direction * _count(text)))
        return self.do_where("")

    def do_down(self, text: str) -> Lines:
        """down [N]
        Choose the frame of the function that was called"""
        return self.do_up(text, -1)

    def do_locals(self, text: str) -> Lines:
        """locals [PUCK]
        Show a puck's variables"""
        puck, depth = self._choose(text)
        return self._look(lambda: views.variables(self.session, puck, depth))

    def do_list(self, text: str) -> Lines:
        """list [PUCK]
        Show the source around a puck"""
        puck, depth = self._choose(text)
        return self._look(lambda: views.listing(views.place_of(self.session, puck, depth)))

    def do_print(self, text: str) -> Lines:
        """print EXPRESSION
        Evaluate it, changing nothing"""
        if not text:
            raise UsageError("print takes an expression, as in `print now()`")
        scope = Scope(self.session, self.puck, self.depth)
        return self._look(lambda: [brief(scope.evaluate(text))])

    def do_set(self, text: str) -> Lines:
        """set NAME = VALUE
        Change a value, or carry out any statement that does not wait"""
        if not text:
            raise UsageError("set takes an assignment, as in `set patience = 5`")
        self.traveller.edit(text, self.puck, self.depth)
        return []

    def do_entities(self, text: str) -> Lines:
        """entities
        List the entities, and who is in each"""
        return self._look(lambda: views.entities(self.session))

    def do_trace(self, text: str) -> Lines:
        """trace [N]
        Show the last N things that happened"""
        records = list(self.session.records)[-_count(text, RECORDS_SHOWN) :]
        return [as_line(record) for record in records] or ["Nothing has happened yet."]

    def do_report(self, text: str) -> Lines:
        """report
        Show the figures so far"""
        return self._look(lambda: [self.session.run.result().report()])

"""Moves through a run: forward by running, and back by running it again from the start."""

from __future__ import annotations

import contextlib
import io
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from slxpy.kernel.errors import SourceRefused, UsageError
from slxpy.kernel.inspection import live_pucks
from slxpy.kernel.places import Place
from slxpy.kernel.pucks import Puck
from slxpy.observe.debugger.scopes import Scope
from slxpy.observe.debugger.session import AFTER, START, Point, Position, Session
from slxpy.observe.debugger.stops import Stop, Watch
from slxpy.observe.debugger.views import where
from slxpy.observe.observer import Observer
from slxpy.runs.running import Run

Goal = Callable[[Point], bool]


class Edit(NamedTuple):
    """A change that the user made, which a replay must make too."""

    position: Position
    puck: int | None
    depth: int
    text: str
    has_failed: bool = False


@contextlib.contextmanager
def _silence() -> Iterator[None]:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        yield


class Traveller:
    """The present pass, and all that outlasts one: stops, edits and the way so far."""

    def __init__(self, make_run: Callable[[Observer], Run]) -> None:
        self._make_run = make_run
        self.session = Session(make_run)
        self.stops: dict[int, Stop] = {}
        self.edits: list[Edit] = []
        self.visited: list[Position] = []
        self.origin = (1, AFTER, 0) if self.session.run.model.sets_up_first else START
        if self.origin != START:
            self.session.go(lambda point: point.position >= self.origin)
            if isinstance(refusal := self.session.run.failure, SourceRefused | UsageError):
                self.session.close()
                raise refusal

    def forward(self, goal: Goal, limit: float = math.inf) -> list[str]:
        """Go on to `goal`, a stop, or the last event up to the time `limit`. Returns why."""
        session = self.session
        reasons: list[str] = []
        if session.point.kind == "end":
            raise UsageError("the run is over: go `back`, `restart` or `quit`")
        if session.point.next_time > limit:
            return []
        self.visited.append(session.point.position)
        last: Place | None = session.point.place

        def wants(point: Point) -> bool:
            nonlocal last
            if point.kind in ("turn", "gap"):  # the model itself has done nothing since the last
                if session.run.scheduler.now > limit or point.next_time > limit:
                    return True
                last = None
            if point.kind != "gap":
                reasons.extend(self._reasons(point, last))
            last = point.place or last
            if session.is_interrupted:
                reasons.append("Interrupted.")
            return bool(reasons) or goal(point)

        session.go(wants)
        if isinstance(session.run.failure, SourceRefused | UsageError):
            raise Refused(session.run.failure)
        if session.point.kind == "turn" and session.run.scheduler.now > limit:
            return self.back_to_time(limit)  # only taking the turn showed it to be too late
        return reasons

    def _reasons(self, point: Point, last: Place | None) -> Iterator[str]:
        for number, stop in self.stops.items():
            if reason := stop.reason(self.session, point):
                is_watch = isinstance(stop, Watch)
                after = where(last, ", after ") if is_watch else ""
                yield f"{'Watch' if is_watch else 'Breakpoint'} {number}: {reason}{after}"

    def back_to_time(self, time: float) -> list[str]:
        """Replay up to the last event at or before `time`."""
        times = self.session.times  # searched from the end, as a model may restart its clock
        return self.back(
            (next(n for n in reversed(range(len(times))) if times[n] <= time), AFTER, 0)
        )

    def back(self, position: Position) -> list[str]:
        """Replay up to an earlier position. Returns what the user should know."""
        position = max(position, self.origin)
        self.visited = [earlier for earlier in self.visited if earlier < position]
        undone = [edit for edit in self.edits if edit.position > position and not edit.has_failed]
        notes = [f"Undone: set {edit.text}" for edit in undone]
        self.edits = [edit for edit in self.edits if edit.position <= position]
        to_make, digests = self.edits[::-1], self.session.digests

        def wants(point: Point) -> bool:
            while to_make and to_make[-1].position <= point.position:
                edit = to_make.pop()
                pucks = live_pucks(session.run.scheduler)
                puck = next((puck for puck in pucks if puck._number == edit.puck), None)
                scope = Scope(session, puck, edit.depth)
                with contextlib.suppress(Exception):  # as it did the first time
                    scope.carry_out(edit.text)
            return point.position >= position or session.is_interrupted

        with _silence():  # the model has printed all this before
            session = Session(self._make_run)
            self.session.close()
            self.session = session
            if not session.call(lambda: wants(session.point)):
                session.go(wants)
        self.edits = self.edits[: len(self.edits) - len(to_make)]
        is_faithful = session.digests == digests[: len(session.digests)]
        is_faithful = is_faithful and session.point.position == position
        if session.is_interrupted:
            notes.append("Interrupted, part of the way through the replay.")
        elif not is_faithful:
            notes.append(
                "Warning: the model did not repeat itself, so this is not the run that you left. "
                "Draw random numbers from a Stream, keep no state between runs, and `restart` "
                "after editing the model."
            )
        self.settle()
        return notes

    def settle(self) -> None:
        """Have the stops take the present state as known."""
        for stop in self.stops.values():
            self.session.call(lambda stop=stop: stop.settle(self.session))  # type: ignore[misc]

    def edit(self, text: str, puck: Puck | None, depth: int) -> None:
        """Change something, and remember to do so in a replay."""
        session = self.session
        if session.point.kind == "end":
            raise UsageError("the run is over, so a change would do nothing: go `back` first")
        edit = Edit(session.point.position, None if puck is None else puck._number, depth, text)
        try:
            session.call(lambda: Scope(session, puck, depth).carry_out(text))
        except Exception:
            self.edits.append(edit._replace(has_failed=True))  # it may have done part of its work
            raise
        self.edits.append(edit)
        self.settle()


class Refused(Exception):
    """The model cannot run at all, so there is nothing to debug. Its argument says why."""

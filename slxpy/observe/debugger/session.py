"""One pass through a run, on a thread of its own, so that it can stop in the midst of a move.

Only one of the two threads ever runs at a time. Whatever touches the simulation is sent to its
thread by `call`. Each place where it could stop has a `Position`, the same in every pass.
"""

from __future__ import annotations

import contextvars
import ctypes
import functools
import queue
import site
import sys
import sysconfig
import threading
from array import array
from collections import deque
from collections.abc import Callable
from types import FrameType
from typing import Any, NamedTuple, TypeVar

from slxpy.kernel.errors import Deadlock
from slxpy.kernel.places import Place, is_ours
from slxpy.kernel.pucks import Puck
from slxpy.observe.holdings import Holdings
from slxpy.observe.observer import Observer, Record
from slxpy.observe.witness import Witness
from slxpy.runs.results import Result
from slxpy.runs.running import Run

T = TypeVar("T")
RECORDS_KEPT = 1000
WITHIN, AFTER, AT_END = range(3)
_LIBRARIES = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())

Position = tuple[int, int, int]  # the move, its phase, and the count of points within that
START: Position = (0, AFTER, 0)


class Point(NamedTuple):
    """Where a run could stop: at start, turn, line, block, event, gap or end.

    A turn is just before a puck moves, an event just after, and a gap is before the clock does.
    """

    kind: str
    position: Position
    puck: Puck | None = None
    place: Place | None = None
    block: int | None = None
    next_time: float = 0.0  # of a gap: nothing moves before this


class Abandoned(BaseException):
    """Unwinds a pass that is no longer wanted."""


@functools.cache
def is_model_file(file: str) -> bool:
    """Whether code is the user's, and neither ours nor a library's."""
    return not (is_ours(file) or file.startswith(_LIBRARIES) or file == "<string>")


class Session(Observer):
    """Made paused, at the start. `go` runs until its `wants` is true of a point."""

    def __init__(self, make_run: Callable[[Observer], Run]) -> None:
        self.point = Point("start", START)
        self.failed: Puck | None = None  # the one whose exception ended the run
        self.pucks: dict[int | None, Puck] = {}  # those that have begun and not ended, by number
        self.frame: FrameType | None = None  # of the line at which it is paused
        self.main_frame: FrameType | None = None  # kept, for its variables outlive it
        self.records: deque[Record] = deque(maxlen=RECORDS_KEPT)
        self.holdings = Holdings()
        self.digests = array("q", [0])  # of all the records, after each move
        self.times = array("d", [0.0])  # of each move
        self.result: Result | None = None
        self.is_interrupted = False
        self._wants: Callable[[Point], bool] = lambda point: True
        self._digest = self._count = self._imports = 0
        self._is_deaf = self._is_abandoned = False
        self._orders: queue.SimpleQueue[Callable[[], Any] | None] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[tuple[Any, BaseException | None]] = queue.SimpleQueue()
        live = functools.partial(contextvars.copy_context().run, self._live, make_run)
        self._thread = threading.Thread(target=live, name="slxpy debugger", daemon=True)
        self._thread.start()
        self._await(gently=False)

    # On the caller's thread

    def go(self, wants: Callable[[Point], bool]) -> None:
        """Run on. Ctrl-C sets `is_interrupted`, for `wants` to see."""
        self._wants, self.is_interrupted = wants, False
        self._orders.put(None)
        self._await(gently=True)

    def call(self, function: Callable[[], T]) -> T:
        """Call a function on the simulation's thread, while it is paused."""
        self._orders.put(function)
        value: T = self._await(gently=False)
        return value

    def close(self) -> None:
        """Unwind the run, and end its thread."""
        if not self._is_abandoned:
            self._is_abandoned = True
            self._orders.put(None)
            if threading.current_thread() is not self._thread:
                self._thread.join()

    def _await(self, gently: bool) -> Any:
        while True:
            try:
                value, error = self._answers.get(timeout=0.2)  # Windows interrupts no endless wait
            except queue.Empty:
                continue
            except KeyboardInterrupt:
                if self.is_interrupted or not gently:
                    identity = ctypes.c_ulong(self._thread.ident or 0)
                    interrupt = ctypes.py_object(KeyboardInterrupt)
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, interrupt)
                self.is_interrupted = True
                continue
            if error is not None:
                raise error
            return value

    # On the simulation's thread

    def _live(self, make_run: Callable[[Observer], Run]) -> None:
        try:
            with make_run(self) as self.run:
                self.run.keep_quiet()  # they are shown with the result
                self._pause()
                self._proceed()
                while True:
                    self._pause()
        except BaseException as error:
            self._answers.put((None, error))

    def _proceed(self) -> None:
        sys.settrace(self._on_call)
        try:
            while not self.run.proceed():
                pass
            self.result = self.run.result()
        except BaseException as error:
            self.run.failure = error
        finally:
            sys.settrace(None)
        if self._is_abandoned:
            raise Abandoned
        if self.result is None and not isinstance(self.run.failure, Deadlock):
            self.failed = self.witness.in_its_turn
        self.point, self.frame = Point("end", (self.run.scheduler.moves, AT_END, 0)), None
        self._wants(self.point)

    def _pause(self) -> None:
        self._answers.put((None, None))
        while (order := self._orders.get()) is not None:
            try:
                self._answers.put((order(), None))
            except BaseException as error:
                self._answers.put((None, error))
        if self._is_abandoned:
            raise Abandoned

    def _reach(self, point: Point, frame: FrameType | None = None) -> None:
        if self._is_abandoned:
            raise Abandoned  # again, for the model caught it
        self.point, self.frame = point, frame
        self._is_deaf = True  # what the debugger itself runs of the model is no part of the run
        try:
            if self._wants(point):
                self._pause()
        finally:
            self._is_deaf = False

    def _next_position(self, phase: int) -> Position:
        self._count += 1
        return self.run.scheduler.moves, phase, self._count

    def _on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        if not is_model_file(frame.f_code.co_filename) or self._is_deaf or self._imports:
            return None
        spec = frame.f_globals.get("__spec__") if frame.f_code.co_name == "<module>" else None
        if getattr(spec, "_initializing", False):  # a replay finds it imported, and skips it
            self._imports += 1
            return self._on_import
        return self._on_line

    def _on_import(self, frame: FrameType, event: str, argument: object) -> Any:
        self._imports -= event == "return"
        return self._on_import

    def _on_line(self, frame: FrameType, event: str, argument: object) -> Any:
        scheduler = self.run.scheduler
        puck = scheduler.moving
        if event == "line" and puck is not None and scheduler.reads is None and not self._is_deaf:
            if puck is self.run.main:
                self.main_frame = frame
            place = frame.f_code.co_filename, frame.f_lineno
            self._reach(Point("line", self._next_position(WITHIN), puck, place), frame)
        return self._on_line

    def _begin(self, witness: Witness) -> None:
        self.witness = witness

    def _record(self, record: Record) -> None:
        self.records.append(record)
        self.holdings.add(record)
        if record["event"] == "end":
            self.pucks.pop(record["id"], None)
        self._digest = hash((self._digest, record["time"], record["event"], record.get("id", 0)))

    def _entered(self, puck: Puck, block: int) -> None:
        if not self._is_deaf:
            place = self.witness.place_of(puck)
            self._reach(Point("block", self._next_position(WITHIN), puck, place, block))

    def _moving(self, puck: Puck) -> None:
        self._count = 0
        self.pucks[puck._number] = puck
        self._reach(Point("turn", self._next_position(WITHIN), puck))

    def _moved(self, puck: Puck) -> None:
        self.digests.append(self._digest)
        self.times.append(self.run.scheduler.now)
        self._count = 0
        if not self.run.scheduler.stopped:  # or else the end comes next, and says more
            self._reach(Point("event", (self.run.scheduler.moves, AFTER, 0), puck))

    def _idle(self, until: float) -> None:
        self._reach(Point("gap", self._next_position(AFTER), self.point.puck, next_time=until))

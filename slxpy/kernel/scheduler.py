"""The clock, the two event lists, and the choice of who moves next.

The scheduler knows only events. Pucks of both kinds, timeouts and woken conditions are events,
so one rule orders them all: time, then priority, then ticket (first come).
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from typing import Any

from greenlet import getcurrent

from slxpy.kernel.agenda import Agenda, Node
from slxpy.kernel.current import thread
from slxpy.kernel.errors import SimulationError, foreign, in_condition
from slxpy.kernel.places import Place

END_OF_TIME = sys.float_info.max
MOVES_PER_PULSE = 4096
NO_LIMIT = 2**62


class Event(Node):
    """Something that takes a turn."""

    __slots__ = ()

    def _turn(self) -> Event | None:
        """Return the event that is to move now, or None if the turn is already dealt with.

        This may run on any puck's stack, so it must not run the model's own steps.
        """
        return self

    def _move(self) -> None:
        """Run the model's code until it waits or ends. Called by the loop in `run` alone."""
        raise NotImplementedError


class Scheduler:
    """All the state of one simulation."""

    __slots__ = (
        "__weakref__",
        "alarm",
        "antithetic",
        "closing",
        "drainers",
        "failure",
        "future",
        "handed",
        "horizon",
        "hub",
        "idle_workers",
        "importing",
        "last_activated",
        "listener",
        "moves",
        "moving",
        "named",
        "newest",
        "now",
        "objects",
        "open_to",
        "pause_at",
        "pucks_made",
        "pulse",
        "reaches_horizon",
        "reads",
        "ready",
        "replication",
        "seed",
        "seed_given",
        "starting",
        "stopped",
        "tests",
        "ticker",
        "tickets",
        "warnings",
    )

    def __init__(
        self, seed: int | None, replication: int, antithetic: bool, pulse: Callable[[], object]
    ) -> None:
        self.retune(seed, replication, antithetic)
        self.pulse = pulse  # a Python call now and then lets signals and other threads in
        self.open_to = 0  # see kernel.current
        self.now = 0.0
        self.horizon = END_OF_TIME
        self.reaches_horizon = True  # whether the clock goes there when nothing is due
        self.ready = Agenda()
        self.future = Agenda()
        self.drainers = Agenda()
        self.tickets = 0
        self.moves = 0
        self.pause_at = 0
        self.stopped = False
        self.closing = False
        self.failure: BaseException | None = None
        self.moving: Any = None
        self.newest: Any = None  # the end of the linked list of live pucks
        self.pucks_made = 0
        self.last_activated: object = pulse  # a function that needs no second check
        self.objects: dict[int, Any] = {}  # those with standard properties, by id
        self.named: dict[tuple[str, str], Any] = {}
        self.importing: set[str] = set()  # modules half imported when the simulation was made
        self.warnings: list[tuple[str, Place | None]] = []
        self.listener: Any = None  # a `Listener`, if anyone looks on

        self.hub: Any = None  # the greenlet that is inside `run`
        self.handed: Event | None = None  # a mover that a puck left for the hub to start
        self.starting: Any = None  # the process that the worker being woken is to run
        self.idle_workers: list[Any] = []

        self.reads: list[Any] | None = None  # what the condition under test has read
        self.tests = 0
        self.alarm = math.inf  # when the clock next changes that condition
        self.ticker: Any = None  # the signal for conditions that read the clock in other ways

    def take_ticket(self) -> int:
        """A place in the order of coming, behind everyone so far."""
        self.tickets += 1
        return self.tickets

    def take_tickets(self, count: int) -> int:
        """Set aside the `count` places that follow the one returned."""
        self.tickets += count
        return self.tickets - count

    def next_time(self) -> float:
        """When the clock will next stop, as things stand: at an event or the horizon."""
        later = self.future.first
        horizon = self.horizon if self.horizon > self.now else END_OF_TIME
        return horizon if later is None else min(later._due, horizon)

    def restart_clock(self) -> None:
        """Go back to time 0, for a language that can start afresh. Nothing may be scheduled."""
        if not self.is_exhausted():
            raise SimulationError("the clock can restart only when no other puck is to move")
        self.now = 0.0

    def check_change(self, what: object) -> None:
        """Refuse to change `what` from a condition or from another simulation."""
        if thread.scheduler is not self:
            raise foreign(str(what))
        if self.reads is not None:
            raise in_condition(f"changing {what}")

    def warn(self, message: str, place: Place | None = None) -> None:
        """Tell the user, once, of something that makes the results doubtful."""
        if (message, place) not in self.warnings:
            self.warnings.append((message, place))

    def listen(self, listener: Any) -> None:
        """Tell `listener` what happens, from the next move on."""
        self.listener = listener
        self.pause_at = 0

    def stop(self) -> None:
        """Make `run` return as soon as the moving puck waits or ends."""
        self.stopped = True
        self.pause_at = 0

    def fail(self, error: BaseException) -> None:
        """Make `run` raise `error`."""
        if self.failure is None:
            self.failure = error
        self.stop()

    def retune(self, seed: int | None, replication: int, antithetic: bool) -> None:
        """Say which random numbers the streams made from now on are to give."""
        self.seed = 1 if seed is None else seed
        self.seed_given = seed is not None
        self.replication = replication
        self.antithetic = antithetic

    def set_clock(self, time: float) -> None:
        """Move the clock on to a time before which nothing is due."""
        if time > self.now:
            self.now = time
            self._tick()

    def run(self, horizon: float, most_moves: int, reaches_horizon: bool = True) -> None:
        """Move pucks up to the time `horizon`, until stopped, or until nothing can move."""
        if self.hub is not None or self.moving is not None:
            raise SimulationError(
                "this simulation is already running: inside a model, use advance() or "
                "wait_until() to let time pass"
            )
        self.horizon = horizon
        self.reaches_horizon = reaches_horizon
        self.stopped = False
        last_move = self.moves + most_moves
        self.hub = getcurrent()
        try:
            while not self.stopped and self.moves < last_move:
                if self.listener is not None and self.listener.follows_moves:
                    self._run_aloud(self.listener, last_move)
                    break
                self.pause_at = min(last_move, self.moves + MOVES_PER_PULSE)
                mover = self.next_mover()
                while mover is not None:
                    mover._move()
                    mover = self.handed
                    if mover is None:
                        mover = self.next_mover()
                    else:
                        self.handed = None
                if self.moves < self.pause_at:
                    break
                self.pulse()
        finally:
            self.hub = self.moving = None
        self.raise_failure()

    def _run_aloud(self, listener: Any, last_move: int) -> None:
        """The loop of `run`, with each move handed back to the hub for the listener to see."""
        listener.started()
        while not self.stopped and self.moves < last_move:
            later: Event | None = self.future.first
            due = self.horizon if later is None else min(later._due, self.horizon)
            is_drained = self.drainers.size and (later is None or later._due > END_OF_TIME)
            if self.now < due < END_OF_TIME and not (self.ready.size or is_drained):
                listener.idle(due)
                if self.stopped:
                    return
            self.pause_at = self.moves + 1
            mover = self.next_mover()
            if mover is None:
                listener.idle(self.now)
                return
            listener.moving(mover)
            mover._move()
            listener.moved(mover)

    def raise_failure(self) -> None:
        """Raise what `fail` was given, once."""
        failure = self.failure
        if failure is not None:
            self.failure = None
            context = failure.__context__
            try:
                raise failure
            finally:
                failure.__context__ = context  # raising again would overwrite the model's own

    def next_mover(self) -> Event | None:
        """Take the next event that has code to run, moving the clock if need be."""
        while self.moves < self.pause_at:
            event: Event | None = self.ready.first
            later: Event | None = self.future.first
            if event is not None and (
                later is None or later._due > self.now or self.ready.goes_before(self.future)
            ):
                self.ready._remove(event)
            elif later is not None and later._due <= self.horizon:
                if later._due > self.now:
                    self.now = later._due
                    if self.ticker is not None:
                        self._tick()
                        continue
                event = later
                self.future._remove(event)
            elif self.drainers.size and (later is None or later._due > END_OF_TIME):
                event = self.drainers.first
                assert event is not None
                self.drainers._remove(event)
            elif self.reaches_horizon and self.now < self.horizon < END_OF_TIME:
                self.set_clock(self.horizon)
                continue
            else:
                return None
            event = event._turn()
            if event is not None:
                self.moves += 1
                return event
        return None

    def _tick(self) -> None:
        ticker = self.ticker
        if ticker is not None:
            self.ticker = None
            ticker.publish(self.now)

    def is_exhausted(self) -> bool:
        """Whether nothing can ever move again."""
        later = self.future.first
        return (later is None or later._due > END_OF_TIME) and not (
            self.ready.size or self.drainers.size
        )


class Recent:
    """The scheduler that a verb last used, in any thread. The next most likely wants it too."""

    __slots__ = ("scheduler",)

    def __init__(self) -> None:
        self.scheduler: Scheduler | None = None


recent = Recent()

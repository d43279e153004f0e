"""Holds the simulated clock to the real one."""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING

from slxpy.kernel.errors import BadValue, as_number
from slxpy.kernel.pucks import Puck
from slxpy.observe.observer import Observer, Record

if TYPE_CHECKING:
    from slxpy.observe.witness import Witness

NAP_SECONDS = 0.05  # between looks at Ctrl-C and at a change of speed


def as_speed(speed: object) -> float:
    """Units of simulated time a second: above 0, and infinite for no holding back."""
    value = as_number(speed, "the speed")
    if value <= 0:
        raise BadValue(f"the speed is simulated time a second, and must be above 0, not {speed}")
    return value


class Pace(Observer):
    """Lets `speed` units of simulated time pass in a second, and no more.

    Each event is timed from the start, so small delays do not add up. A model that has fallen
    behind hurries to catch up; `lag` is the most that it was ever behind, in seconds. With a
    `tolerance` in seconds, falling further behind than that puts a warning in the result.
    """

    _needs_the_past = False

    def __init__(self, speed: float = 1.0, *, tolerance: float = math.inf) -> None:
        self._speed = as_speed(speed)
        self._tolerance = as_number(tolerance, "the tolerance")
        self._is_held = False
        self._anchor: tuple[float, float] | None = None  # a real time, and the simulated one then
        self.lag = 0.0

    def _begin(self, witness: Witness) -> None:
        self._scheduler = witness.scheduler
        self._anchor, self.lag = None, 0.0
        self._is_by_hand = witness.run is None
        witness.is_paced = True

    def _started(self) -> None:
        if self._is_by_hand:  # the time between two calls of `Simulation.run` does not count
            self._anchor = None

    def _record(self, record: Record) -> None:
        if record["event"] == "restart":
            self._anchor = None

    def _time(self) -> float:
        """The simulated time that the real clock has reached."""
        if self._anchor is None:
            self._anchor = time.monotonic(), self._scheduler.now
        real, simulated = self._anchor
        if self._is_held:
            return simulated
        return (
            math.inf
            if self._speed == math.inf
            else simulated + (time.monotonic() - real) * self._speed
        )

    def _steer(self, speed: float, is_held: bool, at: float) -> None:
        self._anchor = time.monotonic(), at
        self._speed, self._is_held = speed, is_held

    def _moving(self, puck: Puck) -> None:
        self._idle(self._scheduler.now)  # a timeout may have taken the clock further than foreseen

    def _idle(self, until: float) -> None:
        while not self._scheduler.stopped:
            self._napping(until)
            early = (until - self._time()) / self._speed if self._speed < math.inf else 0.0
            if self._is_held:
                early = NAP_SECONDS
            if early <= 0:
                self._note_lag(-early)
                return
            time.sleep(min(early, NAP_SECONDS))

    def _napping(self, until: float) -> None:
        """For the live view, which has work to do meanwhile."""

    def _note_lag(self, lag: float) -> None:
        if lag > self._tolerance >= self.lag:
            self._scheduler.warn(
                f"at time {self._scheduler.now:.10g} the run was more than {self._tolerance:g} s "
                "behind real time: lower the speed, or raise the tolerance"
            )
        self.lag = max(self.lag, lag)

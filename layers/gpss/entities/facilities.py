"""A server for one puck at a time, which can be preempted and can break down."""

from __future__ import annotations

from typing import Any

import slxpy.extension as kernel
from slxpy import Puck, SimulationError


class Facility(kernel.Entity):
    """Serves by priority, then first come. `with facility:` seizes and releases it."""

    __slots__ = (
        "_available",
        "_entries",
        "_holder",
        "_holder_is_stopped",
        "_line",
        "_preempters",
        "_victims",
        "_working",
    )

    section = "facilities"
    verbs = ("seize", "release")

    def __init__(self, name: str | int) -> None:
        kernel.Entity.__init__(self, name)
        self._available = True
        self._holder: kernel.Claim | None = None
        self._holder_is_stopped = False  # by a breakdown
        self._victims: list[kernel.Claim] = []  # the last preempted is the first restored
        self._line = kernel.Line(self)
        self._preempters = kernel.Line(self)
        self._working = kernel.Level(0, self._scheduler.now)
        self._entries = 0

    # The core, which never blocks

    def _grant(self, puck: kernel.Puck) -> None:
        self._holder = puck.claim(self, 1)
        self._entries += 1
        self._working.set(1, self._scheduler.now)
        if self._watch is not None:
            self._passed(puck, 1)

    def _try_seize(self, puck: kernel.Puck) -> bool:
        if self._holder is not None or not self._available:
            return False
        self._grant(puck)
        return True

    def _try_preempt(self, puck: kernel.Puck) -> bool:
        holder = self._holder
        if holder is not None and self._available and puck._priority > holder.puck._priority:
            self._victims.append(holder)
            self._holder = None
            self._passed(holder.puck, -1)
            holder.puck.suspend()
        return self._try_seize(puck)

    def _give_up(self, claim: kernel.Claim) -> None:
        """Take back a claim, held or preempted."""
        if claim is not self._holder:
            self._victims.remove(claim)
            claim.puck.restore()
        else:
            self._holder = None
            self._working.set(0, self._scheduler.now)
            if self._watch is not None:
                self._passed(claim.puck, -1)
            if self._holder_is_stopped:
                self._holder_is_stopped = False
                claim.puck.restore()
            self._hand_over()
        if self._watch is not None:
            self._changed()

    def _hand_over(self) -> None:
        if not self._available or self._scheduler.closing:
            return
        challenger: kernel.Puck | None = self._preempters.first
        if self._holder is not None:
            if challenger is not None and self._try_preempt(challenger):
                challenger.wake()
            return
        if self._victims:
            victim = self._victims[-1]
            if challenger is None or challenger._priority <= victim.puck._priority:
                self._holder = self._victims.pop()
                self._working.set(1, self._scheduler.now)
                self._passed(victim.puck, 1)
                victim.puck.restore()
                return
        elif challenger is None or self._line.goes_before(self._preempters):
            challenger = self._line.first
        if challenger is not None:
            self._grant(challenger)
            challenger.wake()

    def line_changed(self) -> None:
        self._hand_over()
        self._changed()

    def abandon(self, claim: kernel.Claim, forced: bool) -> str | None:
        self._give_up(claim)
        if forced:
            return None
        return f"{claim.puck} ended while it owned {self}: release() it first, or use `with`"

    def describe_wait(self, puck: Puck) -> str:
        if not self._available:
            return f"{self}, which is out of service"
        return f"{self}, which {self.owner} owns"

    # Verbs

    def seize(self, timeout: float | None = None) -> bool:
        """Wait for the facility and own it. Returns False if `timeout` passed first."""
        return self._acquire(self._process("seize"), self._line, timeout)

    def preempt(self, timeout: float | None = None) -> bool:
        """As `seize`, but take it from an owner of lower priority, who goes on afterwards."""
        return self._acquire(self._process("preempt"), self._preempters, timeout)

    def _acquire(self, puck: kernel.Process, line: kernel.Line, timeout: Any) -> bool:
        if timeout is not None:
            kernel.as_duration(timeout, "a timeout")
        if puck.claim_on(self) is not None:
            raise SimulationError(f"{puck} has {self} already, and would wait for itself")
        granted = self._try_seize(puck) if line is self._line else self._try_preempt(puck)
        if not granted:
            puck.join(line, timeout)
        if self._watch is not None:
            self._changed()
        if granted:
            return True
        try:
            puck.block()
        except BaseException:
            self._drop(puck)  # it may have been handed over in this instant
            raise
        return puck.served

    def release(self) -> None:
        """Give it up, and hand it to whoever is next."""
        puck = self._process("release")
        if not self._drop(puck):
            owner = self.owner or "nobody"
            raise SimulationError(
                f"{puck} cannot release {self}, which {owner} owns: seize() first"
            )

    def _drop(self, puck: kernel.Puck) -> bool:
        claim = puck.claim_on(self)
        if claim is None:
            return False
        puck.drop(claim)
        self._give_up(claim)
        return True

    def __enter__(self) -> Facility:
        self._acquire(self._process("seize"), self._line, None)
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if kind is None:
            self.release()
        elif self._scheduler.moving is not None:
            self._drop(self._scheduler.moving)

    # State

    @property
    def available(self) -> bool:
        """Whether it is in service. Out of service, its owner's time stands still."""
        return bool(self._seen("available", self._available))

    @available.setter
    def available(self, available: bool) -> None:
        self._check_change()
        if bool(available) == self._available:
            return
        self._available = bool(available)
        holder = self._holder
        if holder is not None:
            self._working.set(int(self._available), self._scheduler.now)
            if self._holder_is_stopped:
                self._holder_is_stopped = False
                holder.puck.restore()
            elif not self._available and holder.puck is not self._scheduler.moving:
                self._holder_is_stopped = True
                holder.puck.suspend()
        self.line_changed()

    @property
    def busy(self) -> bool:
        """Whether it has an owner."""
        return bool(self._seen("busy", self._holder is not None))

    @property
    def owner(self) -> Puck | None:
        """The puck that has it now, or None."""
        owner = None if self._holder is None else self._holder.puck
        self._seen("owner", owner)
        return owner

    @property
    def waiting(self) -> int:
        """How many pucks wait for it, not counting those who were preempted."""
        return int(self._seen("waiting", self._line.size + self._preempters.size))

    # Statistics

    @property
    def entries(self) -> int:
        """How many times it was taken."""
        return int(self._seen("entries", self._entries))

    @property
    def utilization(self) -> float:
        """The share of the time in which it was owned and in service."""
        return float(self._seen_over_time("utilization", self._working.mean(self._scheduler.now)))

    @property
    def mean_time(self) -> float:
        """That time for each entry, the unfinished one included."""
        time = self._working.per(self._entries, self._scheduler.now)
        return float(self._seen_over_time("mean_time", time))

    def clear(self) -> None:
        self._working.reset(self._scheduler.now)
        self._entries = int(self._holder is not None)
        self._changed()

    def snapshot(self) -> dict[str, Any]:
        content = int(self._holder is not None)
        return {"content": content, "capacity": 1, "available": self._available}

    def report(self) -> dict[str, Any]:
        return self._figures("entries utilization mean_time busy waiting available")

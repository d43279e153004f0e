"""Measures waiting. A queue holds nobody back: the waiting is done at other entities."""

from __future__ import annotations

from typing import Any

import slxpy.extension as kernel
from slxpy import SimulationError

from .occupancy import Occupied


class Queue(Occupied):
    """Counts the pucks between `enqueue` and `depart`, or within `with queue:`."""

    __slots__ = ("_zero_entries",)

    section = "queues"
    verbs = ("enqueue", "depart")

    def __init__(self, name: str | int) -> None:
        Occupied.__init__(self, name)
        self._zero_entries = 0

    def _admit(self, puck: kernel.Puck, units: int) -> None:
        puck.claim(self, units)
        self._count_in(units)
        if self._watch is not None:
            self._changed()

    def _dismiss(self, claim: kernel.Claim, units: int) -> None:
        claim.units -= units
        if claim.units <= 0:
            claim.puck.drop(claim)
        if claim.since == self._scheduler.now:
            self._zero_entries += units
        self._count_out(units, claim.puck)
        if self._watch is not None:
            self._changed()

    def _claim_of(self, puck: kernel.Puck | None) -> kernel.Claim | None:
        return None if puck is None else puck.claim_on(self)

    def abandon(self, claim: kernel.Claim, forced: bool) -> str | None:
        if forced:
            self._dismiss(claim, claim.units)
        else:
            self._scheduler.warn(
                f"a puck ended without departing {self}, which goes on counting it as waiting: "
                "call depart() first, or use `with`"
            )
        return None

    def enqueue(self, units: int = 1) -> None:
        """Count the moving puck in."""
        self._admit(self._process("enqueue"), self._units(units))

    def depart(self, units: int = 1) -> None:
        """Count the moving puck out."""
        puck, count = self._process("depart"), self._units(units)
        claim = puck.claim_on(self)
        if claim is None:
            raise SimulationError(f"{puck} cannot depart {self}, not being in it: enqueue() first")
        if count > claim.units:
            raise kernel.BadValue(f"{puck} put {claim.units} in {self}, so {count} cannot depart")
        self._dismiss(claim, count)

    def __enter__(self) -> Queue:
        self._admit(self._process("enqueue"), 1)
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        claim = self._claim_of(self._scheduler.moving)
        if claim is not None:
            self._dismiss(claim, 1)
        elif kind is None:
            self.depart()

    @property
    def zero_entries(self) -> int:
        """How many departed at the time that they entered."""
        return int(self._seen("zero_entries", self._zero_entries))

    @property
    def mean_nonzero_time(self) -> float:
        """The mean time of those who did wait."""
        time = self._content.per(self._entries - self._zero_entries, self._scheduler.now)
        return float(self._seen_over_time("mean_nonzero_time", time))

    def clear(self) -> None:
        self._zero_entries = 0
        Occupied.clear(self)

    def report(self) -> dict[str, Any]:
        return self._figures("content maximum entries zero_entries mean_content mean_time")

"""One simulation's tables, and the watch that RUN keeps over its events."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import slxpy.extension as kernel
from slxpy import OverBudget, Simulation, SimulationError, drain, reschedule

from ._columns import EXOGENOUS, Entity, Transaction


class World:
    """What INITIALIZE sets up."""

    def __init__(self) -> None:
        self.is_initialized = False
        self.scheduler: kernel.Scheduler
        self.simulation: Simulation | None = None  # if it is driven from a prompt
        self.transaction_rows: dict[str, Any] = {}
        self.entity_rows: dict[str, Any] = {}
        self.transactions: dict[int, Transaction] = {}
        self.by_puck: dict[kernel.Puck, Transaction] = {}
        self.empty_slots: deque[int] = deque()
        self.entities: dict[str, Entity] = {}
        self.exogenous: dict[kernel.Puck, tuple[float, str]] = {}
        self.latest: Transaction | None = None  # that of the latest event, if it had one
        self.latest_line: str | None = None
        self.most_events = self.most_seconds = self.most_transactions = math.inf
        self.watch: Watch | None = None

    def warn_if_never_run(self) -> None:
        if (self.transactions or self.exogenous) and not (self.latest_line or self.scheduler.now):
            self.scheduler.warn("main returned before any event: end it with RUN()")

    def take_slot(self) -> int:
        if len(self.transactions) >= self.most_transactions:
            raise OverBudget(
                f"the limit of {self.most_transactions:,} transactions is reached at time "
                f"{self.scheduler.now:.10g}: look for a queue that only grows, or raise the LIMIT"
            )
        return self.empty_slots.popleft() if self.empty_slots else len(self.transactions) + 1

    def remove(self, transaction: Transaction) -> None:
        """Give back its column. The table shrinks if that is the last."""
        if self.by_puck.pop(transaction._puck, None) is None:
            return
        if transaction.index < len(self.transactions) + len(self.empty_slots):
            self.empty_slots.append(transaction.index)
        del self.transactions[transaction.index]
        if transaction._woken_by is not None and not self.scheduler.closing:
            transaction._woken_by.line_changed()  # its chance passes to the next

    def current(self, verb: str) -> Transaction:
        """The transaction that is moving."""
        transaction = self.by_puck.get(kernel.scheduler_for(verb).moving)
        if transaction is None:
            raise SimulationError(
                f"{verb} is for the current transaction, and there is none here: put it in a "
                "function, and CREATE a transaction on that"
            )
        if self.watch is not None:
            self.watch.check_endless_event()
        return transaction

    def begin_event(self, transaction: Transaction | None, line: str) -> None:
        self.latest, self.latest_line = transaction, line

    def end_event(self) -> None:
        if self.watch is not None and not self.scheduler.closing:
            self.watch.after_event()


def world(verb: str) -> World:
    try:
        found = kernel.per_simulation(World, verb)
    except SimulationError:
        found = World()
    if not found.is_initialized:
        raise SimulationError(f"{verb} needs the tables: call INITIALIZE() first")
    return found


class Watch:
    """One RUN. It pauses between two events, so that the tables are whole and it can go on."""

    def __init__(self, world: World, condition: Callable[[], object] | None) -> None:
        self._world, self._condition = world, condition
        self._driver: kernel.Process | None = world.scheduler.moving
        self._began = self._event_began = time.monotonic()
        self.events = 0
        self.is_met = False
        self.failure: Exception | None = None

    def run(self, until: float | None) -> None:
        driver, simulation = self._driver, self._world.simulation
        if driver is None:
            assert simulation is not None
            simulation.run(until)
            return
        priority, driver.priority = driver.priority, -EXOGENOUS  # behind all else at `until`
        if until is None:
            drain()
        else:
            driver.delay(0.0)
            reschedule(driver, until)
            driver.block()
        driver.priority = priority

    def after_event(self) -> None:
        self.events += 1
        self._event_began = time.monotonic()
        try:
            self.is_met = self._condition is not None and bool(self._condition())
            if not self.is_met:
                self._check_limits()
        except Exception as error:  # it belongs to the caller of RUN, not to this transaction
            self.failure = error
        if self.is_met or self.failure is not None:
            self._pause()

    def _check_limits(self) -> None:
        if self.events > self._world.most_events:
            raise self._over(f"{self._world.most_events:,} events")
        if self._event_began - self._began > self._world.most_seconds:
            raise self._over(f"{self._world.most_seconds:g} seconds")

    def check_endless_event(self) -> None:
        """A loop of GET and FREE never ends its event, so it cannot be paused: it is failed."""
        if time.monotonic() - self._event_began > self._world.most_seconds:
            raise self._over(f"{self._world.most_seconds:g} seconds")

    def _over(self, limit: str) -> OverBudget:
        return OverBudget(
            f"the limit of {limit} is passed at time {self._world.scheduler.now:.10g}, after "
            f"{self._world.latest_line}: look for a loop there, or raise the LIMIT"
        )

    def _pause(self) -> None:
        self._world.watch = None
        if self._driver is None:
            self._world.scheduler.stop()
        else:
            self._driver.priority = 2 * EXOGENOUS
            self._driver.wake()

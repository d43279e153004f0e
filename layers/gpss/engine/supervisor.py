"""Watches over a run: words its errors, traces it, stops it on request, and ends a runaway.

The moving loop calls here only now and then, unless `watch_every_block` has been asked for.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import slxpy.extension as kernel
from slxpy import SimulationError

from ..language.problems import Place, Problem
from .transactions import ENTRIES_PER_CHECK, Block, Flow, Transaction
from .values import Reference, as_text

ENTRIES_PER_SURVEY = 16 * ENTRIES_PER_CHECK
_BLOCKS_NAMED = 5


@dataclass
class Route:
    """Where transactions can go from a block, as far as the source tells."""

    exits: list[Reference] = field(default_factory=list)
    falls_through: bool = True
    goes_anywhere: bool = False
    counts: bool = False  # it may lower the termination count


class Supervisor:
    def __init__(self, flow: Flow, most_steps: int, show: Callable[[str], None]) -> None:
        self.flow = flow
        self.most_steps = most_steps
        self.show = show
        self.place = Place("", 0)  # of the command or procedure step under way
        self.routes: dict[Block, Route] = {}
        self.entrances: list[Reference] = []  # where transactions come in, other than GENERATE
        self.must_end = False  # whether only the termination count can end this run
        self.surveyed_at = 0
        self.stops: set[tuple[int | None, int | None]] = set()  # transaction and block
        self.stop_at: int | None = None  # a count of entries
        self.stopped: Transaction | None = None
        self.is_halted = False
        self.watches_all = False
        flow.before_block, flow.after_entry = self.before_block, self.after_entry
        flow.fail, flow.warn, flow.on_loose_ends = self.fail, self.warn, self.on_loose_ends
        flow.count_steps = self.count_step

    def transactions(self) -> list[Transaction]:
        pucks = kernel.live_pucks(self.flow.scheduler)
        return [puck for puck in pucks if isinstance(puck, Transaction)]

    def watch_every_block(self) -> None:
        self.watches_all = True
        self.flow.next_check = 0

    # Calls from the moving loop

    def before_block(self, moving: Transaction) -> bool:
        flow = self.flow
        if not self.watches_all:
            flow.next_check = flow.entries + min(ENTRIES_PER_CHECK, self.most_steps)
        self.check_progress()
        if self.must_end and flow.entries - self.surveyed_at >= ENTRIES_PER_SURVEY:
            self.check_can_end()
        if not self._stops(moving):
            return True
        self.show(f"Stopped at clock {as_text(flow.scheduler.now)}: {moving} before {moving.next}")
        self.stopped, self.stop_at, self.is_halted = moving, None, True
        flow.halt()
        return False

    def _stops(self, moving: Transaction) -> bool:
        if self.stop_at is not None:
            return self.flow.entries >= self.stop_at
        if self.stopped is moving:  # it is going on from where it was stopped
            self.stopped = None
            return False
        number, block = moving.number, moving.next.number
        return not self.stops.isdisjoint(
            {(number, block), (number, None), (None, block), (None, None)}
        )

    def after_entry(self, moving: Transaction) -> None:
        if moving.traced:
            self.show(f"Clock {as_text(self.flow.scheduler.now)}: {moving} enters {moving.block}")

    def on_loose_ends(self, ending: Transaction) -> None:
        for entity in list(ending.memberships or ()):
            if hasattr(entity, "remove"):
                entity.remove(ending)
        if ending.has_claims():
            self.warn(
                "a transaction ended with a facility, which nobody can now give up: "
                "RELEASE or RETURN it first"
            )

    def warn(self, message: str) -> None:
        moving = self.flow.scheduler.moving
        self.flow.scheduler.warn(message, getattr(moving, "place", self.place))

    def fail(self, problem: Exception, moving: Transaction | None = None) -> None:
        """End the run with an error that says where and when."""
        block = None if moving is None else list(self.routes)[self.flow.at - 1]
        what = str(problem)
        if isinstance(problem, RecursionError):
            what = "expressions and calls are nested too deep: look for one that uses itself"
        when = f"at clock {as_text(self.flow.scheduler.now)}"
        place = getattr(problem, "place", None) or (self.place if block is None else block.place)
        who = "" if moving is None else f"{moving}, {block}, "
        error = SimulationError(f"{place}: {who}{when}: {what}")
        error.place = place
        self.flow.scheduler.fail(error)

    # Runs that cannot end

    def count_step(self, weight: int = 1) -> None:
        """A loop among commands, or in a procedure, has gone round."""
        self.flow.progress -= weight
        self.check_progress()

    def check_progress(self) -> None:
        if self.flow.entries - self.flow.progress > self.most_steps:
            raise Problem(
                f"the model loops without the clock moving: it has taken more than "
                f"{self.most_steps:,} steps in this instant. Put a delay or a way out in the "
                "loop, or raise --max-steps"
            )

    def check_can_end(self) -> None:
        self.surveyed_at = self.flow.entries
        coming = [block for block in self.routes if getattr(block, "upcoming", None) is not None]
        if self._can_count([*coming, *(block for block in self.routes if block.current)]):
            return
        # Only now is it worth looking at each transaction, for one that has been sent elsewhere.
        if not self._can_count({moving.next for moving in self.transactions()}):
            raise Problem(
                f"the run can never end: the termination count is {self.flow.to_go}, and no "
                "transaction can reach a TERMINATE that lowers it. Give a TERMINATE a count, "
                "start with a lower one, or use --until"
            )

    def _can_count(self, starts: Iterable[Block]) -> bool:
        seen: set[Block] = set()
        waiting: list[Any] = [*starts, *(entrance.find(None) for entrance in self.entrances)]
        while waiting:
            block = waiting.pop()
            route = self.routes.get(block)
            if route is None or block in seen:
                continue
            seen.add(block)
            if route.counts or route.goes_anywhere or not all(e.fixed for e in route.exits):
                return True
            waiting += [each.find(None) for each in route.exits]
            if route.falls_through:
                if block.after not in self.routes or block.after.verb == "GENERATE":
                    return True  # it will meet an error that says more than this would
                waiting.append(block.after)
        return False

    def standstill(self) -> Problem:
        """The error for a run in which nothing is left to move."""
        stuck = Counter(moving.block for moving in self.transactions() if moving.block is not None)
        lines = [
            f"the run can never end: nothing is left to move, and the termination count is still "
            f"{self.flow.to_go}. Start with a lower count, or let more reach a TERMINATE"
        ]
        lines += [
            f"{block.place}: {count:,} wait{'s' * (count == 1)} in {block}"
            for block, count in stuck.most_common(_BLOCKS_NAMED)
        ]
        return Problem("\n".join(lines))

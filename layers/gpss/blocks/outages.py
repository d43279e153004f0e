"""The statistics of unavailability, which facilities and storages share."""

from __future__ import annotations

from typing import Any

import slxpy.extension as kernel


class Outage:
    """How long an entity has been unavailable, and how much of its use fell in that time."""

    __slots__ = ("down", "use", "use_at_switch")

    def __init__(self, now: float) -> None:
        self.down = kernel.Level(0, now)
        self.use = 0.0
        self.use_at_switch = 0.0

    def use_while_down(self, use: float) -> float:
        return self.use + (use - self.use_at_switch if self.down.value else 0.0)

    def switch(self, available: bool, now: float, use: float) -> None:
        self.use = self.use_while_down(use)
        self.use_at_switch = use
        self.down.set(0 if available else 1, now)

    def reset(self, now: float) -> None:
        self.down.reset(now)
        self.use = self.use_at_switch = 0.0

    def saved(self) -> list[Any]:
        return [self.down.saved(), self.use, self.use_at_switch]

    def load(self, saved: list[Any]) -> None:
        self.down.load(saved[0])
        self.use, self.use_at_switch = saved[1:]

    def figures(self, now: float, use: float) -> dict[str, float]:
        span = now - self.down.since
        return {
            "availability": 1 - self.down.mean(now),
            "use_while_unavailable": self.use_while_down(use) / span if span else 0.0,
        }

# cython: nonecheck=False
"""A count that changes over time, and the area beneath it: the core of every entity's figures."""

from __future__ import annotations

from typing import Any


class Level:
    """Tracks `value` from the time `since`. Reading it changes nothing."""

    __slots__ = ("_area", "_changed_at", "maximum", "minimum", "since", "value")

    def __init__(self, value: int, now: float) -> None:
        self.value = value
        self.reset(now)

    def reset(self, now: float) -> None:
        """Forget the past, and keep the value."""
        self.since = self._changed_at = now
        self._area = 0.0
        self.maximum = self.minimum = self.value

    def set(self, value: int, now: float) -> None:
        """Take a new value."""
        self._area += self.value * (now - self._changed_at)
        self._changed_at = now
        self.value = value
        if value > self.maximum:
            self.maximum = value
        elif value < self.minimum:
            self.minimum = value

    def saved(self) -> list[float]:
        """Its whole state, for a checkpoint."""
        return [self.value, self.maximum, self.minimum, self.since, self._area, self._changed_at]

    def load(self, saved: list[Any]) -> None:
        """Take the state that `saved` gave."""
        self.value, self.maximum, self.minimum, self.since, self._area, self._changed_at = saved

    def area(self, now: float) -> float:
        """The integral of the value up to now."""
        return self._area + self.value * (now - self._changed_at)

    def mean(self, now: float) -> float:
        """The mean over time, or 0 if none has passed."""
        return self.area(now) / (now - self.since) if now > self.since else 0.0

    def per(self, entries: int, now: float) -> float:
        """The area for each of `entries`, which is their mean time; 0 if there are none."""
        return self.area(now) / entries if entries else 0.0

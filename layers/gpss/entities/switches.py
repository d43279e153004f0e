"""A flag with a name."""

from __future__ import annotations

from typing import Any

import slxpy.extension as kernel


class LogicSwitch(kernel.Entity):
    """Set or reset, and reset at first. It is true when set, in conditions too."""

    section = "logic_switches"

    def __init__(self, name: str | int) -> None:
        super().__init__(name)
        self._is_set = False

    @property
    def is_set(self) -> bool:
        """Whether it is set."""
        return bool(self._seen("is_set", self._is_set))

    @is_set.setter
    def is_set(self, is_set: bool) -> None:
        self._check_change()
        self._is_set = bool(is_set)
        self._changed()

    def __bool__(self) -> bool:
        return self.is_set

    def set(self) -> None:
        """Turn it on."""
        self.is_set = True

    def reset(self) -> None:
        """Turn it off."""
        self.is_set = False

    def invert(self) -> None:
        """Turn it the other way."""
        self.is_set = not self._is_set

    def snapshot(self) -> dict[str, Any]:
        return {"value": int(self._is_set)}

    def report(self) -> dict[str, Any]:
        return self._figures("is_set")

"""The keys by which a `RankedSet` orders its members."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from slxpy.kernel.errors import BadType, BadValue


@dataclass(frozen=True)
class Key:
    """An attribute to rank by, or with none, the order of coming."""

    attribute: str | None
    reverse: bool

    def rank(self, value: Any) -> Any:
        """What is compared in place of the attribute's value."""
        if value != value:
            raise BadValue(f"cannot rank by {self.attribute}, which is NaN")
        return _Reversed(value) if self.reverse else value

    def __repr__(self) -> str:
        if self.attribute is None:
            return "LIFO" if self.reverse else "FIFO"
        return f"{'descending' if self.reverse else 'ascending'}({self.attribute!r})"


class _Reversed:
    """Orders any comparable values backwards, where negation would serve only numbers."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    def __eq__(self, other: Any) -> bool:
        return bool(self.value == other.value)

    def __lt__(self, other: _Reversed) -> bool:
        return bool(other.value < self.value)


FIFO = Key(None, False)
LIFO = Key(None, True)


def _by(attribute: str, reverse: bool) -> Key:
    if not isinstance(attribute, str):
        raise BadType(f'rank by the name of an attribute, such as "due", not by {attribute!r}')
    return Key(attribute, reverse)


def ascending(attr: str) -> Key:
    """Rank by the attribute of this name, smallest first."""
    return _by(attr, False)


def descending(attr: str) -> Key:
    """Rank by the attribute of this name, largest first."""
    return _by(attr, True)

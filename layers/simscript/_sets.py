"""The sets that entities own. Each is a `RankedSet`, so the kernel's statements work on it too."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import slxpy.extension as kernel
from slxpy import RankedSet, SimulationError, ascending, descending

from ._measures import SetGauge

if TYPE_CHECKING:
    from ._entities import Thing


class Ownership(NamedTuple):
    """An `owns`, as it is declared. The members' kind goes by name, since it may come later."""

    kind: str | None = None
    is_lifo: bool = False
    ranks: tuple[tuple[str, bool], ...] = ()  # each attribute, and whether high goes first


class OwnedSet(RankedSet[Any]):
    """One entity's set."""

    def __init__(self, owner: Thing, name: str, declared: Ownership, is_reported: bool) -> None:
        # To be filed anywhere, a member carries its place in this set as a number.
        self._slot = f"_place_in_{id(self)}"
        keys = [(descending if is_high else ascending)(key) for key, is_high in declared.ranks]
        super().__init__(*keys or [ascending(self._slot)])
        self._owner, self._name, self._declared = owner, name, declared
        self._gauge = SetGauge(owner._title(name)) if is_reported else None

    def __repr__(self) -> str:
        return f"the set {self._owner._title(self._name)}"

    def place(self, member: Any) -> None:
        self.file(member)

    def file(self, member: Any, where: str | None = None, other: Any = None) -> None:
        """Add a member in the set's order; or first, last, or before or after `other`."""
        self._check_joining(member)
        if not self._declared.ranks:
            where = where or ("first" if self._declared.is_lifo else "last")
            vars(member)[self._slot] = self._place_for(where, other)
        elif where is not None:
            raise SimulationError(f"{self} is ranked, so it chooses the place: leave out `{where}`")
        super().place(member)
        member._memberships.append(self)
        if self._gauge is not None:
            self._gauge.count_in()
        self._owner._record(self._name, len(self))

    def _check_joining(self, member: Any) -> None:
        kernel.scheduler_for("`file`")
        kind = self._declared.kind
        if isinstance(member, type) or not hasattr(member, "_memberships"):
            raise kernel.BadType(f"only an entity can be filed, not {member!r}: `create` one")
        if kind is not None and all(base.__name__ != kind for base in type(member).__mro__):
            raise kernel.BadType(f"{self} is of {kind}, so {member} cannot be filed in it")
        member._check_usable("file it")
        self._owner._check_usable(f"file in {self}")
        if member in self:
            raise SimulationError(f"{member} is already in {self}: remove it first")

    def _place_for(self, where: str, other: Any) -> int | Fraction:
        if where in ("first", "last"):
            other, beyond = self.first() if where == "first" else self.last(), None
            if other is None:
                return 0
        else:
            self._check_member(other)
            beyond = self.predecessor(other) if where == "before" else self.successor(other)
        place: int | Fraction = vars(other)[self._slot]
        if beyond is None:
            return place - 1 if where in ("first", "before") else place + 1
        return Fraction(place + vars(beyond)[self._slot], 2)

    def _check_member(self, member: Any) -> None:
        if member not in self:
            raise SimulationError(f"{member!r} is not in {self}: test `in` first")

    def remove(self, member: Any) -> None:
        self._check_member(member)
        super().remove(member)
        member._memberships.remove(self)
        vars(member).pop(self._slot, None)
        if self._gauge is not None:
            self._gauge.count_out()
        self._owner._record(self._name, len(self))


def _owned(members: Any) -> OwnedSet:
    if not isinstance(members, OwnedSet):
        raise kernel.BadType(
            f"this needs an entity's set, such as system.line, not a {type(members).__name__}: "
            "declare it with `owns`, and name it through its owner"
        )
    return members


def file(member: Any, members: Any, where: str | None = None, other: Any = None) -> None:
    _owned(members).file(member, where, other)


def take(members: Any, end: str) -> Any:
    """Remove the first or the last member, and return it."""
    member = getattr(_owned(members), end)()
    if member is None:
        raise SimulationError(f"{members} is empty, so it has no {end}: test it with `if` first")
    members.remove(member)
    return member

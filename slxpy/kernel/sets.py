"""Ranked sets: objects in an order, which conditions can watch."""

from __future__ import annotations

import weakref
from collections.abc import Iterator
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from sortedcontainers import SortedList

from slxpy.kernel.conditions import Signal
from slxpy.kernel.controls import ControlAttribute, attached_to
from slxpy.kernel.current import thread
from slxpy.kernel.errors import BadType, BadValue
from slxpy.kernel.ranking import LIFO, Key

T = TypeVar("T")
Kind = TypeVar("Kind")

_Entry = tuple[Any, ...]  # the ranks, a serial number that settles ties, and the member
_SERIAL, _MEMBER = -2, -1
_MISSING = object()


class _Walk:
    """An iteration under way. A re-ranking makes it note the members that it has yet to visit."""

    __slots__ = ("at", "rest")

    def __init__(self) -> None:
        self.at: _Entry = ()
        self.rest: list[_Entry] | None = None


class RankedSet(Generic[T]):
    """Objects ranked by `keys`, equal ones first come. With `of`, only that type may join.

    Membership is by identity. A key that is a control attribute re-ranks its object when it is
    assigned. After changing any other key, call `rerank`.
    """

    def __init__(self, *keys: Key, of: type[T] | None = None) -> None:
        for key in keys:
            if not isinstance(key, Key):
                raise BadType(
                    f'a key is FIFO, LIFO, ascending("name") or descending("name"), not {key!r}'
                )
        if any(key.attribute is None for key in keys[:-1]):
            raise BadValue("FIFO and LIFO leave no ties for a later key to settle: put them last")
        if of is not None and not isinstance(of, type):
            raise BadType(f"of= takes a class, not {of!r}")
        self._keys = keys
        self._of = of
        self._ranked = {key.attribute: key for key in keys if key.attribute is not None}
        self._readers = [(key, attrgetter(name)) for name, key in self._ranked.items()]
        self._direction = -1 if LIFO in keys else 1
        self._entries: SortedList[_Entry] = SortedList()
        self._by_id: dict[int, _Entry] = {}
        self._placed = 0
        self._walks: list[_Walk] = []
        self._size = Signal(0, thread.scheduler)
        self._order = Signal(0, thread.scheduler)  # counts the changes

    # Changes

    def place(self, member: T) -> None:
        """Add an object, which must not be a member already."""
        self._order.check_change("a RankedSet")
        if member is None or not isinstance(member, self._of or object):
            kind = "objects" if self._of is None else f"{self._of.__name__} objects"
            raise BadType(f"this set holds {kind}, not {member!r}")
        if id(member) in self._by_id:
            raise BadValue(f"{member!r} is already in this set: remove() it, or rerank() it")
        self._placed += 1
        self._insert(member, self._direction * self._placed)
        if self._has_control_key(member):
            attached_to(member).sets.append(weakref.ref(self))
        self._changed()

    def remove(self, member: T) -> None:
        """Take out a member."""
        self._order.check_change("a RankedSet")
        self._entries.remove(self._entry_of(member))
        del self._by_id[id(member)]
        if self._has_control_key(member):
            attached_to(member).sets.remove(weakref.ref(self))
        self._changed()

    def rerank(self, member: T) -> None:
        """Move a member to where its keys now put it. Among equals it keeps its order of coming."""
        self._order.check_change("a RankedSet")
        entry = self._entry_of(member)
        for walk in self._walks:
            if walk.rest is None:
                walk.rest = self._entries[self._entries.bisect_right(walk.at) :]
        self._entries.remove(entry)
        try:
            self._insert(member, entry[_SERIAL])
        except Exception:
            self._entries.add(entry)
            raise
        self._changed()

    def _key_assigned(self, member: T, attribute: str) -> None:
        if attribute in self._ranked:
            self.rerank(member)

    def _has_control_key(self, member: T) -> bool:
        kind = type(member)
        return any(isinstance(getattr(kind, name, None), ControlAttribute) for name in self._ranked)

    def _insert(self, member: T, serial: int) -> None:
        try:
            entry = (*[key.rank(read(member)) for key, read in self._readers], serial, member)
            self._entries.add(entry)
        except (AttributeError, TypeError) as error:
            keys = ", ".join(map(repr, self._keys))
            raise BadType(f"cannot rank {member!r} by {keys}: {error}") from error
        self._by_id[id(member)] = entry

    def _changed(self) -> None:
        self._size.publish(len(self._by_id))
        self._order.publish(self._order.value + 1)

    # Reads

    def _watched(self) -> SortedList[_Entry]:
        self._order.read("this RankedSet")
        return self._entries

    def _entry_of(self, member: T) -> _Entry:
        if id(member) not in self._by_id:
            raise BadValue(f"{member!r} is not in this set: test `member in the_set` first")
        return self._by_id[id(member)]

    def _at(self, position: int) -> T | None:
        entries = self._watched()
        return entries[position][_MEMBER] if 0 <= position < len(entries) else None

    def first(self) -> T | None:
        """The first member, or None."""
        return self._at(0)

    def last(self) -> T | None:
        """The last member, or None."""
        return self._at(len(self._by_id) - 1)

    def position(self, member: T) -> int:
        """How many members are ahead of this one: 0 for the first."""
        return self._watched().bisect_left(self._entry_of(member))

    def successor(self, member: T) -> T | None:
        """The member after this one, or None."""
        return self._at(self.position(member) + 1)

    def predecessor(self, member: T) -> T | None:
        """The member before this one, or None."""
        return self._at(self.position(member) - 1)

    def find(self, /, **attrs: Any) -> T | None:
        """The first member with these attribute values, or None. Quick on the leading keys."""
        lacking = set(attrs)
        for entry in self._candidates(attrs):
            found = {name: getattr(entry[_MEMBER], name, _MISSING) for name in attrs}
            if all(found[name] is not _MISSING and found[name] == attrs[name] for name in attrs):
                return entry[_MEMBER]  # type: ignore[no-any-return]
            lacking -= {name for name in attrs if found[name] is not _MISSING}
        for name in sorted(lacking - self._ranked.keys()):
            if self._by_id and not any(hasattr(member, name) for member in self):
                raise BadValue(f"no member of this set has an attribute {name!r}: check its name")
        return None

    def _candidates(self, attrs: dict[str, Any]) -> Iterator[_Entry]:
        leading = []
        for name, key in self._ranked.items():
            if name not in attrs:
                break
            leading.append(key.rank(attrs[name]))
        ranks, entries = tuple(leading), self._watched()
        try:
            start = entries.bisect_left(ranks)
        except TypeError:
            return  # a value that cannot be compared with the keys equals none of them
        for entry in entries.islice(start):
            if entry[: len(ranks)] != ranks:
                return
            yield entry

    def each(self, kind: type[Kind]) -> Iterator[Kind]:
        """The members of one type, in order."""
        if not isinstance(kind, type):
            raise BadType(f"each() takes a class, not {kind!r}")
        return (member for member in self if isinstance(member, kind))

    def __iter__(self) -> Iterator[T]:
        """Visit, once each, the members of now that are still members when their turn comes."""
        self._watched()
        return self._walk(self._placed)

    def _walk(self, newest: int) -> Iterator[T]:
        walk, entries = _Walk(), self._entries
        self._walks.append(walk)
        try:
            while walk.rest is None:
                changes = self._order.value
                for walk.at in entries.irange(walk.at, inclusive=(False, True)):  # noqa: B020
                    if abs(walk.at[_SERIAL]) <= newest:
                        yield walk.at[_MEMBER]
                        if self._order.value != changes or walk.rest is not None:
                            break
                else:
                    return
            for *_, serial, member in walk.rest:
                entry = self._by_id.get(id(member))
                if entry is not None and entry[_SERIAL] == serial and abs(serial) <= newest:
                    yield member
        finally:
            self._walks.remove(walk)

    def __len__(self) -> int:
        self._size.read("this RankedSet")
        return len(self._by_id)

    def __contains__(self, member: object) -> bool:
        self._watched()
        return id(member) in self._by_id

    def __repr__(self) -> str:
        return f"<RankedSet({', '.join(map(repr, self._keys))}) of {len(self)}>"

    def __getstate__(self) -> tuple[Any, ...]:
        by_coming = sorted(self._watched(), key=lambda entry: abs(entry[_SERIAL]))
        return self._keys, self._of, [entry[_MEMBER] for entry in by_coming]

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._saved = state  # members that refer to this set are not whole yet

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name.startswith("__") or "_saved" not in vars(self):
                return object.__getattribute__(self, name)
            keys, of, members = vars(self).pop("_saved")
            RankedSet.__init__(self, *keys, of=of)
            for member in members:
                self.place(member)
            return getattr(self, name)

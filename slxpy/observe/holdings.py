"""Who is in each entity, worked out from the records."""

from __future__ import annotations

from slxpy.observe.history import Key
from slxpy.observe.observer import Record


class Holdings:
    """The units that each living puck has in each entity, in the order of their coming."""

    def __init__(self) -> None:
        self.of: dict[Key, dict[int, int]] = {}
        self._totals: dict[Key, int] = {}
        self._places: dict[int, set[Key]] = {}

    def add(self, record: Record) -> list[tuple[Key, int, int]]:
        """Take in a record. Returns each entity and puck that it changes, with the new units."""
        puck = record.get("id")
        if record["event"] == "end":
            return [
                self._set(key, record["id"], 0)
                for key in sorted(self._places.get(record["id"], ()))
            ]
        if record.get("content") is None or record.get("items"):
            return []
        key = record["section"], record["entity"]
        held = self.of.setdefault(key, {})
        changes = []
        if puck is not None and "units" in record:
            changes.append(self._set(key, puck, max(0, held.get(puck, 0) + record["units"])))
        # Units that another puck gave back are taken to be the oldest.
        while held and (excess := self._totals[key] - record["content"]) > 0:
            oldest = next(iter(held))
            changes.append(self._set(key, oldest, max(0, held[oldest] - excess)))
        return changes

    def _set(self, key: Key, puck: int, units: int) -> tuple[Key, int, int]:
        held = self.of[key]
        self._totals[key] = self._totals.get(key, 0) + units - held.get(puck, 0)
        places = self._places.setdefault(puck, set())
        if units:
            held[puck] = units
            places.add(key)
        else:
            held.pop(puck, None)
            places.discard(key)
            if not places:
                del self._places[puck]
        return key, puck, units

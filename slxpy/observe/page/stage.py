"""What the animation shows at one moment. static/film.js plays the same cues in the browser."""

from __future__ import annotations

from collections import Counter
from itertools import islice
from typing import Any

from slxpy.observe.page.rendering import as_json

# A cue is four items: one of these, a station, a puck and a value.
TIME, NAME, CONTENT, CAPACITY, AVAILABLE, VALUE, HOLD, WAIT, AT, UNCOUNT, RESET = range(11)
GAUGES = {"content": CONTENT, "capacity": CAPACITY, "available": AVAILABLE, "value": VALUE}
NOWHERE = -1
NAMES_BYTES = 200_000
MOST_NAMED = 3000  # pucks whose identity a reel starts with; any others are only counted


class Stage:
    """Entities and blocks by index, and pucks by number."""

    def __init__(self) -> None:
        self.gauges: dict[int, dict[int, Any]] = {cue: {} for cue in GAUGES.values()}
        self.waiting: Counter[int] = Counter()
        self.current: Counter[int] = Counter()
        self.total: Counter[int] = Counter()
        self.names: dict[int, str] = {}
        self.holds: dict[tuple[int, int], int] = {}
        self.waits: dict[int, int] = {}
        self.at: dict[int, int] = {}

    def play(self, cue: int, station: int, puck: int, value: Any) -> None:
        """Carry out one cue."""
        if cue in self.gauges:
            self.gauges[cue][station] = value
        elif cue == NAME:
            self.names[puck] = value
        elif cue == HOLD:
            _place(self.holds, (station, puck), value, 0)
        elif cue == WAIT:  # the value is 1 to begin, and -1 to end
            self.waiting[station] += value
            _place(self.waits, puck, station if value > 0 else NOWHERE, NOWHERE)
        elif cue == AT:  # the value is the block that it leaves
            self.current[value] -= 1
            self.current[station] += 1
            self.total[station] += 1
            _place(self.at, puck, station, NOWHERE)
        elif cue == UNCOUNT:
            self.total[station] -= 1
        elif cue == RESET:
            self.total = self.current.copy()

    def still(self, time: float, entities: int, blocks: int) -> dict[str, Any]:
        """The counts, without who is where."""
        gauges = {
            name: [*map(self.gauges[cue].get, range(entities))] for name, cue in GAUGES.items()
        }
        return {
            "time": time,
            **gauges,
            "waiting": [self.waiting[at] for at in range(entities)],
            "current": [self.current[at] for at in range(blocks)],
            "total": [self.total[at] for at in range(blocks)],
        }

    def cast(self) -> dict[str, Any]:
        """Who is where."""
        holds = [[*place, units] for place, units in islice(self.holds.items(), MOST_NAMED)]
        waits = [[station, puck] for puck, station in islice(self.waits.items(), MOST_NAMED)]
        at = [[station, puck] for puck, station in islice(self.at.items(), MOST_NAMED)]
        names, room = {}, NAMES_BYTES
        for _, puck, *_ in (*holds, *waits, *at):
            if (room := room - len(as_json(self.names.get(puck)))) > 0:
                names[puck] = self.names.get(puck)
        return {"holds": holds, "waits": waits, "at": at, "names": names}


def _place(places: dict[Any, int], key: Any, value: int, absent: int) -> None:
    places.pop(key, None)
    if value != absent:
        places[key] = value

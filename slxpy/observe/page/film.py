"""Turns records into the animation's data, whose size is bounded however long the run.

A *reel* holds every change over one stretch of time. The rest of the run has *stills*: exact
counts at spaced moments. So whatever time the page shows, it shows the true state of that time.
"""

from __future__ import annotations

import linecache
import os
from collections import Counter
from typing import TYPE_CHECKING, Any

from slxpy.observe.history import Key
from slxpy.observe.holdings import Holdings
from slxpy.observe.observer import Record
from slxpy.observe.page.rendering import as_json
from slxpy.observe.page.stage import (
    AT,
    GAUGES,
    HOLD,
    NAME,
    NOWHERE,
    RESET,
    TIME,
    UNCOUNT,
    WAIT,
    Stage,
)
from slxpy.observe.tables import kind_of

if TYPE_CHECKING:
    from slxpy.observe.witness import Witness

REEL_BYTES = 1_800_000
STILLS_BYTES = 500_000
MOST_STILLS = 600
MOST_ENTITIES = 120
MOST_BLOCKS = 1000
LONGEST_NAME = 80
_ENDS_A_WAIT = {"resume", "timeout", "exception", "wake", "end", "block", "start"}


def clip(text: object, most: int = LONGEST_NAME) -> str:
    """Text that is short enough to show."""
    whole = str(text)
    return whole if len(whole) <= most else whole[: most - 1] + "…"


def _as_number(value: object) -> float | None:
    return int(value) if isinstance(value, int) else value if isinstance(value, float) else None


class Film:
    """With `rolls`, a full reel gives way to a new one, so that the latest time is in full."""

    def __init__(self, witness: Witness, start: float, rolls: bool) -> None:
        self._witness = witness
        self._rolls = rolls
        self._asked_start = start
        self._stage, self._holdings = Stage(), Holdings()
        self.entities: dict[Key, int] = {}
        self.left_out = 0
        self._lines: dict[tuple[str, int], int] = {}  # stand in for blocks, in a model with none
        self._last_entity: dict[int, int] = {}
        self._flows: Counter[tuple[int, int]] = Counter()
        self._jumps: set[tuple[int, int]] = set()
        self.reel = 0
        self.restart()

    def restart(self) -> None:
        """Begin at time 0, with the stage as it is."""
        self._time = 0.0
        self._start: float | None = self._asked_start  # None once the reel has begun
        self._stills: list[dict[str, Any]] = []
        self._still_gap = 0.0
        self.cues: list[Any] = []
        self._base: dict[str, Any] | None = None
        self._bytes = 0
        self._cut: tuple[int, float] = (0, 0.0)  # the cues of whole instants, and their last time
        self._reel_end: float | None = None
        if self._asked_start == 0:
            self._begin_reel(self._time)

    def add(self, record: Record) -> None:
        """Take in a record."""
        if record["time"] != self._time:
            self._next_instant(record["time"])
        event, puck = record["event"], record.get("id", 0)
        station = self._station(record) if "entity" in record else None
        waits = self._stage.waits.get(puck)
        if waits is not None and (
            event in _ENDS_A_WAIT or ("units" in record and waits == station)
        ):
            self._cue(WAIT, waits, puck, -1)
        if puck and self._stage.names.get(puck) != clip(record["puck"]):
            self._cue(NAME, 0, puck, clip(record["puck"]))
        for key, holder, units in self._holdings.add(record):
            if key in self.entities:
                self._cue(HOLD, self.entities[key], holder, units)
        if station is not None:
            self._at_entity(record, station, puck)
        if event == "block":
            self._move(puck, record["block"] - 1)
            if "counted" in record and record["block"] <= MOST_BLOCKS:
                self._cue(UNCOUNT, record["block"] - 1, 0, 0)
        elif event in ("advance", "wait") and "file" in record and not self._witness.diagram():
            self._move(
                puck, self._lines.setdefault((record["file"], record["line"]), len(self._lines))
            )
        elif event == "reset":
            self._cue(RESET, 0, 0, 0)
        elif event == "end":
            self._move(puck, NOWHERE)
            self._stage.names.pop(puck, None)
            self._last_entity.pop(puck, None)

    def _station(self, record: Record) -> int | None:
        key = record["section"], record["entity"]
        if len(self.entities) < MOST_ENTITIES:
            return self.entities.setdefault(key, len(self.entities))
        self.left_out += record["event"] == "create"
        return self.entities.get(key)

    def _at_entity(self, record: Record, station: int, puck: int) -> None:
        for name, cue in GAUGES.items():
            if name in record:
                self._cue(cue, station, 0, _as_number(record[name]))
        if record["event"] == "wait":
            self._cue(WAIT, station, puck, 1)
        elif puck and (record.get("units", 0) > 0 or "items" in record):
            # Getting an item from a store leads on from it, and never to it.
            before = self._last_entity.get(puck, NOWHERE)
            self._last_entity[puck] = station
            if before != station and record["units"] > 0:
                self._flows[before, station] += 1

    def _busiest_flows(self) -> list[list[int]]:
        """From, to and how many, in the order in which pucks first took them."""
        busiest = dict(self._flows.most_common(4 * MOST_ENTITIES))
        return [[*pair, count] for pair, count in self._flows.items() if pair in busiest]

    def _move(self, puck: int, block: int) -> None:
        block = block if block < MOST_BLOCKS else NOWHERE
        before = self._stage.at.get(puck, NOWHERE)
        if block != NOWHERE or before != NOWHERE:
            self._cue(AT, block, puck, before)
        if (
            NOWHERE not in (block, before)
            and block != before + 1
            and len(self._jumps) < MOST_BLOCKS
        ):
            self._jumps.add((before, block))

    def _cue(self, cue: int, station: int, puck: int, value: Any) -> None:
        self._stage.play(cue, station, puck, value)
        if self._base is None or self._reel_end is not None:
            return
        self.cues += (cue, station, puck, value)
        width = len(as_json(value)) if cue == NAME else len(str(value))
        self._bytes += 9 + len(str(puck)) + width
        if self._bytes > 1.1 * REEL_BYTES and not self._rolls:  # within one crowded instant
            length, self._reel_end = self._cut
            del self.cues[length:]

    def _next_instant(self, time: float) -> None:
        if not self._stills or self._time >= self._stills[-1]["time"] + self._still_gap:
            self._take_still()
        if self._start is not None and time >= self._start:
            self._begin_reel(max(self._time, min(self._start, time)))
        elif self._bytes > REEL_BYTES and self._reel_end is None:
            if self._rolls:
                self._begin_reel(self._time)
            else:
                self._reel_end = self._time
        self._cut = len(self.cues), self._time
        self._time = time
        self._cue(TIME, 0, 0, time)

    def _begin_reel(self, time: float) -> None:
        self._start = None
        self.reel += 1
        self.cues, self._bytes, self._cut = [], 0, (0, -1.0)
        self._base = {**self._still(time), **self._stage.cast()}

    def _block_count(self) -> int:
        return min(MOST_BLOCKS, len(self._witness.diagram()) or len(self._lines))

    def _still(self, time: float) -> dict[str, Any]:
        return self._stage.still(time, len(self.entities), self._block_count())

    def _take_still(self) -> None:
        self._stills.append(self._still(self._time))
        most = min(MOST_STILLS, STILLS_BYTES // len(str(self._stills[-1])) + 2)
        if len(self._stills) > most:
            self._stills = self._stills[::2]
            self._still_gap = (self._time - self._stills[0]["time"]) / len(self._stills)

    def data(self, end: float) -> dict[str, Any]:
        """Everything but the cues, up to the time `end`. It shares nothing that will change."""
        is_whole = self._reel_end is None and self._base is not None and self._base["time"] == 0
        return {
            "end": end,
            "entities": [
                {"section": section, "kind": kind_of(section), "name": clip(name)}
                for section, name in self.entities
            ],
            "leftOut": self.left_out,
            "flows": self._busiest_flows(),
            **self._blocks(),
            "reel": self.reel,
            "base": self._base,
            "reelEnd": end if self._reel_end is None else self._reel_end,
            "stills": [] if is_whole else [*self._stills, self._still(end)],
        }

    def _blocks(self) -> dict[str, Any]:
        diagram = self._witness.diagram()
        if not diagram:
            lines = [
                {
                    "file": clip(os.path.basename(file)),
                    "line": line,
                    "text": clip(linecache.getline(file, line).strip()),
                }
                for file, line in list(self._lines)[:MOST_BLOCKS]
            ]
            return {"blocks": [], "lines": lines, "blocksLeftOut": len(self._lines) - len(lines)}
        jumps: dict[int, set[int]] = {}
        for source, target in self._jumps:
            jumps.setdefault(source, set()).add(target)
        blocks = [
            {
                "verb": clip(block.verb, 20),
                "operands": clip(block.operands),
                "label": block.label and clip(block.label, 30),
                "shape": block.shape,
                "falls": block.falls_through,
                "jumps": sorted({number - 1 for number in block.jumps[:20]} | jumps.get(at, set())),
            }
            for at, block in enumerate(diagram[:MOST_BLOCKS])
        ]
        return {"blocks": blocks, "lines": [], "blocksLeftOut": len(diagram) - len(blocks)}

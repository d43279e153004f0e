"""Gathers the figures of the moment. This is a report as the JSON document has it."""

from __future__ import annotations

from collections.abc import Container
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from ..draws.generators import Lehmer
from ..engine.holders import plain

if TYPE_CHECKING:
    from ..translation.machine import Machine

SECTIONS = {
    "facility": "facilities",
    "storage": "storages",
    "queue": "queues",
    "table": "tables",
    "chain": "user_chains",
    "group": "groups",
    "switch": "logic_switches",
    "savevalue": "savevalues",
    "matrix": "matrices",
}
PRINTABLE = {
    "B": "block", "N": "block", "W": "block", "C": "clock", "F": "facility", "S": "storage",
    "Q": "queue", "T": "table", "U": "chain", "CHA": "chain", "G": "group", "LG": "switch",
    "X": "savevalue", "XF": "savevalue", "XH": "savevalue H", "XB": "savevalue B",
    "XL": "savevalue L", "MX": "matrix", "MH": "matrix H", "MB": "matrix B", "ML": "matrix L",
    "MOV": "current", "FUT": "future", "I": "interrupt", "MAT": "matching",
}  # fmt: skip
"""The classes of entity and the chains that PRINT knows, by its codes."""
_TYPES = {"": "fullword", "H": "halfword", "B": "byte", "L": "floating"}


def _retrying(entity: Any) -> int:
    return sum(room.line.size for room in entity.rooms or ())


def _block(block: Any) -> dict[str, Any]:
    return {
        "number": block.number,
        "label": block.name or None,
        "type": block.verb,
        "total": block.total,
        "current": block.current,
        "retry": _retrying(block),
        "line": block.place.line,
    }


def _section(machine: Machine, entities: list[tuple[str, Any]]) -> dict[str, Any]:
    rows: dict[str, Any] = {}
    for kind, entity in sorted(entities, key=lambda pair: pair[0]):
        noun, _, letter = kind.partition(" ")
        row = entity.figures() | {"retry": _retrying(entity)}
        name = entity.name
        if machine.dialect.typed and noun in ("savevalue", "matrix"):
            row["type"] = _TYPES[letter]
            if name in rows or (letter and name.isdecimal()):  # XH1 is not X1
                name = (
                    f"{'X' if noun == 'savevalue' else 'M'}{letter}{'$' * name[0].isalpha()}{name}"
                )
        rows[name] = row
    return rows


def _clocks(machine: Machine) -> dict[str, Any]:
    now = machine.scheduler.now
    return {"clock": now, "relative_clock": now - machine.flow.reset_time}


def figures_of(machine: Machine) -> dict[str, Any]:
    figures = {"dialect": machine.dialect.name, **_clocks(machine)}
    figures["blocks"] = [_block(block) for block in machine.blocks]
    for noun, section in SECTIONS.items():
        figures[section] = _section(machine, list(machine.entities(noun)))
    names = machine.names
    figures["names"] = {name: plain(names.symbol(name).held) for name in sorted(names.assigned)}
    figures["ampervariables"] = {
        name: each.figures()["cells"] if each.shape else plain(each.cells[0])
        for name, each in machine.ampervariables.items()
    }
    figures["streams"] = {
        stream.name: {"start": stream.generator.start, "drawn": stream.generator.drawn}
        for _, stream in machine.entities("stream")
    }
    return figures


def warn_of_overlap(machine: Machine) -> None:
    """H's streams are stretches of one sequence, so a long run can reach the next one's start."""
    streams = [each for _, each in machine.entities("stream") if type(each.generator) is Lehmer]
    streams.sort(key=lambda stream: stream.generator.start)
    for first, second in pairwise(streams):
        if 0 < second.generator.start - first.generator.start < first.generator.drawn:
            machine.scheduler.warn(
                f"stream {first.name} has run into the numbers of stream {second.name}, as it "
                "would in GPSS/H: set them further apart with RMULT, or give a --seed above 1"
            )


def part_of(machine: Machine, kind: str, numbers: Container[int]) -> dict[str, Any]:
    """Some entities of one class, for PRINT."""
    noun = kind.split()[0]
    chosen = [
        (k, each) for k, each in machine.entities(noun) if k == kind and each.number in numbers
    ]
    if noun == "block":
        return {"blocks": [_block(block) for _, block in chosen]}
    if noun in SECTIONS:
        return {SECTIONS[noun]: _section(machine, chosen)}
    return _clocks(machine) if noun == "clock" else {"chain": noun}

"""The listings and reports of GPSS/H and GPSS V, which have the same sections in other words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ..language.reader import Source
from . import chains
from .columns import Figures, cells, cells_left_out, classes, joined, row, section
from .deck_columns import entity_sections

if TYPE_CHECKING:
    from ..translation.machine import Machine


def listing(source: Source, locations: Mapping[int, int], is_v: bool) -> str:
    """The source, with its blocks' numbers. V has the number of each card on the right."""
    lines = [
        "Block  *Loc   Operation  A,B,C,D,E,F,G" + " " * 44 + "Card"
        if is_v
        else " Line#  Block#  *Loc   Operation  A,B,C,D,E,F,G"
    ]
    for count, (place, text, statement) in enumerate(source.listing, 1):
        location, text = locations.get(id(statement)), text.expandtabs().rstrip()
        if is_v:
            lines.append(row("5 2 <72 7", location, "", text, count))
        else:
            lines.append(row("6 8 2 <72", place.line, location, "", text))
    return "\n".join(lines)


def _blocks(blocks: list[Figures], is_v: bool) -> str:
    """Ten blocks to a column, and five columns to a band."""
    bands = []
    for start in range(0, len(blocks), 50):
        band = blocks[start : start + 50]
        lines = ["Block Current     Total  " * math.ceil(len(band) / 10)]
        for first in range(min(10, len(band))):
            entries = [
                row(
                    "<8 5 10",
                    b["number"] if is_v else b["label"] or b["number"],
                    b["current"] or (0 if is_v else None),
                    b["total"],
                )
                for b in band[first::10]
            ]
            lines.append("".join(f"{entry:23}  " for entry in entries))
        bands.append("\n".join(line.rstrip() for line in lines))
    return joined(bands)


def _table(name: str, table: Figures) -> Iterator[str]:
    count, mean, deviation = table["count"], table["mean"], table["stdev"]
    yield f"Table {name}"
    yield "Entries in Table     Mean Argument    Standard Deviation    Sum of Arguments"
    yield row("16 18.4 22.4 20.4", count, mean, deviation, count * mean)
    yield "       Upper    Observed     Percent  Cumulative  Cumulative    Multiple   Deviation"
    yield "       Limit   Frequency    of Total  Percentage   Remainder     of Mean   from Mean"
    for _, high, frequency, share in classes(table):
        cells: list[Any] = [frequency, 100 * frequency / count, share, 100 - share]
        if math.isfinite(high):
            cells += [
                high / mean if mean else None,
                (high - mean) / deviation if deviation else None,
            ]
        yield row(
            "12.4 12 12.2 12.2 12.2 12.3 12.3", high if math.isfinite(high) else "Overflow", *cells
        )


def _values(figures: Figures) -> Iterator[str]:
    switches = [name for name, each in figures.get("logic_switches", {}).items() if each["is_set"]]
    yield section("Logic Switches Set", (f"{name:>8}" for name in switches))
    savevalues = figures.get("savevalues", {})
    for kind in dict.fromkeys(each["type"] for each in savevalues.values()):
        layout = "8 1 13.4" if kind == "floating" else "8 1 12"
        pairs = [
            row(layout, f"{name}:", "", each["value"])
            for name, each in savevalues.items()
            if each["type"] == kind and each["value"]
        ]
        lines = (",  ".join(pairs[at : at + 5]) for at in range(0, len(pairs), 5))
        yield section(f"Non-zero {kind.title()} Savevalues:  (NAME : VALUE)", lines)
    for name, matrix in figures.get("matrices", {}).items():
        rows: dict[tuple[int, ...], list[Any]] = {}
        for indices, cell in cells(matrix):
            rows.setdefault(indices[:-1], []).append(cell)
        width = " 12.4" if matrix["type"] == "floating" else " 12"
        body = [row("8" + width * len(each), f"Row {at[0]}", *each) for at, each in rows.items()]
        yield section(f"{matrix['type'].title()} Matrix {name}", body + cells_left_out(matrix))


def _streams(machine: Machine, streams: Figures) -> str:
    mirrored = "ON" if machine.scheduler.antithetic else "OFF"
    return section(
        [
            "  Random    Antithetic     Initial     Current      Sample",
            "  Stream      Variates    Position    Position       Count",
        ],
        (
            row(
                "8 14 12 12 12",
                name,
                mirrored,
                each["start"],
                each["start"] + each["drawn"],
                each["drawn"],
            )
            for name, each in streams.items()
        ),
    )


def _chain(machine: Machine, name: str) -> str:
    listed, more = chains.entries(machine, name)
    rows = [
        row(
            "6 9 14.4 7 7 7 2 <1",
            *entry[:6],
            "",
            " ".join(f"{n}={v:g}" for n, v in entry.parameters),
        )
        for entry in listed
    ]
    heading = "  Xact Priority          Time    Set  Block   Next  Parameters"
    return section([f"{name.title()} Chain", heading], rows + [f"  and {more:,} more"] * bool(more))


def report(machine: Machine, figures: Figures, is_v: bool) -> str:
    """Whichever sections `figures` has."""
    parts = []
    if "clock" in figures:
        clocks = [f"{figures[key]:.{0 if is_v else 4}f}" for key in ("relative_clock", "clock")]
        words = (
            "Relative Clock {}   Absolute Clock {}"
            if is_v
            else "Relative Clock: {}   Absolute Clock: {}"
        )
        parts.append(words.format(*clocks))
    parts.append(_blocks(figures.get("blocks", []), is_v))
    parts += entity_sections(figures, is_v)
    parts += [
        "\n".join(_table(*each)) for each in figures.get("tables", {}).items() if each[1]["count"]
    ]
    parts += _values(figures)
    if "chain" in figures:
        parts.append(_chain(machine, figures["chain"]))
    if not is_v:
        parts.append(_streams(machine, figures.get("streams", {})))
    return joined(parts).upper() if is_v else joined(parts)

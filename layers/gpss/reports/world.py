"""GPSS World's standard report."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from . import chains
from .columns import Figures, cells, cells_left_out, classes, joined, row, section

if TYPE_CHECKING:
    from ..translation.machine import Machine

# For each plain section: its heading, its columns, and the figures that fill them.
_SECTIONS = {
    "facilities": (
        "FACILITY         ENTRIES  UTIL.   AVE. TIME AVAIL. OWNER PEND INTER RETRY DELAY",
        "1 <15 7 9.3 12.3 3 9 5 5 6 7",
        "entries utilization mean_time available owner pending interrupted retry delay",
    ),
    "queues": (
        "QUEUE              MAX CONT. ENTRY ENTRY(0) AVE.CONT. AVE.TIME   AVE.(-0) RETRY",
        "1 <15 6 5 7 7 10.3 11.3 11.3 4",
        "maximum content entries zero_entries mean_content mean_time mean_nonzero_time retry",
    ),
    "storages": (
        "STORAGE            CAP. REM. MIN. MAX.  ENTRIES AVL.  AVE.C. UTIL. RETRY DELAY",
        "1 <15 6 5 4 6 9 4 9.3 7.3 5 5",
        "capacity remaining minimum maximum entries available mean_content utilization retry "
        "waiting",
    ),
    "user_chains": (
        "USER CHAIN         SIZE RETRY  AVE.CONT   ENTRIES  MAX     AVE.TIME",
        "1 <15 7 5 11.3 9 6 13.3",
        "content retry mean_content entries maximum mean_time",
    ),
    "groups": ("GROUP          MEMBERS  NUMBERS  RETRY", "1 <13 8 9 7", "transactions size retry"),
    "logic_switches": ("LOGICSWITCH             VALUE     RETRY", "1 <20 6 10", "is_set retry"),
    "savevalues": ("SAVEVALUE               RETRY       VALUE", "1 <20 6 15.3", "retry value"),
}  # fmt: skip
_DERIVED: dict[str, Callable[[Figures], int]] = {
    "owner": lambda figures: figures["owner"] or 0,
    "delay": lambda figures: figures["waiting"] - figures["pending"],
    "remaining": lambda figures: max(0, figures["capacity"] - figures["content"]),
    "available": lambda figures: int(figures["available"]),
    "is_set": lambda figures: int(figures["is_set"]),
    "size": lambda figures: len(figures["numbers"]),
}


def _plain(figures: Figures, name: str) -> str:
    heading, layout, keys = _SECTIONS[name]
    rows = [
        row(
            layout,
            "",
            title,
            *(_DERIVED[k](each) if k in _DERIVED else each[k] for k in keys.split()),
        )
        for title, each in figures[name].items()
    ]
    return section(heading, rows)


def _tables(figures: Figures) -> Iterator[str]:
    for name, table in figures["tables"].items():
        yield row("1 <13 9.3 9.3 28", "", name, table["mean"], table["stdev"], table["retry"])
        for low, high, count, share in classes(table):
            limits = ["_" if math.isinf(limit) else limit for limit in (low, high)]
            yield row("40.3 3 13.3 14 9.2", limits[0], "-", limits[1], count, share)


def _matrices(figures: Figures) -> Iterator[str]:
    for name, matrix in figures["matrices"].items():
        yield row("1 <15 6", "", name, matrix["retry"])
        for indices, cell in cells(matrix):
            yield row("38 16.3", " ".join(map(str, indices)), cell)
        yield from cells_left_out(matrix)


def _chain(machine: Machine, name: str) -> Iterator[str]:
    listed, more = chains.entries(machine, name)
    for entry in listed:
        yield row("6 5 16.3 7 7 7", *entry[:6])
        for parameter, value in entry.parameters:
            yield row("52 <10 10.3", "", parameter, value)
    if more:
        yield f"  and {more:,} more"


def report(machine: Machine, figures: Figures) -> str:
    times = (figures["clock"] - figures["relative_clock"], figures["clock"])
    sizes = (len(figures[name]) for name in ("blocks", "facilities", "storages"))
    symbols = sorted(machine.names.values.items())
    return joined(
        [
            section(
                "           START TIME           END TIME  BLOCKS  FACILITIES  STORAGES",
                [row("21.3 19.3 6 9 11", *times, *sizes)],
            ),
            section(
                "              NAME                       VALUE",
                (
                    row("10 <24 13.3", "", n, "UNSPECIFIED" if s.held is None else s.held)
                    for n, s in symbols
                ),
            ),
            section(
                " LABEL              LOC  BLOCK TYPE     ENTRY COUNT CURRENT COUNT RETRY",
                (
                    row(
                        "<16 5 4 <11 11 14 8",
                        b["label"],
                        b["number"],
                        "",
                        b["type"],
                        b["total"],
                        b["current"],
                        b["retry"],
                    )
                    for b in figures["blocks"]
                ),
            ),
            *(_plain(figures, name) for name in ("facilities", "queues", "storages")),
            section(
                "TABLE              MEAN    STD.DEV.       RANGE           RETRY FREQUENCY CUM.%",
                _tables(figures),
            ),
            *(
                _plain(figures, n)
                for n in ("user_chains", "groups", "logic_switches", "savevalues")
            ),
            section("MATRIX            RETRY        INDICES           VALUE", _matrices(figures)),
            section(
                "CEC XN   PRI          M1      ASSEM  CURRENT  NEXT  PARAMETER    VALUE",
                _chain(machine, "current"),
            ),
            section(
                "FEC XN   PRI         BDT      ASSEM  CURRENT  NEXT  PARAMETER    VALUE",
                _chain(machine, "future"),
            ),
        ]
    )

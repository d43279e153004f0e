"""Arranges a report's figures for showing: in tables, in bars, and as the few that matter most."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from slxpy.experiments.studies import Study, in_words, leaves_out_zero
from slxpy.runs.report_text import format_value, has_bins

LONGEST_CELL = 200
MOST_COLUMNS = 30
_KINDS = {"logic_switches": "switch", "time_weighted": "level", "user_chains": "chain"}
Figures = Mapping[str, Any]


@dataclass
class Table:
    """Rows of text. The first column holds the names."""

    title: str
    columns: list[str]
    rows: list[list[str]] = field(default_factory=list)
    left_out: int = 0

    def add(self, values: Sequence[Any], most_rows: int) -> None:
        if len(self.rows) < most_rows:
            self.rows.append([cell(value) for value in values])
        else:
            self.left_out += 1


def cell(value: Any) -> str:
    """A figure as the text report shows it, cut short if it is very long."""
    text = format_value(value)
    return text if len(text) <= LONGEST_CELL else text[: LONGEST_CELL - 1] + "…"


def heading(name: object) -> str:
    """A section's or a field's name as words."""
    return cell(str(name).replace("_", " "))


def kind_of(section: str) -> str:
    """What one member of a section is called."""
    return _KINDS.get(section) or heading(re.sub("ies$", "y", section).removesuffix("s"))


def entries(figures: Figures) -> Iterator[tuple[str, str, Figures]]:
    """The section, the name and the figures of everything in a report."""
    for section, members in figures.items():
        if isinstance(members, Mapping):
            for name, fields in members.items():
                if isinstance(fields, Mapping):
                    yield section, str(name), fields


def tables_of(figures: Figures, most_rows: int) -> list[Table]:
    """A table for each section, and for each kind of object in it."""
    tables: dict[tuple[Any, ...], Table] = {}
    for section, name, fields in entries(figures):
        hidden = ("edges", "counts") if has_bins(fields) else ()
        keys = [key for key in fields if key not in hidden][:MOST_COLUMNS]
        if (section, *keys) not in tables:
            title = heading(section).capitalize()
            tables[section, *keys] = Table(title, ["name", *map(heading, keys)])
        tables[section, *keys].add([name, *(fields[key] for key in keys)], most_rows)
    if figures.get("blocks"):
        blocks = tables["blocks",] = Table("Blocks", ["block", "total", "current"])
        for block in figures["blocks"]:
            name = " ".join(
                str(block[key]) for key in ("number", "label", "type") if block.get(key)
            )
            blocks.add([name, block.get("total"), block.get("current")], most_rows)
    return list(tables.values())[:most_rows]


def value_table(value: Any, most_rows: int) -> Table | None:
    """What main returned."""
    if value is None:
        return None
    table = Table("Value", ["name", "value"])
    for pair in value.items() if isinstance(value, dict) and value else [("returned", value)]:
        table.add(pair, most_rows)
    return table


def study_tables(study: Study, most_rows: int) -> list[Table]:
    """Every metric's interval, and with several scenarios, how each differs from the first."""
    if len(study.scenarios) == 1:
        columns, rows = study.intervals()
        return [_filled("Intervals", columns, rows, most_rows)]
    paired = f"Paired differences from {cell(study.base)}; * where the interval leaves out 0"
    tables = []
    for title, found, star in (
        ("Scenarios", study.estimates, ""),
        (paired, study.differences, "* "),
    ):
        for labels, rows in islice(study.side_by_side(found, MOST_COLUMNS), most_rows):
            cells = [
                [metric, *(star * leaves_out_zero(e) + in_words(e) for e in estimates)]
                for metric, *estimates in rows
            ]
            tables.append(_filled(title, labels, cells, most_rows))
    return tables


def _filled(title: str, columns: list[str], rows: list[list[Any]], most_rows: int) -> Table:
    table = Table(title, ["metric", *map(cell, columns)])
    for row in rows:
        table.add(row, most_rows)
    return table


def ranked(
    figures: Figures, key: str, sections: Sequence[str] = ()
) -> list[tuple[float, str, str]]:
    """The figure `key`, the section and the name of all that have it, the greatest first."""
    found = [
        (fields[key], section, name)
        for section, name, fields in entries(figures)
        if isinstance(fields.get(key), int | float) and math.isfinite(fields[key])
        if not sections or section in sections
    ]
    return sorted(found, key=lambda row: -row[0])


def bin_label(low: float, high: float) -> str:
    """A bin's range in words."""
    if low == -math.inf:
        return "all" if high == math.inf else f"up to {high:g}"
    return f"from {low:g}" if high == math.inf else f"{low:g} to {high:g}"

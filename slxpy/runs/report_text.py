"""Lays out figures as tables of plain text."""

from __future__ import annotations

import math
import sys
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

_BAR_WIDTH = 40
_MOST_BARS = 40


class Text(str):
    """A report. It shows as itself at a prompt, without quotes."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


def format_value(value: Any) -> str:
    """A figure as reports show it: three decimals, or more where those would hide it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, float):
        return f"{value:.3f}" if value == 0 or 0.01 <= abs(value) < 1e12 else f"{value:.3g}"
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(value))


def _width(text: str) -> int:
    return len(text) + sum(unicodedata.east_asian_width(char) in "WF" for char in text)


def format_table(rows: Sequence[Sequence[Any]]) -> str:
    """Rows under a heading row: the first column to the left, the others to the right."""
    cells = [[format_value(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    lines = []
    for first, *rest in cells:
        padded = [first + " " * (widths[0] - _width(first))]
        padded += [" " * (w - _width(c)) + c for c, w in zip(rest, widths[1:], strict=True)]
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)


def format_figures(figures: Mapping[str, Any]) -> str:
    """The clock, then a table for each section that has anything in it."""
    parts = [f"Clock {figures['clock']:.4f}"]
    for section, entries in figures.items():
        if isinstance(entries, Mapping):
            parts += format_section(section, entries)
    return "\n\n".join(parts)


def format_section(section: str, entries: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """The tables and texts of one section."""
    title = section.replace("_", " ").capitalize()
    tables: dict[tuple[str, ...], list[list[Any]]] = {}  # objects of one kind share their columns
    extras = []
    for name, fields in entries.items():
        if list(fields) == ["text"]:
            extras.append(f"{format_value(name)}: {fields['text']}")
            continue
        drawn = ("edges", "counts") if has_bins(fields) else ()
        columns = tuple(key for key in fields if key not in drawn)
        heading = [title, *(str(column).replace("_", " ") for column in columns)]
        tables.setdefault(columns, [heading]).append([name, *(fields[key] for key in columns)])
        if drawn and (bars := bars_of(fields)):
            extras.append(_draw_bars(name, bars))
    return [*map(format_table, tables.values()), *extras]


def has_bins(fields: Mapping[str, Any]) -> bool:
    """Whether these are the figures of a histogram."""
    edges, counts = fields.get("edges"), fields.get("counts")
    return (
        isinstance(edges, list)
        and isinstance(counts, list)
        and len(counts) == len(edges) + 1
        and all(isinstance(edge, int | float) and abs(edge) <= sys.float_info.max for edge in edges)
        and all(isinstance(count, int | float) and 0 <= count < 1e100 for count in counts)
    )


def bars_of(fields: Mapping[str, Any]) -> list[tuple[float, float, int]]:
    """A histogram's low edge, high edge and count, from the first bin used to the last."""
    bounds, counts = [-math.inf, *fields["edges"], math.inf], fields["counts"]
    used = [at for at, count in enumerate(counts) if count]
    if not used:
        return []
    step = math.ceil((used[-1] + 1 - used[0]) / _MOST_BARS)
    groups = [(at, min(at + step, len(counts))) for at in range(used[0], used[-1] + 1, step)]
    return [(bounds[start], bounds[stop], sum(counts[start:stop])) for start, stop in groups]


def _draw_bars(name: str, bars: Sequence[tuple[float, float, int]]) -> str:
    rows = [(f"{low:g} to {high:g}", count) for low, high, count in bars]
    heading, *lines = format_table([(name, "count"), *rows]).split("\n")
    tallest = max(count for _, count in rows)
    marks = ["#" * math.ceil(_BAR_WIDTH * count / tallest) for _, count in rows]
    return "\n".join([heading, *(f"{a}  {b}".rstrip() for a, b in zip(lines, marks, strict=True))])

"""What the layouts share: rows of fixed columns, and a table's classes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

Figures = Mapping[str, Any]
MOST_CELLS_SHOWN = 2000


def row(layout: str, *cells: Any) -> str:
    """Each word of `layout` is a width: `<12` to the left, `9` to the right, `9.3` with decimals.

    A cell that is too wide pushes the rest along, and never touches its neighbour.
    """
    line, end = "", 0
    for column, cell in zip(layout.split(), cells, strict=False):
        width, _, decimals = column.lstrip("<").partition(".")
        is_number = isinstance(cell, int | float) and not isinstance(cell, bool)
        text = f"{cell:.{decimals or 0}f}" if is_number else "" if cell is None else str(cell)
        start = end if column[0] == "<" else end + int(width) - len(text)
        end += int(width)
        if text:
            line = line.ljust(max(start, len(line) + bool(line.strip()))) + text
    return line


def section(heading: str | Sequence[str], rows: Iterable[str]) -> str:
    """Nothing, if there are no rows."""
    lines = list(rows)
    return (
        "\n".join([*([heading] if isinstance(heading, str) else heading), *lines]) if lines else ""
    )


def joined(sections: Iterable[str]) -> str:
    return "\n\n".join(filter(None, sections))


def classes(table: Figures) -> Iterator[tuple[float, float, int, float]]:
    """The limits, count and cumulative percentage of each class from the first used to the last."""
    counts, limits = table["counts"], [-math.inf, *table["edges"], math.inf]
    used, total, so_far = [at for at, count in enumerate(counts) if count], sum(counts), 0
    for at in range(used[0], used[-1] + 1) if used else ():
        so_far += counts[at]
        yield limits[at], limits[at + 1], counts[at], 100 * so_far / total


def cells(matrix: Figures) -> Iterator[tuple[tuple[int, ...], Any]]:
    """The first cells of a matrix, with their indices from 1."""
    every = product(*(range(1, extent + 1) for extent in matrix["shape"]))
    for _, indices in zip(range(MOST_CELLS_SHOWN), every, strict=False):
        cell = matrix["cells"]
        for index in indices:
            cell = cell[index - 1]
        yield indices, "UNSPECIFIED" if cell is None else cell


def cells_left_out(matrix: Figures) -> list[str]:
    more = math.prod(matrix["shape"]) - MOST_CELLS_SHOWN
    return [f"  and {more:,} more cells, which --json gives"] if more > 0 else []

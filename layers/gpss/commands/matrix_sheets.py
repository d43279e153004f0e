"""Reads a matrix from a spreadsheet's CSV, passing over its titles, headings and labels."""

from __future__ import annotations

from pathlib import Path

import slxpy.extension as kernel

from ..language.problems import Problem

SUFFIXES = (".csv", ".tsv", ".txt")


def _is_comment(row: list[kernel.Cell]) -> bool:
    return row[0].text.startswith("#") and not any(cell.is_number for cell in row[1:2])


def _grid(sheet: kernel.Sheet, columns: int) -> list[list[kernel.Cell]]:
    """The cells that should be numbers."""
    rows = [row for row in sheet.rows if not _is_comment(row)]
    body = [row for row in rows if any(cell.is_number for cell in row)]
    used = {at for row in body for at, cell in enumerate(row) if cell.is_number}
    # An empty corner has headings beside it and labels below it, even if those are numbers.
    top = next((row for row in rows if len(row) > 1), [])
    if len(top) == columns + 1 and not top[0].text:
        below = [row for row in body if row[0].line > top[0].line]
        if all(row[0].text for row in below):
            return [row[1:] or row for row in below]
    return [[cell for at, cell in enumerate(row) if at in used] for row in body]


def read_sheet(path: Path, columns: int) -> list[list[float]]:
    """The rows of numbers, each of which must have so many `columns`."""
    try:
        sheet = kernel.Sheet(path)
        grid = _grid(sheet, columns)
        if not grid:
            raise sheet.refusal(1, "there are no numbers in it: save the sheet that has them")
        for row in grid:
            if len(row) != columns:
                raise sheet.refusal(
                    row[0].line,
                    f"this row has {len(row)} cells from {row[0]} on, and the matrix has {columns} "
                    "columns: make them agree, and write 0 in a cell that is empty",
                )
        numbers = sheet.numbers([cell for row in grid for cell in row], "a cell")
    except kernel.SourceRefused as refused:
        raise Problem(str(refused).replace(str(path), path.name)) from None
    return [numbers[start : start + columns] for start in range(0, len(numbers), columns)]

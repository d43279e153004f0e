"""Experiments as rows: in a CSV file, or in a pandas frame."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from slxpy.experiments.files import PathName, write_atomically
from slxpy.kernel.errors import SimulationError

Row = Mapping[str, Any]

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, int | float):
        return "" if value is None or not math.isfinite(value) else value
    text = str(value)
    # A spreadsheet would run text that begins so as a formula.
    is_risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r", "\n"))
    return f"'{text}" if is_risky and not _NUMBER.fullmatch(text) else text


def write_csv(rows: Sequence[Row], path: PathName) -> None:
    """Write rows as UTF-8 with the mark that spreadsheets look for. Text stays text."""
    columns = list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(name)) for name in columns] for row in rows)
    write_atomically(path, text.getvalue().encode("utf-8-sig", errors="backslashreplace"))


def frame(rows: Sequence[Row]) -> Any:
    """The rows as a pandas DataFrame."""
    try:
        import pandas
    except ImportError:
        raise SimulationError("a frame needs pandas: pip install pandas") from None
    return pandas.DataFrame(list(rows))

"""Experiments as text, as CSV and as pandas frames."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from slxpy.experiments.files import PathName, write_atomically
from slxpy.kernel.errors import SimulationError
from slxpy.runs.report_text import format_table, format_value
from slxpy.stats.intervals import Estimate

Row = Mapping[str, Any]

SCENARIOS_A_TABLE = 4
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


def estimate_fields(estimate: Estimate) -> dict[str, Any]:
    """An estimate as the JSON document has it."""
    return {key: getattr(estimate, key) for key in ("mean", "half_width", "low", "high", "n")}


def estimates_table(estimates: Mapping[str, Estimate]) -> str:
    """A row for each metric."""
    rows = [[metric, *estimate_fields(found).values()] for metric, found in estimates.items()]
    return format_table([["Metric", "mean", "half-width", "low", "high", "n"], *rows])


def _interval(found: Estimate | None, starred: bool) -> str:
    if found is None:
        return "-"
    text = format_value(float(found.mean))
    text += f" +- {format_value(found.half_width)}" if found.n > 1 else ""
    return text + ((" *" if found.low > 0 or found.high < 0 else "  ") if starred else "")


def side_by_side(title: str, columns: Mapping[str, Mapping[str, Estimate]], starred: bool) -> str:
    """A row for each metric and a column for each scenario, a few to a table."""
    metrics = list(dict.fromkeys(metric for column in columns.values() for metric in column))
    labels, tables = list(columns), []
    for start in range(0, len(labels), SCENARIOS_A_TABLE):
        shown = labels[start : start + SCENARIOS_A_TABLE]
        rows = [[m, *(_interval(columns[s].get(m), starred) for s in shown)] for m in metrics]
        tables.append(format_table([[title, *shown], *rows]))
    return "\n\n".join(tables)

"""Puts records into words."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from slxpy.observe.observer import Record
from slxpy.runs.report_text import format_value

_PLAIN = {
    "start": "starts",
    "resume": "goes on",
    "timeout": "goes on, having timed out",
    "exception": "goes on with an exception",
    "yield": "gives up its turn",
    "wake": "is woken",
    "suspend": "is suspended",
    "restore": "is restored",
    "reschedule": "is rescheduled",
    "reset": "the statistics are reset",
    "restart": "the model is emptied, and its clock goes back to 0",
}
_WAITS = {
    "condition": "waits until its condition holds",
    "reactivation": "waits to be reactivated",
    "drain": "waits until nothing else can move",
}
_STATE = ("content", "capacity", "available", "value")


def number(value: Any) -> str:
    """A time or a figure, to ten digits and without needless zeros."""
    return f"{value:.10g}" if isinstance(value, float) else format_value(value)


def safe(text: object) -> str:
    """Text with its control characters spelt out, so that it cannot steer a terminal."""
    return format_value(str(text))


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def short_place(file: str, line: int) -> str:
    """A place with no folders."""
    return f"{os.path.basename(file)}:{line}"


def what_happened(record: Record) -> str:
    """The words that follow the puck's name."""
    event, entity = record["event"], record.get("entity")
    if event in _PLAIN:
        by = f" by {record['by']}" if "by" in record else ""
        until = f", and is due at {_due(record)}" if "until" in record else ""
        return _PLAIN[event] + by + until
    if event == "advance":
        return "advances for ever" if record["until"] is None else f"advances to {_due(record)}"
    if event == "wait":
        return _WAITS.get(record["for"]) or f"waits for {entity or record['what']}"
    if event == "end":
        return f"is ended by {record['by']}" if "by" in record else "ends"
    if event == "block":
        label = f" ({record['label']})" if "label" in record else ""
        return f"enters block {record['block']}{label}: {record['text']}"
    state = ", ".join(f"{key} {number(record[key])}" for key in _STATE if key in record)
    if event == "create":
        return f"{entity} is made: {state}"
    if event == "change":
        return f"{'changes ' if 'puck' in record else ''}{entity}: {state}"
    if record.get("preempted"):
        return f"loses {entity}"
    units = f", {abs(record['units'])} units" if abs(record["units"]) != 1 else ""
    return f"{event} {entity}{units}: {state}"


def _due(record: Record) -> str:
    return "no time" if record["until"] is None else number(record["until"])


def as_line(record: Record) -> str:
    """A record as one line of a text trace."""
    place = short_place(record["file"], record["line"]) if "file" in record else "-"
    puck = safe(record.get("puck", "-"))
    what = safe(what_happened(record))
    return f"{number(record['time']):>12}  {puck:<16}  {safe(place):<20}  {what}"

"""Reads a PERT network from CSV, with its activities on the arrows or on the nodes."""

from __future__ import annotations

import graphlib
import itertools
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from slxpy.extension import Cell, Sheet

MOST_ACTIVITIES = 20_000

_ESTIMATES = ("optimistic", "most likely", "pessimistic")
_COLUMNS = {
    "optimistic": ["o", "a", "opt", "min", "minimum", "low", "best", "best case"],
    "most likely": ["m", "ml", "likely", "mode"],
    "pessimistic": ["p", "b", "pess", "max", "maximum", "high", "worst", "worst case"],
    "from": ["i", "tail", "from node", "start node", "start"],
    "to": ["j", "head", "to node", "end node", "end"],
    "id": ["activity id", "task id", "code"],
    "activity": ["task"],
    "name": ["activity name", "task name"],
    "predecessors": ["predecessor", "immediate predecessors", "depends on", "after"],
}
for _estimate in _ESTIMATES:
    _COLUMNS[_estimate] += [f"{_estimate} {word}" for word in ("time", "duration", "estimate")]
_NOTHING = ("", "-", "--", "\u2013", "\u2014", "none", "n/a")
_SUMMARY = re.compile(r"(grand |sub-?)?totals?:?|(sum|average|mean):?", re.IGNORECASE)
_NAMES_SHOWN = 20


class Activity(NamedTuple):
    """It starts when all its `tails` are realized. `head` is realized when all into it are done."""

    name: str
    tails: tuple[str, ...]
    head: str
    estimates: tuple[float, ...]
    line: int


class Network(NamedTuple):
    activities: list[Activity]
    nodes: list[str]  # each after all that lead to it
    doubts: list[tuple[str, int]]  # each with its line


class _Names:
    """A name is the same in any letter case, and keeps the spelling that it first had."""

    def __init__(self) -> None:
        self._spellings: dict[str, str] = {}

    def _key(self, text: str) -> str:
        return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(text.split())).casefold()

    def add(self, text: str) -> str:
        return self._spellings.setdefault(self._key(text), " ".join(text.split()))

    def find(self, text: str) -> str | None:
        return self._spellings.get(self._key(text))


def read_network(path: Path, decimal: str | None = None) -> Network:
    """Raises `SourceRefused` for a file that is no network."""
    sheet = Sheet(path, decimal, most_rows=2 * MOST_ACTIVITIES)  # with titles and comments
    records = sheet.records(_COLUMNS, [*_ESTIMATES, "predecessors"])
    on_nodes = records is not None
    records = records if on_nodes else sheet.records(_COLUMNS, [*_ESTIMATES, "from", "to"])
    if not records:
        raise sheet.refusal(
            1,
            "there is no PERT network here: it needs a row for each activity, under the header "
            "`from,to,optimistic,most likely,pessimistic`, or with `activity,predecessors` in "
            "place of `from,to`",
        )
    if len(records) > MOST_ACTIVITIES:
        line = records[MOST_ACTIVITIES]["optimistic"].line
        raise sheet.refusal(line, f"the limit is {MOST_ACTIVITIES:,} activities: merge some")
    activities = (_on_nodes if on_nodes else _on_arrows)(sheet, records, _estimates(sheet, records))
    lines: dict[str, int] = {}
    for activity in activities:
        if activity.name in lines:
            problem = f"the activity {activity.name} is also on line {lines[activity.name]}"
            raise sheet.refusal(activity.line, f"{problem}: give each its own name, or drop one")
        lines[activity.name] = activity.line
    doubts = [] if on_nodes else _loose_ends(activities)
    return Network(activities, _ordered_nodes(sheet, activities), doubts)


def _estimates(sheet: Sheet, records: list[dict[str, Cell]]) -> list[tuple[float, ...]]:
    cells = [record[name] for record in records for name in _ESTIMATES]
    numbers = sheet.numbers(cells, "an estimate")
    triples = [tuple(numbers[at : at + 3]) for at in range(0, len(numbers), 3)]
    for cell, (low, mode, high) in zip(cells[::3], triples, strict=True):
        if not 0 <= low <= mode <= high <= 1e100:
            raise sheet.refusal(
                cell.line,
                f"the estimates are {low:g}, {mode:g} and {high:g}: they must rise from "
                "optimistic through most likely to pessimistic, between 0 and 1e100",
            )
    return triples


def _label(record: dict[str, Cell]) -> str:
    return next((record[key].text for key in ("id", "activity", "name") if key in record), "")


def _on_arrows(
    sheet: Sheet, records: list[dict[str, Cell]], estimates: list[tuple[float, ...]]
) -> list[Activity]:
    nodes, activities = _Names(), []
    labels = Counter(map(_label, records))
    for record, three in zip(records, estimates, strict=True):
        line, label = record["from"].line, _label(record)
        if not (record["from"].text and record["to"].text):
            raise sheet.refusal(line, "this activity lacks a node: fill in `from` and `to`")
        tail, head = nodes.add(record["from"].text), nodes.add(record["to"].text)
        name = label if label and labels[label] == 1 else f"{label} {tail}-{head}".strip()
        activities.append(Activity(name, (tail,), head, three, line))
    return activities


def _on_nodes(
    sheet: Sheet, records: list[dict[str, Cell]], estimates: list[tuple[float, ...]]
) -> list[Activity]:
    names, activities = _Names(), []
    heads = [names.add(_label(record)) for record in records]
    for head, record, three in zip(heads, records, estimates, strict=True):
        cell = record["predecessors"]
        if not head:
            raise sheet.refusal(cell.line, "this has no name: give one in a column `activity`")
        activities.append(Activity(head, _predecessors(sheet, cell, names), head, three, cell.line))
    _refuse_summaries(sheet, activities)
    return activities


def _refuse_summaries(sheet: Sheet, activities: list[Activity]) -> None:
    """A spreadsheet's row of totals would pass for one long activity beside the others."""
    followed = {tail for activity in activities for tail in activity.tails}
    for name, tails, _, _, line in activities:
        if _SUMMARY.fullmatch(name) and not tails and name not in followed:
            problem = f"the row {name} looks like a summary of the others"
            raise sheet.refusal(line, f"{problem}: delete it, or if it is an activity, rename it")


def _predecessors(sheet: Sheet, cell: Cell, names: _Names) -> tuple[str, ...]:
    whole = cell.text and names.find(cell.text)
    tails = [whole] if whole else []
    for part in [] if whole else map(str.strip, re.split(r"[,;|\n]", cell.text)):
        if part.casefold() in _NOTHING and not (part and names.find(part)):
            continue
        for word in [part] if names.find(part) else part.split():
            if (tail := names.find(word)) is None:
                problem = f"the predecessor {Cell(part, cell.line)} is no activity"
                raise sheet.refusal(cell.line, f"{problem}: mend its name, or add its row")
            tails.append(tail)
    return tuple(dict.fromkeys(tails))


def _ordered_nodes(sheet: Sheet, activities: list[Activity]) -> list[str]:
    sorter = graphlib.TopologicalSorter[str]()
    for activity in activities:
        sorter.add(activity.head, *activity.tails)
    try:
        return list(sorter.static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1]
    lines = {(tail, each.head): each.line for each in activities for tail in each.tails}
    on_it = sorted(lines[link] for link in itertools.pairwise(cycle))
    raise sheet.refusal(
        on_it[-1],
        f"there is a cycle, {_listed(cycle, ' -> ')}, so none of it could start: drop or turn "
        f"round one of its links (lines: {_listed(list(map(str, on_it)), ', ')})",
    )


def _listed(names: list[str], between: str) -> str:
    shown = names if len(names) <= _NAMES_SHOWN else [*names[: _NAMES_SHOWN - 2], "...", names[-1]]
    return between.join(shown)


def _loose_ends(activities: list[Activity]) -> list[tuple[str, int]]:
    """A mistyped node shows as a second start or a second end."""
    tails = {each.tails[0]: each.line for each in activities}
    heads = {each.head: each.line for each in activities}
    doubts = []
    for what, nodes, others in ("start", tails, heads), ("end", heads, tails):
        loose = [node for node in nodes if node not in others]
        if len(loose) > 1:
            doubt = f"the network has more than one {what} node ({_listed(loose, ', ')})"
            doubts.append((f"{doubt}: check that none is mistyped", nodes[loose[1]]))
    return doubts

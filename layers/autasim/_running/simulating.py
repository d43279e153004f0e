"""The main puck of an assembled model."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from slxpy import activate, advance, drain
from slxpy.extension import keep_figures, scheduler_for, standard_figures

from .._faults import Faults, Place, quoted
from .._fields import Datum, Field
from .binding import Binder, Use
from .data import Data, Entry
from .items import Flow, Item, run_flow, travel
from .nodes import Network, Node

UNTIL = Field("until", float, Datum("the time at which the run ends", least=0), None)
MAX_STEPS = Field("max_steps", int, Datum(least=1), 250_000)


class Plan(NamedTuple):
    """A node as the assembler leaves it."""

    name: str
    flow: Flow
    uses: Sequence[Use] = ()
    sources: Sequence[Flow] = ()


def simulate(
    description: str,
    plans: Sequence[Plan],
    data_file: Path,
    settings: Mapping[str, object],
    until: float | None = None,
) -> None:
    """Check the data, start the sources, and wait for the end. `until` is the run's own."""
    faults = Faults()
    data = Data(data_file, settings, faults)
    binder = Binder(description, data, faults)
    stated_end, max_steps, keep = binder.top(UNTIL), binder.top(MAX_STEPS), data.top("keep")
    uses = [(plan.name, use) for plan in plans for use in plan.uses]
    for name, use in uses:
        binder.check(name, use)
    binder.check_all_is_read()
    if until is None and data.top("until") is None:
        for name, use in uses:
            if use.verb.is_source and not _has_count(name, use, data):
                faults.add(
                    Place(description, use.line),
                    f"{use.verb} never stops, so the run needs an end: put `until = TIME` at the "
                    f"top of {data_file}, or use --set until=TIME",
                )
                break
    faults.refuse_if_any()

    network = Network(max_steps)
    nodes = [Node(plan.name, plan.flow, network) for plan in plans]
    for name, use in uses:
        binder.bind(network.nodes[name], use)
    if keep is not None:
        _choose_figures(keep, faults)
    for node, plan in zip(nodes, plans, strict=True):
        for flow in plan.sources:
            activate(source, flow, Item(node, "", 1))
    _wait_for_end(stated_end, nodes)  # whatever `until` is, so that a checkpoint fits any


def source(flow: Flow, item: Item) -> None:
    travel(item, run_flow(flow, item))


def _has_count(node: str, use: Use, data: Data) -> bool:
    takes_count = any(field.name == "count" for field in use.verb.needs.data)
    kind = use.verb.kind_for(use.parameters, use.kind)
    return takes_count and data.at(node, kind, "count") is not None


def _wait_for_end(end: float | None, nodes: list[Node]) -> None:
    if end is not None:
        advance(end)
        return
    drain()
    if stuck := [f"{node.content} at {node.name}" for node in nodes if node.content]:
        scheduler_for("a warning").warn(
            f"the run ended with items that can never go on: {', '.join(stuck)}"
        )


def _choose_figures(keep: Entry, faults: Faults) -> None:
    """A pattern keeps each figure whose name it matches, or matches the start of."""
    patterns = keep.value
    if isinstance(patterns, str):
        patterns = re.findall(r"""[^\s,"'\[\]]+""", patterns)
    if not (isinstance(patterns, list | tuple) and all(isinstance(p, str) for p in patterns)):
        faults.stop(keep.place, 'write keep as a list of texts, such as ["stocks", "*.DEPOT"]')

    def matches(name: str, pattern: str) -> bool:
        return fnmatchcase(f"{name}.".lower(), f"{pattern}.*".lower())

    figures = standard_figures(scheduler_for("choosing figures"))
    sections = {name: part for name, part in figures.items() if part and isinstance(part, dict)}
    names = [
        f"{section}.{entity}.{figure}"
        for section, part in sections.items()
        for entity, fields in part.items()
        for figure in fields
    ]
    for pattern in patterns:
        if not any(matches(name, pattern) for name in names):
            faults.add(
                keep.place,
                f"keep has {quoted(pattern)}, which matches no figure: write SECTION, SECTION.NAME "
                f"or SECTION.NAME.FIGURE, where the sections are {', '.join(sections)}",
            )
    faults.refuse_if_any()
    keep_figures(lambda name: any(matches(name, pattern) for pattern in patterns))

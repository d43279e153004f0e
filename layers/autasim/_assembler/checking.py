"""Checks a description as it is written, so that each fault is named once, at its own line."""

from __future__ import annotations

import graphlib
from collections.abc import Collection, Mapping
from itertools import pairwise

from .._faults import Faults, Place, quoted, suggestion
from .._fields import REQUIRED, Kind
from .._verbs import Verb
from .library import BUILT_IN, Library
from .syntax import Call, Definition, Hole, Transfer, is_name, walk


def check(nodes: Mapping[str, Definition], library: Library, faults: Faults) -> None:
    """Note every unknown name, bad slot and circular verb."""
    nonsimple = {n: each for n, each in library.verbs.items() if isinstance(each, Definition)}
    shapes = {name: _shape(definition) for name, definition in nonsimple.items()}
    for definition in (*nodes.values(), *nonsimple.values()):
        is_ours = definition.place.file == BUILT_IN
        for step in () if is_ours else walk(definition.steps):
            holes = step.parameters if isinstance(step, Call) else [step]
            for hole in holes if definition.is_node else ():
                if isinstance(hole, Hole):
                    faults.add(
                        hole.place,
                        f"**{hole.number} belongs in a nonsimple verb, and {definition.name} is a "
                        f"node: write `{definition.name}:` for a verb, or *NODE for a transfer",
                    )
            if isinstance(step, Call):
                _check_call(step, nodes, library, shapes, faults)
    uses = {
        name: [step for step in walk(definition.steps) if isinstance(step, Call)]
        for name, definition in nonsimple.items()
    }
    if cycle := cycle_in({name: [call.name for call in calls] for name, calls in uses.items()}):
        places = [
            next(call.place for call in uses[user] if call.name == used)
            for user, used in pairwise(cycle)
        ]
        faults.add(
            min(places, key=lambda place: (place.file == BUILT_IN, place)),
            f"{cycle[0]} is circular ({shown(cycle)}): to repeat, transfer to a node",
        )


def cycle_in(graph: Mapping[str, Collection[str]]) -> list[str]:
    """Names that each lead to the next, ending with the first; or none."""
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return list(reversed(error.args[1]))
    return []


def shown(cycle: list[str]) -> str:
    return " > ".join(cycle if len(cycle) < 10 else [*cycle[:8], "...", cycle[-1]])


def _shape(definition: Definition) -> tuple[dict[int, str], int]:
    """A nonsimple verb's slots, and how many parameters it can take."""
    steps = list(walk(definition.steps))
    values = [value for step in steps if isinstance(step, Call) for value in step.parameters]
    most = max((value.number for value in values if isinstance(value, Hole)), default=0)
    return {step.number: "" for step in steps if isinstance(step, Hole)}, most


def _check_call(
    call: Call,
    nodes: Collection[str],
    library: Library,
    shapes: Mapping[str, tuple[dict[int, str], int]],
    faults: Faults,
) -> None:
    verb = library.verbs.get(call.name)
    if verb is None:
        mend = suggestion(call.name, library.verbs, "define it, or name its file with --library")
        if call.name in nodes:
            mend = f"to go to that node, write *{call.name}"
        faults.add(call.place, f"there is no verb {call.name}: {mend}")
        return
    if isinstance(verb, Verb):
        slots = {number: f" ({slot.meaning})" for number, slot in verb.slots.items()}
        most = len(verb.needs.parameters)
    else:
        slots, most = shapes[call.name]
    for number in call.slots.keys() - slots.keys():
        has = ", ".join(f"{n}{meaning}" for n, meaning in sorted(slots.items())) or "none"
        faults.add(call.place, f"{call.name} has no slot {number}: it has {has}")
    if len(call.parameters) > most:
        takes = f"at most {most} after P =" if most else "no P"
        faults.add(call.place, f"{call.name} takes {takes}: its other values go in the data")


def check_transfer(step: Transfer, nodes: Collection[str], faults: Faults) -> None:
    if step.node not in nodes:
        mend = suggestion(step.node, nodes, f"define it as `{step.node}. VERB $`")
        faults.add(step.place, f"there is no node {step.node}: {mend}")


def check_parameters(verb: Verb, values: tuple[str, ...], place: Place, faults: Faults) -> None:
    """Check the values after `P =`, once nonsimple verbs have handed them down."""
    for field in verb.needs.parameters[len(values) :]:
        if field.default is REQUIRED:
            faults.add(place, f"{verb} needs {field.description}: give it as {verb} (P = ...)")
    for field, text in zip(verb.needs.parameters, values, strict=False):
        try:
            if field.datum_named_by(text) is None:
                field.convert(text)
            if (field.type is Kind or field.datum_named_by(text)) and not is_name(text):
                raise ValueError(f"write a name, which stands for {field.description} in the data")
        except ValueError as error:
            faults.add(place, f"P of {verb} cannot be {quoted(text)}: {error}")

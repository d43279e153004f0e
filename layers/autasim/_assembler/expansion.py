"""Replaces nonsimple verbs by simple ones."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .._faults import Faults, Place
from .._verbs import Verb
from .checking import check_parameters, check_transfer
from .library import BUILT_IN, Library
from .syntax import DEEPEST, Call, Definition, Hole, Step, Transfer

MOST_STEPS = 50_000


class Simple(NamedTuple):
    """A simple verb in its place. That is always a line of the model's own file."""

    verb: Verb
    place: Place
    parameters: tuple[str, ...]
    slots: dict[int, list[Simple | Transfer]]


Steps = list[Simple | Transfer]


class Expanded(NamedTuple):
    """A node, in simple verbs alone."""

    place: Place
    sources: list[Simple]
    steps: Steps


class _Within(NamedTuple):
    """The use of a nonsimple verb that is being expanded, and what that use stands within."""

    call: Call
    place: Place
    parameters: tuple[str, ...]
    outer: _Within | None


class Expander:
    """Expands the nodes of a description that has been checked."""

    def __init__(self, nodes: Mapping[str, Definition], library: Library, faults: Faults) -> None:
        self._definitions, self._library, self._faults = nodes, library, faults
        self._work = 0
        self.nonsimple: dict[str, None] = {}
        self.nodes = {name: self._node(definition) for name, definition in nodes.items()}
        faults.refuse_if_any()

    def _count(self, place: Place) -> None:
        self._work += 1
        if self._work > MOST_STEPS:
            self._faults.stop(place, f"the model expands to over {MOST_STEPS:,} steps: split it")

    def _node(self, definition: Definition) -> Expanded:
        steps, sources = self._expand(definition.steps, None, 0), []
        for step in steps:
            if not (isinstance(step, Simple) and step.verb.is_source):
                break
            sources.append(step)
            self._check_slots(step, None)
        steps = steps[len(sources) :]
        self._check_positions(steps, None)
        return Expanded(definition.place, sources, steps)

    def _expand(self, steps: list[Step], within: _Within | None, depth: int) -> Steps:
        # A stack of its own, so that nonsimple verbs may be built on each other to any depth.
        expanded: Steps = []
        pending: list[tuple[Iterator[Step], _Within | None]] = [(iter(steps), within)]
        while pending:
            step, within = next(pending[-1][0], None), pending[-1][1]
            if step is None:
                pending.pop()
                continue
            is_foreign = within is not None and step.place.file != within.place.file
            place = within.place if within is not None and is_foreign else step.place
            self._count(place)
            if isinstance(step, Hole):
                assert within is not None
                pending.append((iter(within.call.slots.get(step.number, ())), within.outer))
            elif isinstance(step, Transfer):
                check_transfer(step, self._definitions, self._faults)
                expanded.append(Transfer(step.node, place))
                break  # what a nonsimple verb has after this slot is never reached
            elif isinstance(verb := self._library.verbs[step.name], Definition):
                self.nonsimple[verb.name] = None
                inner = _Within(step, place, self._parameters(step, within), within)
                pending.append((iter(verb.steps), inner))
            else:
                expanded.append(self._simple(verb, step, place, within, depth))
        return expanded

    def _parameters(self, call: Call, within: _Within | None) -> tuple[str, ...]:
        values: list[str | None] = []
        for value in call.parameters:
            if isinstance(value, Hole):
                assert within is not None
                is_given = value.number <= len(within.parameters)
                values.append(within.parameters[value.number - 1] if is_given else None)
            else:
                values.append(value)
        while values and values[-1] is None:  # these take their defaults
            values.pop()
        if within is not None and None in values:
            self._faults.add(within.place, f"{within.call.name} needs more values after P =")
        return tuple(value or "0" for value in values)

    def _simple(
        self, verb: Verb, call: Call, place: Place, within: _Within | None, depth: int
    ) -> Simple:
        if depth > DEEPEST:
            self._faults.stop(place, f"slots nest over {DEEPEST} deep: use more nodes")
        parameters = self._parameters(call, within)
        is_handed = within is not None and any(isinstance(v, Hole) for v in call.parameters)
        blamed = within.place if within is not None and is_handed else place
        check_parameters(verb, parameters, blamed, self._faults)
        if call.place.file == BUILT_IN and not call.slots.keys() <= verb.slots.keys():
            self._faults.stop(place, f"this needs the slots of the library's {verb}: rename yours")
        slots = {n: self._expand(call.slots[n], within, depth + 1) for n in sorted(call.slots)}
        return Simple(verb, place, parameters, {n: steps for n, steps in slots.items() if steps})

    def _check_positions(self, steps: Steps, role: str | None) -> bool:
        """Returns whether a verb of this role is among the steps."""
        found = False
        for step in steps:
            if isinstance(step, Transfer):
                if role is not None:
                    self._faults.add(step.place, f"a {role} cannot transfer: use another slot")
                continue
            if step.verb.is_source:
                self._faults.add(step.place, f"{step.verb} is a source: put it first in a node")
            if step.verb.role not in (None, role):
                self._faults.add(
                    step.place, f"{step.verb} is a {step.verb.role}: put it in a slot for one"
                )
            found |= self._check_slots(step, role) or step.verb.role == role
        return found

    def _check_slots(self, step: Simple, role: str | None) -> bool:
        found = False
        for number, slot in step.verb.slots.items():
            if number not in step.slots:
                if slot.required:
                    self._faults.add(
                        step.place, f"{step.verb} needs slot {number}: fill it with {slot.meaning}"
                    )
            elif self._check_positions(step.slots[number], slot.role or role):
                found |= slot.role is None
            elif slot.role is not None:
                verbs = self._library.verbs.values()
                fit = [v.name for v in verbs if isinstance(v, Verb) and v.role == slot.role]
                self._faults.add(
                    step.place,
                    f"slot {number} of {step.verb} needs a {slot.role}: use {' or '.join(fit)}",
                )
        return found

"""What the page and the debugger ask of a GPSS model: its diagram, and its own expressions."""

from __future__ import annotations

import ast
import copy
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import slxpy.extension as kernel
from slxpy import SimulationError

from .commands.session import Session
from .draws.generators import Generator
from .engine.holders import plain
from .engine.supervisor import Route
from .engine.transactions import Transaction
from .language import tree
from .language.expressions import parse_expression
from .language.problems import Problem
from .translation.expressions import Translator
from .translation.machine import Machine

_SHAPES = {
    "start": "GENERATE",
    "end": "TERMINATE",
    "delay": "ADVANCE ASSEMBLE GATHER LINK MATCH",
    "choice": "EXAMINE GATE LOOP SCAN SELECT SPLIT TEST TRANSFER UNLINK",
    "take": "ENTER PREEMPT QUEUE SEIZE",
    "give": "DEPART LEAVE RELEASE RETURN",
}
_SHAPE_OF = {verb: shape for shape, verbs in _SHAPES.items() for verb in verbs.split()}


def diagram(session: Session) -> list[kernel.DiagramBlock]:
    """The blocks as they were first written."""
    machine, locations = session.machine, session.program.locations
    written = {locations[id(s)]: s for s in session.source.statements[::-1] if id(s) in locations}
    blocks = []
    for block in machine.blocks:
        statement, route = written[block.number], session.supervisor.routes[block]
        blocks.append(
            kernel.DiagramBlock(
                verb=f"{statement.verb} {statement.operator or ''}".strip(),
                operands=statement.text,
                label=statement.label,
                place=statement.place,
                falls_through=route.falls_through,
                jumps=tuple(_jumps(machine, route)),
                shape=_SHAPE_OF.get(statement.verb, "step"),
            )
        )
    return blocks


def _jumps(machine: Machine, route: Route) -> Iterator[int]:
    for reference in route.exits:
        if reference.name in machine.names.labels:
            yield machine.names.labels[reference.name]
        elif reference.fixed and reference.entity is not None:
            yield reference.entity.number


def variables(session: Session, puck: Any) -> dict[str, Any] | None:
    """A transaction's attributes, and the parameters that it has."""
    if not isinstance(puck, Transaction):
        return None
    found = {"XN1": puck.number, "PR": puck.priority, "M1": plain(puck.scheduler.now - puck.mark)}
    for kind, slot in session.machine.entities("parameter"):
        if (value := slot.peek(puck)) is not None:
            mark = "" if slot.name.isdigit() else "$"
            found[f"P{kind.partition(' ')[2]}{mark}{slot.name}"] = plain(value)
    return found


@contextmanager
def _only_looking(machine: Machine) -> Iterator[None]:
    """Translating gives names their numbers, and evaluating may draw: here neither can last."""
    names, registries, flow = machine.names, dict(machine.registries), machine.flow
    streams = {stream: stream.generator for _, stream in machine.entities("stream")}
    machine.names = copy.copy(names)
    for field, held in vars(names).items():
        setattr(machine.names, field, spare := copy.copy(held))
        if isinstance(spare, dict):
            spare.update({k: v.copy() for k, v in spare.items() if isinstance(v, dict | set)})
    for stream in streams:
        stream.generator = Generator(0, 0, False)  # which has no numbers to give
    was_recording, depth, flow.recording = flow.recording, flow.depth, False
    try:
        yield
    except NotImplementedError:
        raise SimulationError("drawing a random number would change the run") from None
    finally:
        machine.names, machine.registries = names, registries
        flow.recording, flow.depth = was_recording, depth
        for stream, generator in streams.items():
            stream.generator = generator


def _is_python(text: str) -> bool:
    try:
        ast.parse(text.strip(), mode="eval")
    except SyntaxError:
        return False
    return True


def _parts(node: tree.Expression) -> Iterator[tree.Expression]:
    yield node
    for field in vars(node).values():
        for inner in field if isinstance(field, tuple) else [field]:
            if isinstance(inner, tree.Expression):
                yield from _parts(inner)


def _translator(session: Session) -> Translator:
    translator = Translator(session.machine, session.supervisor.place)
    translator.real = True
    return translator


def _as_transaction(puck: Any) -> Transaction | None:
    return puck if isinstance(puck, Transaction) else None


def evaluate(session: Session, text: str, puck: Any) -> Any:
    """The value of a GPSS expression, or NotImplemented if the text can only be Python."""
    machine, is_gpss = session.machine, not _is_python(text)
    try:
        with _only_looking(machine):
            node = parse_expression(text, machine.dialect)
            if isinstance(node, tree.Name) and node.name not in machine.names.assigned:
                return NotImplemented  # more use as the entity than as its number
            value = _translator(session).value(node)
            machine.names.settle(_complain, False)
            is_gpss = True
            if machine.procedures and any(map(_may_call, _parts(node))):
                raise Problem("this may call a procedure, which could change the run")
            return plain(value.value(_as_transaction(puck)))
    except Problem as problem:
        if is_gpss:
            raise SimulationError(f"{text}: {problem}") from None
        return NotImplemented


def _complain(place: object, message: str) -> None:
    raise Problem(message)


def _may_call(node: tree.Expression) -> bool:
    calculates = isinstance(node, tree.Attribute) and node.code in ("V", "BV", "FN")
    return calculates or isinstance(node, tree.Call)


def assign(session: Session, target: str, text: str, puck: Any) -> bool:
    """Set a savevalue, a parameter, a cell or a variable. False if `target` can only be Python."""
    machine, moving = session.machine, _as_transaction(puck)
    try:
        node = parse_expression(target, machine.dialect)
        if isinstance(node, tree.Name) and node.name not in machine.names.assigned:
            return False
        with _only_looking(machine):
            _translator(session).holder(node)
    except Problem as problem:
        if _is_python(target):
            return False
        raise SimulationError(f"{target}: {problem}") from None
    try:
        holder = _translator(session).holder(node)
        value = _translator(session).value(parse_expression(text, machine.dialect))
        session.settle_names()
        holder.store(moving, value.value(moving))
    except Problem as problem:
        raise SimulationError(f"{target} = {text}: {problem}") from None
    if moving is not None and moving.room is not None:
        session.flow.recall(moving)  # what refused it may have read this
    session.alert_lookout()
    session.flow.rescan = True
    if session.flow.scheduler.moving is None:
        session.flow.end_turn()
    return True

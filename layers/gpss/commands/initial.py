"""INITIAL and EQU, which give values."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..engine.transactions import Transaction
from ..engine.values import Reference, Value
from ..language import tree
from ..language.problems import Problem
from .definitions import Command, entity_range, groups, in_turn, key_of
from .formulas import whole_expression

if TYPE_CHECKING:
    from ..translation.operands import Operands


def initial(operands: Operands) -> Command:
    commands: list[Command] = []
    for target, *given in groups(operands):
        node = operands.parse(given[0]) if given and given[0] else tree.Number(1.0)
        if operands.dialect.free_form and isinstance(name := operands.parse(target), tree.Name):
            commands.append(_fill(operands, operands.reference("matrix", name), node))
            continue
        for code, subject, indices in entity_range(operands, target):
            commands.append(_set(operands, code, subject, indices, operands.stored(node)))
    return in_turn(commands)


def _set(operands: Operands, code: str, subject: Reference, indices: Any, value: Value) -> Command:
    if code in ("LS", "LR"):
        return lambda moving: subject.find(moving).turn(
            bool(value.number(moving)) == (code == "LS")
        )
    if subject.registry.kind not in ("savevalue", "matrix"):
        raise Problem(f"INITIAL sets savevalues, matrix cells and switches, and {code} is none")
    holder, key = (
        operands.reading(code, subject, indices),
        (operands.class_of(code), key_of(subject)),
    )
    pinned = operands.machine.pinned
    return lambda moving: holder.store(moving, pinned.get(key, value.value(moving)))


def _fill(operands: Operands, subject: Reference, node: tree.Expression) -> Command:
    if isinstance(node, tree.Name) and node.name in operands.machine.names.defined["matrix"]:
        other = operands.reference("matrix", node)

        def copy(moving: Transaction | None) -> None:
            target, source = subject.find(moving), other.find(moving)
            if target.shape != source.shape:
                raise Problem(f"{target.name} and {source.name} differ in size: make them alike")
            target.cells = list(source.cells)

        return copy
    value = operands.value(node)
    return lambda moving: subject.find(moving).fill(value.value(moving))


def equate(operands: Operands) -> Command:
    """World's EQU. V and H's is settled before the run."""
    symbol = operands.machine.names.symbol(operands.label or "")
    value = operands.stored(whole_expression(operands))
    return lambda moving: None if symbol.pinned else symbol.store(moving, value.value(moving))

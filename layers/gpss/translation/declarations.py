"""The first pass: what must be known before any operand can be translated."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import slxpy.extension as kernel

from ..commands.definitions import defined_kind
from ..commands.devices import number_or_text
from ..commands.helpers import as_model_value
from ..engine.holders import ANY, REAL, Matrix
from ..language import tree, verbs
from ..language.lines import Statement, split_outside_brackets
from ..language.problems import Problem, quoted, suggestion
from ..language.reader import is_curve
from .machine import Machine
from .operands import PARAMETER_DECLARATION, Operands

AMPERVARIABLE_BITS = {"INTEGER": 32, "REAL": REAL, "CHAR": ANY, "VCHAR": ANY}
_DECK_BLOCKS = verbs.H_BLOCKS | verbs.GPDS_BLOCKS
_SETTABLE = re.compile(r"(&)|X([HBL]?)F?(?:\$|(?=\d+$))|(S)\$|")


def is_block(statement: Statement, machine: Machine) -> bool:
    return statement.verb in (
        verbs.WORLD_BLOCKS | {"HELP"} if machine.dialect.free_form else _DECK_BLOCKS
    )


def is_settled_early(statement: Statement, machine: Machine) -> bool:
    """Whether `declare` does all that the statement needs."""
    equates = statement.verb in ("EQU", "SYN") and not machine.dialect.shared_names
    return equates or statement.verb in AMPERVARIABLE_BITS


def declare(machine: Machine, statement: Statement, params: Mapping[str, Any]) -> None:
    operands, verb, label = Operands(machine, statement), statement.verb, statement.label
    if label is None and verb in verbs.NEEDS_LABEL - {"HERE"}:
        raise Problem(f"{verb} needs a name before it: write NAME {verb} ...")
    if verb in AMPERVARIABLE_BITS:
        for text in operands.rest():
            _declare_ampervariable(operands, text)
    elif label is not None and verb in ("EQU", "SYN", "INTEGRATE"):
        _declare_name(operands, label, params)
    elif label is not None and (kind := defined_kind(operands)):
        machine.names.defined[kind].add(str(int(label)) if label.isdecimal() else label)
        if verb == "FVARIABLE":
            machine.real_variables.add(label)
        machine.uses_curves |= verb == "FUNCTION" and is_curve(statement)


def _declare_ampervariable(operands: Operands, text: str) -> None:
    node, machine = operands.parse(text), operands.machine
    if not isinstance(node, tree.Ampervariable):
        raise Problem(f"{quoted(text)} is no ampervariable: write &NAME or &NAME(size)")
    if node.name in machine.ampervariables:
        raise Problem(f"&{node.name} is declared twice: remove one")
    variable = Matrix(operands.flow, 0, f"&{node.name}", AMPERVARIABLE_BITS[operands.verb])
    machine.ampervariables[node.name] = variable
    if variable.bits == ANY:
        machine.text_widths[node.name] = int(operands.operator or 1)
    if node.index is not None:
        machine.reshape(variable, [operands.value(node.index).integer(None)])
    variable.fill("" if variable.bits == ANY else 0.0)


def _declare_name(operands: Operands, name: str, params: Mapping[str, Any]) -> None:
    names = operands.machine.names
    if name[0].isdigit() or (names.shared and not isinstance(operands.parse(name), tree.Name)):
        raise Problem(
            f"{name} reads as a number or an attribute, so it cannot be a name: rename it"
        )
    names.assigned.add(name)
    symbol = names.symbol(name)
    if not names.shared:
        value = operands.number("A")
        number = params[name] if name in params else value.number(None)
        if isinstance(number, str) or symbol.held not in (None, number):
            raise Problem(
                f"{name} must stand for one number: give it that, or use an ampervariable"
            )
        symbol.held, symbol.whole = number, float(number).is_integer()


def usual_parameter_type(statements: list[Statement]) -> str:
    """Halfword, unless the GENERATE blocks declare only other types."""
    declared = set()
    for statement in statements:
        if statement.verb == "GENERATE":
            found = [PARAMETER_DECLARATION.fullmatch(text) for text in statement.operands[5:]]
            declared |= {(each[1] or each[2] or "").upper() for each in found if each}
    return next((letter for letter in "HFLB" if letter in declared), "H")


def with_blank_separators(statement: Statement, machine: Machine) -> bool:
    """World parts operands by blanks too. Take the remark so, if nothing in it could be prose."""
    words = [
        part for word in split_outside_brackets(statement.remark, " ") for part in word.split(",")
    ]
    labels, assigned = machine.names.labels, machine.names.assigned
    operand = re.compile(r"[\d.]+|\(.*\)|[A-Z]{1,3}[$*]\w+|(?:P|X|Q|FN|V)\d+|")
    if not statement.remark or not all(
        w in labels or w in assigned or operand.fullmatch(w) for w in map(str.upper, words)
    ):
        return False
    for word in filter(None, split_outside_brackets(statement.remark.expandtabs(1), " ")):
        statement.operands += split_outside_brackets(word, ",")
    statement.remark = ""
    return True


def checked_params(params: Mapping[str, Any]) -> dict[str, Any]:
    """The user's values, by names in capitals, as the model's numbers and texts."""
    try:
        return {
            str(name).upper(): number_or_text(str(value))
            if isinstance(value, kernel.Setting)
            else as_model_value(value, str(name))
            for name, value in params.items()
        }
    except Problem as problem:
        raise kernel.UsageError(str(problem)) from None


def pin(machine: Machine, stated: str, value: Any) -> tuple[str, str]:
    """Note a value that the user has set in place of the file's own. Return its class and name."""
    names = machine.names
    prefix = _SETTABLE.match(stated)
    assert prefix is not None
    name = stated[prefix.end() :]
    candidates: dict[str, Any] = {
        "name": names.assigned | (names.values.keys() - names.labels.keys())
    }
    for kind in ("savevalue", "savevalue H", "savevalue B", "savevalue L", "storage"):
        candidates[kind] = {*names.by_class[kind], *map(str, names.numbers_used[kind])}
    candidates["ampervariable"] = {
        n for n, each in machine.ampervariables.items() if not each.shape
    }
    entities = {each for named in names.by_class.values() for each in named}
    candidates["name"] -= (entities | names.tokens) - names.assigned
    kinds = list(candidates)
    if prefix[0]:
        saved = machine.kind("savevalue", prefix[2] or "")
        kinds = ["ampervariable" if prefix[1] else "storage" if prefix[3] else saved]
    kind = next((kind for kind in kinds if name in candidates[kind]), "")
    if not kind:
        known = sorted({each for group in candidates.values() for each in group})
        hint = suggestion(name, known, f"it has {', '.join(known[:12]) or 'none'}")
        raise kernel.UsageError(
            f"the model has no EQU name, savevalue, ampervariable or storage {stated}: {hint}"
        )
    takes_text = kind != "storage" and (machine.dialect.free_form or kind == "ampervariable")
    if isinstance(value, str) and not takes_text:
        raise kernel.UsageError(f"{stated} must be a number, not {value!r}")
    machine.pinned[kind, name] = value
    if kind == "name":
        names.assigned.add(name)
        symbol = names.symbol(name)
        symbol.store(None, value)
        symbol.pinned = True
    return kind, name

"""STORAGE, TABLE, QTABLE and MATRIX, and what all statements that define an entity share."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any

from ..blocks.storages import Pool
from ..blocks.tables import Tabulation
from ..engine.holders import MOST_DIMENSIONS, Matrix
from ..engine.transactions import Transaction
from ..engine.values import Constant, Reference, Value
from ..entities.tables import MOST_CLASSES, Table
from ..language import tree
from ..language.lines import split_outside_brackets
from ..language.problems import Problem, quoted
from ..translation.operands import number_range

if TYPE_CHECKING:
    from ..translation.operands import Operands

Command = Callable[[Transaction | None], object]
"""It is given the transaction that moved last, or in a block form, the one that is moving."""

_LARGEST_CAPACITY = 2**53


def defined_kind(operands: Operands) -> str | None:
    """The class of entity that a statement's label defines."""
    verb = operands.verb
    if verb == "MATRIX":
        letter = operands.statement.text.upper().partition(",")[0][-1:]
        return operands.machine.kind("matrix", letter if letter in tuple("HBL") else "")
    kinds = {"FVARIABLE": "variable", "QTABLE": "table"}
    plain = ("VARIABLE", "BVARIABLE", "FUNCTION", "TABLE", "STORAGE")
    return verb.lower() if verb in plain else kinds.get(verb)


def subject_of(operands: Operands) -> Reference:
    """The entity that the label names."""
    label, kind = operands.label, defined_kind(operands)
    assert kind is not None
    if label is None:
        raise Problem(f"{operands.verb} needs a name before it: write NAME {operands.verb} ...")
    is_word = not label[0].isdigit() and label not in operands.machine.names.labels
    node = operands.parse(label) if is_word or label.isdigit() else tree.Name(label)
    return operands.reference(kind, node)


def install(operands: Operands, subject: Reference, make: Callable[[int, str], Any]) -> Any:
    """The entity, made now if this is its first definition."""
    number, entities = subject.operand.integer(None), subject.registry.entities
    if number not in entities:
        kind = defined_kind(operands) or subject.registry.kind
        entities[number] = make(number, operands.machine.title(kind, number, subject.name))
    return entities[number]


def storage(operands: Operands) -> Command:
    if operands.label is not None and operands.verb == "STORAGE":
        return _capacity(operands, subject_of(operands), operands.number("A"))
    commands = []
    for target, *capacity in groups(operands):
        if not capacity:
            raise Problem("a storage needs a name and a capacity: write NAME STORAGE 5")
        for code, subject, _ in entity_range(operands, target):
            if code != "S":
                raise Problem(f"{quoted(target)} is no storage: write S(NAME) or S$NAME")
            operands.machine.names.defined["storage"].add(key_of(subject))
            commands.append(
                _capacity(operands, subject, operands.value(operands.parse(capacity[0])))
            )
    return in_turn(commands)


def _capacity(operands: Operands, subject: Reference, capacity: Value) -> Command:
    def define(moving: Transaction | None) -> None:
        pinned = operands.machine.pinned.get(("storage", key_of(subject)))
        units = (capacity if pinned is None else Constant(pinned, True)).integer(moving)
        if not 0 <= units <= _LARGEST_CAPACITY:
            raise Problem(f"a capacity of {units}: give 0 or more")
        pool = install(operands, subject, lambda n, name: Pool(operands.flow, n, name, units))
        pool.resize(units)

    return define


def table(operands: Operands) -> Command:
    subject, machine = subject_of(operands), operands.machine
    queue = operands.entity("A", "queue") if operands.verb == "QTABLE" else None
    mode = "" if queue or not operands.dialect.typed else operands.text("A").upper()
    differences = mode == "IA" or (queue is None and operands.sign("A") < 0)
    period = operands.number("E") if mode == "RT" else None
    argument = None
    if queue is None and period is None:
        argument = operands.clock() if mode == "IA" else operands.number("A")
    operands.texts[3:4] = [re.sub(r"^[Ww](?=\d)", "", operands.text("D"))]  # all have weights
    limits = [operands.number(letter) for letter in "BCD"]

    def define(moving: Transaction | None) -> None:
        first, width, classes = (limit.number(moving) for limit in limits)
        span = 1.0 if period is None else period.number(moving)
        if width <= 0 or span <= 0 or not 1 <= classes <= MOST_CLASSES:
            raise Problem(f"a table needs widths above 0, and from 1 to {MOST_CLASSES:,} classes")
        number = subject.operand.integer(None)
        is_new = number not in subject.registry.entities
        machine.allow_cells(("table", number), int(classes))
        made = install(operands, subject, lambda n, name: Tabulation(operands.flow, n, name))
        machine.scheduler.objects.pop(id(machine.scheduler.named.pop(("tables", made.name), 0)), 0)
        made.core = Table(made.name, first, width, int(classes))
        made.argument, made.takes_differences = argument, differences
        made.period = 0.0 if period is None else span
        for _, other in () if is_new else machine.entities("queue"):
            other.tables = [each for each in other.tables if each is not made]
        if queue is not None:
            queue.find(moving).tables.append(made)

    return define


def matrix(operands: Operands) -> Command:
    subject = subject_of(operands)
    if operands.dialect.typed:
        operands.word("A", "MX", "MH", "MB", "ML", "X", "H")
    operands.text("A")  # unused in World
    sizes = [operands.number("B"), operands.number("C")]
    sizes += [operands.value(operands.parse(text)) for text in operands.rest("D")]
    bits = operands.machine.bits(defined_kind(operands) or "")

    def define(moving: Transaction | None) -> None:
        shape = [size.integer(moving) for size in sizes]

        def shaped(made: Matrix) -> Matrix:  # before it is installed, where a report would find it
            operands.machine.reshape(made, shape)
            return made

        if subject.operand.integer(None) in subject.registry.entities:
            shaped(subject.find(None))
        install(operands, subject, lambda n, name: shaped(Matrix(operands.flow, n, name, bits)))

    return define


def entity_range(operands: Operands, text: str) -> list[tuple[str, Reference, Any]]:
    """The code, entity and indices of each attribute in text such as X$A, X1-X4 or MX2(1-3,2)."""
    head, bracket, indices = text.partition("(")
    if found := re.fullmatch(r"([A-Z]+)([0-9]{1,9})-\1?([0-9]{1,9})", head.upper()):
        numbers = number_range(int(found[2]), int(found[3]))
        operands.machine.allow_range(len(numbers))
        texts = [f"{found[1]}{n.value:.0f}{bracket}{indices}" for n in numbers]
        return [each for one in texts for each in entity_range(operands, one)]
    node = operands.parse(text)
    if not isinstance(node, tree.Attribute) or node.entity is None:
        raise Problem(f"{quoted(text)} names no entity: write it as an attribute, such as X$NAME")
    reference = operands.reference(operands.class_of(node.code), node.entity)
    axes = [_index_range(index) for index in node.indices[: MOST_DIMENSIONS + 1]]
    operands.machine.allow_range(prod(map(len, axes)) - 1)
    return [(node.code, reference, each) for each in product(*axes)]


def _index_range(index: tree.Expression) -> list[tree.Number] | list[tree.Expression]:
    match index:
        case tree.Operation("-", (tree.Number(low), tree.Number(high))) if low <= high:
            return number_range(int(low), int(high))
    return [index]


def groups(operands: Operands) -> list[list[str]]:
    """V and H put several to a line, between slashes."""
    text = ",".join(operands.rest())
    parts = [text] if operands.dialect.free_form else split_outside_brackets(text, "/")
    split = [split_outside_brackets(group, ",") for group in parts]
    for group in split:
        if len(group) > 2 or not group[0]:
            raise Problem(f"{operands.verb} takes an entity and a value: mend {quoted(text)}")
    return split


def in_turn(commands: list[Command]) -> Command:
    return lambda moving: [command(moving) for command in commands]


def key_of(subject: Reference) -> str:
    """The name or number by which the user would set it."""
    return subject.name or (str(subject.operand.integer(None)) if subject.fixed else "")

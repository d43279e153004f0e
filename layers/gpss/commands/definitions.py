"""Statements that define entities or give them values. Each becomes a command, carried out in turn."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

from ..blocks.storages import Pool
from ..blocks.tables import Tabulation
from ..engine import functions, values
from ..engine.functions import AliasLookup, Defined, Draw, ListLookup, Lookup
from ..engine.holders import Matrix
from ..engine.transactions import Transaction
from ..engine.values import Comparison, Constant, Reference, Truncated, Value
from ..entities.tables import MOST_CLASSES, Table
from ..language import tree
from ..language.expressions import parse_expression
from ..language.lines import split_outside_brackets
from ..language.problems import Problem, quoted
from ..translation.operands import number_range

if TYPE_CHECKING:
    from ..translation.operands import Operands

Command = Callable[[Transaction | None], object]
"""It is given the transaction that moved last, or in a block form, the one that is moving."""

_FUNCTION_TYPE = re.compile(r"([CDELMS])([0-9]{1,9})", re.I)
_CARD_FIELD = 6  # columns, in a function's points in fixed format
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


def _subject(operands: Operands) -> Reference:
    """The entity that the label names."""
    label, kind = operands.label, defined_kind(operands)
    assert kind is not None
    if label is None:
        raise Problem(f"{operands.verb} needs a name before it: write NAME {operands.verb} ...")
    is_word = not label[0].isdigit() and label not in operands.machine.names.labels
    node = operands.parse(label) if is_word or label.isdigit() else tree.Name(label)
    return operands.reference(kind, node)


def _install(operands: Operands, subject: Reference, make: Callable[[int, str], Any]) -> Any:
    """The entity, made now if this is its first definition."""
    number, entities = subject.operand.integer(None), subject.registry.entities
    if number not in entities:
        kind = defined_kind(operands) or subject.registry.kind
        entities[number] = make(number, operands.machine.title(kind, number, subject.name))
    return entities[number]


def _give_body(operands: Operands, body: Callable[[], Value]) -> Command:
    subject = _subject(operands)

    def define(_: Transaction | None) -> None:
        _install(operands, subject, lambda n, name: Defined(operands.flow, n, name)).body = body()

    return define


def whole_expression(operands: Operands) -> tree.Expression:
    text, remark = ",".join(operands.rest()), operands.statement.remark
    if re.match(r"[-+*/@]\s", remark):
        raise Problem(f"a blank ends an expression in {operands.dialect.title}: remove the blanks")
    return parse_expression(text, operands.dialect, remark_may_follow=True)


def variable(operands: Operands) -> Command:
    verb, dialect = operands.verb, operands.dialect
    operands.real, operands.boolean = verb == "FVARIABLE", verb == "BVARIABLE" and dialect.typed
    body = operands.value(whole_expression(operands))
    if verb == "BVARIABLE":
        body = Comparison(values.UNEQUAL, body, Constant(0, True))
    elif dialect.whole_numbers or (dialect.typed and verb == "VARIABLE"):
        body = Truncated(body)
    return _give_body(operands, lambda: body)


def _points(operands: Operands, wanted: int) -> list[list[str]]:
    points = []
    for line in operands.statement.data:
        if "," not in line and not operands.dialect.free_form:
            fields = [line[at : at + _CARD_FIELD].strip() for at in range(0, 72, _CARD_FIELD)]
            points += [[x, y] for x, y in zip(fields[::2], fields[1::2], strict=True) if y]
            continue
        data = re.sub(r"\s*([,/])\s*", r"\1", line.strip())
        data = split_outside_brackets(data.replace("\t", " "), " ")[0]  # the rest is a remark
        pairs = split_outside_brackets(data, "/")
        points += [split_outside_brackets(pair, ",") for pair in pairs if pair]
    for point in points:
        if len(point) != 2 or not point[1]:
            raise Problem(
                f"{quoted(','.join(point))} is no point: write x,y/x,y, with . in decimals"
            )
    if len(points) != wanted or not wanted:
        raise Problem(
            f"this function has {len(points)} points, not {wanted}: mend one or the other"
        )
    return points


def function(operands: Operands) -> Command:
    stated = _FUNCTION_TYPE.fullmatch(operands.text("B"))
    if stated is None:
        raise Problem(
            "operand B is the type, C, D, E, L or M, and the count of points: write, say, C24"
        )
    letter = stated[1].upper()
    points = _points(operands, int(stated[2]))
    operands.text("C")  # the class of entity of a type S function's values
    operands.real = True
    argument = operands.number("A")
    is_random = isinstance(argument, Draw) and operands.is_attribute("A", "RN")
    if isinstance(argument, Draw) and is_random and letter not in "LM":
        argument = Draw(functions.FRACTION, argument.reference, argument.first, argument.second)
    ys = [operands.stored(operands.parse(y)) for _, y in points]
    nodes = [operands.parse(x or str(at)) for at, (x, _) in enumerate(points, 1)]
    xs = [operands.stored(node) for node in nodes]

    def body() -> Value:
        numbers = [x.number(None) for x in xs]
        _check_points(numbers, letter, is_random)
        if letter in "LM":
            return ListLookup(argument, numbers, ys, False)
        if isinstance(argument, Draw) and is_random and operands.dialect.generator == "world":
            return AliasLookup(argument, numbers, ys, letter == "C")
        return Lookup(argument, numbers, ys, letter == "C")

    if all(isinstance(node, tree.Number) for node in nodes):
        body()
    return _give_body(operands, body)


def _check_points(xs: list[float], letter: str, is_random: bool) -> None:
    if letter in "LM" and xs != list(range(1, len(xs) + 1)):
        raise Problem("the x values of a list function are 1, 2, 3 and so on: mend them, or use D")
    for before, after in pairwise(xs):
        if after < before:
            raise Problem(
                f"x values must ascend, and {after:g} follows {before:g}: put them in order"
            )
    if is_random and letter not in "LM" and not 0 <= xs[0] <= xs[-1] <= 1:
        raise Problem(
            "the x values of a function of RN are cumulative chances: keep them from 0 to 1"
        )


def entity_range(operands: Operands, text: str) -> list[tuple[str, Reference, Any]]:
    """The code, entity and indices of each attribute in text such as X$A, X1-X4 or MX2(1-3,2)."""
    head, bracket, indices = text.partition("(")
    if found := re.fullmatch(r"([A-Z]+)([0-9]{1,9})-\1?([0-9]{1,9})", head.upper()):
        numbers = number_range(int(found[2]), int(found[3]))
        texts = [f"{found[1]}{n.value:.0f}{bracket}{indices}" for n in numbers]
        return [each for one in texts for each in entity_range(operands, one)]
    node = operands.parse(text)
    if not isinstance(node, tree.Attribute) or node.entity is None:
        raise Problem(f"{quoted(text)} names no entity: write it as an attribute, such as X$NAME")
    reference = operands.reference(operands.class_of(node.code), node.entity)
    return [(node.code, reference, each) for each in product(*map(_index_range, node.indices))]


def _index_range(index: tree.Expression) -> list[tree.Number] | list[tree.Expression]:
    match index:
        case tree.Operation("-", (tree.Number(low), tree.Number(high))) if low <= high:
            return number_range(int(low), int(high))
    return [index]


def _groups(operands: Operands) -> list[list[str]]:
    """V and H put several to a line, between slashes."""
    text = ",".join(operands.rest())
    groups = [text] if operands.dialect.free_form else split_outside_brackets(text, "/")
    split = [split_outside_brackets(group, ",") for group in groups]
    for group in split:
        if len(group) > 2 or not group[0]:
            raise Problem(f"{operands.verb} takes an entity and a value: mend {quoted(text)}")
    return split


def _in_turn(commands: list[Command]) -> Command:
    return lambda moving: [command(moving) for command in commands]


def storage(operands: Operands) -> Command:
    if operands.label is not None and operands.verb == "STORAGE":
        return _capacity(operands, _subject(operands), operands.number("A"))
    commands = []
    for target, *capacity in _groups(operands):
        if not capacity:
            raise Problem("a storage needs a name and a capacity: write NAME STORAGE 5")
        for code, subject, _ in entity_range(operands, target):
            if code != "S":
                raise Problem(f"{quoted(target)} is no storage: write S(NAME) or S$NAME")
            operands.machine.names.defined["storage"].add(_key(subject))
            commands.append(
                _capacity(operands, subject, operands.value(operands.parse(capacity[0])))
            )
    return _in_turn(commands)


def _key(subject: Reference) -> str:
    """The name or number by which the user would set it."""
    return subject.name or (str(subject.operand.integer(None)) if subject.fixed else "")


def _capacity(operands: Operands, subject: Reference, capacity: Value) -> Command:
    def define(moving: Transaction | None) -> None:
        pinned = operands.machine.pinned.get(("storage", _key(subject)))
        units = (capacity if pinned is None else Constant(pinned, True)).integer(moving)
        if not 0 <= units <= _LARGEST_CAPACITY:
            raise Problem(f"a capacity of {units}: give 0 or more")
        pool = _install(operands, subject, lambda n, name: Pool(operands.flow, n, name, units))
        pool.resize(units)

    return define


def table(operands: Operands) -> Command:
    subject, machine = _subject(operands), operands.machine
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
        made = _install(operands, subject, lambda n, name: Tabulation(operands.flow, n, name))
        machine.scheduler.objects.pop(id(machine.scheduler.named.pop(("tables", made.name), 0)), 0)
        made.core = Table(made.name, first, width, int(classes))
        made.argument, made.takes_differences = argument, differences
        made.period = 0.0 if period is None else span
        for _, other in machine.entities("queue"):
            other.tables = [each for each in other.tables if each is not made]
        if queue is not None:
            queue.find(moving).tables.append(made)

    return define


def matrix(operands: Operands) -> Command:
    subject = _subject(operands)
    if operands.dialect.typed:
        operands.word("A", "MX", "MH", "MB", "ML", "X", "H")
    operands.text("A")  # unused in World
    sizes = [operands.number("B"), operands.number("C")]
    sizes += [operands.value(operands.parse(text)) for text in operands.rest("D")]
    bits = operands.machine.bits(defined_kind(operands) or "")

    def define(moving: Transaction | None) -> None:
        made = _install(operands, subject, lambda n, name: Matrix(operands.flow, n, name, bits))
        made.reshape([size.integer(moving) for size in sizes])

    return define


def initial(operands: Operands) -> Command:
    commands: list[Command] = []
    for target, *given in _groups(operands):
        node = operands.parse(given[0]) if given and given[0] else tree.Number(1.0)
        if operands.dialect.free_form and isinstance(name := operands.parse(target), tree.Name):
            commands.append(_fill(operands, operands.reference("matrix", name), node))
            continue
        for code, subject, indices in entity_range(operands, target):
            commands.append(_set(operands, code, subject, indices, operands.stored(node)))
    return _in_turn(commands)


def _set(operands: Operands, code: str, subject: Reference, indices: Any, value: Value) -> Command:
    if code in ("LS", "LR"):
        return lambda moving: subject.find(moving).turn(
            bool(value.number(moving)) == (code == "LS")
        )
    if subject.registry.kind not in ("savevalue", "matrix"):
        raise Problem(f"INITIAL sets savevalues, matrix cells and switches, and {code} is none")
    holder, key = operands.reading(code, subject, indices), (operands.class_of(code), _key(subject))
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
    return lambda moving: symbol.pinned or symbol.store(moving, value.value(moving))

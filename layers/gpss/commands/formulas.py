"""The variables and FUNCTION."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING

from ..draws.curves import Curve
from ..engine.functions import AliasLookup, Defined, Draw, ListLookup, Lookup
from ..engine.transactions import Transaction
from ..engine.values import Comparison, Constant, Truncated, Value
from ..language import tree
from ..language.expressions import parse_expression
from ..language.lines import split_outside_brackets
from ..language.problems import Problem, quoted
from ..language.reader import is_curve
from .definitions import Command, install, subject_of

if TYPE_CHECKING:
    from ..translation.operands import Operands

_FUNCTION_TYPE = re.compile(r"([CDELMS])([0-9]{1,9})", re.I)
_CARD_FIELD = 6  # columns, in a function's points in fixed format


def _give_body(operands: Operands, body: Callable[[], Value]) -> Command:
    subject = subject_of(operands)

    def define(_: Transaction | None) -> None:
        install(operands, subject, lambda n, name: Defined(operands.flow, n, name)).body = body()

    return define


def whole_expression(operands: Operands) -> tree.Expression:
    text, remark = ",".join(operands.rest()), operands.statement.remark
    if re.match(r"[-+*/@:|]\s", remark):
        raise Problem(f"a blank ends an expression in {operands.dialect.title}: remove the blanks")
    return parse_expression(text, operands.dialect, remark_may_follow=True)


def variable(operands: Operands) -> Command:
    verb, dialect = operands.verb, operands.dialect
    operands.real, operands.boolean = verb == "FVARIABLE", verb == "BVARIABLE" and dialect.typed
    operands.keeps_curves = verb == "VARIABLE" and operands.machine.uses_curves
    body = operands.value(whole_expression(operands))
    if verb == "BVARIABLE":
        body = Comparison("NE", body, Constant(0, True))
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
        data = re.sub(r" ?([,/]) ?", r"\1", " ".join(line.split()))
        data = split_outside_brackets(data, " ")[0]  # the rest is a remark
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


def _built_in(operands: Operands) -> Command:
    letters = operands.text("B").upper()
    if not operands.dialect.has_curves:
        raise Problem(f"only GPDS has the type {letters}: give points, or use --dialect gpds")
    operands.real = True
    random = operands.number("A")
    if not (isinstance(random, Draw) and operands.is_attribute("A", "RN")):
        raise Problem(f"a function of type {letters} draws a number: write FUNCTION RN1,{letters}")
    fraction = Draw("FRN", random.reference, random.first, random.second)
    return _give_body(operands, lambda: Curve(fraction, letters))


def function(operands: Operands) -> Command:
    if is_curve(operands.statement):
        return _built_in(operands)
    stated = _FUNCTION_TYPE.fullmatch(operands.text("B"))
    if stated is None:
        raise Problem(
            "operand B is the type, C, D, E, L or M, and the count of points: write, say, C24"
            + ", or else BN or BE" * operands.dialect.has_curves
        )
    letter = stated[1].upper()
    points = _points(operands, int(stated[2]))
    operands.text("C")  # the class of entity of a type S function's values
    operands.real = True
    argument = operands.number("A")
    is_random = isinstance(argument, Draw) and operands.is_attribute("A", "RN")
    if isinstance(argument, Draw) and is_random and letter not in "LM":
        argument = Draw("FRN", argument.reference, argument.first, argument.second)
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

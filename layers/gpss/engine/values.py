"""Operands, translated once into small objects that each know how to give their value.

Every number is a float. Text exists only in World's PLUS and H's ampervariables, so `number` is
the fast way to ask, and `value` is for places that can hold either.
"""

from __future__ import annotations

import math
from math import pow as pow_of  # Python's, which raises, even where `math` is compiled to C's
from typing import Any

import slxpy.extension as kernel

from ..language.problems import Problem, quoted
from .transactions import Flow, Numbered, Transaction

NAN = float("nan")
LARGEST_WHOLE = 2.0**53
ADD, SUBTRACT, MULTIPLY, DIVIDE, QUOTIENT, MODULO, POWER = 0, 1, 2, 3, 4, 5, 6
EQUAL, UNEQUAL, LESS, AT_MOST, GREATER, AT_LEAST = 0, 1, 2, 3, 4, 5
SIGNS = {
    "+": ADD, "-": SUBTRACT, "*": MULTIPLY, "/": DIVIDE, "\\": QUOTIENT, "@": MODULO, "^": POWER,
}  # fmt: skip
RELATIONS = {"E": EQUAL, "NE": UNEQUAL, "L": LESS, "LE": AT_MOST, "G": GREATER, "GE": AT_LEAST}


def truncated(number: float) -> float:
    if not -LARGEST_WHOLE < number < LARGEST_WHOLE:
        return number
    whole = int(number)
    return float(whole)


def as_number(value: object) -> float:
    if type(value) is float:
        return value
    if value is None:
        raise Problem("a value that is UNSPECIFIED was used as a number: give it a value first")
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        number = NAN
    if number - number != 0:
        raise Problem(f"{quoted(str(value))} was used as a number: give a number here")
    return number


def as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e15 else f"{value:.15g}"
    return "UNSPECIFIED" if value is None else str(value)


def holds(relation: int, left: float, right: float) -> bool:
    if relation == EQUAL:
        return left == right
    if relation == UNEQUAL:
        return left != right
    if relation == LESS:
        return left < right
    if relation == AT_MOST:
        return left <= right
    return left > right if relation == GREATER else left >= right


def compares(relation: int, left: object, right: object) -> bool:
    """As `holds`, where two texts are compared by their characters."""
    if isinstance(left, str) and isinstance(right, str):
        return holds(relation, -1 if left < right else 0 if left == right else 1, 0)
    return holds(relation, as_number(left), as_number(right))


class Value:
    """An operand. `whole` says that its type is integer, and `textual` that it may be text.

    The busiest callers look at `constant` first, and ask only if that is NaN.
    """

    __slots__ = ("constant", "textual", "whole")

    def __init__(self, whole: bool, textual: bool) -> None:
        self.whole = whole
        self.textual = textual
        self.constant = NAN

    def number(self, moving: Transaction | None) -> float:
        return as_number(self.value(moving))

    def value(self, moving: Transaction | None) -> Any:
        return self.number(moving)

    def integer(self, moving: Transaction | None) -> int:
        number = self.constant if self.constant == self.constant else self.number(moving)
        if not -LARGEST_WHOLE <= number <= LARGEST_WHOLE:
            raise Problem(f"{number:g} is too large for a count or a number: keep it under 2^53")
        return int(number)

    def store(self, moving: Transaction | None, value: Any) -> None:
        """Assign to it, if it is something that holds a value."""
        raise Problem("this cannot be assigned to: name a parameter, a savevalue or a variable")


class Constant(Value):
    __slots__ = ("boxed",)

    def __init__(self, constant: float, whole: bool) -> None:
        Value.__init__(self, whole, False)
        self.constant = float(constant)
        self.boxed = float(constant)

    def number(self, moving: Transaction | None) -> float:
        return self.constant

    def value(self, moving: Transaction | None) -> Any:
        return self.boxed


class Literal(Value):
    """A text, or None for UNSPECIFIED."""

    __slots__ = ("text",)

    def __init__(self, text: str | None) -> None:
        Value.__init__(self, False, True)
        self.text = text

    def value(self, moving: Transaction | None) -> Any:
        return self.text


class Symbol(Value):
    """A name. In World, one with no value is given the next free number when first used."""

    __slots__ = ("held", "name", "numbering", "pinned")

    def __init__(self, name: str, numbering: Any, whole: bool) -> None:
        Value.__init__(self, whole, not whole)
        self.name = name
        self.numbering = numbering
        self.held: Any = None
        self.pinned = False  # the user has set it, so the file's EQU does not

    def value(self, moving: Transaction | None) -> Any:
        if self.held is None:
            self.held = self.numbering(self)
            self.constant = as_number(self.held)
        return self.held

    def number(self, moving: Transaction | None) -> float:
        return as_number(self.value(moving) if self.held is None else self.held)

    def store(self, moving: Transaction | None, value: Any) -> None:
        self.held = value
        self.constant = NAN


class Truncated(Value):
    __slots__ = ("inner",)

    def __init__(self, inner: Value) -> None:
        Value.__init__(self, True, False)
        self.inner = inner

    def number(self, moving: Transaction | None) -> float:
        return truncated(self.inner.number(moving))


class Arithmetic(Value):
    """`forgiving` makes a division by zero give zero."""

    __slots__ = ("forgiving", "left", "right", "sign")

    def __init__(self, sign: str, left: Value, right: Value, forgiving: bool) -> None:
        Value.__init__(
            self, sign == "\\" or (left.whole and right.whole and sign not in "/^"), False
        )
        self.sign = SIGNS[sign]
        self.left = left
        self.right = right
        self.forgiving = forgiving

    def number(self, moving: Transaction | None) -> float:
        left = self.left.number(moving)
        right = self.right.number(moving)
        if self.sign == ADD:
            result = left + right
        elif self.sign == SUBTRACT:
            result = left - right
        elif self.sign == MULTIPLY:
            result = left * right
        elif self.sign == POWER:
            result = _power(left, right)
        elif right == 0:
            if not self.forgiving:
                raise Problem("division by zero: test the divisor first")
            result = 0.0
        elif self.sign == MODULO:
            result = math.fmod(left, right)
        else:
            result = left / right
        if result - result != 0:
            raise Problem("a result is too large to hold: keep numbers under 1e308")
        return truncated(result) if self.sign == QUOTIENT else result


def _power(base: float, exponent: float) -> float:
    try:
        return pow_of(base, exponent)
    except OverflowError:
        return float("inf")
    except ValueError:
        raise Problem(f"{base:g} has no power {exponent:g}: test the base first") from None


class Comparison(Value):
    __slots__ = ("left", "relation", "right")

    def __init__(self, relation: str, left: Value, right: Value) -> None:
        Value.__init__(self, True, False)
        self.relation = RELATIONS[relation]
        self.left = left
        self.right = right

    def number(self, moving: Transaction | None) -> float:
        if self.left.textual and self.right.textual:
            first = self.left.value(moving)
            return 1.0 if compares(self.relation, first, self.right.value(moving)) else 0.0
        left = self.left.number(moving)
        return 1.0 if holds(self.relation, left, self.right.number(moving)) else 0.0


class Logical(Value):
    """AND if `needed` is 2, and OR if it is 1. Both sides are always evaluated."""

    __slots__ = ("left", "needed", "right")

    def __init__(self, needed: int, left: Value, right: Value) -> None:
        Value.__init__(self, True, False)
        self.needed = needed
        self.left = left
        self.right = right

    def number(self, moving: Transaction | None) -> float:
        count = 1 if self.left.number(moving) != 0 else 0
        count += 1 if self.right.number(moving) != 0 else 0
        return 1.0 if count >= self.needed else 0.0


class Registry:
    """The entities of one class, by number. `make` gives one that is new, or raises `Problem`."""

    __slots__ = ("entities", "flow", "kind", "make")

    def __init__(self, flow: Flow, kind: str, make: Any) -> None:
        self.flow = flow
        self.kind = kind
        self.make = make
        self.entities: dict[int, Any] = {}

    def get(self, number: int, name: str | None) -> Any:
        entity = self.entities.get(number)
        if entity is None:
            if number < 1:
                raise Problem(f"there is no {self.kind} {number}: numbers begin at 1")
            if kernel.is_only_looking() and self.kind != "savevalue":
                raise Problem(f"the model has not used {self.kind} {name or number} yet")
            entity = self.make(number, name)
            if not kernel.is_only_looking():
                self.entities[number] = entity
        return entity


class Reference:
    """An operand that picks an entity. It is nearly always the one that it picked last time."""

    __slots__ = ("entity", "fixed", "last", "name", "operand", "registry")

    def __init__(self, registry: Registry, operand: Value, name: str | None, fixed: bool) -> None:
        self.registry = registry
        self.operand = operand
        self.name = name
        self.fixed = fixed
        self.entity: Any = None
        self.last = NAN

    def find(self, moving: Transaction | None) -> Any:
        if self.entity is not None and (self.fixed or self.operand.constant == self.last):
            return self.entity
        number = self.operand.number(moving)
        if number != self.last:
            whole = int(max(-LARGEST_WHOLE, min(number, LARGEST_WHOLE)))
            self.entity = self.registry.get(whole, self.name)
            self.last = number
        return self.entity


class Reading(Value):
    """A standard numerical attribute of an entity. If `timed`, it moves with the clock."""

    __slots__ = ("code", "flow", "reference", "timed")

    def __init__(self, reference: Reference, code: str, timed: bool) -> None:
        Value.__init__(self, not timed and code not in ("TB", "TD"), False)
        self.flow = reference.registry.flow
        self.reference = reference
        self.code = code
        self.timed = timed

    def number(self, moving: Transaction | None) -> float:
        entity: Numbered = self.reference.find(moving)
        self.flow.note(entity)
        if self.timed:
            self.flow.note(self.flow.clock)
        return entity.read(self.code)

"""Turns parsed expressions into operands."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..blocks.assemblies import Matching
from ..commands import library
from ..draws.curves import CurveOrWhole
from ..engine.functions import Draw, Evaluated
from ..engine.holders import ANY, Cell, Clock, Own, Parameter, Saved
from ..engine.roots import Root
from ..engine.transactions import Transaction
from ..engine.values import (
    RELATIONS,
    Arithmetic,
    Comparison,
    Constant,
    Literal,
    Logical,
    Reading,
    Reference,
    Symbol,
    Truncated,
    Value,
    as_text,
)
from ..language import tree
from ..language.attributes import attribute_classes
from ..language.problems import Place, Problem, suggestion

if TYPE_CHECKING:
    from .machine import Machine

_OPPOSITES = {
    "FNU": "F", "FNI": "FI", "FNV": "FV", "FNS": "FS", "SNE": "SE", "SNF": "SF", "SNV": "SV",
    "LR": "LS",
}  # fmt: skip
_TIMED = frozenset({"FR", "FT", "SA", "SR", "ST", "QA", "QT", "QX", "CA", "CT"})
_HOLDS_NUMBERS = ("parameter", "savevalue", "matrix", "function", "variable", "bvariable", "stream")
_OWN_LETTER = {"queue": "Q", "storage": "S", "facility": "F"}
ALL_CLASSES = attribute_classes(True)
ZERO = Constant(0, True)


class Translator:
    """Translates the expressions of one statement. If `real`, nothing in them is truncated."""

    def __init__(
        self,
        machine: Machine,
        place: Place,
        location: int = 0,
        temporaries: Mapping[str, Symbol] | None = None,
    ) -> None:
        self.machine = machine
        self.flow = machine.flow
        self.dialect = machine.dialect
        self.place = place
        self.location = location
        self.temporaries = temporaries or {}
        self.real = False
        self.boolean = False  # in V and H's BVARIABLE, + is OR and * is AND
        self.keeps_curves = False  # in a VARIABLE, the values of BN and BE are not truncated

    def warn(self, message: str) -> None:
        self.machine.warn(message, self.place)

    def value(self, node: tree.Expression) -> Value:
        match node:
            case tree.Number(number, whole):
                return Constant(number, whole)
            case tree.Text(text):
                return Literal(text)
            case tree.Name(name) | tree.Attribute(spelling=str(name)) if name in self.temporaries:
                return self.temporaries[name]
            case tree.Name("UNSPECIFIED") if self.dialect.free_form:
                return Literal(None)
            case tree.Name(name):
                return self.machine.names.value(name, self.place)
            case tree.Here() if self.location:
                return Constant(self.location, True)
            case tree.Attribute("FN", entity) if self.keeps_curves and entity is not None:
                return CurveOrWhole(self.reference("function", entity))
            case tree.Attribute():
                return self.rounded(self.attribute(node))
            case tree.Ampervariable(name, index):
                return self._ampervariable(name, index)
            case tree.Element(name, indices):
                return self._cell(self.reference("matrix", tree.Name(name)), indices, "matrix")
            case tree.Call(name, arguments):
                return self.rounded(library.call(self, name, [self.value(a) for a in arguments]))
            case tree.Operation(sign, operands):
                return self._operation(sign, [self.value(operand) for operand in operands])
        raise Problem("* means the block that it stands in, and this is no block: use a label")

    def stored(self, node: tree.Expression) -> Value:
        """As `value`, where a name with no other meaning may be kept to stand for an entity."""
        if isinstance(node, tree.Name):
            self.machine.names.tokens.add(node.name)
        return self.value(node)

    def unrounded(self, node: tree.Expression) -> Value:
        return self.attribute(node) if isinstance(node, tree.Attribute) else self.value(node)

    def holder(self, node: tree.Expression) -> Value:
        """Something that can be assigned to."""
        value = self.unrounded(node) if not self.temporaries else self.value(node)
        if isinstance(value, Symbol) and value.name not in self.temporaries:
            if not self.dialect.free_form:
                raise Problem(f"{value.name} cannot be assigned to: did you mean &{value.name}?")
            self.machine.names.assigned.add(value.name)
        elif not isinstance(value, Symbol | Parameter | Saved | Cell | Own):
            raise Problem("only a variable, parameter, savevalue or matrix cell can be assigned to")
        return value

    def rounded(self, value: Value) -> Value:
        truncates = self.dialect.whole_numbers and not (self.real or value.whole)
        return Truncated(value) if truncates else value

    def arithmetic(self, sign: str, left: Value, right: Value) -> Value:
        if sign == "/" and self.dialect.typed and left.whole and right.whole and not self.real:
            sign = "\\"
        return Arithmetic(sign, left, right, self.dialect.whole_numbers)

    def _operation(self, sign: str, operands: list[Value]) -> Value:
        if self.boolean and sign in "+*" and all(_is_condition(value) for value in operands):
            sign = "OR" if sign == "+" else "AND"
        if sign == "ROOT" and all(_is_condition(value) for value in operands):
            raise Problem(f"| is a root in {self.dialect.title}: join conditions with + for OR")
        if sign == "ROOT":
            return self.rounded(Root(*operands))
        if sign == ":":
            return self.rounded(self.arithmetic("^", *operands))
        if sign == "NEG":
            return self.arithmetic("-", ZERO, operands[0])
        if sign == "NOT":
            return Comparison("E", operands[0], ZERO)
        if sign in RELATIONS:
            return Comparison(sign, *operands)
        if sign in ("AND", "OR"):
            return Logical(2 if sign == "AND" else 1, *operands)
        return self.arithmetic(sign, *operands)

    # Entities

    def reference(self, kind: str, node: tree.Expression) -> Reference:
        """The entity of a class that an expression picks."""
        names, registry = self.machine.names, self.machine.registry(self._class(kind))
        kind = self._class(kind)
        if isinstance(node, tree.Attribute) and self._is_meant_as_name(kind, node):
            node = tree.Name(str(node.spelling))
        if isinstance(node, tree.Name) and (number := self._own_number(kind, node.name)):
            return Reference(registry, Constant(number, True), node.name, True)
        if isinstance(node, tree.Name) and node.name not in self.temporaries:
            symbol = names.entity(kind, node.name, self.place)
            is_label = kind == "block" and node.name in names.labels
            return Reference(registry, symbol, node.name, is_label or not names.shared)
        if isinstance(node, tree.Number):
            if node.value < 1:
                raise Problem(f"there is no {registry.kind} {node.value:g}: numbers begin at 1")
            if kind == "stream":
                self.machine.check_stream(node.value)
            names.numbered(kind, int(node.value), self.place)
        return Reference(registry, self.value(node), None, is_constant(node))

    def _own_number(self, kind: str, name: str) -> int:
        """A queue named Q1 is queue 1, so that the attribute Q1 is its content."""
        names = self.machine.names
        found = re.fullmatch(_OWN_LETTER.get(kind, " ") + "([0-9]{1,9})", name)
        if found is None or name in names.assigned:
            return 0
        names.numbered(kind, int(found[1]), self.place)
        if name in names.defined[kind]:
            names.defined[kind].add(str(int(found[1])))
        return int(found[1])

    def _class(self, kind: str) -> str:
        return self.machine.kind(kind) if kind == "parameter" else kind

    def _is_meant_as_name(self, kind: str, node: tree.Attribute) -> bool:
        """Whether Q1 or S2, where an entity is wanted, is its name. P1 and X2 hold its number."""
        names = self.machine.names
        if node.spelling is None or node.spelling in self.temporaries:
            return False
        if node.spelling in (names.labels if kind == "block" else names.defined[kind]):
            return True
        holds_number = ALL_CLASSES.get(node.code) in _HOLDS_NUMBERS
        own = node.code in ("PR", "XN1", "XID1") or node.code == "K"
        return kind != "block" and not (holds_number or own)

    def attribute(self, node: tree.Attribute) -> Value:
        if node.entity is None:
            return self._atomic(node.code)
        if node.code == "K":
            return self.value(node.entity)
        kind = self.class_of(node.code)
        return self.reading(node.code, self.reference(kind, node.entity), node.indices)

    def class_of(self, code: str) -> str:
        """The class of entity that an attribute looks at."""
        noun = attribute_classes(self.dialect.typed).get(code) or ALL_CLASSES[code]
        if noun in ("parameter", "savevalue", "matrix"):
            return self.machine.kind(noun, code.removeprefix("MP")[-1:].strip("PX"))
        return noun

    def reading(
        self, code: str, reference: Reference, indices: tuple[tree.Expression, ...] = ()
    ) -> Value:
        """The attribute `code` of the entity that `reference` picks."""
        kind, noun = self.class_of(code), reference.registry.kind
        if code in _OPPOSITES:
            return Comparison("E", self.reading(_OPPOSITES[code], reference), ZERO)
        if noun == "parameter":
            parameter = Parameter(reference, self.machine.bits(kind))
            timed = code.startswith("MP")
            return self.arithmetic("-", Clock(self.flow, False), parameter) if timed else parameter
        if noun == "savevalue":
            return Saved(reference, self.machine.bits(kind))
        if noun == "matrix":
            if len(indices) < 2:
                raise Problem(f"{code} needs a row and a column: write {code}$NAME(1,2)")
            return self._cell(reference, indices, kind)
        if noun in ("function", "variable", "bvariable"):
            return Evaluated(reference, self._is_whole(noun, reference), self.dialect.free_form)
        if noun == "stream":
            return Draw(code, reference, ZERO, ZERO)
        if code == "MB":
            return Matching(reference, self.machine.meetings)
        return Reading(reference, "F" if code == "FU" else code, code in _TIMED)

    def _is_whole(self, noun: str, reference: Reference) -> bool:
        if noun != "variable" or not self.dialect.typed:
            return noun == "bvariable"
        name = reference.name or (reference.fixed and str(reference.operand.integer(None)))
        reals = self.machine.real_variables
        return self.dialect.whole_numbers or (name not in reals if name else not reals)

    def _cell(self, matrix: Reference, indices: tuple[tree.Expression, ...], kind: str) -> Value:
        return Cell(matrix, [self.value(index) for index in indices], self.machine.bits(kind))

    def _atomic(self, code: str) -> Value:
        if code in ("AC1", "C1"):
            return Clock(self.flow, code == "C1")
        if code == "M1":
            return self.arithmetic("-", Clock(self.flow, False), Own(self.flow, code))
        if code in ("TG1", "Z1"):
            return library.SystemAttribute(self.flow, code)
        return Own(self.flow, code)

    def _ampervariable(self, name: str, index: tree.Expression | None) -> Value:
        variable = self.machine.ampervariables.get(name)
        if variable is None:
            hint = suggestion(
                name, self.machine.ampervariables, f"add INTEGER &{name} or REAL &{name}"
            )
            raise Problem(f"&{name} is not declared: {hint}")
        if bool(variable.shape) != (index is not None):
            raise Problem(
                f"&{name} is declared with{'out' * (index is not None)} a size: use it so"
            )
        reference = Reference(self.machine.registry("ampervariable"), ZERO, name, True)
        reference.entity = variable
        indices = [] if index is None else [self.value(index)]
        if name in self.machine.text_widths:
            return _Characters(reference, indices, self.machine.text_widths[name])
        return Cell(reference, indices, variable.bits)


class _Characters(Cell):
    """A CHAR or VCHAR ampervariable, which keeps no more than its declared length."""

    def __init__(self, reference: Reference, indices: list[Value], width: int) -> None:
        super().__init__(reference, indices, ANY)
        self.width = width

    def store(self, moving: Transaction | None, value: object) -> None:
        super().store(moving, as_text(value)[: self.width])


def _is_condition(value: Value) -> bool:
    if isinstance(value, Reading):
        return value.code in ("F", "FI", "FV", "FS", "SE", "SF", "SV", "LS")
    is_boolean = isinstance(value, Evaluated) and value.reference.registry.kind == "bvariable"
    return is_boolean or isinstance(value, Comparison | Logical)


def is_constant(node: tree.Expression) -> bool:
    if isinstance(node, tree.Operation):
        return all(map(is_constant, node.values))
    return isinstance(node, tree.Number | tree.Here)

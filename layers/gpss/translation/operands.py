"""A statement's operands, by letter, each read in the role that its block or command gives it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..blocks.assemblies import Matching
from ..engine.holders import Clock, Own, Parameter
from ..engine.supervisor import Route
from ..engine.values import RELATIONS, Comparison, Constant, Reference, Symbol, Value
from ..language import tree
from ..language.attributes import attribute_classes
from ..language.expressions import parse_expression
from ..language.lines import Statement, split_outside_brackets
from ..language.problems import Problem, quoted
from ..language.verbs import STATES, keyword
from .expressions import Translator, is_constant

if TYPE_CHECKING:
    from .machine import Machine

LONGEST_RANGE = 10_000
_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_TYPED_PARAMETER = re.compile(r"(\d+|.*\)|\w+(?=\$))\$?P([HFBL])", re.I)
PARAMETER_DECLARATION = re.compile(r"\d*(?:P([HFBL]))?|([HF])", re.I)
_STATE_CODES = {"U": "F", "NU": "FNU", "I": "FI", "NI": "FNI"}


def number_range(low: int, high: int) -> list[tree.Number]:
    if not 0 <= high - low < LONGEST_RANGE:
        raise Problem(f"{low}-{high} is no range: go upwards, by less than {LONGEST_RANGE:,}")
    return [tree.Number(float(number)) for number in range(low, high + 1)]


class Operands(Translator):
    def __init__(self, machine: Machine, statement: Statement, location: int = 0) -> None:
        super().__init__(machine, statement.place, location)
        self.statement = statement
        if statement.base is not None:
            self.dialect = replace(self.dialect, indirect_base=statement.base)
        self.verb, self.label = statement.verb, statement.label
        self.operator = statement.operator or ""
        self.meetings = machine.meetings
        self.route = Route()
        self.texts = list(statement.operands)
        self.unread = {index for index, text in enumerate(self.texts) if text}

    # Text

    def text(self, letter: str) -> str:
        index = ord(letter) - ord("A")
        self.unread.discard(index)
        return self.texts[index] if index < len(self.texts) else ""

    def rest(self, letter: str = "A") -> list[str]:
        """The operands from `letter` on."""
        return [
            self.text(chr(ord("A") + at)) for at in range(ord(letter) - ord("A"), len(self.texts))
        ]

    def refuse_unread(self) -> None:
        for index in sorted(self.unread):
            raise Problem(
                f"{self.verb} has no use for {quoted(self.texts[index])} as operand "
                f"{chr(ord('A') + min(index, 25))}: remove it, or count the commas"
            )

    def parse(self, text: str) -> tree.Expression:
        return parse_expression(text, self.dialect)

    def node(self, letter: str) -> tree.Expression:
        text = self.text(letter)
        if not text:
            raise Problem(
                f"{self.verb} needs operand {letter}: add it, with no blank before its comma"
            )
        return self.parse(text)

    def word(self, letter: str, *choices: str) -> str | None:
        word = keyword(self.text(letter))
        if word and word not in choices:
            raise Problem(f"operand {letter} of {self.verb} is {' or '.join(choices)}, or empty")
        return word or None

    def sign(self, letter: str) -> int:
        """Take a closing + or - off an operand."""
        text = self.text(letter)
        if text[-1:] not in ("+", "-"):
            return 0
        self.texts[ord(letter) - ord("A")] = text[:-1]
        return 1 if text[-1] == "+" else -1

    def type_letter(self, prefix: str, letters: str) -> str:
        """Take a type such as PH or XL, if it is the last operand and one of `letters`."""
        last = len(self.texts) - 1
        if self.dialect.typed and chr(ord("A") + last) in letters:
            found = re.fullmatch(rf"{prefix}([HFBLX])|(H)", self.texts[last].upper())
            if found:
                self.unread.discard(last)
                return self.texts.pop()[-1].upper()
        return ""

    def parameter_declarations(self, letter: str) -> None:
        """Parameters need no declaring here, so these are only checked."""
        for text in self.rest(letter) if self.dialect.typed else ():
            if not PARAMETER_DECLARATION.fullmatch(text):
                raise Problem(f"{quoted(text)} declares no parameters: write, say, 4PH or 2PL")

    # Values

    def number(self, letter: str, default: float | None = None) -> Value:
        if default is not None and not self.text(letter):
            return Constant(default, True)
        return self.value(self.node(letter))

    def optional(self, letter: str) -> Value | None:
        return self.number(letter) if self.text(letter) else None

    def kept(self, letter: str) -> Value:
        return self.stored(self.node(letter))

    def constant(self, letter: str) -> float | None:
        node = self.node(letter)
        return node.value if isinstance(node, tree.Number) else None

    def is_fixed(self, letter: str) -> bool:
        """Whether the operand is a bare name or is made of numbers."""
        node = self.node(letter)
        return isinstance(node, tree.Name) or is_constant(node)

    def count(self, letter: str) -> Value | None:
        return None if keyword(self.text(letter)) == "ALL" else self.optional(letter)

    def _nodes(self, letter: str) -> Sequence[tree.Expression]:
        found = None if self.dialect.free_form else _RANGE.fullmatch(self.text(letter))
        if found is None:
            return [self.node(letter)]
        numbers = number_range(int(found[1]), int(found[2]))
        self.machine.allow_range(len(numbers))
        return numbers

    def cells(self, rows: str, columns: str) -> list[list[Value]]:
        down, across = self._nodes(rows), self._nodes(columns)
        number_range(1, len(down) * len(across))
        self.machine.allow_range(len(down) * len(across) - 1)
        return [[self.value(row), self.value(column)] for row in down for column in across]

    def is_attribute(self, letter: str, code: str) -> bool:
        """Whether the operand is that attribute alone, with no bracket round it."""
        text = self.text(letter)
        node = self.parse(text) if text and text[0] != "(" else None
        return isinstance(node, tree.Attribute) and node.code == code

    def modifier(self, letter: str) -> Value | None:
        """A spread, or a function whose value is used with its fraction."""
        if self.is_attribute(letter, "FN"):
            return self.unrounded(self.node(letter))
        return self.optional(letter)

    def times_function(self, value: Value, letter: str) -> Value:
        if not self.text(letter):
            return value
        if self.is_attribute(letter, "FN"):
            return self.arithmetic("*", value, self.unrounded(self.node(letter)))
        return self.arithmetic("*", value, self.reading("FN", self.entity(letter, "function")))

    def share(self, letter: str) -> tuple[Value, bool]:
        """TRANSFER's chance, and whether it is surely in parts per thousand."""
        text = self.text(letter)
        if re.match(r"\.[^\d]", text):
            return self.value(self.parse(text[1:])), True
        value = self.number(letter)
        return value, value.whole

    def clock(self) -> Value:
        return Clock(self.flow, False)

    def assignment(self, letter: str) -> tuple[Value, Value]:
        holder, *rest = split_outside_brackets(self.text(letter), "=")
        if not rest:
            raise Problem(f"{self.verb} needs an assignment: write, say, &TOTAL=&TOTAL+1")
        return self.holder(self.parse(holder)), self.stored(self.parse("=".join(rest)))

    def indexing(self, parameter: str, amount: str) -> tuple[Value, Value]:
        source = self.parameter(parameter)
        kind = self._parameter_node(parameter)[1]
        first = Parameter(self.reference(kind, tree.Number(1.0)), self.machine.bits(kind))
        return first, self.arithmetic("+", source, self.number(amount))

    # Conditions

    def relation(self) -> int | None:
        return RELATIONS.get(self.operator)

    def comparison(self, left: str, right: str) -> Value:
        return Comparison(self.operator, self.number(left), self.number(right))

    def state(self, letter: str) -> Value:
        if self.operator in ("M", "NM"):
            matching = Matching(self.entity(letter, "block"), self.meetings)
            return self._operation("NOT", [matching]) if self.operator == "NM" else matching
        code = _STATE_CODES.get(self.operator, self.operator)
        return self.reading(code, self.entity(letter, self.class_of(code)))

    def attribute_of(self, cursor: Symbol, letter: str) -> tuple[Value, str]:
        """For COUNT and SELECT: the attribute of entity number `cursor`, and the entity's class."""
        if self.operator in STATES:
            code = _STATE_CODES.get(self.operator, self.operator)
        else:
            code = keyword(self.text(letter))
            if attribute_classes(self.dialect.typed).get(code, "matrix") == "matrix":
                raise Problem(
                    f"operand {letter} is the attribute to look at: give a code, such as Q"
                )
        kind = self.class_of(code)
        reference = Reference(self.machine.registry(kind), cursor, None, False)
        return self.rounded(self.reading(code, reference)), kind

    # Entities

    def entity(self, letter: str, kind: str) -> Reference:
        reference = self.reference(kind, self.node(letter))
        if kind != "block" and isinstance(reference.operand, Constant):
            number = reference.operand.integer(None)
            name = reference.name or str(number)
            other = self.machine.names.spellings.setdefault((kind, number), name)
            if other != name:
                raise Problem(f"{name} and {other} would be the same {kind}: choose other names")
        return reference

    def entities(self, letter: str, noun: str, type_letter: str = "") -> list[Reference]:
        """One entity, or in V and H a range such as 1-4."""
        kind = self.machine.kind(noun, type_letter)
        return [self.reference(kind, node) for node in self._nodes(letter)]

    def entity_number(self, letter: str, kind: str) -> Value:
        return self.entity(letter, kind).operand

    def first_stream(self) -> Reference:
        return self.reference("stream", tree.Number(1.0))

    def block(self, letter: str) -> Reference:
        """A block that a transaction may be sent to."""
        node = self.node(letter)
        if isinstance(node, tree.Operation) and isinstance(node.values[0], tree.Name):
            self.machine.names.entity("block", node.values[0].name, self.place)
        self.route.exits.append(self.reference("block", node))
        return self.route.exits[-1]

    def optional_block(self, letter: str) -> Reference | None:
        return self.block(letter) if self.text(letter) else None

    def block_by(self, code: str, letter: str, offset: str) -> Reference:
        """The block whose number is in a function or a parameter, plus an offset."""
        if self.is_attribute(letter, code):
            number = self.number(letter)
        elif code == "P":
            number = self.parameter(letter)
        else:
            number = self.reading(code, self.entity(letter, self.class_of(code)))
        self.route.goes_anywhere = True
        total = self.arithmetic("+", number, self.number(offset, 0))
        return Reference(self.machine.registry("block"), total, None, False)

    def _parameter_node(self, letter: str) -> tuple[str, str]:
        text = self.text(letter)
        typed = _TYPED_PARAMETER.fullmatch(text) if self.dialect.typed else None
        kind = self.machine.kind("parameter", typed[2].upper() if typed else "")
        return typed[1] if typed else text, kind

    def slot(self, letter: str) -> Reference:
        """A parameter, of whichever transaction."""
        text, kind = self._parameter_node(letter)
        return self.reference(kind, self.parse(text) if text else self.node(letter))

    def parameter(self, letter: str) -> Parameter:
        return Parameter(self.slot(letter), self.machine.bits(self._parameter_node(letter)[1]))

    def parameters(self, letter: str, type_letter: str) -> list[Parameter]:
        if not type_letter and not _RANGE.fullmatch(self.text(letter)):
            return [self.parameter(letter)]
        bits = self.machine.bits(self.machine.kind("parameter", type_letter))
        return [Parameter(each, bits) for each in self.entities(letter, "parameter", type_letter)]

    def optional_parameter(self, letter: str) -> Parameter | None:
        return self.parameter(letter) if self.text(letter) else None

    def member_attribute(self, letter: str) -> Value:
        """What to read of another transaction. A bare number or name means that parameter."""
        text = self._parameter_node(letter)[0]
        if text != self.text(letter) or isinstance(self.node(letter), tree.Number | tree.Name):
            return self.parameter(letter)
        return self.number(letter)

    def chain_order(self, letter: str) -> Value:
        """M1 grows while a transaction is chained, so the mark time stands in for it."""
        is_age = self.is_attribute(letter, "M1")
        return Own(self.flow, "M1") if is_age else self.member_attribute(letter)

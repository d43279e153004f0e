"""Parses an operand or an expression."""

from __future__ import annotations

import math
import re

from .attributes import ATOMIC, attribute_classes
from .dialects import Dialect
from .problems import Problem, quoted
from .tree import (
    Ampervariable,
    Attribute,
    Call,
    Element,
    Expression,
    Here,
    Name,
    Number,
    Operation,
    Text,
)
from .verbs import keyword

DEEPEST_NESTING = 64
LONGEST_CHAIN = 256  # of operators, one applied to the result of the last
_BLANK = re.compile(r"(?:\s+|/\*.*?\*/)*", re.DOTALL)
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_WORD = re.compile(r"[^\W\d]\w*")
_SYMBOL = re.compile(r"\w+")
_DIGITS = re.compile(r"[0-9]{1,15}(?![\w.])")
_NUMBERED = re.compile(r"([A-Z]+)([0-9]{1,15})(P[HFBL])?")
_TYPE_SUFFIX = re.compile(r"\$?(P[HFBL])\b", re.I)
_STRING = re.compile(r'"((?:[^"\n]|"")*)"|' r"'((?:[^'\n]|'')*)'")
_OPERATOR = re.compile(
    r"'[A-Za-z]{1,3}'|(?:AND|OR)(?=[\s(&])|\*\*|[<>!/=]=|<>|[-+*/\\#@^<>=&|:]", re.I
)
_NOT = re.compile(r"'NOT'|NOT(?=[\s(])", re.I)
_SPELLINGS = {
    "**": "^", "#": "*", "<": "L", "<=": "LE", ">": "G", ">=": "GE", "=": "E", "==": "E",
    "!=": "NE", "/=": "NE", "<>": "NE", "&": "AND", "|": "OR",
}  # fmt: skip
_BINDING = {
    "OR": 1, "AND": 2, "E": 3, "NE": 3, "L": 4, "LE": 4, "G": 4, "GE": 4, "+": 5, "-": 5,
    "@": 7, "*": 7, "/": 7, "\\": 7, "^": 9, ":": 9, "ROOT": 9,
}  # fmt: skip
_LOOSE_MODULO, _SIGN_BINDING = 6, 8
_OF_GPDS = "remove it, or use --dialect gpds"


class Parser:
    """Reads expressions from `text`, from `position` on."""

    def __init__(self, text: str, dialect: Dialect) -> None:
        self.text = text
        self.position = 0
        self.dialect = dialect
        self.classes = attribute_classes(dialect.typed)
        self.nesting = 0

    def skip_blanks(self) -> None:
        self.match(_BLANK)

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.match(self.text, self.position)
        if found:
            self.position = found.end()
        return found

    def touches(self, signs: str) -> bool:
        """Take one of `signs` if it comes next, with no blank before it."""
        found = self.position < len(self.text) and self.text[self.position] in signs
        self.position += found
        return found

    def takes(self, signs: str) -> bool:
        self.skip_blanks()
        return self.touches(signs)

    def expect(self, sign: str) -> None:
        if not self.takes(sign):
            raise self.missing(repr(sign))

    def missing(self, what: str) -> Problem:
        rest = self.text[self.position :].partition("\n")[0].strip()
        if rest:
            return Problem(f"expected {what} at {quoted(rest)}: add it, or mend what stands there")
        return Problem(f"expected {what} after {quoted(self.text.strip()[-30:])}: add it")

    def word(self, what: str = "a name") -> str:
        self.skip_blanks()
        found = self.match(_WORD)
        if not found:
            raise self.missing(what)
        return found[0].upper()

    def rest(self) -> str:
        self.skip_blanks()
        return self.text[self.position :]

    def deeper(self) -> None:
        self.nesting += 1
        if self.nesting > DEEPEST_NESTING:
            raise Problem(f"nested more than {DEEPEST_NESTING} deep: break it into parts")

    def expression(self, loosest: int = 1) -> Expression:
        self.deeper()
        left = self._signed()
        while True:
            self.skip_blanks()
            start = self.position
            sign = self._operator()
            looser = sign == "@" and self.dialect.modulo_is_looser
            binding = _LOOSE_MODULO if looser else _BINDING.get(sign, 0)
            if binding < loosest:
                self.position = start
                self.nesting -= 1
                return left
            from_the_left = binding != _BINDING["^"]
            left = _operation(sign, left, self.expression(binding + from_the_left))

    def _operator(self) -> str:
        found = self.match(_OPERATOR)
        sign = found[0].upper().strip("'") if found else ""
        if sign == "|" and self.dialect.has_roots:
            return "ROOT"
        if sign == ":" and not self.dialect.has_roots:
            raise Problem(f"{self.dialect.title} has no operator ':': {_OF_GPDS}")
        if sign == "#" and sign not in self.dialect.multiply_signs:
            raise Problem(
                f"{self.dialect.title} multiplies with *: change #, or use --dialect world"
            )
        return _SPELLINGS.get(sign, sign)

    def _signed(self) -> Expression:
        if self.takes("+"):
            return self.expression(_SIGN_BINDING)
        if self.takes("-"):
            value = self.expression(_SIGN_BINDING)
            if isinstance(value, Number):
                return Number(0.0 - value.value, value.whole)
            return _operation("NEG", value)
        if self.dialect.has_roots and self.takes("|"):
            return _operation("ROOT", self.expression(_BINDING["ROOT"]), Number(2.0))
        if self.match(_NOT):
            return _operation("NOT", self.expression(_SIGN_BINDING))
        return self._primary()

    def _primary(self) -> Expression:
        if self.touches("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if found := self.match(_NUMBER):
            if math.isinf(float(found[0])):
                raise Problem(f"{quoted(found[0])} is too large a number: keep it under 1e308")
            return Number(float(found[0]), found[0].isdigit())
        if found := self.match(_STRING):
            return Text(found[0][1:-1].replace(found[0][0] * 2, found[0][0]))
        if self.touches("&"):
            name = self.word("an ampervariable's name")
            return Ampervariable(name, self._one_in_brackets() if self.touches("(") else None)
        if self.touches("*"):
            if _SYMBOL.match(self.text, self.position):
                return self._indirect()
            return Here()
        if self.touches("#"):
            return self._through_base()
        return self._named(self.word("a value"))

    def values(self, closing: str) -> tuple[Expression, ...]:
        """Expressions between commas, up to and including `closing`."""
        values: list[Expression] = []
        while not self.takes(closing):
            if values and not self.touches(","):
                raise self.missing(repr(closing))
            values.append(self.expression())
        return tuple(values)

    def _one_in_brackets(self) -> Expression:
        value = self.expression()
        self.expect(")")
        return value

    def _named(self, name: str) -> Expression:
        code = keyword(name)
        if code in ATOMIC:
            return Attribute(code, spelling=name)
        if code in self.classes and (attribute := self._addressed(code)):
            return attribute
        if numbered := _NUMBERED.fullmatch(code):
            code, number, suffix = numbered.groups()
            if code == "K" and self.dialect.constant_prefix:
                return Attribute("K", Number(float(number)), spelling=name)
            if code == "MP" and suffix:
                return Attribute(code + suffix[1], Number(float(number)))
            if code in self.classes and not suffix:
                return Attribute(code, Number(float(number)), self._indices(code), name)
        if self.takes("("):
            return Call(name, self.values(")"))
        if self.takes("["):
            return Element(name, self.values("]"))
        return Name(name)

    def _addressed(self, code: str) -> Attribute | None:
        """What follows a bare code: $name, *parameter, #number or (expression)."""
        entity: Expression
        if self.touches("$"):
            entity = self._symbol()
        elif self.touches(self.dialect.multiply_signs):
            entity = self._indirect()
        elif self.touches("#"):
            entity = self._through_base()
        elif self.touches("("):
            entity, *indices = self.values(")") or [Text("")]
            if isinstance(entity, Text) or (indices and self.classes[code] != "matrix"):
                raise Problem(f"{code}(...) takes one name or number: write {code}(NAME)")
            if indices:
                return Attribute(code, entity, tuple(indices))
        else:
            return None
        if code == "MP" and (suffix := self.match(_TYPE_SUFFIX)):
            return Attribute(code + suffix[1][1].upper(), entity)
        return Attribute(code, entity, self._indices(code))

    def _indices(self, code: str) -> tuple[Expression, ...]:
        return self.values(")") if self.classes[code] == "matrix" and self.touches("(") else ()

    def _symbol(self) -> Expression:
        if found := self.match(_DIGITS):
            return Number(float(found[0]))
        if found := self.match(_SYMBOL):
            return Name(found[0].upper())
        raise self.missing("a name or a number")

    def _through_base(self) -> Attribute:
        """After `#`: the entity whose attribute is meant, as 2, NAME or $NAME."""
        if self.dialect.indirect_base is None:
            raise Problem(f"{self.dialect.title} has no addressing by #: {_OF_GPDS}")
        self.touches("$")
        return Attribute(self.dialect.indirect_base, self._symbol())

    def _indirect(self) -> Expression:
        """After `*`: the parameter that holds an entity's number, as 2, NAME, $NAME or P2."""
        self.touches("$")
        start = self.position
        parameter = self._symbol()
        if isinstance(parameter, Name):
            numbered = _NUMBERED.fullmatch(parameter.name)
            code = numbered[1] if numbered else parameter.name
            addressed = numbered or self.text.startswith(("$", "("), self.position)
            if addressed and self.classes.get(code) == "parameter":
                self.position = start
                return self.expression(_BINDING["^"] + 1)
        return Attribute("P", parameter)


def _operation(sign: str, *values: Expression) -> Operation:
    depth = 1 + max(value.depth if isinstance(value, Operation) else 0 for value in values)
    if depth > LONGEST_CHAIN:
        raise Problem(f"more than {LONGEST_CHAIN} operators in a row: break it into parts")
    return Operation(sign, values, depth)


def parse_expression(text: str, dialect: Dialect, remark_may_follow: bool = False) -> Expression:
    """Parse the whole of `text`, or all but a remark that begins with a blank and a word."""
    parser = Parser(text, dialect)
    expression = parser.expression()
    rest = parser.rest()
    is_remark = rest[:1].isalpha() and text[: parser.position][-1:].isspace()
    if rest and not (remark_may_follow and is_remark):
        raise Problem(
            f"cannot read {quoted(rest)} in {quoted(text)}: an operator or a comma is missing, "
            "or a bracket is spare"
        )
    return expression

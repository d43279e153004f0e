"""Parses AUTASCRIP.

description = { NAME ("." | ":") sequence ["$"] }
sequence    = step { "," step }
step        = "*" NAME | "**" NUMBER | NAME [ "(" entry { "$" entry } ["$"] ")" ]
entry       = NUMBER "=" sequence | "P" "=" value { "," value }
value       = NUMBER | NAME | "**" NUMBER
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from .._faults import Faults, Place, folded, quoted

DEEPEST = 100
LONGEST_NAME = 64
_TOKEN = re.compile(
    r"(?P<skip>[^\S\n]+|#[^\n]*)|(?P<line>\n)|(?P<mark>\*\*|[,$()=*:]|\.(?![0-9]))"
    r"|(?P<word>[-+]?(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?(?!\w)|\w+)"
    r"|(?P<stray>.)"
)


@dataclass(frozen=True)
class Transfer:
    """`*NODE`."""

    node: str
    place: Place


@dataclass(frozen=True)
class Hole:
    """`**n`: a nonsimple verb's slot, or after `P =`, its nth parameter."""

    number: int
    place: Place


@dataclass
class Call:
    """A verb, with what its parentheses hold."""

    name: str
    place: Place
    parameters: list[str | Hole] = field(default_factory=list)
    slots: dict[int, list[Step]] = field(default_factory=dict)


Step = Call | Transfer | Hole


class Definition(NamedTuple):
    """A node, or a nonsimple verb."""

    name: str
    place: Place
    is_node: bool
    steps: list[Step]


class _Token(NamedTuple):
    text: str  # empty at the end of the file
    line: int
    is_word: bool = False


def parse(text: str, file: str, faults: Faults) -> list[Definition]:
    """The definitions in a text. The first fault of syntax ends the reading."""
    return _Parser(text, file, faults).definitions()


def walk(steps: list[Step]) -> Iterator[Step]:
    """Every step, and those within its slots."""
    for step in steps:
        yield step
        if isinstance(step, Call):
            for inner in step.slots.values():
                yield from walk(inner)


def is_name(text: str) -> bool:
    return f"_{text}".isidentifier()


class _Parser:
    def __init__(self, text: str, file: str, faults: Faults) -> None:
        self._file, self._faults = file, faults
        self._tokens = list(self._scan(text))
        self._tokens += [_Token("", self._tokens[-1].line if self._tokens else 1)] * 2
        self._at = 0

    def _scan(self, text: str) -> Iterator[_Token]:
        line = 1
        for match in _TOKEN.finditer(text):
            if match.lastgroup == "line":
                line += 1
            elif match.lastgroup == "stray":
                self._faults.stop(
                    Place(self._file, line),
                    f"{quoted(match[0])} has no meaning here: the delimiters are "
                    ". : , $ ( ) = * and **, and a comment begins with #",
                )
            elif match.lastgroup != "skip":
                if len(match[0]) > LONGEST_NAME:
                    self._faults.stop(
                        Place(self._file, line),
                        f"{quoted(match[0])} is over {LONGEST_NAME} characters long: shorten it",
                    )
                yield _Token(folded(match[0]), line, match.lastgroup == "word")

    @property
    def _next(self) -> _Token:
        return self._tokens[self._at]

    @property
    def _place(self) -> Place:
        return Place(self._file, self._next.line)

    def _is_before(self, *marks: str) -> bool:
        return self._next.is_word and self._tokens[self._at + 1].text in marks

    def _take(self, mark: str) -> bool:
        found = self._next.text == mark
        self._at += found
        return found

    def _expected(self, what: str) -> NoReturn:
        found = quoted(self._next.text) if self._next.text else "the end of the file"
        self._faults.stop(self._place, f"expected {what}, but found {found}")

    def _word(self, what: str) -> str:
        if not self._next.is_word:
            self._expected(what)
        self._at += 1
        return self._tokens[self._at - 1].text

    def _name(self, what: str) -> str:
        if not is_name(self._next.text):
            self._expected(what)
        return self._word(what)

    def _number(self, what: str) -> int:
        if not re.fullmatch(r"0*[1-9][0-9]?", self._next.text):
            self._expected(f"{what} from 1 to 99")
        return int(self._word(what))

    def definitions(self) -> list[Definition]:
        found = []
        while self._next.text:
            if not self._is_before(".", ":"):
                self._expected("a node, as `NAME. VERB, VERB $`, or a verb, as `NAME: VERB $`")
            place, name = self._place, self._name("a name of letters and digits")
            is_node = self._take(".") or not self._take(":")
            found.append(Definition(name, place, is_node, self._sequence(0)))
            if not (self._take("$") or self._is_before(".", ":") or not self._next.text):
                self._expected(f"a comma before the next verb, or $ to end {name}")
        return found

    def _sequence(self, depth: int) -> list[Step]:
        if depth > DEEPEST:
            self._faults.stop(self._place, f"slots nest over {DEEPEST} deep: use more nodes")
        steps = [self._step(depth)]
        while self._take(","):
            if self._is_before("="):
                self._expected("a verb (write $, not a comma, between one slot and the next)")
            if isinstance(last := steps[-1], Transfer):
                self._faults.add(
                    self._place,
                    f"nothing after *{last.node} is reached, for a transfer does not return: "
                    f"move it before that, or write FETCH (1 = *{last.node})",
                )
            steps.append(self._step(depth))
        return steps

    def _step(self, depth: int) -> Step:
        place = self._place
        if self._take("**"):
            return Hole(self._number("a slot's number"), place)
        if self._take("*"):
            return Transfer(self._name("a node's name after *"), place)
        call = Call(self._name("a verb, *NODE or **n"), place)
        if self._take("("):
            self._entry(call, depth)
            while self._take("$") and self._next.text != ")" and not self._is_before(".", ":"):
                self._entry(call, depth)
            if not self._take(")"):
                self._expected(f"a comma, $ or the ) that closes {call.name} of line {place.line}")
        return call

    def _entry(self, call: Call, depth: int) -> None:
        if not self._is_before("="):
            self._expected(f"`P = value` or `1 = VERB` within the ( ) of {call.name}")
        place = self._place
        if self._take("P"):
            if call.parameters:
                self._faults.add(place, f"{call.name} has P twice: write P = first, second")
            self._take("=")
            call.parameters.append(self._value())
            while self._take(","):
                call.parameters.append(self._value())
        else:
            number = self._number("P, or a slot's number")
            if number in call.slots:
                self._faults.add(place, f"slot {number} of {call.name} is filled twice: join them")
            self._take("=")
            call.slots[number] = self._sequence(depth + 1)

    def _value(self) -> str | Hole:
        place = self._place
        if self._take("**"):
            return Hole(self._number("a parameter's number"), place)
        if self._is_before("="):
            self._expected("a value (write $, not a comma, between P and a slot)")
        return self._word("a number or a name")

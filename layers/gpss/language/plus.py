"""Parses a PLUS procedure or experiment into flat steps."""

from __future__ import annotations

import re
from dataclasses import replace

from .dialects import Dialect
from .expressions import Parser
from .problems import Place, Problem, suggestion
from .tree import Attribute, Call, Element, Expression, Name, Procedure, Step

_STAR_LINE = re.compile(r"^[ \t]*[*;].*", re.MULTILINE)
_LABEL = re.compile(r"([^\W\d]\w*)[ \t]*:")
_KEYWORDS = re.compile(r"(BEGIN|END|IF|THEN|ELSE|WHILE|DO|GOTO|RETURN|TEMPORARY|MATRIX)\b", re.I)


class ProcedureParser(Parser):
    """`text` is the whole file, and the line of PROCEDURE or EXPERIMENT begins at `start`."""

    def __init__(self, text: str, start: int, place: Place, dialect: Dialect) -> None:
        super().__init__(text, dialect)
        self.first = place
        self.position = start
        self.counted = (start, place.line)
        self.temporaries: list[str] = []
        self.steps: list[Step] = []
        self.labels: dict[str, int] = {}
        self.gotos: list[tuple[int, str]] = []

    @property
    def place(self) -> Place:
        """Where the parser has got to."""
        start, line = self.counted
        line += self.text.count("\n", start, self.position)
        self.counted = (self.position, line - self.text.count("\n", self.position, start))
        return Place(self.first.file, self.counted[1])

    def skip_blanks(self) -> None:
        super().skip_blanks()
        if self.text.startswith("/*", self.position):
            raise Problem("this comment is never closed: add */")

    def _is_next(self, text: str) -> bool:
        """With "", whether the file ends here."""
        self.skip_blanks()
        return self.text[self.position : self.position + 1] == text

    def procedure(self) -> Procedure:
        self.match(re.compile(r"[\s\d.]*"))  # a line number
        is_experiment = self.word() == "EXPERIMENT"
        name = self.word("the procedure's name")
        self.expect("(")
        arguments = [_name_of(argument) for argument in self.values(")")]
        self._statement()
        for index, label in self.gotos:
            if label not in self.labels:
                hint = suggestion(label, self.labels, f"put {label}: before a statement")
                raise Problem(f"{name} has a GOTO {label} and no such label: {hint}")
            self._aim(index, self.labels[label])
        names = tuple(self.temporaries)
        return Procedure(self.first, name, is_experiment, (*arguments,), names, (*self.steps,))

    def _keyword(self, wanted: str) -> bool:
        start = self.position
        self._skip_comments()
        found = self.match(_KEYWORDS)
        if found and found[0].upper() == wanted:
            return True
        self.position = start
        return False

    def _skip_comments(self) -> None:
        self.skip_blanks()
        while self.text.startswith(("*", ";"), self.position):
            line_start = self.text.rfind("\n", 0, self.position) + 1
            comment = _STAR_LINE.match(self.text, line_start)
            if comment is None or comment.end() <= self.position:
                return
            self.position = comment.end()
            self.skip_blanks()

    def _require(self, wanted: str) -> None:
        if not self._keyword(wanted):
            self.skip_blanks()
            raise self.missing(wanted)

    def _add(self, place: Place, kind: str, value: Expression | None = None) -> int:
        self.steps.append(Step(place, kind, value))
        return len(self.steps) - 1

    def _aim(self, jump: int, target: int) -> None:
        self.steps[jump] = replace(self.steps[jump], target=target)

    def _statement(self) -> None:
        self.deeper()
        self._skip_comments()
        while label := self.match(_LABEL):
            self.labels[label[1].upper()] = len(self.steps)
            self._skip_comments()
        place = self.place
        if self._keyword("BEGIN"):
            while not self._keyword("END"):
                if self._is_next(""):
                    raise Problem(f"the BEGIN of line {place.line} is never closed: add END;")
                self._statement()
            self.match(re.compile(r"[ \t]*;"))
        elif self._keyword("IF"):
            self._choice(place)
        elif self._keyword("WHILE"):
            test = self._add(place, "jump", self.expression())
            self._require("DO")
            self._statement()
            self._aim(self._add(place, "jump"), test)
            self._aim(test, len(self.steps))
        else:
            self._simple(place)
            end = self.position
            if not self.takes(";"):
                self.position = len(self.text[:end].rstrip())
                raise Problem("a statement of a procedure ends with ';': add it")
        self.nesting -= 1

    def _choice(self, place: Place) -> None:
        exits = []
        while True:  # a ladder of ELSE IF is no nesting
            test = self._add(place, "jump", self.expression())
            self._require("THEN")
            self._statement()
            if not self._keyword("ELSE"):
                self._aim(test, len(self.steps))
                break
            exits.append(self._add(place, "jump"))
            self._aim(test, len(self.steps))
            if not self._keyword("IF"):
                self._statement()
                break
            place = self.place
        for jump in exits:
            self._aim(jump, len(self.steps))

    def _simple(self, place: Place) -> None:
        if self._keyword("TEMPORARY"):
            self._temporaries(place)
        elif self._keyword("GOTO"):
            self.gotos.append((self._add(place, "jump"), self.word("a label")))
        elif self._keyword("RETURN"):
            self._add(place, "return", None if self._is_next(";") else self.expression())
        elif not self.text.startswith(";", self.position):
            name = self.word("a statement")
            if self.takes("("):
                self._add(place, "call", Call(name, self.values(")")))
                return
            subject = Element(name, self.values("]")) if self.takes("[") else Name(name)
            self.expect("=")
            self.steps.append(Step(place, "assign", self.expression(), subject))

    def _temporaries(self, place: Place) -> None:
        matrices = self._keyword("MATRIX")
        while True:
            name = self.word()
            self.temporaries.append(name)
            if matrices:
                self.expect("[")
                self.steps.append(Step(place, "matrix", subject=Element(name, self.values("]"))))
            if not self.takes(","):
                return


def _name_of(argument: Expression) -> str:
    if isinstance(argument, Name):
        return argument.name
    if isinstance(argument, Attribute) and argument.spelling:
        return argument.spelling
    raise Problem("a procedure's arguments are plain names: write PROCEDURE Name(First, Second)")

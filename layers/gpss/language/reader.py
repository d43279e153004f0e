"""Turns files into statements: follows INCLUDE, expands macros, and gathers data lines."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NoReturn

from .attributes import attribute_classes
from .dialects import Dialect
from .files import LARGEST_FILE, read_lines
from .folder import Folder
from .lines import OPERAND_COLUMN, Statement, is_comment, parse_line, without_comment
from .plus import ProcedureParser
from .problems import Place, Problem, Problems, quoted, suggestion
from .tree import Procedure
from .verbs import CURVES

DEEPEST_INCLUDE = 16  # macros within macros count too
MOST_LINES = 200_000  # after expansion
MOST_CHARACTERS = 32 * 2**20  # likewise
LONGEST_LINE = 20_000
_MACRO_ARGUMENT = re.compile(r"#([A-J])")
_PICTURE_LINES = re.compile(r"LINES=(\d{1,6})", re.I)
_FUNCTION_SIZE = re.compile(r"[A-Z](\d{1,9})", re.I)
_POINT_DATA = re.compile(r"\s*(?:[-+.\d,/(]|\S*[,/])")
_END_MACRO = re.compile(r"\s*(?:\w+\s+)?ENDMACRO\b", re.I)

_TOO_LARGE = "the model has more than {} once expanded: make it smaller"
_TOO_LONG = f"this line is longer than {LONGEST_LINE:,} characters: break it up"
_NOWHERE = Place("", 0)

Line = tuple[Place, str]


@dataclass
class Source:
    """A model, read and not yet translated."""

    dialect: Dialect
    end: Place = _NOWHERE
    statements: list[Statement] = field(default_factory=list)
    procedures: list[Procedure] = field(default_factory=list)
    listing: list[tuple[Place, str, Statement | None]] = field(default_factory=list)
    unread_names: set[str] = field(default_factory=set)
    """Perhaps the labels of lines in error, whose uses should not be errors too."""
    warnings: list[tuple[Place, str]] = field(default_factory=list)


class _Lines:
    """Lines yet to be read."""

    def __init__(self, lines: list[Line], source: Source) -> None:
        self.lines = lines
        self.next = 0
        self.listing = source.listing

    @cached_property
    def joined(self) -> tuple[str, list[int]]:
        """All as one text, and where each line begins in it."""
        texts = [text for _, text in self.lines]
        return "\n".join(texts), [0, *accumulate(len(text) + 1 for text in texts)]

    def peek(self) -> str | None:
        return self.lines[self.next][1] if self.next < len(self.lines) else None

    def take(self) -> Line:
        place, text = self.lines[self.next]
        self.next += 1
        self.listing.append((place, text, None))
        return place, text


class Reader:
    """Reads one model. Its faults go to `problems`."""

    def __init__(self, dialect: Dialect, folder: Folder, problems: Problems) -> None:
        self.source = Source(dialect)
        self.dialect = dialect
        self.folder = folder
        self.problems = problems
        self.macros: dict[str, list[str]] = {}
        self.operand_column = OPERAND_COLUMN
        self.base: str | None = None
        self.lone_label: Statement | None = None
        self.depth = self.count = self.characters = 0
        self.ended = False

    def read(self, name: str, lines: list[str]) -> Source:
        self._read_all(_numbered(name, lines))
        if self.lone_label is not None:
            self.problems.add(self.lone_label.place, "this label has no statement: add one below")
        return self.source

    def _read_all(self, numbered: list[Line]) -> None:
        lines = _Lines(numbered, self.source)
        self.count += len(numbered)
        if numbered and self.count > MOST_LINES:
            self._give_up(numbered[0][0], _TOO_LARGE.format(f"{MOST_LINES:,} lines"))
        if numbered and self.depth > DEEPEST_INCLUDE:
            self._give_up(
                numbered[0][0],
                f"INCLUDE and macros nest more than {DEEPEST_INCLUDE} deep: "
                "look for a file or macro that uses itself",
            )
        for place, text in numbered:
            if len(text) > LONGEST_LINE:
                self._give_up(place, _TOO_LONG)
        self.depth += 1
        while lines.peek() is not None:
            place, text = lines.take()
            if self.ended and not is_comment(text):
                self.source.warnings.append((place, "this and all else after END is not read"))
                break
            with self.problems.at(place):
                self._read_one(place, text, lines)
        self.depth -= 1

    def _give_up(self, place: Place, message: str) -> NoReturn:
        self.problems.add(place, message)
        raise self.problems.refusal()

    def _allow(self, place: Place, characters: int) -> None:
        """Ask before a file is read or a macro's line is made."""
        self.characters += characters
        if self.characters > MOST_CHARACTERS:
            self._give_up(place, _TOO_LARGE.format(f"{MOST_CHARACTERS >> 20} MiB"))

    def _read_one(self, place: Place, text: str, lines: _Lines) -> None:
        entry = len(self.source.listing) - 1
        try:
            statement = self._parse(place, text)
        except Problem:
            self.source.unread_names.update(text.upper().split(None, 2)[:2])
            raise
        while statement and not self.dialect.free_form and _continues(statement) and lines.peek():
            text = text[: text.rindex("_", 0, len(text.rstrip()) - len(statement.remark))]
            text += lines.take()[1].lstrip()
            statement = self._parse(place, text)
        if statement is None:
            return
        self.source.listing[entry] = (*self.source.listing[entry][:2], statement)
        if statement.written:
            read_as = f"{quoted(statement.written)} is read as {statement.verb}"
            self.source.warnings.append((place, read_as))
        if self.lone_label is not None:
            label, self.lone_label = self.lone_label.label, None
            if statement.label is not None:
                raise Problem(f"this statement has two labels: remove {label} or {statement.label}")
            statement.label = label
        self._obey(statement, lines)

    def _parse(self, place: Place, text: str) -> Statement | None:
        if len(text) > LONGEST_LINE:
            raise Problem(_TOO_LONG)
        return parse_line(text, place, self.dialect, self.operand_column)

    def _obey(self, statement: Statement, lines: _Lines) -> None:
        match statement.verb:
            case "":
                self.lone_label = statement
            case "END":
                self.ended = True
            case "INCLUDE":
                path = self.folder.to_read(statement.text.strip("\"'"))
                self._allow(statement.place, min(path.stat().st_size, LARGEST_FILE))
                self._read_all(_numbered(self.folder.shown(path), read_lines(path)))
            case "STARTMACRO":
                self._define_macro(statement, lines)
            case "MACRO":
                self._expand_macro(statement)
            case "PROCEDURE" | "EXPERIMENT":
                self._read_procedure(statement.place, lines)
            case "OPERCOL":
                if not re.fullmatch(r"[0-9]{1,3}", statement.text):
                    raise Problem("OPERCOL takes a column: write, say, OPERCOL 40")
                self.operand_column = int(statement.text)
            case "SET":
                self.base = _base_of(statement)
            case verb:
                statement.base = self.base
                self.source.statements.append(statement)
                if verb == "FUNCTION" and not is_curve(statement):
                    self._read_points(statement, lines)
                elif verb in ("PUTPIC", "BPUTPIC"):
                    _read_picture(statement, lines)

    def _define_macro(self, statement: Statement, lines: _Lines) -> None:
        body: list[str] = []
        while lines.peek() is not None:
            text = lines.take()[1]
            if _END_MACRO.match(text):
                if statement.label is None:
                    raise Problem("a macro needs a name: write NAME STARTMACRO")
                self.macros[statement.label] = body
                return
            body.append(text)
        raise Problem("this macro is never closed: add ENDMACRO")

    def _expand_macro(self, call: Statement) -> None:
        if call.label not in self.macros:
            hint = suggestion(call.label or "", self.macros, "define it above, with STARTMACRO")
            raise Problem(f"there is no macro {call.label or 'without a name'}: {hint}")
        given = dict(zip("ABCDEFGHIJ", call.operands, strict=False))
        for text in self.macros[call.label]:
            filling = sum(len(given.get(letter, "")) for letter in _MACRO_ARGUMENT.findall(text))
            self._allow(call.place, len(text) + filling)
        body = [
            _MACRO_ARGUMENT.sub(lambda found: given.get(found[1], ""), text)
            for text in self.macros[call.label]
        ]
        self._read_all([(call.place, text) for text in body])

    def _read_procedure(self, place: Place, lines: _Lines) -> None:
        first = lines.next - 1
        text, starts = lines.joined
        parser = ProcedureParser(text, starts[first], place, self.dialect)
        try:
            self.source.procedures.append(parser.procedure())
            last = parser.place.line
        except Problem as problem:
            self.problems.add(parser.place, str(problem))
            last = _last_line_of_procedure(lines.lines[first:], parser.place.line)
        for _ in range(last - place.line):
            lines.take()

    def _read_points(self, statement: Statement, lines: _Lines) -> None:
        size = _FUNCTION_SIZE.fullmatch(statement.operands[1]) if statement.operands[1:] else None
        wanted, points = int(size[1]) if size else MOST_LINES, 0
        while (text := lines.peek()) is not None:
            if not is_comment(text):
                if self._is_statement(text) or not (points < wanted or _POINT_DATA.match(text)):
                    break
                statement.data.append(without_comment(text))
                points += text.strip().strip("/").count("/") + 1
            lines.take()

    def _is_statement(self, text: str) -> bool:
        try:
            return parse_line(text[:200], _NOWHERE, self.dialect) is not None
        except Problem:
            return False


def _numbered(name: str, lines: list[str]) -> list[Line]:
    """Of too many lines, only enough to show that."""
    return [(Place(name, n), text) for n, text in enumerate(lines[: MOST_LINES + 1], 1)]


def is_curve(function: Statement) -> bool:
    """Whether a FUNCTION is of a built-in type, and so has no points below it."""
    return "".join(function.operands[1:2]).upper() in CURVES


def _base_of(statement: Statement) -> str:
    code = statement.text.upper()
    if statement.label is not None:
        raise Problem(f"SET is no block: move the label {statement.label} to the one that is meant")
    if attribute_classes(True).get(code, "matrix") == "matrix":
        raise Problem(
            "SET takes the code of the attribute that # is to read, with no number and not of a "
            "matrix: write, say, SET V or SET XH"
        )
    return code


def _continues(statement: Statement) -> bool:
    return statement.text.endswith("_")


def _read_picture(statement: Statement, lines: _Lines) -> None:
    stated = (_PICTURE_LINES.fullmatch(operand) for operand in statement.operands)
    count = next((int(found[1]) for found in stated if found), 1)
    for _ in range(count):
        if lines.peek() is None:
            raise Problem(f"the file ends before this picture's {count} lines do: mend LINES=")
        statement.data.append(lines.take()[1].rstrip())


def _last_line_of_procedure(lines: list[Line], fault: int) -> int:
    """Where a procedure that cannot be parsed most likely ends: where BEGIN and END balance."""
    depth = 0
    for place, text in lines:
        depth += len(re.findall(r"\bBEGIN\b", text, re.I)) - len(re.findall(r"\bEND\b", text, re.I))
        if place.line >= fault and depth <= 0 and ";" in text:
            return place.line
    return lines[-1][0].line

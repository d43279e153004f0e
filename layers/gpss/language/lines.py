"""Cuts one line into its label, verb, operator and operands."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from . import verbs
from .dialects import DIALECTS, Dialect
from .problems import Place, Problem, likeness, quoted, suggestion
from .signatures import SIGNATURES

OPERAND_COLUMN = 25  # where operands may be left out, a word further right is a comment
_WORD = re.compile(r"\s*([^\s,;(\"']*)")
_LINE_NUMBER = re.compile(r"\s*\d+(?:\.\d+)?(?=\s|$)")
_LABEL = re.compile(r"[^\W_][\w]*")
_OPERATOR = re.compile(r"\s*'?([^\W\d]+|[<>!/]?=|<>|[<>])'?(?:\s+|(?=\())(?=[^\s,])")
_SIGNS = {"=": "E", "!=": "NE", "/=": "NE", "<>": "NE", "<": "L", "<=": "LE", ">": "G", ">=": "GE"}
_CHARACTER_TYPE = re.compile(r"(V?CHAR)\*(\d{1,9})")
_PROSE = re.compile(r"[^\W\d]+(?:[\s,.]|$)")
_STAR_COMMENT = re.compile(r"\*(?![\d+-])")
_BLANK_BY_OPERATOR = re.compile(r"(?<=[-+*/@:|]) (?=\S)|(?<=\S) (?=[-+*/@:|])")
_WHOLE_WORDS = verbs.ALL_VERBS - {"HELPC", "HELPF"}  # which V and H take for HELP


@dataclass
class Statement:
    """A block, a definition or a command, its operands still as text."""

    place: Place
    verb: str
    label: str | None = None
    operator: str | None = None
    operands: list[str] = field(default_factory=list)
    remark: str = ""
    """What follows the operands with no `;` before it."""
    data: list[str] = field(default_factory=list)
    """The lines that belong to it: a function's points, a picture, a procedure."""
    written: str = ""
    """The verb as it was typed, if it was taken for another word."""
    base: str | None = None
    """The attribute that `#` reads here, if a SET has named one."""

    @property
    def text(self) -> str:
        return ",".join(self.operands)


def is_comment(line: str) -> bool:
    return line.lstrip()[:1] in ("", "*", ";") or line.lstrip().startswith("//")


def without_comment(line: str) -> str:
    """`line` up to its first `;` outside a string."""
    quote = ""
    for index, character in enumerate(line):
        if character == quote:
            quote = ""
        elif character in "\"'" and not quote and character in line[index + 1 :]:
            quote = character
        elif character == ";" and not quote:
            return line[:index]
    return line


def split_outside_brackets(text: str, separator: str) -> list[str]:
    """Split at each `separator` that is in no bracket and no string."""
    parts, start = [], 0
    for index in _outer_positions(text):
        if text[index] == separator:
            parts.append(text[start:index].strip())
            start = index + 1
    return [*parts, text[start:].strip()]


def _outer_positions(text: str) -> list[int]:
    positions, depth, quote = [], 0, ""
    for index, character in enumerate(text):
        if quote:
            quote = "" if character == quote else quote
        elif character in "\"'":
            quote = character
        elif character in "([":
            depth += 1
        elif character in ")]":
            depth -= 1
        elif depth <= 0:
            positions.append(index)
    return positions


def verb_of(word: str, dialect: Dialect, exactly: bool = True) -> str | None:
    """The verb that `word` spells. If not `exactly`, its first letters may be enough."""
    word = verbs.keyword(word)
    if not dialect.free_form:
        word = verbs.SYNONYMS.get(word, word)
        word = sized[1] if (sized := _CHARACTER_TYPE.fullmatch(word)) else word
    if word in dialect.verbs:
        return word
    letters = dialect.significant_letters
    if exactly or letters is None or len(word) < letters or word in _WHOLE_WORDS:
        return None
    fitting = [verb for verb in dialect.verbs if verb[:letters] == word[:letters]]
    if len(fitting) > 1:  # START and STARTMACRO, REAL and REALLOCATE
        fitting = [verb for verb in fitting if verb[: letters + 2] == word[: letters + 2]]
    return fitting[0] if len(fitting) == 1 else None


def _next_word(line: str, start: int) -> tuple[str, int]:
    found = _WORD.match(line, start)
    assert found is not None
    return found[1], found.end()


def _head(line: str, dialect: Dialect) -> tuple[str | None, str | None, str, int]:
    """The label, the verb, the verb as written, and where the rest begins."""
    first, after_first = _next_word(line, 0)
    second, after_second = _next_word(line, after_first)
    first_verb, second_verb = verb_of(first, dialect), verb_of(second, dialect)
    at_margin = not dialect.free_form and bool(line[:2].strip(" ")) and line[0] != "\t"
    if first_verb and second_verb:  # QUEUE QUEUE, or a label that is a verb as well
        more = bool(line[after_second:].strip())
        defines = second_verb in verbs.NEEDS_LABEL and (more or at_margin)
        if defines or (at_margin and (more or first_verb not in verbs.OPTIONAL_OPERANDS)):
            return first, second_verb, second, after_second
    if first_verb:
        return None, first_verb, first, after_first
    if second_verb:
        return first, second_verb, second, after_second
    if not at_margin and (first_verb := verb_of(first, dialect, exactly=False)):
        return None, first_verb, first, after_first
    if second_verb := verb_of(second, dialect, exactly=False):
        return first, second_verb, second, after_second
    if first.endswith(":") and not line[after_first:].strip():
        return first, None, "", after_first
    raise _NoVerb(line, [first, second], dialect)


class _NoVerb(Problem):
    """Worded only if it is shown: a hint is slow to find, and most such lines are data."""

    def __str__(self) -> str:
        return _unknown(*self.args)


def _unknown(line: str, words: list[str], dialect: Dialect) -> str:
    for word in words:
        owners = [other for other in DIALECTS.values() if verbs.keyword(word) in other.verbs]
        if owners:
            return (
                f"{word.upper()} belongs to {owners[0].title}, and this file is read as "
                f"{dialect.title}: use --dialect {owners[0].name}, or remove it"
            )
    word = max(words, key=lambda word: max(likeness(word, verb) for verb in dialect.verbs))
    if hint := suggestion(word, dialect.verbs, ""):
        return f"{quoted(word)} is not a block or command: {hint}"
    return (
        f"no block or command in {quoted(line.strip())}: a statement is a verb with perhaps one "
        "label before it, and a comment line begins with *"
    )


def _without_line_number(line: str, dialect: Dialect) -> str:
    number = _LINE_NUMBER.match(line) if dialect.free_form else None
    if number is None:
        return line
    verb = verb_of(_next_word(line, number.end())[0], dialect)
    names_entity = verb in verbs.NEEDS_LABEL or verb == "STORAGE"
    return line if names_entity else " " * number.end() + line[number.end() :]


def parse_line(
    line: str, place: Place, dialect: Dialect, operand_column: int = OPERAND_COLUMN
) -> Statement | None:
    """Return None for a comment. A label that stands alone gives a statement with no verb."""
    line = _without_line_number(line, dialect)
    if is_comment(line):
        return None
    line = without_comment(line)
    label, verb, written, position = _head(line, dialect)
    statement = Statement(place, verb or "")
    if label is not None:
        statement.label = label.removesuffix(":").upper()
        if not _LABEL.fullmatch(statement.label):
            raise Problem(
                f"{quoted(label)} cannot be a label: use a letter, then letters or digits"
            )
    if verb is None:
        return statement
    if sized := _CHARACTER_TYPE.fullmatch(verbs.keyword(written)):
        statement.operator = sized[2]
    elif written.upper() != verb and written.upper() not in verbs.SYNONYMS:
        statement.written = written
    if verb in verbs.OPERATORS:
        position = _take_operator(statement, line, position)
    rest = line[position:].strip()
    column = len(line[: len(line) - len(line[position:].lstrip())].expandtabs()) + 1
    far_right = not dialect.free_form and column > operand_column and bool(_PROSE.match(rest))
    if verb in verbs.NO_OPERANDS or (
        verb in verbs.OPTIONAL_OPERANDS and (_STAR_COMMENT.match(rest) or far_right)
    ):
        return statement
    if dialect.has_roots and verb.endswith("VARIABLE"):
        expression, gap, remark = rest.replace("\t", "  ").partition("  ")
        rest = _BLANK_BY_OPERATOR.sub("", expression) + gap + remark
    whole_line = dialect.free_form and verb in verbs.TAKES_EXPRESSION
    end = len(rest) if whole_line else _end_of_operands(rest, dialect)
    statement.operands = split_outside_brackets(rest[:end], ",") if end else []
    statement.remark = rest[end:].strip()
    return statement


def _take_operator(statement: Statement, line: str, position: int) -> int:
    allowed = verbs.OPERATORS[statement.verb]
    found = _OPERATOR.match(line, position)
    word = _SIGNS.get(found[1], verbs.keyword(found[1])) if found else ""
    if found and word in allowed:
        statement.operator = word
        return found.end()
    if statement.verb in verbs.NEEDS_OPERATOR:
        raise Problem(
            f"{statement.verb} needs an operator, then a blank, then its operands: "
            f"write one of {' '.join(sorted(allowed))}"
        )
    return position


def _end_of_operands(text: str, dialect: Dialect) -> int:
    """Operands end at a blank, unless it is beside a comma or before a procedure's bracket."""
    resume = 0
    for index in _outer_positions(text):
        if index < resume or not text[index].isspace():
            continue
        following = text[index:].lstrip()
        resume = len(text) - len(following)
        beside_comma = text[index - 1] == "," or following[0] == ","
        call = dialect.free_form and following[0] == "(" and _is_procedure(text[:index])
        if _STAR_COMMENT.match(following) or not (beside_comma or call):
            return index
    return len(text)


def _is_procedure(operands: str) -> bool:

    return operands.rpartition(",")[2].strip().upper() in SIGNATURES

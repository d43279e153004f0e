"""Source text as logical lines of tokens, the same on every version of Python."""

from __future__ import annotations

import ast
import bisect
import io
import itertools
import tokenize
import warnings
from collections.abc import Iterator
from functools import cached_property
from tokenize import NAME, OP, STRING
from typing import NamedTuple

from slxpy.statements.errors import StatementError

BLOCK = -1  # the kind of the token that stands for an indented block
CLOSER_OF = {"(": ")", "[": "]", "{": "}"}
CLOSERS = frozenset(CLOSER_OF.values())

_COMPOUND = frozenset(
    ["if", "elif", "else", "for", "while", "try", "except", "finally", "with", "def", "class"]
) | {"async", "case"}
_SKIPPED = (tokenize.COMMENT, tokenize.NL, tokenize.ENDMARKER)
# From 3.12 on, the tokenizer takes f-strings apart.
_NESTING = {
    kind: 1 if name.endswith("START") else -1
    for kind, name in tokenize.tok_name.items()
    if name.endswith(("STRING_START", "STRING_END"))
}


class Token(NamedTuple):
    kind: int
    text: str
    start: int
    end: int


class Line(NamedTuple):
    depth: int
    tokens: list[Token]


class Text:
    """A file's source. Places in it are offsets."""

    def __init__(self, code: str, filename: str) -> None:
        self.code = code
        self.filename = filename

    @cached_property
    def rows(self) -> list[str]:
        return self.code.split("\n")

    @cached_property
    def row_starts(self) -> list[int]:
        return [0, *itertools.accumulate(len(row) + 1 for row in self.rows)]

    def locate(self, offset: int) -> tuple[int, int]:
        """The line, from 1, and the column, from 0."""
        row = min(bisect.bisect_right(self.row_starts, offset), len(self.rows))
        return row, offset - self.row_starts[row - 1]

    def locate_as_ast(self, offset: int) -> tuple[int, int]:
        """The same, with the column in UTF-8 bytes."""
        row, column = self.locate(offset)
        return row, len(self.rows[row - 1][:column].encode())

    def offset_of(self, row: int, byte_column: int) -> int:
        before = self.rows[row - 1].encode()[:byte_column].decode(errors="ignore")
        return self.row_starts[row - 1] + len(before)

    def error(self, message: str, start: int, end: int) -> StatementError:
        row, column = self.locate(start)
        line = self.rows[row - 1]
        stop = max(column + 1, min(column + end - start, len(line)))
        return StatementError(message, (self.filename, row, column + 1, line + "\n", row, stop + 1))

    def error_at_node(self, message: str, node: ast.stmt | ast.expr) -> StatementError:
        start = self.offset_of(node.lineno, node.col_offset)
        end = self.offset_of(node.end_lineno or node.lineno, node.end_col_offset or 0)
        return self.error(message, start, end)

    @cached_property
    def lines(self) -> list[Line]:
        """The logical lines, up to the first that has no end. Python reports that one."""
        lines: list[Line] = []
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the parser gives them again, with the file's name
            try:
                for line in self._scan():
                    lines.append(line)
            except (tokenize.TokenError, SyntaxError):
                pass
        return lines

    def _scan(self) -> Iterator[Line]:
        starts, depth, nesting, opened = self.row_starts, 0, 0, 0
        tokens: list[Token] = []
        awaited: list[str] = []
        for kind, text, (row, column), _, _ in tokenize.generate_tokens(
            io.StringIO(self.code).readline
        ):
            if nesting or kind in _NESTING:
                if not nesting:
                    opened = starts[row - 1] + column
                nesting += _NESTING.get(kind, 0)
                if not nesting:
                    end = starts[row - 1] + column + len(text)
                    tokens.append(Token(STRING, self.code[opened:end], opened, end))
            elif kind == tokenize.NEWLINE:
                if tokens:
                    yield Line(depth, tokens)
                tokens = []
            elif kind == tokenize.INDENT:
                depth += 1
            elif kind == tokenize.DEDENT:
                depth -= 1
            elif kind not in _SKIPPED and not text.isspace():
                start = starts[row - 1] + column
                if kind == tokenize.ERRORTOKEN and text[-1:] in "'\"":
                    return
                if kind == OP and text in CLOSER_OF:
                    awaited.append(CLOSER_OF[text])
                elif kind == OP and text in CLOSERS:
                    if not awaited or awaited.pop() != text:
                        return
                elif tokens and tokens[-1].end == start and _continues(tokens[-1], text):
                    # Python 3.11 breaks a name at a combining mark, as in Hindi or Thai.
                    _, before, start, _ = tokens.pop()
                    kind, text = NAME, before + text
                tokens.append(Token(kind, text, start, start + len(text)))


def _continues(last: Token, text: str) -> bool:
    return last.kind == NAME and (last.text + text).isidentifier()


def closing(tokens: list[Token], index: int) -> int:
    """The index of the bracket that closes the one at `index`."""
    depth = 0
    while True:
        text = tokens[index].text
        depth += (text in CLOSER_OF) - (text in CLOSERS)
        if depth == 0:
            return index
        index += 1


def split_statements(tokens: list[Token]) -> list[list[Token]]:
    """Cut a logical line at semicolons and after the colon of `if x:` and its like."""
    pieces = []
    in_header = tokens[0].text in _COMPOUND
    if tokens[0].text == "case" and tokens[1:] and tokens[1].text in (":", ".", "="):
        in_header = False
    start = depth = lambdas = 0
    for index, (_, text, _, _) in enumerate(tokens):
        if text in CLOSER_OF:
            depth += 1
        elif text in CLOSERS:
            depth -= 1
        elif depth:
            continue
        elif text == "lambda":
            lambdas += 1
        elif text == ":" and lambdas:
            lambdas -= 1
        elif text == ";" or (text == ":" and in_header):
            pieces.append(tokens[start : index + (text == ":")])
            start, in_header = index + 1, False
    pieces.append(tokens[start:])
    return [piece for piece in pieces if piece]


def join(tokens: list[Token], code: str) -> str:
    """The tokens as they were written, without the comments and line breaks between them."""
    written = code[tokens[0].start : tokens[-1].end]
    if "\n" not in written:
        return written
    parts = [tokens[0].text]
    for before, token in itertools.pairwise(tokens):
        gap = code[before.end : token.start]
        parts += [" " if "\n" in gap else gap, token.text]
    return "".join(parts)

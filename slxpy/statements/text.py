"""Source text: places in it, and its logical lines cut into statements."""

from __future__ import annotations

import ast
import bisect
import itertools
from functools import cached_property

from slxpy.statements.errors import StatementError
from slxpy.statements.scanning import CLOSE, OPEN, Line, Token, scan

_COMPOUND = frozenset(
    ["if", "elif", "else", "for", "while", "try", "except", "finally", "with", "def", "class"]
) | {"async", "case"}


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
        return row, column if self.code.isascii() else len(self.rows[row - 1][:column].encode())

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
        return list(scan(self.code))


def closing(tokens: list[Token], index: int) -> int:
    """The index of the bracket that closes the one at `index`."""
    depth = 0
    while True:
        kind = tokens[index].kind
        depth += (kind == OPEN) - (kind == CLOSE)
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
    for index, (kind, text, _, _) in enumerate(tokens):
        if kind == OPEN:
            depth += 1
        elif kind == CLOSE:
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

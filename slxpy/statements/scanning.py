"""Cuts text into logical lines of tokens.

The standard tokenizer differs between versions of Python, and in 3.11 would take a third of the
time of an expansion. It is asked only where an f-string ends, since from 3.12 on these nest.
"""

from __future__ import annotations

import re
import sys
import tokenize
import warnings
from collections.abc import Iterator
from typing import NamedTuple

STRING, NAME, NUMBER, OPEN, CLOSE, OPERATOR, _NEWLINE, _SKIPPED, _UNCLOSED, BLOCK = range(1, 11)
CLOSER_OF = {"(": ")", "[": "]", "{": "}"}
CLOSERS = frozenset(CLOSER_OF.values())

_PREFIX = r"(?i:r[bft]?|[bft]r?|u)?"
# A group for each kind, in the order above.
_TOKEN = re.compile(
    rf"""[ \t\f]*+(?:
      ({_PREFIX}(?: '''(?:[^'\\]|\\.|'(?!''))*+''' | \"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\"
                  | '(?!'')(?:[^'\\\n]|\\.)*+' | "(?!"")(?:[^"\\\n]|\\.)*+" ))
    | ((?!{_PREFIX}['"])[^\x00-\x40\[-^`{{-\x7f][\w\x80-\U0010ffff]*)
    | (0[xXoObB]\w+ | (?:\d[\d_]*\.?[\d_]* | \.\d[\d_]*) (?:[eE][-+]?\d[\d_]*)? [jJ]?)
    | ([(\[{{]) | ([)\]}}])
    | (\.\.\. | -> | (?:\*\*|//|<<|>>|[-+*/%&|^@<>=!:])=? | [^\w\n\#'"\\])
    | (\n|\Z) | (\#[^\n]* | \\\n) | ({_PREFIX}.)
    )""",
    re.VERBOSE | re.DOTALL,
)
_NESTING_STRING = re.compile(r"(?i:r?[ft]r?)['\"]" if sys.version_info >= (3, 12) else "(?!)")
_ROW = re.compile(r"[^\n]*\n?")


class Token(NamedTuple):
    kind: int
    text: str
    start: int
    end: int


class Line(NamedTuple):
    indent: int
    tokens: list[Token]


def scan(code: str) -> Iterator[Line]:
    """The logical lines, up to the first that has no end. Python reports that one."""
    tokens: list[Token] = []
    awaited: list[str] = []
    position = line_start = 0
    while match := _TOKEN.match(code, position):
        kind = match.lastindex or _UNCLOSED
        start, position = match.span(kind)
        if kind in (STRING, _UNCLOSED) and _NESTING_STRING.match(code, start):
            kind, position = _nesting_string(code, start)
        if kind <= OPERATOR:
            text = code[start:position]
            if kind == OPEN:
                awaited.append(CLOSER_OF[text])
            elif kind == CLOSE and (not awaited or awaited.pop() != text):
                return
            tokens.append(tuple.__new__(Token, (kind, text, start, position)))
        elif kind == _UNCLOSED:
            return
        elif kind == _NEWLINE:
            if not awaited:
                if tokens:
                    margin = code[line_start : tokens[0].start].partition("\\")[0]
                    yield Line(len(margin.rpartition("\f")[2]), tokens)
                tokens, line_start = [], position
            if start == len(code):
                return


def _nesting_string(code: str, start: int) -> tuple[int, int]:
    """The kind and the end of the f-string at `start`."""
    rows, starts, depth = _ROW.finditer(code, start), [], 0

    def read_row() -> str:
        row = next(rows)
        starts.append(row.start())
        return row.group()

    try:
        with warnings.catch_warnings(action="ignore"):  # the parser gives them, with the file
            for token in tokenize.generate_tokens(read_row):
                name = tokenize.tok_name[token.type]
                depth += name.endswith("STRING_START") - name.endswith("STRING_END")
                if depth == 0:
                    return STRING, starts[token.start[0] - 1] + token.start[1] + len(token.string)
    except (tokenize.TokenError, SyntaxError):
        pass
    return _UNCLOSED, start

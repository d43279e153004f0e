"""Shows an expansion as Python that a person can read."""

from __future__ import annotations

import ast
import re

from slxpy.statements.text import Text
from slxpy.statements.translation import Translation
from slxpy.statements.trees import after_preamble, blocks_of, collector_paused, first_line

_CODING = re.compile(r"\s*#.*coding[:=]")
_COMMENT = "\0"  # marks ours, since no source can hold this character


@collector_paused()
def to_python(source: str, filename: str = "<string>") -> str:
    """Expand the text of a `.slxpy` file. Each statement stays, as a comment on what it became."""
    return show(Translation(source, filename))


@collector_paused()
def show(translation: Translation) -> str:
    translation.compile()
    rows = translation.source.rows
    if not translation.is_changed:
        return "\n".join([*("#" if _CODING.match(row) else row for row in rows[:2]), *rows[2:]])
    _add_comments(translation)
    with translation.refusing_the_unreadable():
        python = _unparsed(translation)
    # The blank line before a definition belongs before its comments.
    python = re.sub(rf"(?m)((?:^ *{_COMMENT}.*\n)+)(\n?)", r"\2\1", python)
    return python.replace(_COMMENT, "")


def _unparsed(translation: Translation) -> str:
    try:
        return ast.unparse(translation.tree) + "\n"
    except ValueError as error:
        message = "Python can run this literal, but cannot print it: write it another way"
        for node in ast.walk(translation.tree):
            if isinstance(node, ast.Constant | ast.JoinedStr):
                try:
                    ast.unparse(node)
                except ValueError:
                    raise translation.source.error_at_node(message, node) from error
        raise


def _add_comments(translation: Translation) -> None:
    statements, comments = translation.statements(), _comments_above(translation.source)
    stack = [(translation.tree.body, frozenset[tuple[int, int]]())]
    while stack:
        block, shown = stack.pop()
        start = after_preamble(block)
        annotated, previous = block[:start], None
        for node in block[start:]:
            place = node.lineno, node.col_offset
            said = []
            if node.end_col_offset:  # what was added for no statement in particular has no width
                said = comments.pop(first_line(node), [])
                if place in statements and place not in shown and place != previous:
                    said.append(f"# {statements[place]}")
                previous = place
            # `unparse` writes a name as it is, so a comment can pose as one.
            annotated += [*(ast.Expr(ast.Name(_COMMENT + comment)) for comment in said), node]
            stack += [(inner, shown | {place}) for inner in blocks_of(node)]
        block[:] = annotated


def _comments_above(text: Text) -> dict[int, list[str]]:
    """For each line that starts a statement, the comments that stand alone above it."""
    found, done = {}, 0
    for _, tokens in text.lines:
        row = text.locate(tokens[0].start)[0]
        between = [each.strip() for each in text.rows[done : row - 1]]
        found[row] = [each for each in between if each[:1] == "#" and not _CODING.match(each)]
        done = text.locate(tokens[-1].end)[0]
    return found

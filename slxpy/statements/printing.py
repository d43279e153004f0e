"""Shows an expansion as Python that a person can read."""

from __future__ import annotations

import ast
import re

from slxpy.statements.text import join
from slxpy.statements.translation import Translation
from slxpy.statements.trees import after_preamble, all_blocks, first_line

_CODING = re.compile(r"#.*coding[:=]")


def to_python(source: str, filename: str = "<string>") -> str:
    """Expand the text of a `.slxpy` file. Each statement stays, as a comment on what it became."""
    translation = Translation(source, filename)
    translation.compile()
    text = translation.source
    if not translation.is_changed:
        first, rest = text.rows[:2], text.rows[2:]
        return "\n".join([*("#" if _CODING.match(row) else row for row in first), *rest])
    statements: dict[int, list[str]] = {}
    for site in translation.expander.expanded:
        if not site.definition.is_macro:
            said = join(site.clauses[0], text.code).replace("\n", " ")
            statements.setdefault(text.locate(site.span[0])[0], []).append(f"# {said}")
    comments = _comments_above(translation)

    def annotate(block: list[ast.stmt], row_above: int) -> None:
        annotated: list[ast.stmt] = []
        start = after_preamble(block)
        for node in block[start:]:
            row = first_line(node)
            if row != row_above and (node.col_offset or node.end_col_offset):
                said = comments.pop(row, []) + list(dict.fromkeys(statements.get(row, [])))
                # `unparse` writes a name as it is, so a comment can pose as one.
                annotated += [ast.Expr(ast.Name(comment)) for comment in said]
                row_above = row
            annotated.append(node)
        block[start:] = annotated

    blocks = list(all_blocks(translation.tree.body))
    headers = {
        id(inner): node
        for block in blocks
        for node in block
        for inner in (getattr(node, "body", None), getattr(node, "orelse", None))
    }
    for block in blocks:
        header = headers.get(id(block))
        is_elif = isinstance(header, ast.If) and block is header.orelse and len(block) == 1
        if not (is_elif and isinstance(block[0], ast.If) and block[0].lineno not in statements):
            annotate(block, header.lineno if header and header.lineno in statements else 0)
    return ast.unparse(translation.tree) + "\n"


def _comments_above(translation: Translation) -> dict[int, list[str]]:
    """For each line that starts a statement, the comments that stand alone above it."""
    text, found, done = translation.source, {}, 0
    for _, tokens in text.lines:
        row = text.locate(tokens[0].start)[0]
        between = [each.strip() for each in text.rows[done : row - 1]]
        found[row] = [each for each in between if each[:1] == "#" and not _CODING.match(each)]
        done = text.locate(tokens[-1].end)[0]
    return found

"""Parses text that holds statements.

Each site is blanked out with Python of the same extent, and Python parses the result. So the
user's own code keeps its exact lines and columns, and its faults get Python's own messages.
"""

from __future__ import annotations

import ast

from slxpy.statements.hints import hint_for
from slxpy.statements.sites import Site
from slxpy.statements.text import Text
from slxpy.statements.trees import all_blocks, become, walk
from slxpy.statements.vocabulary import Vocabulary


class PendingStatement(ast.stmt):
    """Stands in the tree until its site is expanded."""

    _fields = ("clauses",)

    def __init__(self, site: Site, clauses: list[ast.With]) -> None:
        self.site, self.clauses = site, clauses


class PendingMacro(ast.expr):
    _fields = ("site",)

    def __init__(self, site: Site) -> None:
        self.site = site


def parse(
    text: Text, start: int, end: int, sites: list[Site], vocabulary: Vocabulary
) -> list[ast.stmt]:
    """The statements between two offsets, with a pending node for each site."""
    blanks = [(c[0].start, c[-1].end, site.blocks) for site in sites for c in site.clauses]
    parts = ["\n" * (text.locate(start)[0] - 1)] if start else []
    for first, last, is_header in sorted(blanks):
        written = text.code[first:last]
        blank = "with [" + "\n" * written.count("\n") + "]:" if is_header else _blank(written)
        parts += [text.code[start:first], blank]
        start = last
    try:
        nodes = ast.parse("".join(parts) + text.code[start:end], text.filename).body
    except SyntaxError as error:
        raise hint_for(error, text, vocabulary) from None
    if sites:
        _mark_macros(nodes, text, [site for site in sites if site.definition.is_macro])
        _mark_statements(nodes, text, [site for site in sites if not site.definition.is_macro])
    return nodes


def _blank(written: str) -> str:
    """An expression with as many lines, which ends in the same column."""
    *above, last = [len(row.encode()) for row in written.split("\n")]
    if above:
        return "[" + "\n" * len(above) + "]".rjust(last)
    return "[" + "]".rjust(last - 1) if last > 1 else "0"


def _mark_statements(nodes: list[ast.stmt], text: Text, sites: list[Site]) -> None:
    places = {text.locate_as_ast(site.span[0]): site for site in sites}
    for block in list(all_blocks(nodes)) if sites else ():
        marked, remaining = [], iter(block)
        for node in remaining:
            site = places.get((node.lineno, node.col_offset))
            if site is not None:
                clauses = [node, *(next(remaining) for _ in range(site.blocks - 1))]
                node = PendingStatement(site, [each for each in clauses if type(each) is ast.With])
            marked.append(node)
        block[:] = marked


def _mark_macros(nodes: list[ast.stmt], text: Text, sites: list[Site]) -> None:
    places = {text.locate_as_ast(site.span[0]): site for site in sites}
    for node in walk(nodes) if sites else ():
        is_value = isinstance(node, ast.List) and isinstance(node.ctx, ast.Load)
        if is_value and (
            site := places.pop((vars(node)["lineno"], vars(node)["col_offset"]), None)
        ):
            become(node, PendingMacro(site))
    for site in places.values():
        raise site.error(f"the macro `{site.word}` gives a value, and cannot stand here")

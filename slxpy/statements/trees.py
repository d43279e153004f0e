"""Small tools for syntax trees."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

Node = TypeVar("Node", bound=ast.AST)
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def walk(nodes: Iterable[ast.AST]) -> list[ast.AST]:
    """The nodes and all below them. Several times as fast as `ast.walk`."""
    found = list(nodes)
    for node in found:
        found += children(node)
    return found


def children(node: ast.AST) -> list[ast.AST]:
    found = []
    for value in vars(node).values():
        if type(value) is list:
            found += [item for item in value if isinstance(item, ast.AST)]
        elif isinstance(value, ast.AST) and value._fields:
            found.append(value)
    return found


def blocks_of(node: ast.AST) -> Iterator[list[ast.stmt]]:
    """The lists of statements that a compound statement holds."""
    fields = vars(node)
    if "body" in fields or "cases" in fields:
        for name in ("body", "handlers", "cases", "orelse", "finalbody"):
            if name in ("handlers", "cases"):
                yield from (clause.body for clause in fields.get(name, ()))
            elif fields.get(name):
                yield fields[name]


def all_blocks(block: list[ast.stmt]) -> Iterator[list[ast.stmt]]:
    """`block` and every block within it. A block may be changed when it is given."""
    stack = [block]
    while stack:
        block = stack.pop()
        yield block
        for node in block:
            stack += blocks_of(node)


def clone(value: Any) -> Any:
    """A copy of a node or a list of nodes, that shares whatever is not syntax."""
    if isinstance(value, list):
        return [clone(item) for item in value]
    if not isinstance(value, ast.AST):
        return value
    copy = type(value).__new__(type(value))
    vars(copy).update({name: clone(field) for name, field in vars(value).items()})
    return copy


def become(node: ast.AST, other: ast.AST) -> None:
    """Turn `node` into `other`, so that its parent need not be known."""
    node.__class__ = other.__class__
    vars(node).clear()
    vars(node).update(vars(other))


def place(nodes: Iterable[ast.AST], row: int, start: int, end: int) -> None:
    """Say that the nodes, and all below them, come from these columns of one line."""
    position = {"lineno": row, "end_lineno": row, "col_offset": start, "end_col_offset": end}
    for node in walk(nodes):
        if node._attributes:
            vars(node).update(position)


def statements_at(code: str, origin: ast.stmt | ast.expr) -> list[ast.stmt]:
    """Parse generated code, and put it on the first line of `origin`."""
    nodes = ast.parse(code).body
    one_line = origin.end_lineno == origin.lineno and origin.end_col_offset
    place(nodes, origin.lineno, origin.col_offset, one_line or origin.col_offset)
    return nodes


def expression_at(code: str, origin: ast.stmt | ast.expr) -> Any:
    (node,) = statements_at(code, origin)
    assert isinstance(node, ast.Expr)
    return node.value


def after_preamble(block: list[ast.stmt]) -> int:
    """The first index at which code may be inserted: after a docstring and `__future__`."""
    for index, node in enumerate(block):
        is_text = isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", 0), str)
        if not (is_text and index == 0) and getattr(node, "module", "") != "__future__":
            return index
    return len(block)


def first_line(node: ast.stmt) -> int:
    """The line on which a statement begins, decorators included."""
    return min(each.lineno for each in [node, *getattr(node, "decorator_list", ())])


def insert_at_top(block: list[ast.stmt], lines: Iterable[str], row: int | None = None) -> None:
    """Add code that belongs to no statement. It counts as on `row`, or the block's first line."""
    nodes, index = ast.parse("\n".join(lines)).body, after_preamble(block)
    place(nodes, row or (first_line(block[min(index, len(block) - 1)]) if block else 1), 0, 0)
    block[index:index] = nodes

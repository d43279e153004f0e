"""Small tools for syntax trees."""

from __future__ import annotations

import ast
import contextlib
import gc
import keyword
from collections.abc import Container, Iterable, Iterator
from typing import Any, TypeVar

Node = TypeVar("Node", bound=ast.AST)
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


class _Branches(dict[type, tuple[str, ...]]):
    """For each type of node, the fields that hold further nodes. Operators do not count."""

    def __missing__(self, kind: type) -> tuple[str, ...]:
        leaves = _LEAVES | _LEAVES_OF.get(kind.__name__, set())
        self[kind] = tuple(name for name in getattr(kind, "_fields", ()) if name not in leaves)
        return self[kind]


_LEAVES = {
    *("id", "attr", "ctx", "op", "ops", "kind", "type_comment", "arg", "name", "asname", "module"),
    *("level", "conversion", "is_async", "simple", "names", "rest", "kwd_attrs", "site", "tag"),
}
_LEAVES_OF = {"Constant": {"value"}, "MatchSingleton": {"value"}, "Interpolation": {"str"}}
_BRANCHES = _Branches()


def walk(nodes: Iterable[ast.AST], stop_at: Container[type] = ()) -> list[ast.AST]:
    """The nodes and all below them, but not below `stop_at`. Much faster than `ast.walk`."""
    found = list(nodes)
    for node in found:
        kind = type(node)
        for name in () if kind in stop_at else _BRANCHES[kind]:
            value = getattr(node, name, None)
            if type(value) is list:
                found += filter(None, value)
            elif value is not None:
                found.append(value)
    return found


def children(node: ast.AST) -> list[ast.AST]:
    found: list[ast.AST] = []
    for name in _BRANCHES[type(node)]:
        value = getattr(node, name, None)
        found += filter(None, value if type(value) is list else [value])
    return found


def blocks_of(node: ast.AST) -> list[list[ast.stmt]]:
    """The lists of statements that a compound statement holds."""
    fields = vars(node)
    if "body" not in fields:
        return [case.body for case in fields["cases"]] if "cases" in fields else []
    handlers = [handler.body for handler in fields.get("handlers", ())]
    return [
        *filter(None, (fields["body"], *handlers, fields.get("orelse"), fields.get("finalbody")))
    ]


def all_blocks(block: list[ast.stmt], stop_at: Container[type] = ()) -> Iterator[list[ast.stmt]]:
    """`block` and every block within it, but not within `stop_at`. Each may be changed."""
    stack = [block]
    while stack:
        block = stack.pop()
        yield block
        for node in block:
            if type(node) not in stop_at:
                stack += blocks_of(node)


def clone(value: Any) -> Any:
    """A copy of a node or a list of nodes, that shares whatever is not syntax."""
    if isinstance(value, list):
        return [clone(item) for item in value]
    if not isinstance(value, ast.AST):
        return value
    copy = type(value).__new__(type(value))
    copy.__dict__ = fields = value.__dict__.copy()
    for name in _BRANCHES[type(value)]:
        if fields.get(name) is not None:
            fields[name] = clone(fields[name])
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
        node.__dict__.update(position)


def statements_at(code: str, origin: ast.stmt | ast.expr) -> list[ast.stmt]:
    """Parse generated code, and put it on the first line of `origin`."""
    return _placed_at(ast.parse(code).body, origin)


def _placed_at(nodes: list[Node], origin: ast.stmt | ast.expr) -> list[Node]:
    one_line = origin.end_lineno == origin.lineno and origin.end_col_offset
    place(nodes, origin.lineno, origin.col_offset, one_line or origin.col_offset)
    return nodes


def expression_at(code: str, origin: ast.stmt | ast.expr) -> Any:
    if code.isidentifier() and not keyword.iskeyword(code):  # common, and parsing is slow
        return _placed_at([ast.Name(code, ast.Load())], origin)[0]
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


def insert_at_top(block: list[ast.stmt], lines: list[str], row: int | None = None) -> None:
    """Add code that belongs to no statement. It counts as on `row`, or the block's first line."""
    if not lines:
        return
    nodes, index = ast.parse("\n".join(lines)).body, after_preamble(block)
    place(nodes, row or (first_line(block[min(index, len(block) - 1)]) if block else 1), 0, 0)
    block[index:index] = nodes


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """While a large tree grows, the collector would search it again and again, for nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()

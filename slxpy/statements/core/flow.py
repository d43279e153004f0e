"""What can be told about the flow of a function without running it."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator

from slxpy.statements.trees import FUNCTIONS, all_blocks, blocks_of

LOOPS = (ast.For, ast.While)
SCOPES = (*FUNCTIONS, ast.ClassDef)


def own_blocks(block: list[ast.stmt]) -> Iterator[list[ast.stmt]]:
    """`block` and the blocks within it, but for those of inner functions and classes."""
    return all_blocks(block, stop_at=SCOPES)


def stays_within(block: list[ast.stmt], terminates: Callable[[str], bool]) -> bool:
    """Whether no puck can come out of the block. `terminates` knows `terminate` by name."""
    return _never_finishes(block, terminates) and not _jumps(block, (ast.Break, ast.Continue))


def is_terminate(node: ast.stmt, terminates: Callable[[str], bool]) -> bool:
    if not (isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call)):
        return False
    return not (call.args or call.keywords) and terminates(getattr(call.func, "id", ""))


def _never_finishes(block: list[ast.stmt], terminates: Callable[[str], bool]) -> bool:
    for node in block:
        ways = list(blocks_of(node))
        if isinstance(node, ast.Return | ast.Raise) or is_terminate(node, terminates):
            return True
        if isinstance(node, ast.While):
            endless = isinstance(node.test, ast.Constant) and bool(node.test.value)
            ends = endless and not _jumps(node.body, (ast.Break,))
        elif isinstance(node, ast.If):
            ends = len(ways) == 2 and all(_never_finishes(way, terminates) for way in ways)
        elif isinstance(node, ast.Try):
            ways = [node.body + node.orelse, *(handler.body for handler in node.handlers)]
            ends = all(_never_finishes(way, terminates) for way in ways)
            ends = ends or _never_finishes(node.finalbody, terminates)
        else:  # a `with` may swallow an exception, and so go on
            ends = False
        if ends:
            return True
    return False


def _jumps(block: list[ast.stmt], kinds: tuple[type, ...]) -> bool:
    """Whether it has a `break` or `continue` of a loop that is outside it."""
    for node in block:
        if isinstance(node, kinds):
            return True
        inner = [node.orelse] if isinstance(node, LOOPS) else blocks_of(node)
        if not isinstance(node, SCOPES) and any(_jumps(each, kinds) for each in inner):
            return True
    return False


def surely_binds(node: ast.stmt) -> list[str]:
    """Names that have a value once `node` is done."""
    if isinstance(node, SCOPES):
        return [node.name]
    if isinstance(node, ast.Assign):
        return [name for target in node.targets for name in target_names(target)]
    if isinstance(node, ast.AnnAssign) and node.value:
        return target_names(node.target)
    return []


def target_names(target: ast.expr) -> list[str]:
    if isinstance(target, ast.Tuple | ast.List):
        return [name for each in target.elts for name in target_names(each)]
    return [target.id] if isinstance(target, ast.Name) else []

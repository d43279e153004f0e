"""Makes one copy of a function that can start at any of its forks.

The copy is given the number of a fork. While that number is not 0, it skips statements and takes
the branches that lead to the fork, evaluating nothing. There it sets the number to 0, and runs
as written. One copy serves every fork, so the code at most doubles.
"""

from __future__ import annotations

import ast
import itertools
from collections.abc import Iterable

from slxpy.statements import fresh, own
from slxpy.statements.core.flow import SCOPES
from slxpy.statements.trees import (
    blocks_of,
    clone,
    expression_at,
    first_line,
    insert_at_top,
    place,
    statements_at,
)


def spawn(fork: ast.If, arguments: list[str]) -> ast.stmt:
    """The statement that starts an offspring."""
    call = clone(fork.test)
    call.args = expression_at(f"[{', '.join(arguments)}]", fork).elts
    return ast.copy_location(ast.Expr(call), call)


def restore_locals(saved: str, names: Iterable[str], owner: str) -> list[str]:
    """Code that takes from the dictionary `saved` whichever of the names had values."""
    lines = []
    for name in names:
        is_private = name.startswith("__") and not name.endswith("__") and owner.strip("_")
        key = f"_{owner.lstrip('_')}{name}" if is_private else name
        lines.append(f"if {key!r} in {saved}: {name} = {saved}[{key!r}]")
    return [*lines, f"del {saved}"]


class Resumer:
    """Rewrites the body of one function. `first` holds `self`, if `super()` will need it."""

    def __init__(self, forks: list[ast.If], first: list[str]) -> None:
        self._first = first
        self._name, self._at, self._saved = fresh("offspring"), fresh("fork"), fresh("locals")
        # Forks are numbered in reading order, so those within any statement are a range.
        self._numbers = {fork: number for number, fork in enumerate(forks, 1)}
        self._ranges: dict[ast.stmt, range] = {}
        self._spawns: dict[ast.stmt, ast.stmt] = {}

    def rewrite(
        self, body: list[ast.stmt], declarations: list[str], names: set[str], owner: str
    ) -> list[ast.stmt]:
        self._prepare(body, [], names)
        parameters = ", ".join([*self._first, self._at, self._saved])
        (copy,) = statements_at(f"def {self._name}({parameters}): pass", body[0])
        assert isinstance(copy, ast.FunctionDef)
        preamble = declarations + restore_locals(self._saved, sorted(names), owner)
        start = next(index for index, node in enumerate(body) if node in self._ranges)
        place([copy], first_line(body[0]), 0, 0)
        copy.body = self._resumable(body[start:])
        insert_at_top(copy.body, preamble, copy.lineno)
        return [copy, *self._for_parent(body)]

    def _prepare(self, block: list[ast.stmt], cursors: list[str], names: set[str]) -> None:
        """Find what leads to a fork, and leave only `if`, `while` and `for` on the way."""
        result = []
        remaining = block[::-1]
        while remaining:
            node = remaining.pop()
            inside = self._numbers_in(node)
            if inside and isinstance(node, ast.Match):
                remaining += _match_as_if(node, names)[::-1]
                continue
            if inside:
                self._ranges[node] = inside
                if isinstance(node, ast.For) and any(map(self._numbers_in, node.body)):
                    result.append(_give_cursor(node, names))
                    self._prepare(node.body, [*cursors, ast.unparse(node.iter)], names)
                    self._prepare(node.orelse, cursors, names)
                else:
                    for inner in blocks_of(node):
                        self._prepare(inner, cursors, names)
            if isinstance(node, ast.If) and node in self._numbers:
                copies = "".join(f", {cursor!r}: {cursor}.__copy__()" for cursor in cursors)
                saved = f"{{**{own('locals')}(){copies}}}"
                arguments = [self._name, *self._first, str(self._numbers[node]), saved]
                self._spawns[node] = spawn(node, arguments)
            result.append(node)
        block[:] = result

    def _numbers_in(self, node: ast.stmt) -> range:
        if node in self._ranges or isinstance(node, SCOPES):
            return self._ranges.get(node, range(0))
        found = [self._numbers[node]] if isinstance(node, ast.If) and node in self._numbers else []
        for inner in blocks_of(node):
            for numbers in filter(None, map(self._numbers_in, inner)):
                found += [numbers[0], numbers[-1]]
        if found:
            self._ranges[node] = range(min(found), max(found) + 1)
        return self._ranges.get(node, range(0))

    def _for_parent(self, block: list[ast.stmt]) -> list[ast.stmt]:
        result = []
        for node in block:
            if isinstance(node, ast.If) and node in self._spawns:
                result += [self._spawns[node], *self._for_parent(node.orelse)]
                continue
            for inner in blocks_of(node) if node in self._ranges else ():
                inner[:] = self._for_parent(inner)
            result.append(node)
        return result

    def _resumable(self, block: list[ast.stmt]) -> list[ast.stmt]:
        """A copy of the block. Whoever enters it is running, or heading for a fork in it."""
        leading = [index for index, node in enumerate(block) if node in self._ranges]
        if not leading:
            return list(clone(block))
        result: list[ast.stmt] = []
        done = 0
        for index in leading:
            node = block[index]
            if done < index:
                result.append(_if(f"not {self._at}", block[done], clone(block[done:index])))
            entered = self._enter(node)
            if index == leading[-1]:
                result += entered
            else:
                result.append(_if(f"{self._at} <= {self._ranges[node][-1]}", node, entered))
            done = index + 1
        return result + list(clone(block[done:]))

    def _enter(self, node: ast.stmt) -> list[ast.stmt]:
        assert isinstance(node, ast.If | ast.While | ast.For)
        at = self._at
        body, orelse = self._resumable(node.body), self._resumable(node.orelse)
        last = max(
            (self._ranges[each][-1] for each in node.body if each in self._ranges), default=0
        )
        if isinstance(node, ast.If) and node in self._numbers:
            number = self._numbers[node]
            arrive = statements_at(f"if {at} == {number}: {at} = 0" if last else f"{at} = 0", node)
            # The parent's copy never changes, so both can have the one statement.
            parent = _if(f"not {at}", node, [self._spawns[node]])
            test = f"{number} <= {at} <= {last}" if last else f"{at} == {number}"
            return [_if(test, node, arrive + body, [parent, *orelse])]
        if isinstance(node, ast.For):
            return [self._enter_for(node, last, body, orelse)]
        choice = expression_at(f"{at} <= {last} if {at} else 0", node.test)
        choice.orelse = clone(node.test)
        return [ast.copy_location(type(node)(choice, body, orelse), node)]

    def _enter_for(
        self, node: ast.For, last: int, body: list[ast.stmt], orelse: list[ast.stmt]
    ) -> ast.stmt:
        # The round that was under way is entered with a dummy item, which is not assigned.
        at, item = self._at, fresh("item")
        rest = f"{own(itertools)}.chain([None], {ast.unparse(node.iter)})" if last else "()"
        items = expression_at(f"({rest} if {at} <= {last} else ()) if {at} else 0", node.iter)
        items.orelse = clone(node.iter)
        (assign,) = statements_at(f"{item} = {item}", node.target)
        assert isinstance(assign, ast.Assign)
        target, assign.targets = assign.targets[0], [clone(node.target)]
        body = [_if(f"not {at}", node.target, [assign]), *body]
        return ast.copy_location(ast.For(target, items, body, orelse), node)


def _if(
    test: str, origin: ast.stmt | ast.expr, body: list[ast.stmt], orelse: Iterable[ast.stmt] = ()
) -> ast.If:
    condition = expression_at(test, origin)
    return ast.copy_location(ast.If(condition, body, list(orelse)), condition)


def _give_cursor(loop: ast.For, names: set[str]) -> ast.stmt:
    """Have the loop read from an iterator that can be copied. Return what makes it."""
    cursor = fresh("items")
    names.add(cursor)
    (make,) = statements_at(f"{cursor} = {own(itertools)}.tee(0, 1)[0]", loop.iter)
    vars(make)["value"].value.args[0] = loop.iter
    loop.iter = expression_at(cursor, loop.iter)
    return make


def _match_as_if(match: ast.Match, names: set[str]) -> list[ast.stmt]:
    """A `match` that only notes which case it took, and then an `if` for each."""
    taken = fresh("case")
    names.add(taken)
    chain: list[ast.stmt] = []
    for number, case in reversed(list(enumerate(match.cases, 1))):
        chain = [_if(f"{taken} == {number}", match, case.body, chain)]
        case.body = statements_at(f"{taken} = {number}", case.body[0])
    chooser = ast.copy_location(ast.Match(match.subject, match.cases), match)
    return [*statements_at(f"{taken} = 0", match), chooser, *chain]

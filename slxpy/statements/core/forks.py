"""Gives `fork:` its meaning. A stack cannot be copied, so the offspring gets a function.

One that always ends within its block gets just that block. Any other gets a copy of the whole
function, which `resuming` makes able to start in the middle.
"""

from __future__ import annotations

import ast
import functools
from collections.abc import Callable

from slxpy.statements import fresh, own, refuse
from slxpy.statements.core.flow import (
    SCOPES,
    is_terminate,
    own_blocks,
    stays_within,
    surely_binds,
    target_names,
)
from slxpy.statements.core.resuming import Resumer, restore_locals, spawn
from slxpy.statements.scopes import find_scopes, parameters_of
from slxpy.statements.trees import (
    FUNCTIONS,
    after_preamble,
    blocks_of,
    insert_at_top,
    statements_at,
    walk,
)

_GUARDED = (ast.Try, ast.TryStar, ast.With)


def rewrite_forks(tree: ast.Module, uses: list[list[ast.stmt]]) -> None:
    """Each use is `if fork(): offspring, else: parent`."""
    ours = own("terminate")

    @functools.cache
    def terminates(function: str) -> bool:
        if function != "terminate":
            return function == ours
        bindings = [
            node for scope in find_scopes(tree) for node in scope.bindings.get(function, ())
        ]
        return all(getattr(node, "module", "") == "slxpy" for node in bindings)

    _rewrite_within(tree.body, "", {node for (node,) in uses}, terminates)


def _rewrite_within(
    body: list[ast.stmt], owner: str, forks: set[ast.stmt], terminates: Callable[[str], bool]
) -> None:
    # Inner functions come first, since an outer one may be copied with them in it.
    for node in [node for block in own_blocks(body) for node in block if isinstance(node, SCOPES)]:
        is_class = isinstance(node, ast.ClassDef)
        _rewrite_within(node.body, node.name if is_class else owner, forks, terminates)
        if isinstance(node, FUNCTIONS):
            _Function(node, owner, forks, terminates).rewrite()


class _Function:
    """The forks that stand directly in one function of the class `owner`."""

    def __init__(
        self,
        node: ast.FunctionDef | ast.AsyncFunctionDef,
        owner: str,
        forks: set[ast.stmt],
        terminates: Callable[[str], bool],
    ) -> None:
        self._node = node
        self._owner = owner
        self._forks = forks
        self._terminates = terminates
        self._moved = False  # whether some assignment went into an offspring's function
        self._open: list[ast.If] = []  # those whose offspring may come out of its block

    def rewrite(self) -> None:
        function = self._node
        mine = [n for block in own_blocks(function.body) for n in block if n in self._forks]
        if not mine:
            return
        if isinstance(function, ast.AsyncFunctionDef) or _yields(function):
            refuse(
                f"{function.name} is a generator or async function, which an offspring cannot go "
                "on with: put the fork in a plain function",
                at=mine[0],
            )
        this = next(scope for scope in find_scopes(function)[1:] if scope.node is function)
        self._declarations = self._hoist_declarations()
        self._bindings = {n: b for n, b in this.bindings.items() if n not in this.declared}
        self._assignments = {node for nodes in self._bindings.values() for node in nodes}
        self._first = [parameter.arg for parameter in parameters_of(function)[:1]]
        self._may_vanish = {
            name
            for name, nodes in self._bindings.items()
            for node in nodes
            if isinstance(node, ast.ExceptHandler) or isinstance(getattr(node, "ctx", 0), ast.Del)
        }
        self._visit(function.body, {parameter.arg for parameter in parameters_of(function)}, None)
        if self._open:
            top = after_preamble(function.body)
            first = self._first if "super" in _mentions(function.body) else []
            function.body[top:] = Resumer(self._open, first).rewrite(
                function.body[top:], self._declarations, set(self._bindings), self._owner
            )
        # A name that only an offspring assigns must not become a global for the parent.
        kept = [f"{name}: object" for name in self._lost_locals()] if self._moved else []
        insert_at_top(function.body, self._declarations + kept, function.lineno)

    def _lost_locals(self) -> list[str]:
        return sorted(
            {
                name
                for scope in find_scopes(self._node)[1:]
                for name in [*scope.declared, *(node.id for node in scope.names)]
                if name in self._bindings and scope.owner(name) is scope.module
            }
        )

    def _hoist_declarations(self) -> list[str]:
        """Take out `global` and `nonlocal`, which hold for the parent and each offspring alike."""
        found: list[str] = []
        for block in own_blocks(self._node.body):
            declared = [node for node in block if isinstance(node, ast.Global | ast.Nonlocal)]
            if declared:
                found += map(ast.unparse, declared)
                rest = [node for node in block if node not in declared]
                block[:] = rest or [ast.copy_location(ast.Pass(), declared[0])]
        return list(dict.fromkeys(found))

    def _visit(self, block: list[ast.stmt], bound: set[str], guard: ast.stmt | None) -> None:
        """`bound` are the locals that surely have values; `guard` is a `try` or `with` round it."""
        added: list[str] = []
        result = []
        remaining = block[::-1]
        while remaining:
            node = remaining.pop()
            if isinstance(node, ast.If) and node in self._forks:
                self._forks.remove(node)
                self._moved = self._moved or not self._assignments.isdisjoint(walk(node.body))
                if stays_within(node.body, self._terminates):
                    result += self._detach(node, bound)
                    remaining += node.orelse[::-1]
                    continue
                _check_may_go_on(node, guard)
                self._open.append(node)
            for inner in () if isinstance(node, SCOPES) else blocks_of(node):
                is_loop_body = isinstance(node, ast.For) and inner is node.body
                targets = set(target_names(vars(node)["target"])) - bound if is_loop_body else set()
                bound |= targets
                self._visit(inner, bound, node if isinstance(node, _GUARDED) else guard)
                bound -= targets
            added += set(surely_binds(node)) - bound
            bound.update(surely_binds(node))
            result.append(node)
        bound.difference_update(added)
        block[:] = result

    def _detach(self, fork: ast.If, bound: set[str]) -> list[ast.stmt]:
        """Make a function of the offspring's block, and start it on copies of the locals."""
        within, mentions = set(walk(fork.body)), _mentions(fork.body)
        passed = list(self._first) if "super" in mentions else []
        uncertain = []
        for name in sorted(filter(self._bindings.__contains__, mentions - set(passed))):
            if name in bound and name not in self._may_vanish:
                passed.append(name)
            elif not within.issuperset(self._bindings[name]):
                uncertain.append(name)
        name = fresh("offspring")
        parameters, arguments, preamble = list(passed), list(passed), list(self._declarations)
        if uncertain:
            parameters.append(fresh("locals"))
            arguments.append(f"{{**{own('locals')}()}}")
            preamble += restore_locals(parameters[-1], uncertain, self._owner)
        (function,) = statements_at(f"def {name}({', '.join(parameters)}): pass", fork)
        assert isinstance(function, ast.FunctionDef)
        function.body = fork.body
        if is_terminate(last := fork.body[-1], self._terminates):
            # The same here, and it spares an exception.
            function.body[-1] = ast.copy_location(ast.Return(None), last)
        insert_at_top(function.body, preamble, fork.lineno)
        _Function(function, self._owner, self._forks, self._terminates).rewrite()
        return [function, spawn(fork, [name, *arguments])]


def _check_may_go_on(fork: ast.If, guard: ast.stmt | None) -> None:
    if vars(fork.test)["func"].id == own("activate"):
        refuse("a puck started by `activate:` cannot `break` or `continue` out of it", at=fork)
    if guard is not None:
        word = "with" if isinstance(guard, ast.With) else "try"
        refuse(
            f"this offspring could go on into the `{word}` of line {guard.lineno}, which only the "
            f"parent entered: end its block with `terminate`, or move the fork out of the `{word}`",
            at=fork,
        )


def _mentions(block: list[ast.stmt]) -> set[str]:
    mentions = set()
    for node in walk(block):
        if isinstance(node, ast.Name):
            mentions.add(node.id)
        elif isinstance(node, ast.Nonlocal):
            mentions.update(node.names)
    return mentions


def _yields(function: ast.FunctionDef) -> bool:
    nodes = walk(function.body, stop_at={*SCOPES, ast.Lambda})
    return not {ast.Yield, ast.YieldFrom}.isdisjoint(map(type, nodes))

"""Makes a control variable of a function or module read like any other: `x` becomes `x.value`."""

from __future__ import annotations

import ast
from collections.abc import Collection

from slxpy.statements import refuse
from slxpy.statements.core.flow import own_blocks, surely_binds
from slxpy.statements.scopes import Scope, find_scopes
from slxpy.statements.trees import all_blocks, become, clone, insert_at_top, walk


def rewrite_controls(tree: ast.Module, uses: list[list[ast.stmt]]) -> None:
    """A module lists its own in `__controls__`. One that is there already has those of `use`."""
    targets = {vars(node)["targets"][0] for (node,) in uses}
    inherited = _take_list(tree)
    scopes = find_scopes(tree)
    module = scopes[0]
    controls: dict[tuple[Scope, str], ast.Name | None] = {}
    for scope in scopes:
        for node in sorted(targets.intersection(scope.names), key=lambda node: node.lineno):
            assert isinstance(node, ast.Name)
            _declare(node, scope, controls)
    controls = dict.fromkeys((module, name) for name in inherited) | controls
    names = {name for _, name in controls}
    plain = _plain_targets(tree)
    for scope in scopes:
        for name in names.intersection(scope.bindings):
            _check_bindings(name, scope, controls, targets, plain)
        for node in scope.names:
            if (
                node.id in names
                and node not in targets
                and (scope.owner(node.id), node.id) in controls
            ):
                _read_through(node, plain.get(node))
    exported = [node for (scope, _), node in controls.items() if scope is module and node]
    if exported or inherited:
        listed = sorted({*inherited, *(node.id for node in exported)})
        insert_at_top(tree.body, [f"__controls__ = {listed}"])


def refuse_lost_assignments(tree: ast.Module, uses: list[list[ast.stmt]]) -> None:
    """In a method, `reneged = True` without `self.` would set a local that nothing reads."""
    declarations = {node for (node,) in uses}
    classes = [n for block in all_blocks(tree.body) for n in block if isinstance(n, ast.ClassDef)]
    for owner in classes:
        controls = {name for n in declarations.intersection(owner.body) for name in surely_binds(n)}
        for method in [n for n in owner.body if controls and isinstance(n, ast.FunctionDef)]:
            for line in [n for block in own_blocks(method.body) for n in block]:
                for name in sorted(controls.intersection(surely_binds(line))):
                    uses_of_it = [n for n in walk([method]) if type(n) is ast.Name and n.id == name]
                    if not any(isinstance(n.ctx, ast.Load) for n in uses_of_it):
                        refuse(
                            f"this sets a local that nothing reads: write `self.{name}`", at=line
                        )


def _take_list(tree: ast.Module) -> list[str]:
    for node in tree.body:
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "__controls__":
            tree.body.remove(node)
            return list(ast.literal_eval(node.value))
    return []


def _declare(
    node: ast.Name, scope: Scope, controls: dict[tuple[Scope, str], ast.Name | None]
) -> None:
    if node.id in scope.declared:
        refuse(f"declare `control {node.id}` in the scope that it belongs to, not here", at=node)
    if earlier := controls.get((scope, node.id)):
        refuse(
            f"`{node.id}` is already a control variable, from line {earlier.lineno}: to change "
            "it, leave out `control`",
            at=node,
        )
    controls[scope, node.id] = node


def _plain_targets(tree: ast.Module) -> dict[ast.AST, ast.stmt]:
    """The statement of each name that is assigned with `=` or `+=` and its like."""
    found: dict[ast.AST, ast.stmt] = {}
    for block in all_blocks(tree.body):
        for node in block:
            if isinstance(node, ast.Assign):
                for target in node.targets:
                    found |= dict.fromkeys(ast.walk(target), node)
            elif isinstance(node, ast.AugAssign | ast.AnnAssign):
                found[node.target] = node
    return found


def _check_bindings(
    name: str,
    scope: Scope,
    controls: dict[tuple[Scope, str], ast.Name | None],
    targets: Collection[ast.AST],
    plain: dict[ast.AST, ast.stmt],
) -> None:
    bindings = scope.bindings[name]
    if (scope, name) in controls:
        for node in bindings:
            if not (isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)):
                refuse(
                    f"`{name}` is a control variable, and this would replace it: use another name",
                    at=node,
                )
    elif scope.owner(name) is scope and isinstance(scope.node, ast.FunctionDef):
        outer = scope.parent
        while outer is not None and isinstance(outer.node, ast.ClassDef):
            outer = outer.parent
        assert outer is not None
        hidden = outer.owner(name)
        if (hidden, name) in controls and all(node in plain for node in bindings):
            word = "global" if hidden is scope.module else "nonlocal"
            refuse(
                f"this makes a local variable, and leaves the control variable `{name}` as it "
                f"was: put `{word} {name}` at the top of {scope.node.name}, or use another name",
                at=min(bindings, key=lambda node: plain[node].lineno),
            )


def _read_through(node: ast.Name, statement: ast.stmt | None) -> None:
    holder = clone(node)
    holder.ctx = ast.Load()
    become(node, ast.copy_location(ast.Attribute(holder, "value", node.ctx), node))
    if isinstance(statement, ast.AnnAssign):
        statement.simple = 0

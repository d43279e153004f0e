"""Which variable each name in a syntax tree means, by Python's rules.

The standard `symtable` works on text, and cannot say which node is which.
"""

from __future__ import annotations

import ast

from slxpy.statements.trees import FUNCTIONS, children, walk

_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class Scope:
    """A module, class, function, lambda or comprehension."""

    def __init__(self, node: ast.AST, parent: Scope | None) -> None:
        self.node = node
        self.parent = parent
        self.module: Scope = parent.module if parent else self
        self.bindings: dict[str, list[ast.AST]] = {}
        self.declared: dict[str, ast.Global | ast.Nonlocal] = {}
        self.names: list[ast.Name] = []

    def bind(self, name: str, node: ast.AST) -> None:
        self.bindings.setdefault(name, []).append(node)

    def owner(self, name: str) -> Scope:
        """The scope of the variable that `name` means here."""
        scope = self
        while scope.parent is not None:
            if scope is self or not isinstance(scope.node, ast.ClassDef):
                if isinstance(scope.declared.get(name), ast.Global):
                    break
                if name in scope.bindings and name not in scope.declared:
                    return scope
            scope = scope.parent
        return self.module

    def is_bound(self, name: str) -> bool:
        return name in self.owner(name).bindings


def find_scopes(root: ast.AST) -> list[Scope]:
    """The scope that holds `root`, then all the scopes within it."""
    scopes = [Scope(root, None)]
    stack: list[tuple[list[ast.AST], Scope]] = [([root], scopes[0])]
    while stack:
        nodes, scope = stack.pop()
        for node in walk(nodes, stop_at=_SPECIAL):
            if type(node) is ast.Name:
                scope.names.append(node)
                if type(node.ctx) is not ast.Load:
                    scope.bind(node.id, node)
            elif type(node) not in _SPECIAL:
                continue
            elif isinstance(node, ast.NamedExpr):
                stack.append(([node.value], scope))
                holder = scope
                while isinstance(holder.node, _COMPREHENSIONS) and holder.parent:
                    holder = holder.parent
                holder.bind(node.target.id, node)
            elif isinstance(node, ast.Global | ast.Nonlocal):
                scope.declared.update(dict.fromkeys(node.names, node))
            else:
                for name in _bound_by(node):
                    scope.bind(name, node)
                outside, inside = _divide(node)
                stack.append((outside, scope))
                if inside:
                    scopes.append(Scope(node, scope))
                    stack.append((inside, scopes[-1]))
                    for parameter in parameters_of(node):
                        scopes[-1].bind(parameter.arg, parameter)
    for scope in scopes[1:]:
        for name in scope.declared.keys() & scope.bindings.keys():
            scope.owner(name).bindings.setdefault(name, []).extend(scope.bindings[name])
    return scopes


_SPECIAL = {
    *FUNCTIONS,
    *_COMPREHENSIONS,
    *(ast.Lambda, ast.ClassDef, ast.NamedExpr, ast.Global, ast.Nonlocal, ast.ExceptHandler),
    *(ast.Import, ast.ImportFrom, ast.MatchAs, ast.MatchStar, ast.MatchMapping),
}


def parameters_of(node: ast.AST) -> list[ast.arg]:
    if not isinstance(node, (*FUNCTIONS, ast.Lambda)):
        return []
    given = node.args
    every = [*given.posonlyargs, *given.args, given.vararg, *given.kwonlyargs, given.kwarg]
    return [parameter for parameter in every if parameter]


def _bound_by(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Import | ast.ImportFrom):
        return [alias.asname or alias.name.partition(".")[0] for alias in node.names]
    name = getattr(node, "name", None) or getattr(node, "rest", None)
    return [name] if name else []


def _divide(node: ast.AST) -> tuple[list[ast.AST], list[ast.AST]]:
    """The parts that are evaluated where `node` stands, and those in a scope of its own."""
    inside: list[ast.AST] = []
    if isinstance(node, _COMPREHENSIONS):
        first = node.generators[0]
        inside = [child for child in children(node) if child is not first]
        return [first.iter], [*inside, first.target, *first.ifs]
    if isinstance(node, ast.Lambda):
        return [node.args], [node.body]
    if isinstance(node, (*FUNCTIONS, ast.ClassDef)):
        inside += node.body
    within = set(inside)
    return [child for child in children(node) if child not in within], inside

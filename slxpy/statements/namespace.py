"""The globals that a file's own definitions see while the file is being expanded.

Nothing is executed until a definition asks for it by name, and then only an import, a function,
a class or a constant. So expanding a file never runs its model.
"""

from __future__ import annotations

import ast
import builtins
from typing import Any

import slxpy.statements
from slxpy.statements.scopes import find_scopes
from slxpy.statements.trees import FUNCTIONS, walk

_NOT_CONSTANT = (ast.Call, ast.Await, ast.Yield, ast.YieldFrom, ast.NamedExpr)


class Namespace(dict[str, Any]):
    """Stands in for the built-ins, so that it is asked for each global that is missing."""

    def __init__(self, filename: str, package: str | None, known: dict[str, Any]):
        super().__init__(vars(builtins))
        # `dataclass` and its like look a class's module up by name, so it must be a real one.
        self.globals = {"__name__": __name__, "__file__": filename, "__package__": package, **known}
        self.globals |= {"__builtins__": self, "__statements__": []}
        self._filename = filename
        self._sources: dict[str, list[ast.stmt]] = {}
        self._made_by_model: dict[str, int] = {}
        self._imported: set[str] = set()
        self._executed: set[ast.stmt] = set()
        self._readers: dict[str, list[tuple[str, ast.stmt]]] = {}
        self._stars: list[ast.stmt] = []
        self._futures: list[ast.stmt] = []

    def note(self, node: ast.stmt) -> None:
        """Remember what a top-level statement binds, without executing it."""
        if isinstance(node, ast.ImportFrom) and node.module == "__future__":
            self._futures.append(node)
        elif isinstance(node, ast.ImportFrom) and node.names[0].name == "*":
            self._stars.append(node)
        elif isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                single = type(node)(**{**vars(node), "names": [alias]})
                self._bind(alias.asname or alias.name.partition(".")[0], single)
        elif isinstance(node, (*FUNCTIONS, ast.ClassDef)):
            self._bind(node.name, node)
        else:
            self._note_assignments(node)

    def _note_assignments(self, node: ast.stmt) -> None:
        nodes = walk([node])
        constant = isinstance(node, ast.Assign | ast.AnnAssign)
        constant &= not any(isinstance(each, _NOT_CONSTANT) for each in nodes)
        reads = {each.id for each in nodes if type(each) is ast.Name and type(each.ctx) is ast.Load}
        for name in find_scopes(node)[0].bindings:
            if constant and name not in reads:
                self._bind(name, node)
                for other in reads:
                    self._readers.setdefault(other, []).append((name, node))
            else:
                self._withhold(name, node)
        for name in _changed_in_place(nodes):
            if isinstance(self._sources.get(name, [None])[-1], ast.Assign | ast.AnnAssign):
                self._withhold(name, node)

    def _bind(self, name: str, node: ast.stmt) -> None:
        # `import a.b` and `import a.c` both bind `a`, and both are needed.
        earlier = self._sources.get(name, []) if isinstance(node, ast.Import) else []
        self._forget(name)
        if isinstance(node, ast.Import | ast.ImportFrom):
            self._imported.add(name)
        self._sources[name] = [*(old for old in earlier if isinstance(old, ast.Import)), node]

    def _withhold(self, name: str, node: ast.stmt) -> None:
        self._forget(name)
        self._made_by_model[name] = node.lineno

    def _forget(self, name: str) -> None:
        for table in (self, self.globals, self._sources, self._made_by_model):
            table.pop(name, None)
        self._imported.discard(name)
        # Worked out later, a constant that read this name would get its new value.
        for reader, node in self._readers.pop(name, ()):
            if self._sources.get(reader) == [node] and reader not in self.globals:
                self._withhold(reader, node)

    def has(self, name: str) -> bool:
        """Whether `name` can be looked up without executing an `import *`."""
        return name in self._sources or name in self.globals or name in slxpy.__all__

    def has_stars(self) -> bool:
        return bool(self._stars)

    def is_imported(self, name: str) -> bool:
        return name in self._imported

    def is_from_slxpy(self, name: str) -> bool:
        """Whether `name` comes from slxpy, as far as can be told without executing anything."""
        if name not in self._sources:
            return name not in self._made_by_model
        node = self._sources[name][-1]
        if isinstance(node, ast.Import):
            return node.names[0].name.partition(".")[0] == "slxpy"
        return isinstance(node, ast.ImportFrom) and (node.module or "").partition(".")[0] == "slxpy"

    def execute(self, node: ast.stmt, into: dict[str, Any] | None = None) -> None:
        self._executed.add(node)
        module = ast.Module([*self._futures, node], [])
        exec(compile(module, self._filename, "exec", dont_inherit=True), self.globals, into)

    def lookup(self, name: str) -> Any:
        return self.globals[name] if name in self.globals else self[name]

    def __missing__(self, name: str) -> Any:
        if name in self._made_by_model:
            raise NameError(
                f"`{name}` gets its value at line {self._made_by_model[name]}, which runs with "
                "the model. A definition sees only imports, functions, classes and constants: "
                "make it in a function, or in a module that you import"
            )
        stars = [] if name in ("statement", "expand") else self._stars
        for node in self._sources.get(name, stars):
            if isinstance(node, ast.Assign):  # its other targets may have been bound again since
                assigned: dict[str, Any] = {}
                self.execute(node, assigned)
                self.globals[name] = assigned[name]
            elif node not in self._executed:
                self.execute(node)
        if name in self.globals:
            return self.globals[name]
        if name in slxpy.__all__:
            return getattr(slxpy, name)
        if name in slxpy.statements.__all__:
            raise NameError(f"put `from slxpy.statements import {name}` above the definition")
        raise KeyError(name)


def _changed_in_place(nodes: list[ast.AST]) -> set[str]:
    """The names `x` in `x[i] = ...`, `x.a = ...` and `x.method(...)` as a statement."""
    names = set()
    for node in nodes:
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            node = node.value.func
        elif isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
            continue
        while isinstance(node, ast.Attribute | ast.Subscript):
            node = node.value
            if isinstance(node, ast.Name):
                names.add(node.id)
    return names

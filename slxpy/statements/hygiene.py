"""Keeps the names that definitions write apart from the user's."""

from __future__ import annotations

import ast
import builtins
import re
import sys
from collections import Counter
from collections.abc import Iterator
from types import CodeType
from typing import Any, NamedTuple

import slxpy
from slxpy.statements.namespace import Namespace
from slxpy.statements.scopes import Scope, find_scopes
from slxpy.statements.sites import Site
from slxpy.statements.trees import become, expression_at

_VARIABLE = re.compile(r"(?<![\w.])[^\W\d]\w*")
_EVERYWHERE = frozenset([*vars(builtins), *slxpy.__all__])


class _Reference(NamedTuple):
    """A name that a definition wrote, and which may mean a global of its module."""

    name: str
    namespace: dict[str, Any]
    rival: Site | None  # if an argument has the name too, so that we cannot tell whose this is


class Names:
    """The names that the expansion of one file makes up."""

    def __init__(self, code: str, namespace: Namespace, known: dict[str, Any]) -> None:
        self.modules: dict[str, str] = {}  # the alias of each module that the result must import
        self.kernel: dict[str, str] = {}  # and of each of the kernel's names
        self._namespace = namespace
        self._known = known
        self._taken = {*_VARIABLE.findall(code), *known}
        self._counts: Counter[str] = Counter()
        self._stand_ins: dict[str, _Reference] = {}
        self._references: dict[ast.Name, _Reference] = {}

    def fresh(self, hint: str, number: bool = True) -> str:
        hint = hint.strip("_") or "temporary"  # two leading underscores would be mangled
        name = f"_{hint}"
        while number or name in self._taken:
            self._counts[hint] += 1
            name, number = f"_{hint}_{self._counts[hint]}", False
        self._taken.add(name)
        return name

    def module(self, name: str) -> str:
        if name not in self.modules:
            self.modules[name] = self.fresh(name.rpartition(".")[2], number=False)
        return self.modules[name]

    def own(self, name: str, namespace: dict[str, Any]) -> str:
        """Code for a global of the module whose namespace this is."""
        if self._is_this_file(namespace):
            stand_in = self.fresh(name)  # until we know whether a local hides it
            self._stand_ins[stand_in] = _Reference(name, namespace, None)
            return stand_in
        if name not in namespace:
            if name in vars(builtins):
                return f"{self.module('builtins')}.{name}"
            if name not in slxpy.__all__:
                raise NameError(f"own({name!r}): {namespace['__name__']} has no such global")
        value = namespace.get(name, slxpy)
        if name not in namespace or (name in slxpy.__all__ and getattr(slxpy, name) is value):
            # Not `slxpy.advance`: an attribute of a module with `__getattr__` is slow to look up.
            if name not in self.kernel:
                self.kernel[name] = self.fresh(name, number=False)
            return self.kernel[name]
        if isinstance(value, type(sys)) and sys.modules.get(value.__name__) is value:
            return self.module(value.__name__)
        code = f"{self.module(namespace['__name__'])}.{name}"
        return code + ".value" if name in namespace.get("__controls__", ()) else code

    def _is_this_file(self, namespace: dict[str, Any]) -> bool:
        return namespace is self._namespace.globals or namespace is self._known

    def note(self, site: Site, code: str, owned: set[str], nodes: list[ast.AST]) -> None:
        """Remember the names that the definition of `site` itself reads in `code`."""
        namespace = site.definition.namespace
        words = set(_VARIABLE.findall(code))
        if not self._is_this_file(namespace):
            # The function that defines a statement is of no use in an expansion.
            found = [word for word in words if word in namespace]
            words &= _EVERYWHERE
            words.update(word for word in found if not hasattr(namespace[word], "__statements__"))
        words -= owned
        if not words:
            return
        given = {token.text for argument in site.match.arguments for token in argument._tokens}
        if words & given:
            written = (text for text in _literals(site.definition.code) if text in code)
            words -= given - {word for text in written for word in _VARIABLE.findall(text)}
        if not words:
            return
        for scope in find_scopes(ast.Module(nodes, [])):  # type: ignore[arg-type]
            for node in scope.names:
                if node.id in words and not scope.is_bound(node.id):
                    rival = site if node.id in given else None
                    self._references.setdefault(node, _Reference(node.id, namespace, rival))

    def settle(self, scopes: list[Scope]) -> None:
        """Make each remembered name mean what it means in its definition's module."""
        for scope in scopes if self._references or self._stand_ins else ():
            for node in scope.names:
                reference = self._stand_ins.get(node.id) or self._references.get(node)
                if reference is not None:
                    self._settle(node, reference, scope)

    def _settle(self, node: ast.Name, reference: _Reference, scope: Scope) -> None:
        name, namespace, rival = reference
        hidden = scope.owner(name) is not scope.module
        is_global = name in scope.module.bindings or name in self._known
        if self._is_this_file(namespace):
            node.id = name
            meant = is_global or name in _EVERYWHERE
            if not (hidden and meant):
                return
            if is_global:
                code = f"{self.module('builtins')}.globals()[{name!r}]"
            else:
                code = self.own(name, {})
        elif not hidden and self._needs_no_change(reference, is_global):
            return
        else:
            code = self.own(name, namespace)
        if rival is not None:
            raise rival.error(
                f"`{name}` is yours here, and the definition of `{rival.word}` at "
                f"{rival.definition.place} has a `{name}` of its own: rename yours, or have the "
                f'definition write own("{name}")'
            )
        become(node, expression_at(code, node))

    def _needs_no_change(self, reference: _Reference, is_global: bool) -> bool:
        """For a name from another module, which no local hides."""
        name, namespace, rival = reference
        if not is_global:
            return rival is not None or name not in namespace
        theirs = namespace.get(name, getattr(slxpy, name, None))
        try:
            return self._namespace.is_imported(name) and self._namespace.lookup(name) is theirs
        except (ImportError, KeyError):
            return False


def _literals(code: CodeType) -> Iterator[str]:
    for constant in code.co_consts:
        if isinstance(constant, str):
            yield from filter(None, map(str.strip, constant.split("\n")))
        elif isinstance(constant, CodeType):
            yield from _literals(constant)


def free_names(scopes: list[Scope]) -> set[str]:
    """The globals that a file reads and never binds."""
    return {
        node.id
        for scope in scopes
        for node in scope.names
        if type(node) is ast.Name and not scope.is_bound(node.id)
    }

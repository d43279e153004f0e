"""The statements and macros that are in use, and how a module offers its own."""

from __future__ import annotations

import importlib
import importlib.util
import keyword
from types import FunctionType, ModuleType
from typing import Any

from slxpy.statements.definitions import Definition
from slxpy.statements.matching import Taken


class Vocabulary:
    """Definitions by first keyword, each list in the order in which they came into use."""

    def __init__(self) -> None:
        self.statements: dict[str, list[Definition]] = {}
        self.macros: dict[str, list[Definition]] = {}
        self.modules: dict[str, ModuleType] = {}
        self.words = set(keyword.kwlist)  # those that mean something to Python or a prototype
        self.matches: dict[object, tuple[Definition, list[Taken]] | None] = {}  # by shape

    def add(self, definition: Definition) -> None:
        table = self.macros if definition.is_macro else self.statements
        prototype = definition.prototype
        self.words |= prototype.literals
        self.matches.clear()
        for word in prototype.keywords:
            others = [old for old in table.get(word, []) if old.prototype.text != prototype.text]
            table[word] = [*others, definition]

    def use(self, name: str, package: str | None = None) -> ModuleType:
        """Import a module, and add its definitions and those of the modules that it uses."""
        module = importlib.import_module(name, package)
        if module.__name__ not in self.modules:
            self.modules[module.__name__] = module
            self.add_namespace(vars(module))
            # So that plain Python can import a layer without paying for its statements.
            inner = f"{module.__name__}.statements"
            if hasattr(module, "__path__") and importlib.util.find_spec(inner):
                self.use(inner)
        return module

    def add_namespace(self, namespace: dict[str, Any]) -> None:
        uses = namespace.get("__uses__", ())
        for name in [uses] if isinstance(uses, str) else uses:
            self.use(name, namespace.get("__package__"))
        for value in list(namespace.values()):
            if isinstance(value, FunctionType):
                for imported in vars(value).get("__statements__", ()):
                    self.add(imported)
        for definition in namespace.get("__statements__", ()):
            self.add(definition)


def public_names(module: ModuleType) -> list[str]:
    """What `from module import *` binds."""
    return list(getattr(module, "__all__", [name for name in vars(module) if name[0] != "_"]))

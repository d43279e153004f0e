"""Define your own statements. They are expanded to Python before a `.slxpy` file runs."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from slxpy.statements.arguments import Argument, Block
    from slxpy.statements.definitions import (
        expand,
        fresh,
        macro,
        own,
        refuse,
        rewrite,
        scope,
        statement,
    )
    from slxpy.statements.errors import StatementError
    from slxpy.statements.printing import to_python

__all__ = [
    "Argument",
    "Block",
    "StatementError",
    "expand",
    "fresh",
    "macro",
    "own",
    "refuse",
    "rewrite",
    "scope",
    "statement",
    "to_python",
]

_HOMES = {
    "Argument": "arguments",
    "Block": "arguments",
    "StatementError": "errors",
    "to_python": "printing",
}


def __getattr__(name: str) -> Any:
    # `import slxpy` passes through here for the import hook, and should pay for nothing more.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES.get(name, 'definitions')}"), name)

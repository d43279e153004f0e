"""What the author of a statement calls."""

from __future__ import annotations

import ast
import inspect
import linecache
import sys
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, Literal, NoReturn, Protocol, TypeVar

from slxpy.statements.errors import Refusal, StatementError
from slxpy.statements.prototypes import BadPrototype, Prototype

Function = TypeVar("Function", bound=Callable[..., object])
Rewrite = Callable[[ast.Module, list[list[ast.stmt]]], None]
ScopeKind = Literal["module", "class", "function"]


class Definition:
    """A prototype and the function that expands it."""

    def __init__(self, text: str, function: Callable[..., object], is_macro: bool) -> None:
        self.prototype = prototype = Prototype(text)
        self.function = function
        self.is_macro = is_macro
        if is_macro and (
            prototype.seconds != {"("} or not prototype.text.endswith(")") or prototype.has_block
        ):
            raise BadPrototype("a macro has the form `name( ... )`, so that its end is plain")
        inner = inspect.unwrap(function)
        if not inspect.isfunction(inner) or inner.__code__.co_flags & _SUSPENDS:
            raise BadPrototype("its definition must be a plain function that calls expand()")
        self.code = inner.__code__
        self.namespace: dict[str, Any] = inner.__globals__
        self.place = f"{self.code.co_filename}:{self.code.co_firstlineno}"
        self.parameters = _parameters(function, prototype)


_SUSPENDS = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


def _parameters(function: Callable[..., object], prototype: Prototype) -> dict[str, str]:
    """For each parameter of the function, the part of the prototype that it is given."""
    signature = inspect.signature(function)
    parts = {name: name for name in prototype.names if not name.startswith("@")}
    for name in signature.parameters:
        if name not in parts and "@" + name in prototype.names:
            parts[name] = "@" + name
    try:
        signature.bind(**parts)
    except TypeError as error:
        raise BadPrototype(
            f"it does not fit {function.__name__}{signature} ({error}): "
            "give the function one parameter for each #name"
        ) from None
    return parts


def _definer(prototype: str, is_macro: bool) -> Callable[[Function], Function]:
    caller = sys._getframe(2)
    filename, row = caller.f_code.co_filename, caller.f_lineno

    def bad(message: str) -> StatementError:
        return StatementError(message, (filename, row, 1, linecache.getline(filename, row)))

    if not isinstance(prototype, str):
        raise bad('a definition needs its prototype, as in @statement("rest #hours")')

    def define(function: Function) -> Function:
        try:
            definition = Definition(prototype, function, is_macro)
        except BadPrototype as error:
            raise bad(f"the prototype {prototype[:200]!r} is refused: {error}") from None
        # Overloads may share a function's name, so the module keeps a list.
        definition.namespace.setdefault("__statements__", []).append(definition)
        vars(function)["__statements__"] = [*vars(function).get("__statements__", []), definition]
        return function

    return define


def statement(prototype: str) -> Callable[[Function], Function]:
    """Define a statement. The function gets each `#name` by keyword, and calls `expand`."""
    return _definer(prototype, is_macro=False)


def macro(prototype: str) -> Callable[[Function], Function]:
    """Define an expression of the form `name( ... )`. The function expands to one expression."""
    return _definer(prototype, is_macro=True)


class Context(Protocol):
    """What the functions below need of the expansion that is under way."""

    scope: ScopeKind

    def emit(self, code: str) -> None: ...
    def fresh(self, hint: str) -> str: ...
    def own(self, name: str, namespace: dict[str, Any]) -> str: ...
    def rewrite(self, function: Rewrite, last: bool) -> None: ...


context: ContextVar[Context] = ContextVar("the expansion under way")


def _context(caller: str) -> Context:
    found = context.get(None)
    if found is None:
        raise RuntimeError(
            f"{caller}() works only while a statement is being expanded: write the statement in "
            "a .slxpy file, and do not call its definition as a function"
        )
    return found


def expand(code: str) -> None:
    """Add lines of code, which may hold statements, to what this use is replaced with.

    Code that begins with a line break is dedented, so that it can be a triple-quoted string.
    """
    if not isinstance(code, str):
        raise TypeError(f"expand() takes code as a string, not {code!r}")
    _context("expand").emit(code)


def fresh(hint: str = "temporary") -> str:
    """A new variable name that nothing else in the file has."""
    if not (isinstance(hint, str) and hint.isidentifier()):
        raise ValueError(f"fresh() takes a word to build the name on, not {hint!r}")
    return _context("fresh").fresh(hint)


def own(what: object) -> str:
    """Code for a global of the calling module, whatever the user has bound to its name.

    Give the function, class or module itself, or the name of any global or built-in.
    """
    namespace = sys._getframe(1).f_globals
    names = [what] if isinstance(what, str) else [n for n, v in namespace.items() if v is what]
    if not (names and names[0].isidentifier()):
        raise TypeError(f"own() takes a global of this module, or the name of one, not {what!r}")
    return _context("own").own(names[0], namespace)


def refuse(message: str, at: str | ast.AST | None = None) -> NoReturn:
    """Refuse this use. The caret stands at the argument `at`, or in a rewrite, at that node."""
    _context("refuse")
    raise Refusal(message, at)


def scope() -> ScopeKind:
    """Where this use stands: directly in a "module", a "class" or a "function"."""
    return _context("scope").scope


def rewrite(function: Rewrite, last: bool = False) -> None:
    """Have `function(tree, uses)` change the file's syntax tree once all of it is expanded.

    It is called once a file. `uses` holds, for each use that asked, the nodes that it became.
    One that copies code should ask to be `last`, or the others would miss the copies.
    """
    _context("rewrite").rewrite(function, last)

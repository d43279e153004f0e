"""Fits a run's parameters to the signature of the model's main function."""

from __future__ import annotations

import ast
import inspect
import math
import types
import typing
from collections.abc import Callable, Mapping
from enum import Enum
from pathlib import PurePath
from typing import Any

from slxpy.kernel.errors import UsageError
from slxpy.kernel.places import place_of_function
from slxpy.kernel.processes import name_of

_TRUTHS = {"true": True, "yes": True, "on": True, "1": True}
_TRUTHS |= {"false": False, "no": False, "off": False, "0": False}
_EMPTY = inspect.Parameter.empty
_WANTED = {int: "a whole number", float: "a number", bool: "true or false"}


class Setting(str):
    """A value as it was typed on the command line, for the model to give a type."""

    __slots__ = ()


def arguments_for(main: Callable[..., Any], params: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords to call `main` with. Raises `UsageError` for any that is wrong or missing."""
    try:
        return _arguments_for(main, params)
    except UsageError as error:
        error.place = place_of_function(main)
        raise


def _arguments_for(main: Callable[..., Any], params: Mapping[str, Any]) -> dict[str, Any]:
    parameters = inspect.signature(main).parameters.values()
    known = {p.name: p for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        for name in params:
            if name not in known:
                raise UsageError(_unknown(name_of(main), name, list(known)))
    for name, parameter in known.items():
        if parameter.default is _EMPTY and name not in params:
            raise UsageError(
                f"{name_of(main)} needs a value for {name}: give it with --set {name}=VALUE or "
                "params=, or give it a default"
            )
    return {
        name: _typed(name, str(value), _type_of(main, known.get(name)))
        if isinstance(value, Setting)
        else value
        for name, value in params.items()
    }


def typed_like(name: str, value: Any, example: object) -> Any:
    """`value`, or if it came from the command line, the same as the type of `example`."""
    if not isinstance(value, Setting):
        return value
    return _typed(name, str(value), int | float if type(example) is int else type(example))


def _unknown(function: str, name: str, known: list[str]) -> str:
    import difflib

    close = difflib.get_close_matches(str(name), known, 1)
    mend = f"did you mean {close[0]}?" if close else f"it takes {', '.join(known) or 'none'}"
    return f"{function} has no parameter {name}: {mend}"


def _type_of(main: Callable[..., Any], parameter: inspect.Parameter | None) -> Any:
    if parameter is None:
        return Any
    annotation = parameter.annotation
    if isinstance(annotation, str):
        try:
            annotation = typing.get_type_hints(main)[parameter.name]
        except (NameError, TypeError, KeyError):
            annotation = _EMPTY
    if annotation is not _EMPTY:
        return annotation
    if parameter.default is _EMPTY or parameter.default is None:
        return Any
    return int | float if type(parameter.default) is int else type(parameter.default)


def _typed(name: str, text: str, kind: Any) -> Any:
    try:
        return _convert(text, kind)
    except (ValueError, TypeError, LookupError, ArithmeticError):
        raise UsageError(f"{name} must be {_describe(kind)}, not {text!r}") from None


def _is_union(kind: Any) -> bool:
    return typing.get_origin(kind) in (typing.Union, types.UnionType)


def _choices(kind: Any) -> dict[str, Any]:
    if typing.get_origin(kind) is typing.Literal:
        return {str(choice): choice for choice in typing.get_args(kind)}
    if isinstance(kind, type) and issubclass(kind, Enum):
        return dict(kind.__members__)
    return {}


def _describe(kind: Any) -> str:
    if _is_union(kind):
        return " or ".join(map(_describe, typing.get_args(kind)))
    if _choices(kind):
        return f"one of {', '.join(_choices(kind))}"
    name = getattr(kind, "__name__", str(kind))
    return "None" if kind is types.NoneType else _WANTED.get(kind, f"a {name}, as Python writes it")


def _convert(text: str, kind: Any) -> Any:
    if _is_union(kind):
        # Text fits anything, so it is tried last.
        for option in sorted(typing.get_args(kind), key=lambda option: option is str):
            try:
                return _convert(text, option)
            except (ValueError, TypeError, LookupError, ArithmeticError):
                continue
        raise ValueError(text)
    if choices := _choices(kind):
        folded = {name.lower(): choice for name, choice in choices.items()}
        return choices[text] if text in choices else folded[text.lower()]
    base = typing.get_origin(kind) or kind
    if base is bool:
        return _TRUTHS[text.lower()]
    if base is types.NoneType:
        return {"none": None}[text.lower()]
    if base in (int, float):
        return _number(text, base)
    if base is str or (isinstance(base, type) and issubclass(base, PurePath)):
        return base(text)
    value = _literal(text)
    if base in (list, tuple, set, dict):
        if isinstance(value, str):
            raise ValueError(text)
        return base(value if isinstance(value, list | tuple | set | dict) else [value])
    if base is Any or not isinstance(base, type) or isinstance(value, base):
        return value
    return base(text)


def _number(text: str, kind: type) -> int | float:
    number = float(text)
    if math.isnan(number) or (kind is int and not number.is_integer()):
        raise ValueError(text)
    if kind is float:
        return number
    return int(text) if text.strip().lstrip("+-").isdigit() else int(number)


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError, MemoryError, RecursionError):
        return text

"""What a module needs, read from its signature: parameters, data, and state kept at the node."""

from __future__ import annotations

import inspect
import types
import typing
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, NewType, TypeVar

from slxpy.extension import BadType

from ._distributions import Distribution, as_number, distribution

Kind = NewType("Kind", str)
"""The type of a parameter that names the kind of item which its verb makes."""

REQUIRED: Any = inspect.Parameter.empty
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}
_WORDS = {
    Distribution: "a distribution",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    str: "a text",
    Kind: "a kind of item",
}
_State = TypeVar("_State", bound=type)


@dataclass(frozen=True)
class Datum:
    """For `Annotated`: what a value means, its limits, and whether its draws are whole."""

    meaning: str = ""
    least: float | None = None
    most: float | None = None
    whole: bool = False


@dataclass(frozen=True)
class Field:
    """One parameter or datum of a module."""

    name: str
    type: Any
    datum: Datum
    default: Any

    @property
    def description(self) -> str:
        meaning = " ".join(self.datum.meaning.split())
        return f"{meaning} ({_WORDS[self.type]})" if meaning else _WORDS[self.type]

    def datum_named_by(self, text: str) -> Field | None:
        """For a value after `P =`: the node's datum that it stands for, unless it is literal."""
        is_number = self.type in (int, float) and not text[0].isalpha()
        if is_number or self.type in (str, Kind):
            return None
        return replace(self, name=text.lower(), default=REQUIRED)

    def convert(self, value: Any, stream_name: str = "") -> Any:
        """The value as the module is to get it. Raises ValueError with the mend."""
        if self.type is Distribution:
            return distribution(value, stream_name, self.datum.whole)
        if self.type is bool:
            if str(value).lower() not in _TRUTHS:
                raise ValueError("write true or false")
            return _TRUTHS[str(value).lower()]
        if self.type in (str, Kind):
            if not isinstance(value, str):
                raise ValueError("write a text, in quotes")
            return str(value)
        number, least, most = as_number(value), self.datum.least, self.datum.most
        if self.type is int and not (number.is_integer() and abs(number) <= 2**53):
            raise ValueError("write a whole number, of at most 15 digits")
        if least is not None and number < least:
            raise ValueError(f"it must be {least:g} or more")
        if most is not None and number > most:
            raise ValueError(f"it must be at most {most:g}")
        return self.type(number)


class Needs:
    """A function's arguments after the first `skip`."""

    def __init__(self, function: Callable[..., Any], skip: int) -> None:
        self.parameters: list[Field] = []
        self.data: list[Field] = []
        self.states: dict[str, Any] = {}
        hints = typing.get_type_hints(function, include_extras=True)
        arguments = list(inspect.signature(function).parameters.values())
        if sum(each.kind <= each.POSITIONAL_OR_KEYWORD for each in arguments) < skip:
            first = "visit" if skip == 1 else "self, name"
            raise BadType(f"{function.__qualname__} must begin its arguments with ({first})")
        for argument in arguments[skip:]:
            hint, is_datum = hints.get(argument.name), argument.kind is argument.KEYWORD_ONLY
            if is_datum and hasattr(hint, "_needs"):
                self.states[argument.name] = hint
            else:
                field = _field(function.__qualname__, argument, hint)
                (self.data if is_datum else self.parameters).append(field)


def _field(owner: str, argument: inspect.Parameter, hint: Any) -> Field:
    datum = Datum()
    while typing.get_origin(hint) in (Annotated, typing.Union, types.UnionType):
        inner = [each for each in typing.get_args(hint) if each is not types.NoneType]
        if typing.get_origin(hint) is Annotated:
            note = inner[-1]
            datum = note if isinstance(note, Datum) else replace(datum, meaning=str(note))
        elif len(inner) > 1:
            break
        hint = inner[0]
    if hint not in _WORDS or argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
        raise BadType(
            f"annotate {argument.name} of {owner} as int, float, bool, str, Distribution or Kind; "
            "or put it after a *, and annotate it as a @node_state class"
        )
    return Field(argument.name, hint, datum, argument.default)


@typing.overload
def node_state(cls: _State, /) -> _State: ...
@typing.overload
def node_state(*, per_kind: bool) -> Callable[[_State], _State]: ...
def node_state(cls: Any = None, /, *, per_kind: bool = False) -> Any:
    """Mark a class of which a node keeps one, made at time 0 as `cls(name, **data)`.

    With `per_kind`, it keeps one for each kind of item.
    """

    def mark(cls: Any) -> Any:
        needs = Needs(cls.__init__, 2)
        if needs.parameters:
            raise BadType(f"write {cls.__name__}.__init__(self, name, *, ...), with the star")
        cls._needs, cls._per_kind = needs, per_kind
        return cls

    return mark if cls is None else mark(cls)

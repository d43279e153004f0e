"""Simple verbs: the decorator, and how an assembled program calls what it made."""

from __future__ import annotations

import inspect
import runpy
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from slxpy import SimulationError
from slxpy.extension import BadType, SourceRefused

from ._faults import folded
from ._fields import Kind, Needs
from ._running.items import Flow, Item, Visit


@dataclass(frozen=True)
class Slot:
    """A point at which a verb hands over. With a `role`, it needs a verb of that role."""

    meaning: str
    required: bool = False
    role: str | None = None


class Verb:
    """A function in the module library."""

    def __init__(
        self,
        function: Callable[..., object],
        slots: Mapping[int, Slot | str],
        source: bool,
        role: str | None,
    ) -> None:
        self.name = folded(getattr(function, "__name__", "?"))
        if not (inspect.isfunction(function) and self.name.isidentifier()):
            raise BadType("put @verb, or @verb(slots={1: ...}), on a function made with def")
        if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
            raise BadType(f"{self.name} must be a plain function: remove yield, async and await")
        if not (isinstance(slots, Mapping) and all(n in range(1, 100) for n in slots)):
            raise BadType(f'give the slots of {self.name} by number, as slots={{1: "its use"}}')
        self.function, self.is_source, self.role = function, source, role
        self.slots = {n: s if isinstance(s, Slot) else Slot(s) for n, s in slots.items()}
        self.needs = Needs(function, 1)
        self.__doc__ = function.__doc__

    def __repr__(self) -> str:
        return self.name

    def kind_for(self, parameters: Sequence[str], kind: str) -> str:
        """The kind of item that it works with, when an item of `kind` comes to it."""
        pairs = zip(self.needs.parameters, parameters, strict=False)
        return next((text for field, text in pairs if field.type is Kind), kind)

    def __call__(
        self, item: Item, *parameters: str, slots: Mapping[int, Flow] | None = None
    ) -> None:
        node = item._node
        try:
            kind, arguments, data = node.bindings[self, parameters, item.kind]
        except KeyError:
            raise SimulationError(
                f"{self.name} has no data at {node.name} for {item}: give a slot an item from "
                "visit.new(), and after editing a program, keep its `uses` in step"
            ) from None
        self.function(Visit(item, kind, slots or {}, self), *arguments, **data)


@typing.overload
def verb(function: Callable[..., object], /) -> Verb: ...
@typing.overload
def verb(
    *, slots: Mapping[int, Slot | str] = ..., source: bool = ..., role: str | None = ...
) -> Callable[[Callable[..., object]], Verb]: ...
def verb(
    function: Any = None,
    /,
    *,
    slots: Mapping[int, Slot | str] | None = None,
    source: bool = False,
    role: str | None = None,
) -> Any:
    """Make a function a verb. It gets a `Visit`, the values after `P =`, and as keywords, its data.

    A `source` stands first in its node and starts by itself. It sends items through its slots, or
    if it has none, through the node. A verb with a `role` stands only in a slot of that role.
    """

    def make(function: Callable[..., object]) -> Verb:
        return Verb(function, slots or {}, source, role)

    return make if function is None else make(function)


def read_verbs(path: Path) -> dict[str, Verb]:
    """Run a Python file, and return its verbs by name."""
    if not path.is_file():
        raise SourceRefused(f"{path}: there is no such library: check its name")
    found = runpy.run_path(str(path), run_name="library").values()
    return {each.name: each for each in found if isinstance(each, Verb)}

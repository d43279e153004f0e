"""Finds the data that each verb needs at each node, and makes the state that the nodes keep."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from slxpy.extension import BadValue

from .._faults import Faults, Place, quoted, suggestion
from .._fields import REQUIRED, Field, Needs
from .._verbs import Verb
from .data import Data, Entry, spelled
from .nodes import Node


class Use(NamedTuple):
    """A verb at a node: its line, its `P =` values, and the kind of item that comes to it."""

    verb: Verb
    line: int
    parameters: tuple[str, ...] = ()
    kind: str = ""


def data_of(use: Use) -> Iterator[tuple[str, Field]]:
    """Each datum that a use needs, and the kind of item that it is looked up for."""
    kind = use.verb.kind_for(use.parameters, use.kind)
    for field, text in zip(use.verb.needs.parameters, use.parameters, strict=False):
        if named := field.datum_named_by(text):
            yield kind, named
    yield from _data_within(use.verb.needs, kind)


def _data_within(needs: Needs, kind: str) -> Iterator[tuple[str, Field]]:
    yield from ((kind, field) for field in needs.data)
    for cls in needs.states.values():
        yield from _data_within(cls._needs, kind if cls._per_kind else "")


class Binder:
    """First `check` every use, and if nothing is at fault, `bind` each."""

    def __init__(self, description: str, data: Data, faults: Faults) -> None:
        self._description, self._data, self._faults = description, data, faults
        self._values: dict[tuple[str, str, str], Any] = {}  # by repr: a default may be a list
        self._states: dict[tuple[str, str, type], Any] = {}
        self._missed: set[tuple[str, str, str]] = set()

    def top(self, field: Field) -> Any:
        """A value that is for the whole run."""
        return self._converted(field, self._data.top(field.name), field.name)

    def check(self, node: str, use: Use) -> None:
        for kind, field in data_of(use):
            name = ".".join(part for part in (node, kind, field.name) if part)
            entry = self._data.at(node, kind, field.name)
            if entry is not None or field.default is not REQUIRED:
                self._values[node, kind, repr(field)] = self._converted(field, entry, name)
            elif (node, kind, field.name) not in self._missed:
                self._missed.add((node, kind, field.name))
                table = ".".join(part for part in ("nodes", node, kind) if part)
                mend = f"give it under [{table}] in {self._data.path}"
                if not self._data.exists:
                    mend += ", which `slxpy assemble` will draft"
                self._faults.add(
                    Place(self._description, use.line),
                    f"{use.verb} at {node} needs `{field.name}`, {field.description}: {mend}",
                )

    def _converted(self, field: Field, entry: Entry | None, name: str) -> Any:
        if entry is None:
            is_ready = field.default is None or callable(field.default)
            return field.default if is_ready else field.convert(field.default, name)
        try:
            return field.convert(entry.value, name)
        except ValueError as error:
            self._faults.add(entry.place, f"{field.name} cannot be {quoted(entry.value)}: {error}")
            return None

    def check_all_is_read(self) -> None:
        wanted = self._data.wanted
        for key, place in self._data.unread():
            if key in wanted:
                mend = "a node's or a kind's own value hides it, so set that, as NODE.name"
            else:
                mend = suggestion(spelled(key), map(spelled, wanted), "remove it")
                if key[0] not in ("NODES", "SHARED"):
                    mend = "a node's data go under [nodes.NAME], and those of all under [shared]"
                elif key[-1:] in wanted:
                    mend = "move it to the top of the file, above the first [table]"
            self._faults.add(place, f"no verb reads {spelled(key)}: {mend}")

    def bind(self, node: Node, use: Use) -> None:
        verb, name = use.verb, node.name
        kind, arguments = verb.kind_for(use.parameters, use.kind), []
        for field, text in zip(verb.needs.parameters, use.parameters, strict=False):
            named = field.datum_named_by(text)
            arguments.append(
                self._values[name, kind, repr(named)] if named else field.convert(text)
            )
        for field in verb.needs.parameters[len(arguments) :]:
            arguments.append(self._converted(field, None, f"{name}.{kind}.{field.name}"))
        keywords = self._keywords(name, kind, verb.needs, use.line)
        node.bindings[verb, use.parameters, use.kind] = kind, arguments, keywords

    def _keywords(self, node: str, kind: str, needs: Needs, line: int) -> dict[str, Any]:
        keywords = {field.name: self._values[node, kind, repr(field)] for field in needs.data}
        for argument, cls in needs.states.items():
            keywords[argument] = self._state(node, kind if cls._per_kind else "", cls, line)
        return keywords

    def _state(self, node: str, kind: str, cls: Any, line: int) -> Any:
        if (node, kind, cls) not in self._states:
            name = f"{node}.{kind}" if kind else node
            keywords = self._keywords(node, kind, cls._needs, line)
            try:
                self._states[node, kind, cls] = cls(name, **keywords)
            except BadValue as error:  # data that are each allowed, and do not go together
                self._faults.stop(Place(self._description, line), f"at {name}, {error}")
        return self._states[node, kind, cls]

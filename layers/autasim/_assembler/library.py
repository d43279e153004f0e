"""The module library: the verbs that come with slxpy, and those that the user names."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from slxpy.extension import SourceRefused, UsageError

from .. import communications, flow, maintenance, supply, transport
from .._faults import Faults, read_file
from .._verbs import Verb, read_verbs
from .syntax import Definition, parse

FAMILIES = (flow, supply, maintenance, transport, communications)
BUILT_IN = "the module library"
_NONSIMPLE = """
SPARES: ISSUE (1 = ORDER (1 = BASESTOCK $ 2 = **1 $ 3 = **2)) $
FREIGHT: HANDLE, SHIP $
"""

Extra = str | os.PathLike[str] | Verb


class Library:
    """Verbs by name. One of the user's replaces one of ours, but not another of theirs."""

    def __init__(self, extras: Iterable[Extra], faults: Faults) -> None:
        self._faults = faults
        self.verbs: dict[str, Verb | Definition] = {
            each.name: each
            for family in FAMILIES
            for each in vars(family).values()
            if isinstance(each, Verb)
        }
        self.verbs |= {each.name: each for each in parse(_NONSIMPLE, BUILT_IN, faults)}
        self.files: dict[Verb, Path] = {}
        self._origins: dict[str, str] = {}
        for extra in dict.fromkeys(extras):
            if isinstance(extra, Verb):
                self._add(extra, "the verbs given")
            elif isinstance(extra, str | os.PathLike):
                self._add_file(Path(extra))
            else:
                raise UsageError(f"a library is a file, or a function with @verb, not {extra!r}")

    def _add_file(self, path: Path) -> None:
        if path.suffix.lower() != ".py":
            for definition in parse(read_file(path), str(path), self._faults):
                if definition.is_node:
                    self._faults.add(
                        definition.place, "a library holds only verbs: move this node to the model"
                    )
                else:
                    self.define(definition)
            return
        verbs = read_verbs(path).values()
        if not verbs:
            raise SourceRefused(f"{path}:1: there is no verb here: put @verb on a function")
        for verb in verbs:
            if self.verbs.get(verb.name) is not verb:  # else the file only imports it
                self._add(verb, str(path))
                self.files[verb] = path

    def _add(self, verb: Verb, origin: str) -> None:
        if verb.name in self._origins:
            raise UsageError(
                f"{verb} is in both {self._origins[verb.name]} and {origin}: rename one"
            )
        self.verbs[verb.name], self._origins[verb.name] = verb, origin

    def define(self, definition: Definition) -> None:
        """Add a nonsimple verb."""
        name, place = definition.name, definition.place
        if name in self._origins:
            self._faults.add(place, f"{name} is defined at {self._origins[name]} too: rename one")
        self.verbs[name], self._origins[name] = definition, str(place)

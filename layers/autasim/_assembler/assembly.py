"""One description, assembled: its program, its modules and the template of its data."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from slxpy.extension import SourceRefused

from .._faults import Faults, Place, read_file
from .._fields import REQUIRED, Field
from .._running.binding import data_of
from .._running.data import FORMAT, UNFILLED
from .._running.simulating import UNTIL
from .._verbs import Verb
from .checking import check
from .expansion import Expander
from .library import Extra, Library
from .linkage import Linkage, literal
from .survey import Survey
from .syntax import Definition, parse

_PROGRAM = '''\
"""A model assembled from AUTASCRIP. Run it with `slxpy run`, or with Python."""

from pathlib import Path

from slxpy import run
{imports}

description = {description}
folder = Path(__file__).parent
{own_verbs}

{linkage}

def main(**settings):
    simulate(description, plans, folder / {data}, settings)


if __name__ == "__main__":
    print(run(main).report())
'''
_TEMPLATE = f"""\
# Replace each "{UNFILLED}". A line that begins with # shows a value that may be left out.
# A distribution is a number, a list to choose from, or a text such as "exponential(2.5)".
format = {FORMAT}
until = "{UNFILLED}"  # {UNTIL.description}
# keep = ["nodes"]  # the sections, entities or figures to report, if not all
"""


def data_beside(description: Path) -> Path:
    """The data file of the same name, in any letter case. It need not exist."""
    path = description.with_suffix(".toml")
    if not path.exists():
        alike = (each for each in path.parent.iterdir() if each.name.lower() == path.name.lower())
        path = min(alike, default=path)
    if not Path(os.path.realpath(path)).is_relative_to(path.parent.resolve()):
        raise SourceRefused(f"{path}: this links outside the model's folder: name it with --data")
    return path


class Assembly:
    """Raises `SourceRefused` with all that is wrong with the description."""

    def __init__(self, path: Path, extras: Iterable[Extra] = ()) -> None:
        self.path, faults = path, Faults()
        self._library = Library(extras, faults)
        nodes: dict[str, Definition] = {}
        for definition in parse(read_file(path), str(path), faults):
            if not definition.is_node:
                self._library.define(definition)
            elif (first := nodes.setdefault(definition.name, definition)) is not definition:
                faults.add(
                    definition.place,
                    f"node {first.name} is defined on line {first.place.line} too: rename one",
                )
        check(nodes, self._library, faults)
        faults.refuse_if_any()
        expander = Expander(nodes, self._library, faults)
        self._nodes, self._nonsimple = expander.nodes, list(expander.nonsimple)
        if not any(node.sources for node in self._nodes.values()):
            faults.stop(
                next((node.place for node in nodes.values()), Place(str(path), 1)),
                "nothing would ever happen: begin a node with a source, as in `START. DEMAND $`",
            )
        survey = Survey(self._nodes, faults)
        self._uses, self.warnings = survey.uses, survey.warnings
        self.linkage = Linkage(self._nodes, self._uses)
        self.verbs = sorted(self.linkage.verbs, key=lambda verb: verb.name)

    def modules(self) -> dict[str, list[str]]:
        """The names of the verbs that it needs, by where they come from."""
        modules: dict[str, list[str]] = {}
        for verb in self.verbs:
            origin = self._library.files.get(verb) or _family(verb)
            modules.setdefault(str(origin), []).append(verb.name)
        nonsimple = {"nonsimple": sorted(self._nonsimple)} if self._nonsimple else {}
        return dict(sorted(modules.items())) | nonsimple

    def program(self, folder: Path, data: Path) -> str:
        """The program, as it is to stand in `folder`."""

        def relative(path: Path) -> str:
            return literal(Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix())

        runtime = ["Plan", "Use", "simulate"]
        runtime += ["transfer"] * ("    transfer(" in self.linkage.text)
        imports, own_verbs, libraries = [], [], dict[Path, str]()
        for verb in self.verbs:
            if (file := self._library.files.get(verb)) is None:
                imports.append(f"{_family(verb)} import {verb.function.__name__} as {verb.name}")
                continue
            if file not in libraries:
                libraries[file] = f"library_{len(libraries) + 1}"
                own_verbs.append(f"{libraries[file]} = read_verbs(folder / {relative(file)})\n")
            own_verbs.append(f"{verb.name} = {libraries[file]}[{literal(verb.name)}]\n")
        runtime += ["read_verbs"] * bool(libraries)
        imports.append(f"runtime import {', '.join(sorted(runtime))}")
        return _PROGRAM.format(
            imports="\n".join(f"from slxpy.layers.autasim.{line}" for line in sorted(imports)),
            description=literal(self.path.name),
            own_verbs="".join(own_verbs),
            linkage=self.linkage.text,
            data=relative(data),
        )

    def template(self) -> str:
        """A data file with a line for each value that the model reads."""
        parts = [_TEMPLATE]
        for name, uses in self._uses.items():
            tables: dict[str, dict[str, tuple[Field, Verb]]] = {"": {}}
            for use in uses:
                for kind, field in data_of(use):
                    table = tables.setdefault(kind, {})
                    if field.name not in table or table[field.name][0].default is not REQUIRED:
                        table[field.name] = field, use.verb
            for kind, table in tables.items():
                if table:
                    heading = ".".join(_key(part) for part in ("nodes", name, kind) if part)
                    parts.append(f"[{heading}]\n{_lines(table)}")
        return "\n".join(parts)


def _family(verb: Verb) -> str:
    return verb.function.__module__.rpartition(".")[2]


def _key(name: str) -> str:
    return name if re.fullmatch(r"\w+", name, re.ASCII) else f'"{name}"'


def _lines(table: Mapping[str, tuple[Field, Verb]]) -> str:
    lines = []
    for name, (field, verb) in table.items():
        is_shown = isinstance(field.default, int | float | str)
        value = json.dumps(field.default if is_shown else UNFILLED)
        start = "" if field.default is REQUIRED else "# "
        lines.append(f"{start}{_key(name)} = {value}  # {verb}: {field.description}\n")
    return "".join(lines)

"""Writes the functions that link verbs together: one for each node, source and filled slot."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Mapping
from types import CodeType

from .._running.binding import Use
from .._verbs import Verb
from .expansion import Expanded, Simple, Steps


def literal(text: str) -> str:
    """A text as Python writes it, in double quotes where that needs no escapes."""
    return repr(text) if '"' in text or "'" in text else f'"{repr(text)[1:-1]}"'


class Linkage:
    """Lines of Python, each with the line of the description that it comes from."""

    def __init__(self, nodes: Mapping[str, Expanded], uses: Mapping[str, Iterable[Use]]) -> None:
        self._lines: list[tuple[str, int]] = []
        self._slotted = 0
        self.verbs: set[Verb] = set()
        sources = {}
        for name, node in nodes.items():
            sources[name] = [f"source_{name}_{n}" for n in range(1, len(node.sources) + 1)]
            for function, source in zip(sources[name], node.sources, strict=True):
                self._function(function, [source], source.place.line, f"A source of {name}")
            self._function(f"node_{name}", node.steps, node.place.line, f"Node {name}")
        table = ["plans = ["]
        for name in nodes:
            table += ["    Plan(", f"        {literal(name)},", f"        node_{name},"]
            if sources[name]:
                table.append(f"        sources=[{', '.join(sources[name])}],")
            table += ["        uses=[", *(f"            {_use(use)}," for use in uses[name])]
            table += ["        ],", "    ),"]
        self._lines += [(text, 1) for text in (*table, "]")]

    def _function(self, name: str, steps: Steps, line: int, summary: str) -> None:
        self._lines += [(f"def {name}(item):", line), (f'    """{summary}."""', line)]
        slots = []
        for step in steps:
            line = step.place.line
            if isinstance(step, Simple):
                self.verbs.add(step.verb)
                self._slotted += bool(step.slots)
                names = {
                    n: f"{step.verb.name.lower()}_{self._slotted}_slot_{n}" for n in step.slots
                }
                arguments = ["item", *map(literal, step.parameters)]
                if names:
                    arguments.append(f"slots={{{', '.join(f'{n}: {names[n]}' for n in names)}}}")
                slots += [(names[n], step, n) for n in names]
                call = f"{step.verb.name}({', '.join(arguments)})"
            else:
                call = f"transfer(item, {literal(step.node)})"
            self._lines.append((f"    {call}  # line {line}", line))
        self._lines += [("", line)] * 2
        for function, owner, number in slots:
            inner = owner.slots[number]
            summary = f"Slot {number} of {owner.verb} on line {owner.place.line}"
            self._function(function, inner, inner[0].place.line, summary)

    @property
    def text(self) -> str:
        return "".join(f"{text}\n" for text, _ in self._lines)

    def compiled_as(self, description: str) -> CodeType:
        """With the description's lines, which errors, the trace and the debugger then show."""
        tree = ast.parse(self.text)
        for part in ast.walk(tree):
            if isinstance(part, ast.stmt | ast.expr | ast.arg | ast.keyword):
                part.lineno = part.end_lineno = self._lines[part.lineno - 1][1]
                part.col_offset = part.end_col_offset = -1  # Python's columns would mislead
        return compile(tree, description, "exec", dont_inherit=True)


def _use(use: Use) -> str:
    parts = [use.verb.name, f"line={use.line}"]
    if use.parameters:
        values = ", ".join(map(literal, use.parameters))
        parts.append(f"parameters=({values}{',' * (len(use.parameters) == 1)})")
    if use.kind:
        parts.append(f"kind={literal(use.kind)}")
    return f"Use({', '.join(parts)})"

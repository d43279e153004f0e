"""Warns of a model that seeds a generator itself, which makes its replications alike."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from pathlib import Path

from slxpy.experiments.bundles import MODULES, files_of
from slxpy.kernel.errors import SourceRefused
from slxpy.runs.habits import own_seeds
from slxpy.runs.loaders import Source
from slxpy.runs.python_files import read_source


def seeds_in(model: Source) -> list[str]:
    """A warning for each fixed seed in a function, or in a model's file and its modules."""
    return [
        f"{file}:{before + line}: {doubt}"
        for file, before, text in _sources(model)
        for line, doubt in own_seeds(text)
    ]


def _sources(model: Source) -> Iterator[tuple[str, int, str]]:
    """Each text, with its file and the number of lines before it."""
    if callable(model):
        function = getattr(model, "func", model)
        try:
            lines, first = inspect.getsourcelines(function)
            yield inspect.getfile(function), first - 1, "".join(lines)
        except (OSError, TypeError):
            pass  # typed at a prompt, so there is no text
    elif Path(model).suffix.lower() in MODULES:
        for path in files_of(Path(model)):
            try:
                yield str(path), 0, read_source(path) if path.suffix.lower() in MODULES else ""
            except SourceRefused:
                continue  # it is only mentioned, or else importing it will say so

"""Runs a `.slxpy` file as a model."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from slxpy.runs.models import Model
from slxpy.runs.python_files import PythonFile, put_on_path, refuse_options
from slxpy.statements import cache


@contextlib.contextmanager
def beside(path: Path) -> Iterator[None]:
    """Let a file's `use` find its neighbours, as its imports will when it runs."""
    folder = str(path.resolve().parent)
    put_on_path(folder)
    try:
        yield
    finally:
        sys.path.remove(folder)


@contextlib.contextmanager
def as_module(path: Path) -> Iterator[str | None]:
    """As `beside`, for a file that may be in a package. Gives that package's name."""
    top = path.resolve()
    package: list[str] = []
    while top.parent.name and any(top.parent.glob("__init__.*py")):
        top = top.parent
        package.insert(0, top.name)
    with beside(path), beside(top):
        yield ".".join(package) or None


def load(path: Path, options: Mapping[str, Any]) -> Model:
    """The loader for `.slxpy` files."""
    refuse_options(path, options)
    with beside(path):
        return PythonFile(path, cache.load(str(path)).code)

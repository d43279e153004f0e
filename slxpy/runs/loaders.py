"""Finds the loader for a file, by the entry points in the group `slxpy.loaders`.

An entry point is named for its extension, without the dot. The one named `default` gets the rest.
"""

from __future__ import annotations

import errno
import functools
import os
import pkgutil
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from slxpy.kernel.errors import UsageError
from slxpy.runs import python_files
from slxpy.runs.models import FunctionModel, Model

GROUP = "slxpy.loaders"
_OURS = {"slxpy": "slxpy.statements.loader:load"}
FILE_OPTIONS = ("data", "library", "helpers", "allow", "listing")
"""The options that name further files of a model."""

Source = Callable[..., Any] | str | os.PathLike[str]


@functools.cache
def registered(group: str) -> dict[str, str]:
    """The entry points of a group, by name."""
    from importlib.metadata import entry_points

    points = {point.name.lower(): point.value for point in entry_points(group=group)}
    package = Path(__file__).parents[1]
    project = package.parent / "pyproject.toml"
    if (package / "layers.py").exists() and project.exists():  # a checkout, perhaps not installed
        import tomllib

        settings = tomllib.loads(project.read_text(encoding="utf-8"))["project"]
        points.update(settings.get("entry-points", {}).get(group, {}))
    return points


def existing_file(name: str | os.PathLike[str]) -> Path:
    """The path of a file, or an error that the command reports as bad usage."""
    path = Path(name)
    if not path.is_file():
        code = errno.EISDIR if path.is_dir() else errno.ENOENT
        raise OSError(code, os.strerror(code), str(path))
    return path


def load(source: Source, options: Mapping[str, Any]) -> Model:
    """The model for one run of a function or a file."""
    if not isinstance(source, str | os.PathLike):
        for name in options:
            raise UsageError(f"{name} is no option of run(): pass the model's values in params=")
        return FunctionModel(source)
    path = existing_file(source)
    extension = path.suffix.lower().removeprefix(".")
    if extension == "py":
        return python_files.load(path, options)
    # Ours is known without searching the entry points, which takes longer than loading it.
    loaders = _OURS if extension in _OURS else _OURS | registered(GROUP)
    loader = loaders.get(extension) or loaders.get("default")
    if loader is None:
        known = ", ".join(f".{extension}" for extension in ("py", *loaders))
        raise UsageError(f"{path}: no loader for this kind of file; there are loaders for {known}")
    model: Model = pkgutil.resolve_name(loader)(path, options)
    return model

"""Digests of a model's parts, to tell whether stored results still belong to it."""

from __future__ import annotations

import hashlib
import inspect
import os
import re
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from slxpy.experiments.bundles import MODULES, files_of
from slxpy.kernel.places import is_ours
from slxpy.runs.loaders import FILE_OPTIONS, Source

_LIBRARIES = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})
_ADDRESS = re.compile(r" at 0x[0-9a-f]+", re.IGNORECASE)
_DEEPEST = 12

DATA = "the data in "
"""Begins the name of a part that the model itself may write to."""


def is_local(module: object) -> bool:
    """Whether a module is the user's own, and not of an installed library."""
    fields = getattr(module, "__dict__", {})
    file = fields.get("__file__")
    if not isinstance(file, str):
        return fields.get("__name__") == "__main__"
    return not (file.startswith(_LIBRARIES) or "-packages" in file or is_ours(file))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


class _Survey:
    """Walks from a function to the user's code and values that it refers to."""

    def __init__(self) -> None:
        self.parts: dict[str, str] = {}
        self._seen: set[int] = set()

    def note(self, name: str, value: object) -> None:
        is_code = callable(value) or isinstance(value, ModuleType)
        is_constant = isinstance(value, int | float | str | bytes | None)
        part = name if is_code or is_constant else DATA + name
        self.parts[part] = _digest(self.describe(value) + self.parts.get(part, ""))

    def describe(self, value: Any, depth: int = 0) -> str:
        if depth > _DEEPEST:
            return "..."
        if isinstance(value, int | float | str | bytes | os.PathLike | None):
            return repr(value)
        if isinstance(value, FunctionType | type | ModuleType):
            self._visit(value)
            return str(value.__name__)
        if isinstance(value, CodeType):
            value = (value.co_code, value.co_names, value.co_varnames, value.co_consts)
        elif hasattr(value, "to_numpy") or hasattr(value, "tolist"):
            value = value.to_numpy().tolist() if hasattr(value, "to_numpy") else value.tolist()
        elif inspect.ismethod(value):
            value = (value.__func__, value.__self__)
        elif hasattr(value, "func") and hasattr(value, "keywords"):
            value = (value.func, value.args, value.keywords)
        if isinstance(value, Mapping):
            value = list(value.items())
        if isinstance(value, list | tuple | set | frozenset):
            items = [self.describe(item, depth + 1) for item in value]
            return str(items if isinstance(value, list | tuple) else sorted(items))
        if hasattr(value, "__dict__") and self._is_plain_data(value):
            return self.describe((type(value), vars(value)), depth + 3)
        return _ADDRESS.sub("", repr(value))

    def _is_plain_data(self, value: object) -> bool:
        module = type(value).__module__
        return is_local(sys.modules.get(module)) or module.partition(".")[0] == "slxpy"

    def _visit(self, value: Any) -> None:
        home = value if isinstance(value, ModuleType) else sys.modules.get(value.__module__)
        if id(value) in self._seen or (home is not None and not is_local(home)):
            return
        self._seen.add(id(value))
        if isinstance(value, FunctionType):
            self._visit_function(value)
            return
        for base in getattr(value, "__bases__", ()):
            self._visit(base)
        for name, member in list(vars(value).items()):
            if not name.startswith("_") or isinstance(member, FunctionType):
                inner = getattr(member, "__func__", None) or getattr(member, "fget", None)
                self.note(f"{value.__name__}.{name}", inner or getattr(member, "default", member))

    def _visit_function(self, function: FunctionType) -> None:
        code = function.__code__
        definition = self.describe((code, function.__defaults__, function.__kwdefaults__))
        name = f"the function {function.__name__}"
        self.parts[name] = _digest(definition + self.parts.get(name, ""))
        for variable, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            try:
                self.note(variable, cell.cell_contents)
            except ValueError:
                continue  # not assigned yet
        for variable in dict.fromkeys(_names_in(code)):
            if variable in function.__globals__:
                self.note(variable, function.__globals__[variable])


def _contents(value: object) -> object:
    is_file = isinstance(value, str | os.PathLike) and os.path.isfile(value)
    return Path(str(value)).read_bytes() if is_file else getattr(value, "function", value)


def fingerprint(model: Source, settings: Mapping[str, Any], besides: Path) -> dict[str, str]:
    """A digest of each setting and of each part of the model, by words that name it."""
    survey = _Survey()
    for name, value in settings.items():
        if name == "restore" and value is not None:
            value = Path(value).read_bytes()
        elif name in FILE_OPTIONS:
            value = [_contents(each) for each in (value if isinstance(value, list) else [value])]
        survey.parts[f"the setting {name}"] = _digest(survey.describe(value))
    if not isinstance(model, str | os.PathLike):
        survey.parts["the model"] = _digest(survey.describe(model))
        return survey.parts
    path = Path(model)
    for file in files_of(path, repr(settings.get("params"))):
        if file.resolve() != besides.resolve():
            name = "the model" if file == path else file.relative_to(path.parent).as_posix()
            with file.open("rb") as data:
                digest = hashlib.file_digest(data, "sha256").hexdigest()
            survey.parts[name if file == path or file.suffix in MODULES else DATA + name] = digest
    return survey.parts

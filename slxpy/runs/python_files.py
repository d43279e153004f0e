"""Models in Python files, which are executed afresh inside each run."""

from __future__ import annotations

import codecs
import importlib.util
import itertools
import linecache
import sys
from collections.abc import Mapping
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from slxpy.kernel.errors import SourceRefused, UsageError
from slxpy.kernel.verbs import scheduler_for
from slxpy.runs.habits import yielded_waits
from slxpy.runs.models import FunctionModel, Model

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_serials = itertools.count(1)


def read_source(path: Path) -> str:
    """A source file's text, as Python reads it, or as Windows editors save it."""
    data = path.read_bytes()
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    try:
        text = importlib.util.decode_source(data) if marked is None else data.decode(marked)
    except (SyntaxError, UnicodeError):
        text = data.decode("cp1252", errors="replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise SourceRefused(f"{path}:1: this is not a text file: save the model as UTF-8")
    # Messages then quote the text that ran, whatever its encoding.
    lines = [line + "\n" for line in text.split("\n")]
    linecache.cache[str(path)] = (len(data), None, lines, str(path))
    return text


def put_on_path(folder: str) -> None:
    """Let a model import its neighbours."""
    # Behind the standard library, so that a model called queue.py hides nothing.
    installed = [at for at, entry in enumerate(sys.path) if entry.endswith("-packages")]
    sys.path.insert(min(installed, default=len(sys.path)), folder)


class PythonFile(Model):
    """Executes a file's code as a new module, then calls its `main`."""

    def __init__(self, path: Path, code: CodeType) -> None:
        self._path = path
        self._code = code
        self._folder = str(path.resolve().parent)
        self._module = ModuleType(f"__model_{next(_serials)}__")
        self._module.__file__ = str(path)

    def main(self, params: Mapping[str, Any]) -> Any:
        file = str(self._path)
        for line, doubt in yielded_waits("".join(linecache.getlines(file))):
            scheduler_for("a model").warn(doubt, (file, line))
        put_on_path(self._folder)
        sys.modules[self._module.__name__] = self._module
        exec(self._code, vars(self._module))
        main = getattr(self._module, "main", None)
        if not callable(main):
            raise SourceRefused(f"{self._path}:1: there is no main function: add `def main():`")
        return FunctionModel(main).main(params)

    def close(self) -> None:
        if sys.modules.pop(self._module.__name__, None) and self._folder in sys.path:
            sys.path.remove(self._folder)


def refuse_options(path: Path, options: Mapping[str, Any]) -> None:
    """For a loader that takes no options."""
    for name in options:
        raise UsageError(f"{path}: {name} does not apply to this kind of file: leave it out")


def load(path: Path, options: Mapping[str, Any]) -> Model:
    """The loader for `.py` files."""
    refuse_options(path, options)
    return PythonFile(path, compile(read_source(path), str(path), "exec", dont_inherit=True))

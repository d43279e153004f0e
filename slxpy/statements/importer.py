"""Lets `import` find `.slxpy` files, wherever it would find `.py` files."""

from __future__ import annotations

import sys
from importlib import machinery
from pathlib import Path
from types import CodeType

from slxpy.runs.python_files import read_source

SUFFIX = ".slxpy"


class Loader(machinery.SourceFileLoader):
    """Expands a file, or takes its expansion from the cache."""

    stamps: dict[str, bytes | None] | None  # of the files behind the expansion, once that is done

    def get_code(self, fullname: str) -> CodeType:
        from slxpy.statements.cache import load

        package = fullname if self.is_package(fullname) else fullname.rpartition(".")[0]
        code, self.stamps, _ = load(self.path, package)
        return code

    def get_source(self, fullname: str) -> str:
        return read_source(Path(self.path))


_hook = machinery.FileFinder.path_hook(
    (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
    (machinery.SourceFileLoader, machinery.SOURCE_SUFFIXES),
    (Loader, [SUFFIX]),
    (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
)


def install() -> None:
    """Stand just before Python's own finder of files, which this one extends."""
    if _hook in sys.path_hooks:
        return
    names = [getattr(hook, "__name__", "") for hook in sys.path_hooks]
    sys.path_hooks.insert([*names, _hook.__name__].index(_hook.__name__), _hook)
    for path, finder in list(sys.path_importer_cache.items()):
        if type(finder) is machinery.FileFinder:
            del sys.path_importer_cache[path]

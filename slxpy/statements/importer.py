"""Lets `import` find `.slxpy` files, wherever it would find `.py` files."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from importlib import machinery
from types import CodeType

SUFFIX = ".slxpy"


class Loader(machinery.SourceFileLoader):
    """Expands a file, or takes its expansion from the cache."""

    def get_code(self, fullname: str) -> CodeType:
        from slxpy.statements.cache import load

        return load(self.path, fullname if self.is_package(fullname) else fullname.rpartition(".")[0])

    def get_source(self, fullname: str) -> str:
        from slxpy.statements.reading import decode

        return decode(self.get_data(self.path), self.path)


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


@contextlib.contextmanager
def beside(path: str) -> Iterator[str | None]:
    """Let a file's `use` find its neighbours, as when it runs. Gives the file's package, if any."""
    folder = root = os.path.dirname(os.path.abspath(path))
    package: list[str] = []
    while any(os.path.isfile(os.path.join(root, f"__init__{end}")) for end in (".py", SUFFIX)):
        root, name = os.path.split(root)
        package.insert(0, name)
        if not name:
            break
    sys.path[:0] = [folder, root]
    try:
        yield ".".join(package) or None
    finally:
        sys.path.remove(folder)
        sys.path.remove(root)

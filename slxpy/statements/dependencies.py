"""Finds the files that an expansion depends on: its definitions, their helpers, what they read."""

from __future__ import annotations

import contextlib
import functools
import os
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from types import CodeType, ModuleType
from typing import Any

from slxpy.statements.cache import Stamps, stamp

_OURS = os.path.dirname(os.path.dirname(__file__)) + os.sep
_INSTALLED = tuple(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib"))
_read: ContextVar[Stamps | None] = ContextVar("the files that were read", default=None)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in ("open", "os.listdir", "os.scandir") or (stamps := _read.get()) is None:
        return
    if isinstance(arguments[0], int) or sys._getframe(1).f_code.co_filename.startswith("<frozen i"):
        return  # modules are found another way
    path = os.fsdecode(
        arguments[0] or "."
    )  # if relative it stays so, and follows a change of folder
    if path not in stamps and not path.startswith(_INSTALLED) and "__pycache__" not in path:
        reset = _read.set(None)
        try:
            stamps[path] = stamp(path)
        finally:
            _read.reset(reset)


@functools.cache
def watch_reads() -> None:
    """Call before foreign code runs in an expansion. An audit hook is for good, so not sooner."""
    sys.addaudithook(_audit)


@contextlib.contextmanager
def recording() -> Iterator[Stamps]:
    """Collect the files that are read meanwhile. An enclosing recording gets them too."""
    stamps: Stamps = {}
    reset = _read.set(stamps)
    try:
        yield stamps
    finally:
        _read.reset(reset)
        note(stamps)


def note(stamps: Stamps) -> None:
    """Add to the recording under way, if there is one."""
    if (current := _read.get()) is not None:
        current.update(stamps | current)


def stamps_of(module: ModuleType) -> Stamps:
    """What a module was made from, as it was when first seen: editing does not reload it."""
    spec, path = module.__spec__, getattr(module, "__file__", None)
    if spec is None or path is None:
        return {}
    if "slxpy_stamps" not in vars(spec):
        vars(spec)["slxpy_stamps"] = {path: stamp(path)}
    stamps: Stamps = vars(spec)["slxpy_stamps"]
    return stamps


def reachable(namespaces: Iterable[dict[str, Any]]) -> Iterator[ModuleType]:
    """The modules whose objects these namespaces hold, and so on, short of installed ones."""
    seen, stack = set(), list(namespaces)
    while stack:
        for value in list(stack.pop().values()):
            name = value.__name__ if isinstance(value, ModuleType) else None
            name = name or getattr(value if callable(value) else type(value), "__module__", None)
            module = sys.modules.get(name) if isinstance(name, str) else None
            path = getattr(module, "__file__", None)
            if module is not None and path and module not in seen:
                seen.add(module)
                yield module
                if not path.startswith((*_INSTALLED, _OURS)):
                    stack.append(vars(module))


def expand_and_watch(
    source: str, path: str, package: str | None
) -> tuple[CodeType, dict[str, str | None], Stamps]:
    """The code, the origin of each module that it uses, and the files that it came from."""
    from slxpy.statements.translation import Translation

    with recording() as stamps:
        translation = Translation(source, path, package)
    used = translation.vocabulary.modules
    for module in reachable([used, translation.namespace.globals]):
        if not str(module.__file__).startswith(_OURS) or module in used.values():
            stamps.update(stamps_of(module))
    origins = {name: getattr(used[name].__spec__, "origin", None) for name in used}
    return translation.compile(), origins, stamps

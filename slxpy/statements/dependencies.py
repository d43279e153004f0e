"""Finds out what an expansion depends on, so that the cache never serves a stale one."""

from __future__ import annotations

import contextlib
import sys
import sysconfig
from collections.abc import Iterator
from types import FrameType, ModuleType
from typing import Any

from slxpy.kernel.places import is_ours
from slxpy.statements.cache import Stamps, stamp
from slxpy.statements.importer import Loader

_INSTALLED = tuple(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib"))
_LOOKS_OUTSIDE = {"open", "listdir", "scandir", "stat", "lstat", "access", "connect", "fork_exec"}


class Dependencies:
    """What the expansion of one file has drawn on."""

    def __init__(self) -> None:
        self.ran_users_code = False
        self.looked_outside = False  # at files or the like, which may change unseen

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        """Notice whether the user's code reads anything from outside meanwhile.

        An audit hook could tell which file, but cannot be removed, and would slow the model.
        """
        self.ran_users_code = True
        before = sys.getprofile()
        if before is not None and not isinstance(getattr(before, "__self__", 0), Dependencies):
            self.looked_outside = True  # a profiler is in the way, so we cannot tell
            yield
            return
        sys.setprofile(self._notice)
        try:
            yield
        finally:
            sys.setprofile(before)

    def _notice(self, frame: FrameType, event: str, function: Any) -> None:
        if event == "c_call" and function.__name__ in _LOOKS_OUTSIDE and _is_for_user(frame):
            self.looked_outside = True

    @contextlib.contextmanager
    def importing(self) -> Iterator[None]:
        """As `watching`, and remember it of the new modules, which are imported only once."""
        known = set(sys.modules)
        with self.watching():
            yield
        for name in sys.modules.keys() - known if self.looked_outside else ():
            if (spec := getattr(sys.modules[name], "__spec__", None)) is not None:
                vars(spec)["slxpy_stamps"] = None

    def stamps(self, used: list[ModuleType]) -> Stamps | None:
        """The files behind the expansion, or None if they are not all known."""
        modules = list(used)
        if self.ran_users_code:  # which may have taken a value from any module of the user's
            for module in list(sys.modules.values()):
                path = getattr(module, "__dict__", {}).get("__file__")
                if isinstance(path, str) and not (path.startswith(_INSTALLED) or is_ours(path)):
                    modules.append(module)
        if self.looked_outside:
            return None
        found: Stamps = {}
        for module in modules:
            if (stamps := _stamps_of(module)) is None:
                return None
            found |= stamps
        return found


def _is_for_user(frame: FrameType | None) -> bool:
    """False for what the import system reads, and what a library reads as it is imported."""
    while frame is not None:
        filename, name = frame.f_code.co_filename, frame.f_code.co_name
        if is_ours(filename):
            return frame.f_globals.get("__name__") == "slxpy.statements.uses"
        if filename.startswith("<frozen importlib"):
            return False
        if name == "<module>" or not filename.startswith(("<", *_INSTALLED)):
            return not filename.startswith(_INSTALLED)
        frame = frame.f_back
    return True


def _stamps_of(module: ModuleType) -> Stamps | None:
    """What a module was made from, as it was when first seen: editing does not reload it."""
    spec, path = vars(module).get("__spec__"), vars(module).get("__file__")
    if spec is None or path is None:
        return {}
    if isinstance(spec.loader, Loader) and not hasattr(spec.loader, "stamps"):
        return {}  # none of it has run yet
    if "slxpy_stamps" not in vars(spec):
        vars(spec)["slxpy_stamps"] = {path: stamp(path)}
    own = vars(spec)["slxpy_stamps"]
    behind = getattr(spec.loader, "stamps", {})  # of a module that was itself expanded
    return None if own is None or behind is None else {**own, **behind}

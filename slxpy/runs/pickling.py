"""Pickles that a later release can open: they carry a format, and name no private module."""

from __future__ import annotations

import io
import pickle
import pkgutil
import sys
import warnings
from collections.abc import Mapping
from typing import Any

PACKAGE = "slxpy"
"""The `__module__` of a class that users pickle, since that is what a pickle names."""


def check_format(state: Mapping[str, Any], latest: int, what: str) -> None:
    """Refuse what a later release pickled."""
    if state["format"] > latest:
        raise pickle.UnpicklingError(f"this {what} is from a later slxpy: upgrade to open it")


def pack_value(value: Any) -> dict[str, Any]:
    """A model's value, pickled apart so that the figures do not depend on it."""
    import cloudpickle  # a class from the model's file cannot be imported by name

    package = sys.modules[PACKAGE]

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, what: Any) -> Any:
            name = what.__name__ if isinstance(what, type) else ""
            if name in package.__all__ and getattr(package, name) is what:
                return pkgutil.resolve_name, (f"{PACKAGE}:{name}",)
            return super().reducer_override(what)

    try:
        Pickler(file := io.BytesIO()).dump(value)
    except Exception as error:
        error.add_note("main's value cannot be pickled: return numbers, lists and dicts")
        raise
    data = file.getvalue()
    # Another Python would take the bytecode of a model's class, and crash on it.
    python = sys.implementation.cache_tag if b"CodeType" in data else None
    return {"pickled_value": data, "needs_python": python}


def unpack_value(state: Mapping[str, Any], plain_value: Any) -> Any:
    """The value again; or if its classes are gone, the same as plain data, with a warning."""
    if state["needs_python"] not in (None, sys.implementation.cache_tag):
        reason = f"it holds code for {state['needs_python']}"
    else:
        try:
            return pickle.loads(state["pickled_value"])
        except Exception as error:
            reason = f"{type(error).__name__}: {error}"
    warnings.warn(
        f"a Result's value cannot be rebuilt ({reason}), so it comes back as JSON holds it",
        RuntimeWarning,
        stacklevel=3,
    )
    return plain_value

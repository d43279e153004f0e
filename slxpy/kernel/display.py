"""Lets entities and results show themselves in a notebook, without loading what that takes."""

from __future__ import annotations

import importlib
from typing import Any


def observing(module: str) -> Any:
    """A module of `slxpy.observe`, loaded at first need. Nothing else reaches upward."""
    return importlib.import_module(f"slxpy.observe.{module}")

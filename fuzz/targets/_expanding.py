"""Expands fuzzed text without executing any of it."""

from __future__ import annotations

import ast
import re
from typing import Any
from unittest import mock

from slxpy.statements.namespace import Namespace
from slxpy.statements.printing import show
from slxpy.statements.translation import Translation

FILE = "model.slxpy"
# Expansion would import what these name. Definitions and constants go through `execute`.
IMPORTING = re.compile(r"\buse\b|import")
_CRASHED = re.compile(r"(definition of|rewrite that) .* failed")


def check_expansion(text: str, known: dict[str, Any]) -> None:
    """It must give Python that parses, or a message with a line of the file."""
    if IMPORTING.search(text):
        return
    try:
        with mock.patch.object(Namespace, "execute", return_value=None):
            python = show(Translation(text, FILE, known=known))
    except SyntaxError as error:
        if error.filename != FILE or not error.lineno or _CRASHED.search(error.msg):
            raise
    else:
        ast.parse(python)

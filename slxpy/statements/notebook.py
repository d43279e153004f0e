"""The `%%slxpy` cell magic."""

from __future__ import annotations

import ast
import functools
from typing import Any


def add_magic(shell: Any) -> None:
    """Add the magic to an IPython shell."""

    @functools.wraps(_run_cell, assigned=["__doc__"])
    def slxpy(line: str, cell: str) -> Any:
        return _run_cell(shell, cell)

    shell.register_magic_function(slxpy, "cell", "slxpy")


def _run_cell(shell: Any, cell: str) -> Any:
    """Run a cell that may hold statements. Its definitions and `use` hold for later cells."""
    from slxpy.statements.translation import Translation

    source = f"# %%slxpy\n{cell}"  # so that line numbers are those on the screen
    filename = shell.compile.cache(source, shell.execution_count)
    translation = Translation(source, filename, known=shell.user_ns)
    body, shown = translation.tree.body, None
    last = body[-1] if body else None
    if (
        isinstance(last, ast.Expr)
        and (last.lineno, last.col_offset) not in translation.statements()
    ):
        shown = compile(ast.Expression(last.value), filename, "eval")
        body.pop()
    exec(translation.compile(), shell.user_ns)
    return shown and eval(shown, shell.user_ns)

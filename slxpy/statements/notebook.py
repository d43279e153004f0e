"""The `%%slxpy` cell magic."""

from __future__ import annotations

import ast
from typing import Any

from slxpy.statements.translation import Translation


def register(shell: Any) -> None:
    """Add the magic to an IPython shell."""

    def slxpy(line: str, cell: str) -> Any:
        """Run a cell that may hold statements. Its definitions and `use` hold for later cells."""
        # The magic's own line is put back, so that line numbers are those on the screen.
        source = f"# %%slxpy\n{cell}"
        filename = shell.compile.cache(source, shell.execution_count)
        translation = Translation(source, filename, known=shell.user_ns)
        body = translation.tree.body
        shown = None
        if body and isinstance(last := body[-1], ast.Expr):
            rows = {translation.source.locate(s.span[0])[0] for s in translation.expander.expanded if not s.definition.is_macro}
            if last.lineno not in rows:
                shown = compile(ast.Expression(last.value), filename, "eval")
                body.pop()
        exec(translation.compile(), shell.user_ns)
        return shown and eval(shown, shell.user_ns)

    shell.register_magic_function(slxpy, "cell")

"""`slxpy expand`: a `.slxpy` file as plain Python."""

from __future__ import annotations

import argparse
import contextlib
import io
import sys
from typing import Any

from slxpy.runs.loaders import existing_file
from slxpy.runs.python_files import read_source


def add_command(commands: Any) -> None:
    """Add `expand` to the parser's commands."""
    summary = "print the Python that a .slxpy file expands to"
    parser = commands.add_parser("expand", help=summary, description=summary, allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", help="a .slxpy file; its model is not run")
    parser.set_defaults(command=_expand)


def _expand(options: argparse.Namespace) -> int:
    from slxpy.statements.loader import as_module
    from slxpy.statements.printing import show
    from slxpy.statements.translation import Translation
    from slxpy.statements.trees import collector_paused

    path = existing_file(options.file)
    # What a definition prints must not end up in the program.
    with as_module(path) as package, contextlib.redirect_stdout(sys.stderr), collector_paused():
        python = show(Translation(read_source(path), str(path), package))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # as Python will read it, whatever the locale
    sys.stdout.write(python)
    return 0

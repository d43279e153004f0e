"""`slxpy debug`: one model, at the debugger's prompt."""

from __future__ import annotations

import argparse
from typing import Any

from slxpy.cli.failures import FAILED
from slxpy.cli.settings import add_model_arguments, run_settings


def add_command(commands: Any) -> None:
    """Add `debug` to the parser's commands."""
    summary = "step through a model, and ask why its pucks wait"
    parser = commands.add_parser("debug", help=summary, description=summary, allow_abbrev=False)
    add_model_arguments(parser)
    parser.set_defaults(command=_debug)


def _debug(options: argparse.Namespace) -> int:
    from slxpy.observe import Debugger

    with Debugger(options.file, **run_settings(options)) as debugger:
        debugger.interact()
        return 0 if debugger.failure is None else FAILED

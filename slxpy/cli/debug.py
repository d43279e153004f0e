"""`slxpy debug`: one model, at the debugger's prompt."""

from __future__ import annotations

import argparse
from typing import Any

from slxpy.cli.experiment_settings import settings_and_grid
from slxpy.cli.failures import FAILED
from slxpy.cli.run import USAGE
from slxpy.cli.settings import add_model_arguments
from slxpy.kernel.errors import UsageError


def add_command(commands: Any) -> None:
    """Add `debug` to the parser's commands."""
    summary = "step through a model, and ask why its pucks wait"
    parser = commands.add_parser(
        "debug", help=summary, description=summary, usage=USAGE, allow_abbrev=False
    )
    add_model_arguments(parser)
    parser.add_argument(
        "--restore", metavar="FILE", help="follow the run that this checkpoint is of"
    )
    parser.set_defaults(command=_debug)


def _debug(options: argparse.Namespace) -> int:
    from slxpy.observe import Debugger

    settings, grid = settings_and_grid(options)
    for name in grid:
        raise UsageError(f"the debugger follows one run: give {name} one value")
    with Debugger(options.file, restore=options.restore, **settings) as debugger:
        debugger.interact()
        return 0 if debugger.failure is None else FAILED

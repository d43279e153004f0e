"""Reads the command line, and turns each kind of failure into a message and an exit status."""

from __future__ import annotations

import argparse
import io
import os
import pkgutil
import sys
from collections.abc import Sequence

import slxpy
from slxpy.cli import debug, expand, run
from slxpy.cli.failures import INTERRUPTED, explain
from slxpy.runs.loaders import registered

GROUP = "slxpy.commands"


def _parser(first: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="slxpy", description=slxpy.__doc__)
    speed = "compiled" if slxpy.compiled else "not compiled"
    parser.add_argument(
        "--version", action="version", version=f"slxpy {slxpy.__version__} ({speed})"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    run.add_command(commands)
    debug.add_command(commands)
    expand.add_command(commands)
    if first not in commands.choices:  # our own commands do not pay for the search
        for name, add_command in sorted(registered(GROUP).items()):
            if name not in commands.choices:
                pkgutil.resolve_name(add_command)(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Carry out a command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # a name must not cost the report
    words = sys.argv[1:] if arguments is None else arguments
    options = _parser(words[0] if words else None).parse_args(words)
    try:
        status: int = options.command(options)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        return explain(error, getattr(options, "file", "slxpy"))
    return status

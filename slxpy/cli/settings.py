"""The arguments that say which model to run and how."""

from __future__ import annotations

import argparse
import math
from typing import Any

from slxpy.runs.parameters import Setting


def whole_number(text: str) -> int:
    """For argparse: 0 or more."""
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"must be a whole number, 0 or more, not {text!r}")
    return int(text)


def time(text: str) -> float:
    """For argparse: a simulated time."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise argparse.ArgumentTypeError(f"must be a time, 0 or more, not {text!r}")
    return number


def _warmup(text: str) -> float | str:
    return "auto" if text.lower() in ("auto", "mser") else time(text)


def _assignment(text: str) -> tuple[str, Setting]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"write NAME=VALUE without spaces, not {text!r}")
    return name.strip(), Setting(value)


def add_model_arguments(parser: argparse.ArgumentParser, needs_file: bool = True) -> None:
    """Add the file, and the options that shape its run."""
    parser.add_argument("file", metavar="FILE", help="the model").required = needs_file
    parser.add_argument("--seed", type=whole_number, metavar="N", help="seed of every stream")
    parser.add_argument(
        "--set",
        type=_assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the model; may be repeated; NAME=A,B runs a scenario for each",
    )
    parser.add_argument("--until", type=time, metavar="T", help="end the run at this time")
    parser.add_argument(
        "--warmup",
        type=_warmup,
        default=0,
        metavar="T",
        help="reset the statistics at this time; or auto",
    )
    parser.add_argument(
        "--replication",
        type=whole_number,
        metavar="N",
        help="use the random numbers of this replication (the first is 0)",
    )
    parser.add_argument("--antithetic", action="store_true", help="mirror every random number")
    gpss = parser.add_argument_group("for GPSS files")
    gpss.add_argument("--dialect", metavar="NAME", help="world, h, v or gpds, if not as detected")
    gpss.add_argument("--start", type=whole_number, metavar="N", help="the count for START")
    gpss.add_argument("--helpers", metavar="FILE", help="Python functions for HELP blocks to call")
    gpss.add_argument(
        "--listing", metavar="FILE", help="write the full report there, and print only chosen parts"
    )
    gpss.add_argument(
        "--allow", action="append", metavar="FOLDER", help="let the model use files there too"
    )
    for name, what in (("transactions", "live at once"), ("steps", "within one instant")):
        gpss.add_argument(
            f"--max-{name}", type=whole_number, metavar="N", help=f"the limit on {name} {what}"
        )
    autasim = parser.add_argument_group("for AUTASCRIP files")
    autasim.add_argument("--data", metavar="FILE", help="the data, if not NAME.toml")
    autasim.add_argument(
        "--library", action="append", metavar="FILE", help="more verbs: .py or .aut"
    )


def run_settings(options: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `run` for those options."""
    names = ["seed", "until", "warmup", "replication", "antithetic"]
    names += ["dialect", "start", "helpers", "allow", "listing", "max_transactions", "max_steps"]
    names += ["data", "library"]
    given = {name: getattr(options, name) for name in names}
    return {"params": dict(options.set), **{k: v for k, v in given.items() if v is not None}}

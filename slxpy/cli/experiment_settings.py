"""The arguments of `slxpy run` for stopping, restarting and replicating."""

from __future__ import annotations

import argparse
import re
from typing import Any

from slxpy.cli.settings import run_settings, time, whole_number
from slxpy.experiments.stopping import SteadyState
from slxpy.kernel.errors import UsageError
from slxpy.runs.parameters import Setting

Grid = dict[str, list[Setting]]

_FOR_ANY_RUN = ("max_events", "max_seconds", "save", "save_at", "restore")
_FOR_EXPERIMENTS = ("replications", "batches", "precision", "out", "csv", "dask")
_THOUSANDS = re.compile(r"(?=.*,0)-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")  # 1,000 and not 1,500


def _positive(text: str) -> int:
    if whole_number(text) == 0:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def _level(text: str) -> float:
    level = time(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if not 0 < level < 1:
        raise argparse.ArgumentTypeError(f"write it as 0.95 or 95%, not {text!r}")
    return level


def _steady(text: str) -> SteadyState:
    try:
        metric, low, high, span = text.rsplit(",", 3)
        return SteadyState(metric, float(low), float(high), float(span))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"write METRIC,LOW,HIGH,SPAN with LOW below HIGH, not {text!r}"
        ) from None


def _goal(text: str) -> tuple[str, str]:
    metric, equals, width = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write METRIC=0.5 or METRIC=5%, not {text!r}")
    return metric, width


def add_experiment_arguments(parser: argparse.ArgumentParser) -> None:
    """Add them, in groups."""
    group = parser.add_argument_group("experiments")
    add = group.add_argument
    add("--replications", type=_positive, metavar="N", help="run N times, and give intervals")
    add("--batches", type=_positive, metavar="N", help="or cut one long run into N batches")
    add(
        "--precision",
        type=_goal,
        action="append",
        metavar="METRIC=WIDTH",
        help="replicate until this half-width, such as 0.5 or 5%%",
    )
    add("--level", type=_level, default=0.95, help="confidence level (0.95)")
    add("--workers", type=_positive, metavar="W", help="processes to use (one for each core)")
    add("--dask", metavar="ADDRESS", help="use the Dask cluster with this scheduler")
    add("--out", metavar="FILE", help="store each replication here, and carry on from it")
    add("--csv", metavar="FILE", help="write a row for each run")
    group = parser.add_argument_group("stopping and restarting")
    add, rule = group.add_argument, group.add_mutually_exclusive_group().add_argument
    rule("--stop", metavar="CONDITION", help="end when this holds: 'queues.line.content > 50'")
    rule(
        "--steady",
        dest="stop",
        type=_steady,
        metavar="METRIC,LOW,HIGH,SPAN",
        help="end once the metric has stayed between the limits for the span",
    )
    add("--max-events", type=_positive, metavar="N", help="fail after this many events")
    add("--max-seconds", type=time, metavar="S", help="fail after this much wall time")
    add("--save", metavar="FILE", help="write a checkpoint here")
    add("--save-at", type=time, metavar="T", help="at this time (that of --until)")
    add("--restore", metavar="FILE", help="go on from this checkpoint")


def split_values(text: str) -> list[str]:
    """Split at each comma that is not within brackets or after a backslash."""
    values, depth = [""], 0
    for char in text:
        depth += (char in "([{") - (char in ")]}")
        if char != "," or depth > 0:
            values[-1] += char
        elif values[-1].endswith("\\"):
            values[-1] = values[-1][:-1] + char
        else:
            values.append("")
    return values if len(values) == 1 else [value.strip() for value in values]


def course_settings(options: argparse.Namespace) -> tuple[dict[str, Any], Grid]:
    """The keywords of `run`, and apart from them the parameters that have several values."""
    settings, grid = settings_and_grid(options)
    return settings | {name: getattr(options, name) for name in ("stop", *_FOR_ANY_RUN)}, grid


def settings_and_grid(options: argparse.Namespace) -> tuple[dict[str, Any], Grid]:
    """The same, from only the arguments that say which model to run."""
    settings = run_settings(options)
    names = [name for name, _ in options.set]
    for name in names:
        if names.count(name) > 1:
            raise UsageError(f"{name} is set twice: for scenarios, write --set {name}=A,B")
    values = {k: list(map(Setting, split_values(v))) for k, v in settings["params"].items()}
    for name, text in options.set:
        if _THOUSANDS.fullmatch(text):
            raise UsageError(
                f"{name}={text} would run a scenario for each part between commas: for one number, "
                f"write {text.replace(',', '')}"
            )
    settings["params"] = {name: found[0] for name, found in values.items() if len(found) == 1}
    return settings, {name: found for name, found in values.items() if len(found) > 1}


def is_experiment(options: argparse.Namespace, grid: Grid) -> bool:
    """Whether more than one run's report was asked for."""
    return bool(grid) or any(getattr(options, name) is not None for name in _FOR_EXPERIMENTS)

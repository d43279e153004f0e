"""`slxpy run`: one model, and its report."""

from __future__ import annotations

import argparse
import contextlib
import json
import sys
from typing import Any

from slxpy.cli.attendance import progress_bar, stop_on_interrupt
from slxpy.cli.experiment_settings import add_experiment_arguments, course_settings, is_experiment
from slxpy.cli.failures import FAILED, INTERRUPTED, explain
from slxpy.cli.observing import add_observing_arguments, linger, observers_for
from slxpy.cli.outputs import check_outputs
from slxpy.cli.settings import add_model_arguments
from slxpy.experiments.single import start
from slxpy.kernel.places import place_of_traceback
from slxpy.runs.results import Result
from slxpy.runs.running import Run

USAGE = "%(prog)s FILE [options]"  # all of them would bury an error message


def add_command(commands: Any) -> None:
    """Add `run` to the parser's commands."""
    summary = "run a model and print its report"
    parser = commands.add_parser(
        "run", help=summary, description=summary, usage=USAGE, allow_abbrev=False
    )
    add_model_arguments(parser, needs_file=False)  # since a bare --trace may have taken it
    parser.add_argument(
        "--json", action="store_true", help="print the result as JSON, and only that"
    )
    add_experiment_arguments(parser)
    add_observing_arguments(parser)
    parser.set_defaults(command=_run, refuse=parser.error)


def _run(options: argparse.Namespace) -> int:
    if options.file is None:
        if options.trace in (None, "-"):
            options.refuse("the following arguments are required: FILE")
        options.file, options.trace = options.trace, "-"
    settings, grid = course_settings(options)
    check_outputs(options)
    if is_experiment(options, grid):
        from slxpy.cli.experiments import run_experiment

        return run_experiment(options, settings, grid)
    status, result = 0, None
    observers = observers_for(options)
    with contextlib.redirect_stdout(sys.stderr if options.json else sys.stdout):
        try:
            with start(options.file, settings | {"observers": observers}) as running:
                running.keep_quiet()
                if options.warmup == "auto":
                    print(f"warm-up: {running.warmup:g}, by MSER-5", file=sys.stderr)
                status = _attend(running, options.file)
                if status in (0, INTERRUPTED) or (
                    status == FAILED and running.model.reports_failure
                ):
                    result = running.result()
        except Exception as error:  # from loading, from a report, or from closing
            status = explain(error, options.file)
    if result is not None and not (options.json and status == FAILED):
        _print(result, options.json, status == INTERRUPTED)
    linger(observers, status in (0, FAILED))
    return status


def _attend(running: Run, file: str) -> int:
    scheduler = running.scheduler

    def status() -> tuple[str, float | None]:
        share = scheduler.now / running.until if running.until else running.model.progress()
        words = f"clock {scheduler.now:,.1f}  moves {scheduler.moves:,}"
        return f"{words}  {running.model.remaining()}".rstrip(), share

    where = file
    try:
        with stop_on_interrupt(scheduler.stop), progress_bar(status):
            if running.proceed():
                return 0
    except KeyboardInterrupt as interrupt:
        if place := place_of_traceback(interrupt.__traceback__):
            where = f"{place[0]}:{place[1]}"
    except Exception as error:
        return explain(error, file)
    print(
        f"\n{where}: interrupted at clock {scheduler.now:.10g}; the figures so far:",
        file=sys.stderr,
    )
    return INTERRUPTED


def _print(result: Result, as_json: bool, interrupted: bool) -> None:
    if as_json:
        document = result.to_dict() | ({"interrupted": True} if interrupted else {})
        print(json.dumps(document, indent=2, allow_nan=False))
    else:
        print(result.report())
    sys.stdout.flush()
    for warning in result.warnings:
        print(f"warning: {warning}", file=sys.stderr)

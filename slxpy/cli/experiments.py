"""`slxpy run` with replications, scenarios or batches."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import json
import os
import sys
from collections.abc import Iterator
from typing import Any

from slxpy.cli.attendance import progress_bar, stop_on_interrupt
from slxpy.cli.experiment_settings import Grid
from slxpy.cli.failures import FAILED, INTERRUPTED
from slxpy.cli.observing import check_for_experiment
from slxpy.experiments.batches import check_batches, in_batches, summarize
from slxpy.experiments.calls import describe_failures
from slxpy.experiments.conduct import Experiment, scenarios_of
from slxpy.experiments.replications import Comparison, Replications
from slxpy.experiments.single import start
from slxpy.kernel.errors import UsageError
from slxpy.runs.results import Result

MOST_FOR_A_PRECISION = 10_000
SECONDS_TO_CONNECT = 10


def run_experiment(options: argparse.Namespace, settings: dict[str, Any], grid: Grid) -> int:
    """Carry it out and print it. Returns the exit status."""
    check_for_experiment(options)
    with contextlib.redirect_stdout(sys.stderr if options.json else sys.stdout):
        conduct = _replications if options.batches is None else _batches
        scenarios, is_whole = conduct(options, settings, grid)
    whole = Comparison(scenarios) if grid else scenarios[0]
    if not is_whole:
        mend = "; the same command carries on" if options.out else ""
        print(f"\n{options.file}: interrupted{mend}; the figures so far:", file=sys.stderr)
    if options.json:
        document = whole.to_dict(options.level) | ({} if is_whole else {"interrupted": True})
        print(json.dumps(document, indent=2, allow_nan=False))
    elif any(scenario.results for scenario in scenarios):
        print(whole.report(options.level))
    sys.stdout.flush()
    for warning in whole._warnings() if options.json else ():  # the text has them at its foot
        print(f"warning: {warning}", file=sys.stderr)
    if options.csv is not None and is_whole:
        whole.to_csv(options.csv)
    if options.html is not None and any(scenario.results for scenario in scenarios):
        from slxpy.observe.page.experiment import write_page

        write_page(whole, options.html, options.level, os.path.basename(options.file), is_whole)
    if failures := describe_failures(scenarios):
        print(f"{options.file}: {failures}", file=sys.stderr)
    return INTERRUPTED if not is_whole else FAILED if failures else 0


def _replications(
    options: argparse.Namespace, settings: dict[str, Any], grid: Grid
) -> tuple[list[Replications], bool]:
    count = options.replications or (
        MOST_FOR_A_PRECISION if options.precision else 2 if options.antithetic else 1
    )
    with _executor(options.dask) as executor:
        experiment = Experiment(
            options.file,
            count,
            scenarios_of(grid),
            workers=1 if count == 1 and not grid else options.workers,
            executor=executor,
            precision=_goals(options.precision or []),
            level=options.level,
            out=options.out,
            **settings,
        )
        experiment.job = dataclasses.replace(experiment.job, prints_to_stderr=options.json)

        def status() -> tuple[str, float | None]:
            if options.precision:
                return f"{experiment.done:,} runs", None
            done, total = experiment.done, experiment.total
            return f"{done:,} of {total:,} runs", done / total

        try:
            with progress_bar(status):
                experiment.carry_out()
        except KeyboardInterrupt:
            return experiment.so_far(), False
    return experiment.so_far(), True


def _goals(given: list[tuple[str, str]]) -> dict[str, str]:
    goals = dict(given)
    for metric, width in given:
        if goals[metric] != width:
            raise UsageError(f"{metric} has two precisions: give one")
    return goals


def _batches(
    options: argparse.Namespace, settings: dict[str, Any], grid: Grid
) -> tuple[list[Replications], bool]:
    if grid or options.replications or options.precision or options.out or options.dask:
        raise UsageError("--batches is for one run: leave out the scenarios and replications")
    count = check_batches(options.batches, settings)
    results: list[Result] = []
    with start(options.file, settings) as course:
        course.keep_quiet()
        with (
            stop_on_interrupt(course.scheduler.stop),
            progress_bar(lambda: (f"{len(results)} of {count} batches", len(results) / count)),
        ):
            is_whole = in_batches(course, count, results.append)
        return [summarize(course, results)], is_whole


@contextlib.contextmanager
def _executor(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise UsageError('--dask needs Dask: pip install "dask[distributed]"') from None
    try:
        client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"no Dask scheduler at {address} ({error}): check the address") from None
    with client:
        if not client.nthreads():
            print(f"waiting for a worker to join {address}", file=sys.stderr)
        yield client

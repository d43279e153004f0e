"""The functions that run experiments."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from slxpy.experiments.batches import check_batches, in_batches, summarize
from slxpy.experiments.conduct import Experiment, scenarios_of
from slxpy.experiments.files import PathName
from slxpy.experiments.journals import Contents, journal_path
from slxpy.experiments.replications import Comparison, Replications
from slxpy.experiments.single import start
from slxpy.kernel.errors import SimulationError, UsageError
from slxpy.runs.loaders import Source
from slxpy.runs.results import Result

FAILURES_IN_FULL, FAILURES_LISTED = 1, 20


class ReplicationFailed(SimulationError):
    """Some replications failed. `experiment` has their `failures`, and the others' results."""

    experiment: Replications | Comparison


def describe_failures(scenarios: Sequence[Replications]) -> str:
    """Each failure and the command that repeats it, or nothing if there was none."""
    failures = [failure for scenario in scenarios for failure in scenario.failures]
    runs = len(failures) + sum(len(scenario.results) for scenario in scenarios)
    lines = [f"{len(failures)} of {runs} runs failed"] if failures else []
    for at, failure in enumerate(failures[:FAILURES_LISTED]):
        message = failure.message if at < FAILURES_IN_FULL else _gist(failure.message)
        lines.append(f"replication {failure.replication}: {message}")
        lines.append(f"  repeat it alone with: {failure.command}")
    if len(failures) > FAILURES_LISTED:
        lines.append(f"and {len(failures) - FAILURES_LISTED} more, listed in `failures`")
    return "\n".join(lines)


def _gist(message: str) -> str:
    lines = message.splitlines()
    return next((line for line in lines if not line.startswith((" ", "Traceback"))), message)


def _finish(scenarios: list[Replications], whole: Replications | Comparison) -> None:
    if message := describe_failures(scenarios):
        error = ReplicationFailed(message)
        error.experiment = whole
        raise error
    for warning in dict.fromkeys(text for scenario in scenarios for text in scenario.warnings):
        warnings.warn(warning, RuntimeWarning, stacklevel=3)


def replicate(
    model: Source,
    replications: int,
    *,
    seed: int | None = None,
    params: Mapping[str, Any] | None = None,
    until: float | None = None,
    warmup: float | Literal["auto"] = 0,
    workers: int | None = None,
    executor: Any = None,
    **options: Any,
) -> Replications:
    """Run a model `replications` times on independent random numbers, as `run` would.

    It uses `workers` processes, by default one for each core, or else `executor`. Raises
    `ReplicationFailed` once all have ended, if any failed. Beyond those of `run`, the options are:

    - `precision={metric: width}`, at `level`: stop as soon as each interval is that narrow.
    - `antithetic=True`: run them in mirrored pairs.
    - `out`: a file that stores each result as it comes, and from which a repeat carries on.
    """
    settings = {"seed": seed, "params": params, "until": until, "warmup": warmup, **options}
    experiment = Experiment(
        model, replications, [{}], workers=workers, executor=executor, **settings
    )
    experiment.carry_out()
    scenarios = experiment.so_far()
    _finish(scenarios, scenarios[0])
    return scenarios[0]


def compare(
    model: Source, replications: int, grid: Mapping[str, Iterable[Any]], **settings: Any
) -> Comparison:
    """Replicate every combination of the parameters in `grid`, on the same random numbers.

    It takes the keywords of `replicate`.
    """
    experiment = Experiment(model, replications, scenarios_of(grid), **settings)
    experiment.carry_out()
    comparison = Comparison(experiment.so_far())
    _finish(comparison.scenarios, comparison)
    return comparison


def batch_means(model: Source, batches: int, *, until: float, **settings: Any) -> Replications:
    """Cut one run, from its warm-up to `until`, into batches that stand for replications.

    It takes the keywords of `run`. Warns if the batches are too short to be independent.
    """
    settings["until"] = until
    count = check_batches(batches, settings)
    results: list[Result] = []
    with start(model, settings) as course:
        course.keep_quiet()
        in_batches(course, count, results.append)
        summary = summarize(course, results)
    _finish([summary], summary)
    return summary


def read_results(path: PathName) -> Replications | Comparison:
    """Open what `out=` stored, without the model. Each `value` comes back as JSON holds it."""
    stored = Contents(journal_path(path))
    if not stored.header:
        raise UsageError(f"{path} holds no results yet: run the experiment again")
    scenarios = [
        Replications(
            {number: result for (number, of), result in stored.results.items() if of == at},
            params=params,
            unit="antithetic pairs" if stored.header["antithetic"] else "replications",
            warmup=stored.header["warmup"],
            doubts=_gaps([number for number, of in stored.results if of == at]),
        )
        for at, params in enumerate(stored.header["scenarios"])
    ]
    return Comparison(scenarios) if scenarios[0].params else scenarios[0]


def _gaps(numbers: list[int]) -> list[str]:
    missing = max(numbers, default=-1) + 1 - len(numbers)
    return [f"{missing} replications are missing, having failed or been cut off"] if missing else []

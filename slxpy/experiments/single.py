"""`run`: one model, once."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

from slxpy.experiments.courses import Course
from slxpy.experiments.warmup import choose_warmup
from slxpy.runs.loaders import Source
from slxpy.runs.results import Result


def start(model: Source, settings: Mapping[str, Any]) -> Course:
    """A run that is ready to proceed, after a pilot if its warm-up is "auto"."""
    if not (isinstance(settings.get("warmup"), str) and settings["warmup"] == "auto"):
        return Course(model, **settings)
    warmup, doubts = choose_warmup(model, settings)
    course = Course(model, **{**settings, "warmup": warmup})
    for doubt in doubts:
        course.scheduler.warn(doubt)
    return course


def run(
    model: Source,
    *,
    seed: int | None = None,
    params: Mapping[str, Any] | None = None,
    until: float | None = None,
    warmup: float | Literal["auto"] = 0,
    **options: Any,
) -> Result:
    """Run a function or a file as the main puck, with `params` as its keywords.

    The run ends when main returns, or at the time `until`. Statistics are reset at `warmup`.
    Raises `Deadlock` if main can never go on. The further options are:

    - `replication`, `antithetic`: which random numbers to use.
    - `stop`, `max_events`, `max_seconds`: a rule for ending early, and budgets.
    - `save`, `save_at`, `restore`: checkpoints.
    - `observers`: from `slxpy.observe`.
    - Any that the file's loader takes.
    """
    settings = {"seed": seed, "params": params, "until": until, "warmup": warmup, **options}
    with start(model, settings) as running:
        running.proceed()
        return running.result()

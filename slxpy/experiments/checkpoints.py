"""A run at one moment, as a JSON file. Opening one runs no code.

A model that can save its own state does. Any other is restored by running it again to that moment,
and the evidence in the file shows whether it has come to the same place.
"""

from __future__ import annotations

import contextlib
import hashlib
import inspect
import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from slxpy.experiments.files import MISFITS, PathName, check_writable, is_of_kind, write_atomically
from slxpy.kernel.errors import SimulationError, SourceRefused, UsageError
from slxpy.kernel.inspection import live_pucks
from slxpy.kernel.places import place_of_traceback
from slxpy.runs.figures import flatten, plain, standard_figures
from slxpy.runs.parameters import Setting
from slxpy.runs.running import Run, as_time
from slxpy.runs.simulation import as_seed
from slxpy.streams.sources import Source

KIND, FORMAT = "slxpy checkpoint", 1


@dataclass
class Stage:
    """The settings that hold from a time: the start of the run, or a branch."""

    time: float
    seed: int | None
    replication: int
    antithetic: bool
    warmup: float
    params: dict[str, Any]

    def __post_init__(self) -> None:
        self.seed = None if self.seed is None else as_seed(self.seed)
        self.antithetic = bool(self.antithetic)


@dataclass
class Checkpoint:
    """What the file holds."""

    time: float
    until: float | None
    options: dict[str, Any]
    stages: list[Stage]
    evidence: dict[str, Any]
    state: Any = None
    unsaved: list[str] = field(default_factory=list)  # parameters that JSON cannot hold


def _digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def evidence_of(running: Run) -> dict[str, Any]:
    """What two runs must share to count as being at the same place."""
    scheduler = running.scheduler
    pucks = sorted((puck.name, puck.state, puck._due_time()) for puck in live_pucks(scheduler))
    evidence = {"the clock": scheduler.now, "the digest of the pucks": _digest(pucks)}
    for (kind, name), source in scheduler.named.items():
        if isinstance(source, Source):
            evidence[f"the numbers drawn from {kind}.{name}"] = source.drawn
    return evidence | dict(flatten("", plain(standard_figures(scheduler))))


def verify(running: Run, checkpoint: Checkpoint, path: PathName) -> None:
    """Refuse a run that has not come to where the saved one was."""
    found = evidence_of(running)
    differences = [
        f"{what} is {found.get(what, 'missing')}, and was {saved}"
        for what, saved in checkpoint.evidence.items()
        if found.get(what) != saved
    ]
    if differences:
        raise SimulationError(
            f"at time {checkpoint.time:.10g} this run is not the one saved in {path} "
            f"({differences[0]}): use the model as it was, and take all its chance from streams"
        )


@contextlib.contextmanager
def blaming_the_state(path: PathName | None) -> Iterator[None]:
    """A model takes its saved state on trust, so one that was edited fails within its layer."""
    try:
        yield
    except MISFITS as error:
        is_models = isinstance(error, SimulationError) or place_of_traceback(error.__traceback__)
        if path is None or is_models:
            raise
        raise SourceRefused(
            f"{path}: the run cannot go on from this state ({type(error).__name__}: {error}): "
            "save it again"
        ) from error


def _is_exact_in_json(value: object) -> bool:
    try:
        return repr(json.loads(json.dumps(value))) == repr(value)
    except (TypeError, ValueError):
        return False


def unsavable(params: Mapping[str, Any]) -> list[str]:
    """The names of the parameters whose values a checkpoint cannot hold."""
    return [name for name, value in params.items() if not _is_exact_in_json(value)]


def check_target(path: PathName) -> None:
    """Refuse to save over a file that is something else."""
    target = check_writable(path)
    if target.is_file():
        with target.open("rb") as file:
            start = file.read(100)
        if start and not is_of_kind(start, KIND):
            raise UsageError(
                f"{target} is not a checkpoint, and would be lost: choose another name"
            )


def write(checkpoint: Checkpoint, path: PathName) -> None:
    """Store it, atomically."""
    body = {**vars(checkpoint), "stages": [asdict(stage) for stage in checkpoint.stages]}
    body["options"] = plain(checkpoint.options)
    for stage in body["stages"]:
        params = stage["params"]
        stage["params"] = {k: v for k, v in params.items() if k not in unsavable(params)}
        stage["typed"] = [name for name, value in params.items() if isinstance(value, Setting)]
    body = json.loads(json.dumps(body))  # so that the digest is of what will be read
    document = {"kind": KIND, "format": FORMAT, "digest": _digest(body), "run": body}
    write_atomically(path, json.dumps(document).encode())


def read(path: PathName) -> Checkpoint:
    """Open a checkpoint, or raise `UsageError` saying why not."""
    try:
        document = json.loads(Path(path).read_bytes())
        if document["kind"] != KIND:
            raise ValueError
        if document["format"] > FORMAT:
            raise UsageError(f"{path} was saved by a later slxpy: upgrade to open it")
        if document["digest"] != _digest(document["run"]):
            raise UsageError(f"{path} has been changed since it was saved: save it again")
        checkpoint = Checkpoint(**document["run"])
        checkpoint.stages = [_stage(**stage) for stage in document["run"]["stages"]]
        _check(checkpoint)
    except UsageError:
        raise
    except MISFITS:
        raise UsageError(
            f"{path} is not a whole checkpoint: give a file that --save wrote"
        ) from None
    return checkpoint


def _stage(typed: list[str], params: dict[str, Any], **rest: Any) -> Stage:
    return Stage(params={k: Setting(v) if k in typed else v for k, v in params.items()}, **rest)


def _check(checkpoint: Checkpoint) -> None:
    """Raise one of `MISFITS` for anything that `write` would not have written."""
    stages = checkpoint.stages
    times = [*(stage.time for stage in stages), checkpoint.time]
    ends = [] if checkpoint.until is None else [checkpoint.until]
    for time in (*times, *ends, *(stage.warmup for stage in stages)):
        as_time(time, "a time")
    if not (
        stages[0].time == 0
        and times + ends == sorted(times + ends)
        and all(type(s.replication) is int and 0 <= s.replication <= 2**53 for s in stages)
        and checkpoint.options.keys().isdisjoint(inspect.signature(Run.__init__).parameters)
        and checkpoint.evidence["the clock"] <= checkpoint.time
        and all(isinstance(name, str) for name in checkpoint.unsaved)
    ):
        raise ValueError

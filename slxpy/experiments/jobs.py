"""One experiment's replications as work: how each is run, sent to a worker, or repeated."""

from __future__ import annotations

import contextlib
import copy
import dataclasses
import os
import pickle
import shlex
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cloudpickle

from slxpy.experiments.bundles import Bundle
from slxpy.experiments.courses import Course
from slxpy.experiments.fingerprints import is_local
from slxpy.experiments.journals import Key
from slxpy.experiments.stopping import SteadyState
from slxpy.kernel.errors import BadType
from slxpy.kernel.processes import name_of
from slxpy.runs.explanations import REFUSED, describe
from slxpy.runs.loaders import Source
from slxpy.runs.parameters import Setting
from slxpy.runs.results import Result


@dataclass(frozen=True)
class Failure:
    """A replication that gave no result."""

    replication: int
    message: str
    command: str
    """Repeats it alone."""


@dataclass(frozen=True)
class Refusal:
    """An error that every replication would meet, such as a misspelt parameter."""

    error: BaseException


Outcome = Result | Failure | Refusal


@dataclass(frozen=True)
class Job:
    """A model, its settings, and each scenario's own parameters."""

    model: Source
    settings: Mapping[str, Any]
    scenarios: Sequence[Mapping[str, Any]]
    antithetic: bool = False
    prints_to_stderr: bool = False
    bundle: Bundle | None = None

    def settings_of(self, key: Key) -> dict[str, Any]:
        """The keywords of `run` for one replication."""
        number, scenario = key
        return {
            **self.settings,
            "params": {**(self.settings.get("params") or {}), **self.scenarios[scenario]},
            "replication": number // 2 if self.antithetic else number,
            "antithetic": self.antithetic and number % 2 == 1,
        }

    def run(self, key: Key, unpacked: Path | None = None) -> Outcome:
        """Run one replication here."""
        settings = self.settings_of(key)
        settings["params"] = {name: _own_copy(value) for name, value in settings["params"].items()}
        try:
            with Course(unpacked or self.model, **settings) as course:
                course.keep_quiet()
                course.proceed()
                result = course.result()
        except (Exception, SystemExit) as error:
            message, status = describe(error, self.name)
            if unpacked is not None:
                message = message.replace(str(unpacked), self.name)
            return Refusal(error) if status == REFUSED else self.failure(key, message)
        if unpacked is not None:
            result.warnings = [text.replace(str(unpacked), self.name) for text in result.warnings]
        return result

    @property
    def name(self) -> str:
        """The model's path, or its function's name."""
        model = self.model
        return os.fspath(model) if isinstance(model, str | os.PathLike) else name_of(model)

    def failure(self, key: Key, message: str) -> Failure:
        """The failure of one replication, with the command that repeats it."""
        settings = self.settings_of(key)
        given = {
            name: value
            for name, value in settings.items()
            if value not in (None, False, {}) or (value is not None and name in _ZERO_COUNTS)
        }
        words = None if callable(self.model) else _as_words(given)
        if words is not None:
            return Failure(key[0], message, shlex.join(["slxpy", "run", self.name, *words]))
        keywords = [f"{k}={name_of(v) if callable(v) else repr(v)}" for k, v in given.items()]
        model = self.name if callable(self.model) else repr(self.name)
        return Failure(key[0], message, f"run({', '.join([model, *keywords])})")

    def pack(self, with_files: bool) -> bytes:
        """The job as bytes, for a worker that cannot import the user's modules."""
        job = self
        if with_files and not callable(self.model):
            mentions = repr((self.settings.get("params"), self.scenarios))
            job = dataclasses.replace(self, bundle=Bundle.of(Path(self.model), mentions))
        try:
            with _users_modules_by_value():
                return bytes(cloudpickle.dumps(job))
        except Exception:
            try:
                return bytes(cloudpickle.dumps(job))
            except Exception as error:
                raise BadType(
                    f"{self.name} cannot be sent to a worker ({error}): make such objects inside "
                    "the model, or pass workers=1"
                ) from error


_ZERO_COUNTS = ("seed", "replication", "until", "start")


def _own_copy(value: Any) -> Any:
    """So that what one replication does to a list is not there for the next."""
    try:
        return copy.deepcopy(value)
    except Exception:
        return value


def _as_words(settings: Mapping[str, Any]) -> list[str] | None:
    """The command line for these settings, or None if it cannot say them."""
    words = []
    for name, value in settings.items():
        if name == "params":
            if not all(isinstance(item, int | float | str) for item in value.values()):
                return None
            for key, item in value.items():
                text = str(item)
                is_whole = isinstance(item, Setting) and text[:1] in "[({"
                words += [
                    "--set",
                    f"{key}={text if is_whole else text.replace(',', chr(92) + ',')}",
                ]
        elif isinstance(value, SteadyState) and isinstance(value.metric, str):
            words += ["--steady", ",".join(map(str, dataclasses.astuple(value)))]
        elif isinstance(value, int | float | str | os.PathLike):
            flag = "--" + name.replace("_", "-")
            words += [flag] if value is True else [flag, str(value)]
        else:
            return None
    return words


@contextlib.contextmanager
def _users_modules_by_value() -> Iterator[None]:
    already = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in list(sys.modules.items())
        if name not in already and is_local(module) and getattr(module, "__name__", "") == name
    ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def perform(parcel: bytes, keys: Sequence[Key]) -> tuple[list[bytes], float]:
    """In a worker: run some replications. Returns their outcomes, and the seconds they took."""
    job: Job = pickle.loads(parcel)
    unpacked = None if job.bundle is None else job.bundle.unpack()
    outcomes, began = [], time.perf_counter()
    with contextlib.ExitStack() as stack:
        if job.prints_to_stderr:
            stack.enter_context(contextlib.redirect_stdout(sys.stderr))
        for key in keys:
            outcome = job.run(key, unpacked)
            try:
                outcomes.append(pickle.dumps(outcome))
            except Exception as error:
                message = f"its result cannot leave the worker ({error}): return plain data"
                outcomes.append(pickle.dumps(job.failure(key, message)))
    sys.stdout.flush()
    return outcomes, time.perf_counter() - began

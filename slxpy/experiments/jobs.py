"""One experiment's replications as work: how each is run, and sent to a worker."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import pickle
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import cloudpickle

from slxpy.experiments.bundles import Bundle
from slxpy.experiments.courses import Course, with_own_params
from slxpy.experiments.fingerprints import is_local
from slxpy.experiments.journals import Key
from slxpy.experiments.repeats import command_for
from slxpy.kernel.errors import BadType
from slxpy.kernel.processes import name_of
from slxpy.runs.explanations import REFUSED, describe
from slxpy.runs.loaders import FILE_OPTIONS, Source
from slxpy.runs.results import Result

_SENT = ("restore", *FILE_OPTIONS)  # the settings whose files go to a worker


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

    def run(self, key: Key, moved: Mapping[str, str] | None = None) -> Outcome:
        """Run one replication here. `moved` says where a bundle's files have been put."""
        moved, settings = moved or {}, with_own_params(self.settings_of(key))
        settings |= {name: _move(settings[name], moved) for name in _SENT if name in settings}
        try:
            with Course(_move(self.model, moved), **settings) as course:
                course.keep_quiet()
                course.proceed()
                result = course.result()
        except (Exception, SystemExit) as error:
            message, status = describe(error, self.name)
            return Refusal(error) if status == REFUSED else self.failure(key, _home(message, moved))
        result.warnings = [_home(text, moved) for text in result.warnings]
        return result

    @property
    def name(self) -> str:
        """The model's path, or its function's name."""
        model = self.model
        return os.fspath(model) if isinstance(model, str | os.PathLike) else name_of(model)

    def failure(self, key: Key, message: str) -> Failure:
        """The failure of one replication, with the command that repeats it."""
        return Failure(key[0], message, command_for(self.model, self.settings_of(key)))

    def pack(self, with_files: bool) -> bytes:
        """The job as bytes, for a worker that cannot import the user's modules."""
        job = self
        named = [self.model, *map(self.settings.get, _SENT)] if with_files else []
        if files := [path for value in named for path in _paths_in(value) if os.path.isfile(path)]:
            mentions = repr((self.settings.get("params"), self.scenarios))
            job = dataclasses.replace(self, bundle=Bundle.of(files, mentions))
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


def _paths_in(value: Any) -> list[str]:
    items = value if isinstance(value, list | tuple) else [value]
    return [os.fspath(item) for item in items if isinstance(item, str | os.PathLike)]


def _move(value: Any, moved: Mapping[str, str]) -> Any:
    if isinstance(value, list | tuple):
        return [_move(item, moved) for item in value]
    return moved.get(os.fspath(value), value) if isinstance(value, str | os.PathLike) else value


def _home(message: str, moved: Mapping[str, str]) -> str:
    """A worker's message, with the files named as the user names them."""
    for given, unpacked in moved.items():
        message = message.replace(unpacked, given)
    return message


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
    moved = None if job.bundle is None else job.bundle.unpack()
    outcomes, began = [], time.perf_counter()
    with contextlib.ExitStack() as stack:
        if job.prints_to_stderr:
            stack.enter_context(contextlib.redirect_stdout(sys.stderr))
        for key in keys:
            outcome = job.run(key, moved)
            try:
                outcomes.append(pickle.dumps(outcome))
            except Exception as error:
                message = f"its result cannot leave the worker ({error}): return plain data"
                outcomes.append(pickle.dumps(job.failure(key, message)))
    sys.stdout.flush()
    return outcomes, time.perf_counter() - began

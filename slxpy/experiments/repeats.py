"""Spells out the command, or the call, that repeats one run alone."""

from __future__ import annotations

import dataclasses
import os
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from slxpy.experiments.stopping import SteadyState
from slxpy.kernel.processes import name_of
from slxpy.runs.loaders import Source
from slxpy.runs.parameters import Setting

_ZERO_COUNTS = ("seed", "replication", "until", "start")


class _NoWords(Exception):
    """The command line cannot say this setting."""


def command_for(model: Source, settings: Mapping[str, Any]) -> str:
    """A `slxpy run` command if one can say all the settings, and else a call of `run`."""
    given = {
        name: value
        for name, value in settings.items()
        if value not in (None, False, {}) or (value is not None and name in _ZERO_COUNTS)
    }
    if callable(model):
        return _call(name_of(model), given)
    try:
        words = [word for name, value in given.items() for word in _words(name, value)]
    except _NoWords:
        return _call(repr(os.fspath(model)), given)
    return shlex.join(["slxpy", "run", os.fspath(model), *words])


def _call(model: str, settings: Mapping[str, Any]) -> str:
    keywords = [f"{k}={name_of(v) if callable(v) else repr(v)}" for k, v in settings.items()]
    return f"run({', '.join([model, *keywords])})"


def _words(name: str, value: Any) -> Iterator[str]:
    flag = "--" + name.replace("_", "-")
    if name == "params":
        for key, item in value.items():
            yield from ("--set", f"{key}={_one_value(item)}")
    elif isinstance(value, SteadyState) and isinstance(value.metric, str):
        yield from ("--steady", ",".join(map(str, dataclasses.astuple(value))))
    elif isinstance(value, list):
        for item in value:
            yield from _words(name, item)
    elif isinstance(value, int | float | str | os.PathLike):
        yield from (flag,) if value is True else (flag, str(value))
    else:
        raise _NoWords


def _one_value(value: Any) -> str:
    """So written that its commas do not ask for scenarios."""
    if not isinstance(value, int | float | str):
        raise _NoWords
    text = str(value)
    is_bracketed = isinstance(value, Setting) and text[:1] in "[({"
    return text if is_bracketed else text.replace(",", "\\,")

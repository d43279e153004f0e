"""Refuses, before the run, an output that could not be written or that would cost another file."""

from __future__ import annotations

import argparse
from os.path import realpath
from pathlib import Path

from slxpy.experiments.files import check_writable
from slxpy.kernel.errors import UsageError
from slxpy.runs.loaders import FILE_OPTIONS

_OUTPUTS = ("html", "trace", "csv")
_FILES = ("file", "layout", "out", "save", "restore", *_OUTPUTS, *FILE_OPTIONS)
_SOURCES = (".py", ".slxpy", ".ipynb", ".gps", ".gpss", ".aut", ".toml")


def check_outputs(options: argparse.Namespace) -> None:
    """Of the page, the trace and the rows. Checkpoints and stored results know their own kind."""
    for output in _OUTPUTS:
        path = getattr(options, output)
        if path is None or (output, path) == ("trace", "-"):
            continue
        for name in _FILES:
            given = getattr(options, name, None) or []
            others = given if isinstance(given, list) else [given]
            if name != output and realpath(path) in map(realpath, others):
                what = "the model itself" if name == "file" else f"the file of --{name}"
                raise UsageError(f"{path} is {what}: give --{output} another name")
        if Path(path).suffix.lower() in _SOURCES and Path(path).is_file():
            raise UsageError(
                f"{path} is a source file, and would be lost: give --{output} another name"
            )
        check_writable(path)

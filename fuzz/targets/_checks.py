"""What the targets share: the samples, and what counts as a proper refusal."""

from __future__ import annotations

import contextlib
import json
import re
from collections.abc import Iterator
from pathlib import Path

from slxpy import Result, SimulationError
from slxpy.runs.explanations import describe

ROOT = Path(__file__).parents[2]
EXAMPLES, STORED = ROOT / "examples", ROOT / "tests" / "stored"


@contextlib.contextmanager
def refusal_in(*files: str) -> Iterator[None]:
    """Let pass a message that begins with one of these files, as the command would print it."""
    try:
        yield
    except SimulationError as error:
        messages = str(error), describe(error, "")[0]
        if not any(re.split("[: ]", message)[0] in files for message in messages):
            raise AssertionError(f"this message has no place: {error}") from error


def show(result: Result) -> None:
    """A result must be fit to print, in both forms."""
    result.report().encode()
    json.dumps(result.to_dict(), allow_nan=False)

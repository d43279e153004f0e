"""Prints what went wrong, and gives the exit status."""

from __future__ import annotations

import sys

from slxpy.kernel.places import place_of_traceback
from slxpy.runs.explanations import FAILED, REFUSED, describe

__all__ = ["FAILED", "INTERRUPTED", "REFUSED", "explain"]

INTERRUPTED = 130


def explain(error: BaseException, file: str) -> int:
    """Print the message for `error` on standard error, and return the exit status."""
    if isinstance(error, BrokenPipeError) and place_of_traceback(error.__traceback__) is None:
        raise error  # the reader of a trace has seen enough, which is no failure
    message, status = describe(error, file)
    sys.stdout.flush()
    print(message, file=sys.stderr)
    return status

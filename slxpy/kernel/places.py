"""Tells the model's stack frames from ours, so that messages point at the user's line."""

import functools
import os
from types import FrameType, TracebackType

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_OURS = (
    _PACKAGE + os.sep,
    os.path.join(os.path.dirname(_PACKAGE), "layers", ""),  # in a checkout
    "slxpy/",  # compiled modules name their sources relatively
    "slxpy\\",
    "<frozen ",  # the import machinery
)

Place = tuple[str, int]


def is_ours(filename: str) -> bool:
    """Whether a code object's file is part of slxpy."""
    return filename.startswith(_OURS)


def place_of_frame(frame: FrameType | None) -> Place | None:
    """The innermost line of the model on a stack."""
    while frame is not None:
        if not is_ours(frame.f_code.co_filename):
            return frame.f_code.co_filename, frame.f_lineno
        frame = frame.f_back
    return None


def place_of_traceback(traceback: TracebackType | None) -> Place | None:
    """The innermost line of the model in a traceback."""
    place = None
    while traceback is not None:
        filename = traceback.tb_frame.f_code.co_filename
        if not is_ours(filename):
            place = filename, traceback.tb_lineno
        traceback = traceback.tb_next
    return place


def place_of_function(function: object) -> Place | None:
    """The line that defines a function."""
    while isinstance(function, functools.partial):
        function = function.func
    code = getattr(function, "__code__", None)
    if code is None or is_ours(code.co_filename):
        wrapped = getattr(function, "__wrapped__", None)  # a layer may wrap the model's own
        return None if wrapped is None else place_of_function(wrapped)
    return code.co_filename, code.co_firstlineno

"""Writes our files so that nothing is lost, whether to a crash or to a mistaken name."""

from __future__ import annotations

import os
import re
import uuid
from pathlib import Path

from slxpy.kernel.errors import UsageError

PathName = str | os.PathLike[str]

MISFITS = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)
"""What comes of using data that have not the shape in which they were stored."""


def check_writable(path: PathName) -> Path:
    """Refuse a place that cannot be written, before a long run and not after it."""
    target = Path(path)
    if target.is_dir():
        raise UsageError(f"{target} is a folder: give the name of a file")
    if not target.parent.is_dir():
        raise UsageError(f"there is no folder {target.parent} for {target.name}: make it first")
    is_device = target.exists() and not target.is_file()
    needed = [target] if is_device else filter(Path.exists, [target, target.parent])
    if not all(os.access(place, os.W_OK) for place in needed):
        raise UsageError(f"cannot write {target}: choose another place")
    return target


def is_of_kind(start: bytes, kind: str) -> bool:
    """Whether a file that begins so is one of ours, and not a user's that only mentions them."""
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"kind":\s*"%b"' % kind.encode(), start))


def write_atomically(path: PathName, data: bytes) -> None:
    """Replace the file at `path` with `data`, all at once."""
    target = check_writable(path).resolve()
    if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
        target.write_bytes(data)
        return
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)

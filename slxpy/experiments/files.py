"""Writes a file so that a crash leaves either the old one or the whole new one."""

from __future__ import annotations

import os
import uuid
from pathlib import Path

from slxpy.kernel.errors import UsageError

PathName = str | os.PathLike[str]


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

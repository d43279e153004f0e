"""The file that `--listing` names, which gets the full report."""

from __future__ import annotations

import os
from pathlib import Path

import slxpy.extension as kernel

from .layouts import TITLE


class Listing:
    def __init__(self, path: object) -> None:
        """Refuses a bad place now, and not after a long run."""
        if not isinstance(path, str | os.PathLike):
            raise kernel.UsageError(f"listing is the name of a file, not {path!r}")
        self.path = Path(path)
        self.text: str | None = None
        if self.path.is_dir() or not os.access(self.path.parent, os.W_OK):
            raise kernel.UsageError(f"cannot write {path}: name a file, in a folder that exists")
        if self.path.is_file():
            with self.path.open("rb") as file:
                first = file.readline(1000)
            if first and TITLE.encode() not in first:
                raise kernel.UsageError(
                    f"{path} is not a listing, and would be lost: choose another name"
                )

    def write(self) -> None:
        text, self.text = self.text, None
        if text is not None:
            kernel.write_atomically(self.path, f"{text}\n".encode(errors="replace"))

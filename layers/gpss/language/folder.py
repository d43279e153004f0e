"""The files that a model may touch: those in its own folder, unless the user allows more."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from .problems import Problem, quoted

# Whoever later runs one of these would be running what a model wrote.
_PROGRAMS = frozenset({".bat", ".cmd", ".pth", ".ps1", ".py", ".pyc", ".pyw", ".sh", ".slxpy"})


class Folder:
    """Finds the files that a model names."""

    def __init__(self, model: Path, also: Iterable[str | os.PathLike[str]] = ()) -> None:
        self.model = model
        self.home = model.absolute().parent.resolve()
        self.allowed = [self.home, *(Path(folder).resolve() for folder in also)]

    def find(self, name: str) -> Path:
        """The file meant, which need not exist. Models come from Windows, so case is ignored."""
        if not name.strip() or not name.isprintable() or len(name) > 255:
            raise Problem(f"{quoted(name)} is no file name: give one, in quotes")
        path = self.home
        try:
            for part in Path(name.replace("\\", "/")).parts:
                path = _in_any_case(path, part)
            path = path.resolve()
        except (OSError, RuntimeError) as error:
            raise Problem(f"cannot reach {quoted(name)} ({error}): check its name") from None
        if name[1:2] == ":" and os.name != "nt":
            raise Problem(
                f"{quoted(name)} names a Windows drive: give a name in the model's folder"
            )
        if not any(path.is_relative_to(folder) for folder in self.allowed):
            raise Problem(
                f"{quoted(name)} is outside the model's folder: move it there, "
                "or name its folder with --allow"
            )
        return path

    def to_read(self, name: str) -> Path:
        path = self.find(name)
        if not path.exists():
            raise Problem(f"there is no file {quoted(name)}: put it in the model's folder")
        return path

    def to_write(self, name: str) -> Path:
        path = self.find(name)
        inside = min((path.relative_to(f) for f in self.allowed if path.is_relative_to(f)), key=str)
        hidden = any(part.startswith(".") for part in inside.parts)
        if hidden or path.suffix.lower() in _PROGRAMS or path == self.model.resolve():
            raise Problem(
                f"a model may not write over itself, a hidden file or a program, as {quoted(name)} "
                "is: choose another name"
            )
        if path.exists() and not path.is_file():
            raise Problem(f"{quoted(name)} is not an ordinary file: choose another name")
        return path

    def shown(self, path: Path) -> str:
        """`path` as messages give it: reached the way the model was."""
        inside = path.is_relative_to(self.home)
        return str(self.model.parent / path.relative_to(self.home) if inside else path)


def _in_any_case(folder: Path, name: str) -> Path:
    if (folder / name).exists() or not folder.is_dir():
        return folder / name
    alike = sorted(path for path in folder.iterdir() if path.name.casefold() == name.casefold())
    return alike[0] if alike else folder / name

"""A model's file with the files that it needs, for a worker that has none of them.

What it needs is found the same way in every language: a file in its folder belongs to the bundle
if a file in the bundle mentions it, by name or as a module. So does the TOML file of the model's
own name, which is where a model may keep its data without saying so.
"""

from __future__ import annotations

import functools
import hashlib
import os
import re
import sys
import tempfile
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from slxpy.kernel.errors import UsageError

MODULES = (".py", ".slxpy")
LARGEST_BUNDLE = 256 * 2**20
_LARGEST_SEARCHED = 2**20
_DEEPEST = 4
_NAME = re.compile(r"[\w.+-]+")
_unpacking = threading.Lock()  # a worker's threads all get their first task at once


def _text_of(path: Path) -> str:
    if path.stat().st_size > _LARGEST_SEARCHED:
        return ""
    return path.read_bytes().replace(b"\0", b"").decode(errors="replace").casefold()


def files_of(model: Path, mentions: str = "") -> list[Path]:
    """The model, and the files beside it that it or `mentions` names, however indirectly."""
    found, text = [model], f"{mentions} {model.stem}.toml".casefold()
    searched = 0
    while searched < len(found):
        text += "\n" + "\n".join(map(_text_of, found[searched:]))
        searched = len(found)
        names = set(_NAME.findall(text))
        names |= {part for name in names for part in name.split(".")}
        found += [path for path in _named(model.parent, names, text) if path not in found]
    return found


def _named(folder: Path, names: set[str], text: str, depth: int = 0) -> list[Path]:
    paths = []
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        name, path = entry.name.casefold(), Path(entry.path)
        if name.startswith("."):
            continue
        is_named = name in names or (not _NAME.fullmatch(name) and name in text)
        if entry.is_dir(follow_symlinks=False):
            if is_named and depth < _DEEPEST:
                paths += _named(path, names | {"__init__"}, text, depth + 1)
        elif entry.is_file() and os.access(path, os.R_OK):
            is_module = path.suffix.casefold() in MODULES and path.stem.casefold() in names
            paths += [path] if is_module or is_named else []
    return paths


@dataclass(frozen=True)
class Bundle:
    """Files, each under a number for its folder and its path within that."""

    files: tuple[tuple[str, bytes], ...]
    chief: tuple[tuple[str, str], ...]
    """For each file that was asked for: its path as it was given, and its name in `files`."""

    @staticmethod
    def of(chief: Iterable[str], mentions: str) -> Bundle:
        """Read a model, the files that its options name, and all that those need."""
        folders: dict[Path, int] = {}
        paths: dict[str, Path] = {}
        names = []
        for given in chief:
            file = Path(given)
            folder = folders.setdefault(file.parent.resolve(), len(folders))
            names.append((given, f"{folder}/{file.name}"))
            for path in files_of(file, mentions):
                paths[f"{folder}/{path.relative_to(file.parent).as_posix()}"] = path
        if sum(path.stat().st_size for path in paths.values()) > LARGEST_BUNDLE:
            raise UsageError(
                f"{names[0][0]} and the files that it names are over {LARGEST_BUNDLE >> 20} MB: "
                "move the data out of its folder, to a place that the workers can read"
            )
        return Bundle(tuple((name, p.read_bytes()) for name, p in paths.items()), tuple(names))

    def unpack(self) -> dict[str, str]:
        """Write the files in this process's scratch folder, once. Says where the chief ones are."""
        digest = hashlib.sha256(repr(self.files).encode()).hexdigest()[:16]
        with _unpacking:
            scratch = Path(_scratch().name)
            folder = scratch / digest
            if not folder.exists():
                draft = Path(tempfile.mkdtemp(dir=scratch))
                for name, data in self.files:
                    (draft / name).parent.mkdir(parents=True, exist_ok=True)
                    (draft / name).write_bytes(data)
                draft.rename(folder)
            # A worker may outlive an experiment, and must not keep the modules of an older bundle.
            for name, module in list(sys.modules.items()):
                file = str(getattr(module, "__dict__", {}).get("__file__"))
                if file.startswith(str(scratch)) and not file.startswith(str(folder)):
                    sys.modules.pop(name, None)
        return {given: str(folder / name) for given, name in self.chief}


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="slxpy-")

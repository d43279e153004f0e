"""Keeps a file's compiled expansion in `__pycache__`, for as long as nothing behind it changes."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import marshal
import os
import sys
from pathlib import Path
from types import CodeType
from typing import NamedTuple

from slxpy.runs.python_files import read_source

FORMAT = 1

Stamps = dict[str, bytes | None]

_unsaved: dict[str, bytes] = {}  # cache files that could not be written, for the next replication


class Expansion(NamedTuple):
    code: CodeType
    stamps: Stamps | None  # None if it drew on something that cannot be stamped
    origins: dict[str, str | None]  # where each module that it uses was found


def stamp(path: str) -> bytes | None:
    """A hash of a file's contents, or None if it cannot be read."""
    try:
        return importlib.util.source_hash(Path(path).read_bytes())
    except OSError:
        return None


@functools.cache
def _our_stamp() -> bytes:
    here = os.path.dirname(__file__)
    folders = [os.path.dirname(here), here, os.path.join(here, "core")]
    paths = [
        os.path.join(folder, name) for folder in folders for name in sorted(os.listdir(folder))
    ]
    return importlib.util.source_hash(b"".join(stamp(p) or b"" for p in paths if p.endswith(".py")))


def load(path: str, package: str | None = None) -> Expansion:
    """The compiled expansion of a `.slxpy` file."""
    source = read_source(Path(path))
    folder, name = os.path.split(os.path.abspath(path))
    # `model.slxpy.py` keeps this apart from the cache of a `model.py` beside it.
    cache = importlib.util.cache_from_source(os.path.join(folder, name + ".py"))
    key = FORMAT, importlib.util.MAGIC_NUMBER, _our_stamp(), path, package or ""
    identity = repr((*key, importlib.util.source_hash(source.encode()))).encode()
    expansion = _read(cache, identity)
    if expansion is None:
        expansion = _expand(source, path, package)
        if expansion.stamps is not None:
            _write(cache, identity, marshal.dumps(tuple(expansion)))
    return expansion


def _expand(source: str, path: str, package: str | None) -> Expansion:
    from slxpy.statements.translation import CORE, Translation

    translation = Translation(source, path, package)
    used = translation.vocabulary.modules
    origins = {name: getattr(used[name].__spec__, "origin", None) for name in translation.uses}
    stamps = translation.dependencies.stamps([used[name] for name in used if name != CORE])
    return Expansion(translation.compile(), stamps, origins)


def _read(cache: str, identity: bytes) -> Expansion | None:
    try:
        header, _, body = (_unsaved.get(cache) or Path(cache).read_bytes()).partition(b"\n")
        if header != identity + importlib.util.source_hash(body).hex().encode():
            return None
        code, stamps, origins = marshal.loads(body)
        if any(stamp(path) != old for path, old in stamps.items()):
            return None
        for name, origin in origins.items():  # another module of that name may now come first
            if getattr(importlib.util.find_spec(name), "origin", "") != origin:
                return None
    except (OSError, ImportError, ValueError):
        return None
    return Expansion(code, stamps, origins)


def _write(cache: str, identity: bytes, body: bytes) -> None:
    # Its hash is in the header, so a file that two processes wrote at once is just not used.
    _unsaved[cache] = identity + importlib.util.source_hash(body).hex().encode() + b"\n" + body
    if not sys.dont_write_bytecode:
        with contextlib.suppress(OSError, KeyError):  # the second, if another thread was first
            os.makedirs(os.path.dirname(cache), exist_ok=True)
            Path(cache).write_bytes(_unsaved[cache])
            del _unsaved[cache]

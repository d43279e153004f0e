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

from slxpy.runs.python_files import read_source

FORMAT = 1

Stamps = dict[str, bytes | None]


def stamp(path: str) -> bytes | None:
    """A hash of a file's contents or a folder's listing; None if there is no such thing."""
    try:
        if os.path.isdir(path):
            return importlib.util.source_hash(repr(sorted(os.listdir(path))).encode())
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return importlib.util.source_hash(file.read())
    except OSError:
        pass
    return None


@functools.cache
def _our_stamp() -> bytes:
    here = os.path.dirname(__file__)
    folders = [os.path.dirname(here), here, os.path.join(here, "core")]
    paths = [
        os.path.join(folder, name) for folder in folders for name in sorted(os.listdir(folder))
    ]
    return importlib.util.source_hash(b"".join(stamp(p) or b"" for p in paths if p.endswith(".py")))


def load(path: str, package: str | None = None) -> CodeType:
    """The compiled expansion of a `.slxpy` file."""
    source = read_source(Path(path))
    folder, name = os.path.split(os.path.abspath(path))
    # `model.slxpy.py` keeps this apart from the cache of a `model.py` beside it.
    cache = importlib.util.cache_from_source(os.path.join(folder, name + ".py"))
    key = FORMAT, importlib.util.MAGIC_NUMBER, _our_stamp(), path, package or ""
    identity = repr((*key, importlib.util.source_hash(source.encode()))).encode()
    code = _read(cache, identity)
    if code is None:
        from slxpy.statements.dependencies import expand_and_watch

        code, origins, stamps = expand_and_watch(source, path, package)
        if not sys.dont_write_bytecode:
            _write(cache, identity, marshal.dumps((origins, stamps, code)))
    return code


def _read(cache: str, identity: bytes) -> CodeType | None:
    try:
        with open(cache, "rb") as file:
            header, _, body = file.read().partition(b"\n")
        if header != identity + importlib.util.source_hash(body).hex().encode():
            return None
        origins, stamps, code = marshal.loads(body)
        if any(stamp(path) != old for path, old in stamps.items()):
            return None
        for name, origin in origins.items():  # another module of that name may now come first
            if getattr(importlib.util.find_spec(name), "origin", "") != origin:
                return None
    except (OSError, ImportError, ValueError):
        return None
    assert isinstance(code, CodeType)
    return code


def _write(cache: str, identity: bytes, body: bytes) -> None:
    # Its hash is in the header, so a file that two processes wrote at once is just not used.
    with contextlib.suppress(OSError):
        os.makedirs(os.path.dirname(cache), exist_ok=True)
        with open(cache, "wb") as file:
            file.write(identity + importlib.util.source_hash(body).hex().encode() + b"\n" + body)

"""`slxpy assemble`: a description's program, its modules, and a template of its data."""

from __future__ import annotations

import argparse
import hashlib
import sys
from pathlib import Path
from typing import Any

from slxpy.extension import UsageError

from ._assembler.assembly import Assembly, data_beside


def add_command(commands: Any) -> None:
    """Add `assemble` to the parser's commands."""
    summary = "write an AUTASCRIP model as a Python program, with a template of its data"
    parser = commands.add_parser("assemble", help=summary, description=summary, allow_abbrev=False)
    parser.add_argument("file", metavar="FILE", help="the description, a .aut file")
    parser.add_argument("--out", metavar="FILE", help="the program, if not NAME_model.py")
    parser.add_argument("--data", metavar="FILE", help="the data, if not NAME.toml")
    parser.add_argument(
        "--library", action="append", default=[], metavar="FILE", help="more verbs: .py or .aut"
    )
    parser.set_defaults(command=_assemble)


def _assemble(options: argparse.Namespace) -> int:
    path = Path(options.file)
    assembly = Assembly(path, options.library)
    program = Path(options.out) if options.out else path.with_name(f"{path.stem}_model.py")
    data = Path(options.data) if options.data else data_beside(path)
    if program.suffix != ".py" or data.suffix.lower() != ".toml":
        raise UsageError("the program's name must end in .py, and that of the data in .toml")
    if not _is_free(program):
        raise UsageError(
            f"{program} holds work that slxpy did not write: move it, or name another with --out"
        )
    _write(program, assembly.program(program.parent, data))
    print("Modules")
    for origin, names in assembly.modules().items():
        print(f"  {origin}: {', '.join(names)}")
    print(f"Program: {program}")
    spare = data.with_suffix(".template.toml")
    if _is_free(data):
        _write(data, assembly.template())
        print(f'Data: {data}, a template: replace each "?"')
    elif _is_free(spare):
        _write(spare, assembly.template())
        print(f"Data: {data}, left as it is; the template is {spare}")
    else:
        print(f"Data: {data}, left as it is; move your {spare} to get a new template")
    for message, place in assembly.warnings:
        print(f"warning: {place}: {message}", file=sys.stderr)
    return 0


def _seal(body: bytes) -> bytes:
    digest = hashlib.sha256(body).hexdigest()[:12]
    return f"# Written by slxpy assemble, which replaces it only if unchanged ({digest}).".encode()


def _is_free(path: Path) -> bool:
    """Whether nothing is there, or only what was written here and has not been edited since."""
    if not path.is_file() or path.is_symlink():
        return not (path.exists() or path.is_symlink())
    first, _, body = path.read_bytes().replace(b"\r\n", b"\n").partition(b"\n")
    return first == _seal(body)


def _write(path: Path, text: str) -> None:
    body = text.encode()
    path.write_bytes(_seal(body) + b"\n" + body)

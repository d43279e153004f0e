"""Fuzzes one target with atheris: `python fuzz/run.py TARGET [libFuzzer's options]`."""

from __future__ import annotations

import hashlib
import importlib
import os
import random
import re
import resource
import sys
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path

import atheris

HERE = Path(__file__).resolve().parent
TARGETS = sorted(path.stem for path in HERE.glob("targets/*.py") if path.stem[0] != "_")
LIMITS = ["-max_total_time=120", "-timeout=10", "-rss_limit_mb=2048", "-max_len=4096"]
MOST_ADDRESS_SPACE = 8 * 2**30
ODD_WORDS = [
    *b"0 -1 1e308 1e-320 1e999 nan 9007199254740993 999999999 1,250 0.5 _ __class__ None".split(),
    *(mark.encode() for mark in "\"'\\\n\r\t\f\x1c\x85\u2028\ufeff\u00b2\u0663\u00df\ufb01\uff21"),
    b"9" * 400,
]
_PIECE = re.compile(rb"\w+|\s+|.", re.DOTALL)


def splicer(seeds: list[bytes]) -> Callable[[bytes, int, int], bytes]:
    """Moves whole words and lines about, which gets further into a grammar than bytes do."""
    words = sorted({word for seed in seeds for word in _PIECE.findall(seed)})
    lines = [line for seed in seeds for line in seed.splitlines(keepends=True)]

    def mutate(data: bytes, most: int, seed: int) -> bytes:
        chance = random.Random(seed)
        if not data or chance.random() < 0.3:
            return bytes(atheris.Mutate(data, most))
        if chance.random() < 0.3:
            pieces, new = data.splitlines(keepends=True), chance.choice(lines)
        else:
            pieces, new = _PIECE.findall(data), chance.choice(chance.choice([words, ODD_WORDS]))
        at = chance.randrange(len(pieces))
        new = chance.choice([new, new, new, b"", chance.choice(pieces)])
        pieces[at : at + chance.randrange(2)] = [new * chance.choice([1] * 30 + [2, 300])]
        return b"".join(pieces)[:most]

    return mutate


def going_on(check: Callable[[bytes], None], folder: Path) -> Callable[[bytes], None]:
    """Keeps the first input for each line that fails, so that one find does not hide the next."""
    seen = set()

    def test(data: bytes) -> None:
        try:
            check(data)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if frame.filename.startswith(str(HERE.parent))]
            key = type(error), ours[-1].filename, ours[-1].lineno
            if key not in seen:
                seen.add(key)
                find = folder / f"find-{hashlib.sha256(data).hexdigest()[:12]}"
                find.write_bytes(data)
                print(f"FIND {find}", file=sys.stderr)
                traceback.print_exception(error, limit=-4, chain=False)

    return test


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"name a target: {', '.join(TARGETS)}")
    name, *options = sys.argv[1:]
    finds = [os.path.abspath(option) for option in options if not option.startswith("-")]
    options = [option for option in options if option.startswith("-")]
    folder = HERE.parent / "build" / "fuzz" / name
    for part in ("corpus", "scratch"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    resource.setrlimit(resource.RLIMIT_AS, (MOST_ADDRESS_SPACE, MOST_ADDRESS_SPACE))
    sys.path[0] = str(HERE.parent)  # the checkout, whose modules are not compiled
    warnings.simplefilter("ignore")
    os.chdir(folder / "scratch")
    with atheris.instrument_imports(include=["slxpy"]):
        target = importlib.import_module(f"fuzz.targets.{name}")
        for number, seed in enumerate(target.SEEDS):
            target.check(seed)  # here, since much of slxpy is imported only when it is used
            (folder / "corpus" / f"seed-{number}").write_bytes(seed)
    arguments = [sys.argv[0], *LIMITS, f"-artifact_prefix={folder}/", *options]
    atheris.Setup(
        [*arguments, *(finds or [str(folder / "corpus")])],
        target.check if finds else going_on(target.check, folder),
        custom_mutator=splicer(target.SEEDS),
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()

"""Fuzzes what the GPSS layer reads: `python fuzz/gpss.py TARGET [libFuzzer's options] [FINDS]`.

Any input must give a report, or a message that begins with a file and line. The targets are text
(the four dialects and their detection, PLUS and macros), container, rtf, library, sheet and state.
Finds and the corpus are kept in build/fuzz. Naming a find runs it alone.
"""

from __future__ import annotations

import ast
import copy
import io
import json
import math
import os
import random
import re
import resource
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
BUDGETS = {"max_events": 60, "max_steps": 1000, "max_transactions": 200}
DIALECTS = (None, "world", "h", "v", "gpds")
_NOT_READERS = ["slxpy.kernel", "slxpy.stats", "slxpy.experiments", "slxpy.runs.figures"]
MODEL, SAVED = Path("model.gps"), Path("saved.json")

FURNISHED = b"""1 MATRIX ,2,2\n1 STORAGE 2\n1 TABLE M1,1,1,3\n1 VARIABLE 1\n1 BVARIABLE 1
1 FUNCTION RN1,D1\n1,1\n  GENERATE 2\n  ASSIGN 1,1\n  SEIZE 1\n  ADVANCE 3\n  RELEASE 1
A TERMINATE 1\n  START 3"""
_ODD = """0 0 0 1 2 3 -1 .5 1e15 1e308 -1e308 1e-320 1e999 9007199254740993 999999999 1-9999 '' "a"
UNSPECIFIED P1 P$A X1 *1 #1 * FN1 V1 BV1 RN1 MX1(1,1) &I Q(1) N1 M1 TG1 PR XN1 ALL"""
ODD_WORDS = [*_ODD.split(), "", "\u00b2", "\u0663", "\u00df", "9" * 400]
ODD_VALUES: list[Any] = [None, True, 0, 1, 2, -1, 0.5, 1e308, 2**63, 10**400, math.nan, "", "x"]
ODD_VALUES += ["\ud800", [], [[]], [None], {}, {"float": "nan"}, {"float": "inf"}, {"dict": []}]
ODD_VALUES += [{"entity": 0}, {"entity": -1}, {"transaction": 1}, {"beyond": 1}, {"choice": [1]}]


def _models() -> list[bytes]:
    """The examples, and the models in the tests, which part their statements with ` | `."""
    found = [FURNISHED, *(path.read_bytes() for path in sorted(ROOT.glob("examples/gpss/*.gps")))]
    for path in sorted(ROOT.glob("tests/gpss/test_*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            text = getattr(node, "value", None)
            if isinstance(text, str) and text.count(" | ") + text.count("\n") > 1:
                lines = [line.strip() for line in text.strip(" |").replace(" | ", "\n").split("\n")]
                lines = ["GENERATE 3"] * ("GENERATE" not in text) + lines
                lines += ["TERMINATE 1", "START 2"] * ("START" not in text)
                found.append("\n".join([*lines, ""]).encode())
    return found


def _run(**options: Any) -> None:
    """As the command does, which prints the report so far after a failure."""
    from fuzz.targets._checks import show
    from slxpy import OverBudget, SimulationError
    from slxpy.experiments.courses import Course
    from slxpy.runs.explanations import describe

    def check(error: SimulationError) -> None:
        message, _ = describe(error, str(MODEL))
        if not (re.match(r"[^\n]*?:\d+: ", message) or "restore" in options):
            raise AssertionError(f"this message has no place: {message}") from error

    try:
        with Course(MODEL, **BUDGETS, **options) as course:
            try:
                course.proceed()
            except OverBudget:
                pass
            except SimulationError as error:
                check(error)
            result = course.result()
    except SimulationError as error:
        check(error)
    else:
        show(result)


def _start_afresh(model: bytes) -> None:
    for path in Path().iterdir():
        path.unlink()
    MODEL.write_bytes(model)


def text(data: bytes) -> None:
    """The first byte chooses the dialect."""
    _start_afresh(data[1:])
    _run(dialect=DIALECTS[data[0] % len(DIALECTS)] if data else None)


def rtf(data: bytes) -> None:
    _start_afresh(b"{\\rtf" + data)
    _run()


def container(data: bytes) -> None:
    """The input is the start of the file and all that follows its settings."""
    _start_afresh(data[:8].ljust(9616, b"\0") + data[8:])
    _run()


def _get(name: str, data: bytes, then: str) -> None:
    cards = ["TIMES MATRIX X,2,3", f"GET MX$TIMES,{name}", "GENERATE 1", "TERMINATE 1", "START 1"]
    _start_afresh("\n".join([*cards, then]).encode())
    Path(name).write_bytes(data)
    _run(dialect="gpds")


def library(data: bytes) -> None:
    _get("a.lib", data, "PUT MX$TIMES,a.lib,NEW\nGET MX$TIMES,a.lib,NEW")


def sheet(data: bytes) -> None:
    _get("a.csv", data, "")


_checkpoints: dict[str, tuple[bytes, str]] = {}


def _checkpoint(dialect: str) -> tuple[bytes, str]:
    if dialect not in _checkpoints:
        from slxpy import run
        from tests.gpss.test_experiments import BUSY

        cards = BUSY + "\nSSTATE QA$L,0,99,150" * (dialect == "gpds") + "\nSTART 1\nSTART 9"
        _start_afresh(model := cards.replace(" | ", "\n").encode())
        run(MODEL, dialect=dialect, save=SAVED, save_at=100)
        _checkpoints[dialect] = model, SAVED.read_text()
    return _checkpoints[dialect]


def state(data: bytes) -> None:
    """Each four bytes after the first edit a checkpoint's state, and its digest is made true."""
    from fuzz.targets._editing import places_in
    from slxpy.experiments.checkpoints import _digest

    model, saved = _checkpoint(("world", "h", "gpds")[data[0] % 3 if data else 0])
    document = json.loads(saved)
    for start in range(1, min(len(data) - 3, 13), 4):
        kind, high, low, choice = data[start : start + 4]
        places, at = list(places_in(document["run"]["state"])), 256 * high + low
        owner, key = places[at % len(places)]
        other, other_key = places[(at + choice - 128) % len(places)]
        if kind % 4 == 0:
            del owner[key]
        elif kind % 4 == 1:
            owner[key] = copy.deepcopy(other[other_key])
        elif kind % 4 == 2 and type(owner[key]) in (int, float, bool):
            owner[key] = not owner[key] if type(owner[key]) is bool else owner[key] + choice % 7 - 3
        else:
            owner[key] = copy.deepcopy(ODD_VALUES[choice % len(ODD_VALUES)])
    document["digest"] = _digest(document["run"])
    _start_afresh(model)
    SAVED.write_text(json.dumps(document))
    _run(restore=SAVED)


def seeds_of(target: str) -> list[bytes]:
    fonts = rb"1\ansi\ansicpg1252\deff0{\fonttbl{\f0\fcharset204 Arial;}}{\*\x y}\uc1\f0 "
    lines = rb"GENERATE\tab 5 ;\'e0\u1072?\par {\b TERMINATE} 1\line\plain START 2\par}"
    match target:
        case "text":
            return [bytes([at]) + model for model in _models() for at in range(len(DIALECTS))]
        case "rtf":
            return [fonts + lines]
        case "container":
            return [b"\xd3\x07\0\0\0\0\0\0\0\0\0\0{\\rtf" + fonts + lines + b"\0"]
        case "library":
            return [(ROOT / "tests/gpss/frozen/format1.lib").read_bytes()]
        case "sheet":
            return [b"1,2,3\n4,5,6", b'sep=;\n# a\n;a;b;c\nx;1;"2,0";3 000\ny;4e1;-5;="6"']
    return [random.Random(number).randbytes(5) for number in range(300)]


def _any_statement(chance: random.Random) -> str:
    """Well formed more often than not, with operands that it may well not expect."""
    from slxpy.layers.gpss.language import attributes, signatures, verbs

    def operand(depth: int = 0) -> str:
        match chance.randrange(12 if depth < 2 else 9):
            case 0 | 1 | 2:
                return chance.choice(ODD_WORDS)
            case 3:
                return chance.choice(list(attributes.attribute_classes(True))) + "1"
            case 9:
                return f"({operand(depth + 1)}{chance.choice('+-*/@^:|<')}{operand(depth + 1)})"
            case 10 | 11:
                name, wanted = chance.choice(list(signatures.SIGNATURES.items()))
                return f"({name}({','.join(operand(depth + 1) for _ in wanted.split())}))"
        return chance.choice(["1", "1", "1", "2", "", "A"])

    verb = chance.choice(sorted(chance.choice([verbs.BLOCKS, verbs.ALL_VERBS])))
    operator = chance.choice(sorted(verbs.OPERATORS.get(verb, [""])))
    operands = ",".join(operand() for _ in range(chance.choice([1, 1, 1, 2, 2, 3, 3, 4, 5, 6])))
    return f"{chance.choice('12') * (verb in verbs.NEEDS_LABEL)}   {verb} {operator} {operands}"


def mutator(seeds: list[bytes]) -> Callable[[bytes, int, int], bytes]:
    """Most often puts one word for another, which leaves a model that can still be run."""
    from fuzz.run import splicer
    from slxpy.layers.gpss.language.signatures import SIGNATURES
    from slxpy.layers.gpss.language.verbs import ALL_VERBS

    splice, names = splicer(seeds), sorted({*ALL_VERBS, *SIGNATURES})

    def mutate(data: bytes, most: int, seed: int) -> bytes:
        chance, words = random.Random(seed), list(re.finditer(rb"[\w$.]+", data))
        if b"GENERATE" in data and chance.random() < 0.5:
            lines = data.split(b"\n")
            lines.insert(chance.randint(1, len(lines)), _any_statement(chance).encode())
            return b"\n".join(lines)[:most]
        if not words or chance.random() < 0.4:
            return splice(data, most, seed + 1)
        old, kin = chance.choice(words), chance.choice(words)[0].decode()
        new = chance.choice(names if old[0].decode() in names else [*ODD_WORDS, *[kin] * 9])
        return (data[: old.start()] + new.encode() + data[old.end() :])[:most]

    return mutate


TARGETS = {each.__name__: each for each in (text, container, rtf, library, sheet, state)}


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"name a target: {', '.join(TARGETS)}")
    sys.path[0] = str(ROOT)  # the checkout, whose modules are not compiled
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import atheris

    from fuzz.run import LIMITS, MOST_ADDRESS_SPACE, going_on

    name, *given = sys.argv[1:]
    finds = [os.path.abspath(each) for each in given if not each.startswith("-")]
    options = [each for each in given if each.startswith("-")]
    folder, seeds = ROOT / "build" / "fuzz" / f"gpss-{name}", seeds_of(name)
    for part in ("corpus", "scratch"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / "corpus" / f"seed-{number}").write_bytes(seed)
    resource.setrlimit(resource.RLIMIT_AS, (MOST_ADDRESS_SPACE, MOST_ADDRESS_SPACE))
    warnings.simplefilter("ignore")
    os.chdir(folder / "scratch")
    sys.stdin = io.StringIO("1 2.5 'a b'\n" * 3)  # for GETLIST
    with atheris.instrument_imports(include=["slxpy"], exclude=_NOT_READERS):
        TARGETS[name](seeds[0])  # here, since much of slxpy is imported only when it is used
    atheris.Setup(
        [sys.argv[0], *LIMITS, f"-artifact_prefix={folder}/", *options, *(finds or ["../corpus"])],
        TARGETS[name] if finds else going_on(TARGETS[name], folder),
        custom_mutator=None if name == "state" else mutator(seeds),
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()

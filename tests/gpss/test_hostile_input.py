"""Input that once crashed, hung or filled the memory. Each is now refused with its place."""

import json
import sys
from pathlib import Path
from subprocess import check_output

import pytest

from slxpy import SimulationError
from slxpy.experiments.checkpoints import _digest
from slxpy.layers.gpss.commands import devices
from slxpy.layers.gpss.translation import machine

from .test_experiments import BUSY

ROOT = Path(__file__).parents[2]
REST = "\nGENERATE 1\nTERMINATE 1\nSTART 1\n"


def repeated(line, times):
    return "\n".join(line.replace("%", str(number)) for number in range(1, times + 1))


@pytest.mark.parametrize(
    ("dialect", "text", "words"),
    [
        (None, "\r" * 1_000_000 + "*", "more than 200,000 lines"),
        (None, "A ' " * 500_000, "longer than 20,000"),
        (None, "*a" + "\u0301\u0323" * 500_000, "longer than 20,000"),
        (None, "{\\rtf" + "{" * 1_000_000, "nests more than 256 deep"),
        ("h", f"M STARTMACRO\n*{'#A' * 9000}\nENDMACRO\nM MACRO {'1' * 19000}", "than 32 MiB"),
        ("h", "1 MATRIX MX,2,2\nINITIAL MX1-9999(1-9999,1-9999),1", "ranges name more than"),
        ("world", "PROCEDURE Go() BEGIN\n" + repeated("A=1/*%;", 9), "comment is never closed"),
        ("world", f"PROCEDURE Go() BEGIN\n{';' * 1_000_000}\nEND;", "longer than 20,000"),
    ],
    ids=lambda value: str(value)[:16].encode("unicode_escape").decode(),
)
def test_a_source_that_would_take_for_ever(gpss, dialect, text, words):
    with pytest.raises(SimulationError, match=rf"model\.gps:\d+: .*{words}"):
        gpss.verbatim(text + REST, dialect=dialect)


def test_a_large_file_that_is_included_again_and_again(gpss):
    (gpss.folder / "blank.rtf").write_bytes(b"{\\rtf }" + b" " * 2**22)
    assert "than 32 MiB" in gpss.refusal(repeated('INCLUDE "blank.rtf"', 999) + REST)


@pytest.mark.parametrize("line", ["A% MATRIX ,20,20", "A% TABLE M1,1,1,400"])
def test_cells_are_counted_over_the_whole_model(gpss, monkeypatch, line):
    monkeypatch.setattr(machine, "MOST_CELLS", 1000)
    assert gpss(repeated(line.replace("%", "1"), 9) + REST).clock == 1
    assert gpss.failure(repeated(line, 9) + REST).startswith("3: at clock 0: the matrices and")


def test_a_temporary_matrix_gives_its_cells_back(gpss, monkeypatch):
    monkeypatch.setattr(machine, "MOST_CELLS", 1000)
    text = "PROCEDURE Go() BEGIN TEMPORARY MATRIX Work[30,30]; END; | GENERATE 1 | PLUS (Go())"
    assert gpss(f"{text} | TERMINATE 1 | START 5").clock == 5


@pytest.mark.parametrize("line", ["A MATRIX ,0,2", "A MATRIX ,2,MX$A(1,1)"])
def test_a_definition_that_fails_leaves_nothing_for_the_report(command, line):
    command.write("model.gps", line + REST)
    done = command("run", "model.gps")
    assert (done.returncode, done.stderr[:12]) == (1, "model.gps:1:")
    assert ("Traceback" in done.stderr, "MATRIX" in done.stdout) == (False, False)


def test_reports_count_as_output(gpss, monkeypatch):
    monkeypatch.setattr(devices, "MOST_OUTPUT", 2**14)
    assert "write less" in gpss.failure("GENERATE 1 | TERMINATE 1 | START 999999999,,1", "h")


def test_warnings_about_the_source_stop_at_a_hundred(gpss):
    warnings = gpss.verbatim(repeated("  ADVAN %", 150) + REST, dialect="h").warnings
    assert (len(warnings), "more than 100 warnings" in warnings[-1]) == (101, True)


def fields_of(state, kind):
    kinds = [each[0] for each in state["entities"]]
    return dict(state["state"]["dict"])["entities"][kinds.index(kind)]


def transactions_of(state):
    return dict(state["state"]["dict"])["transactions"]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda s: transactions_of(s)[0].__setitem__(5, None), "no next block"),
        (lambda s: transactions_of(s)[0].__setitem__(1, {"float": "nan"}), "no time"),
        (lambda s: transactions_of(s)[0].__setitem__(1, 1.0), "due in the past"),
        (lambda s: fields_of(s, "stream").__setitem__(5, -3), "cannot have drawn"),
        (lambda s: fields_of(s, "stream").__setitem__(3, 0), "never leave"),
        (lambda s: fields_of(s, "matrix").pop(), "another size"),
        (lambda s: fields_of(s, "facility")[5].append([None, 1]), "lacks a part"),
        (lambda s: (line := fields_of(s, "chain")[2]).append(line[0]), "in two places"),
        (lambda s: dict(s["state"]["dict"])["listings"].append(7), "is no text"),
        (lambda s: dict(s["state"]["dict"])["shown"].append("\ud800"), "surrogates"),
    ],
)
def test_a_state_that_was_edited_and_sealed_again(gpss, edit, words):
    file = gpss.folder / "saved.json"
    gpss(f"{BUSY} | START 12", save=file, save_at=100)
    document = json.loads(file.read_text())
    edit(document["run"]["state"])
    file.write_text(json.dumps(document | {"digest": _digest(document["run"])}))
    with pytest.raises(SimulationError, match=rf"saved\.json: .*{words}"):
        gpss.run(restore=file)


@pytest.mark.either_speed
def test_the_fuzzers_targets_take_their_seeds(command):
    script = """
from fuzz.gpss import TARGETS, seeds_of
for name, target in TARGETS.items():
    print(name, len([target(seed) for seed in seeds_of(name)[:2]]) > 0)
"""
    environment = {**command.environment, "PYTHONPATH": str(ROOT)}
    printed = check_output([sys.executable, "-c", script], cwd=command.folder, env=environment)
    assert printed.split()[1::2] == [b"True"] * 6


def test_variables_that_each_use_the_next_twice_are_stopped(gpss):
    chain = "\n".join(f"{n} VARIABLE V{n + 1}+V{n + 1}" for n in range(1, 60))
    text = f"{chain}\n60 VARIABLE 1 | GENERATE 1 | ADVANCE V1 | TERMINATE 1 | START 1"
    assert "more than 1,000 steps in this instant" in gpss.failure(text, max_steps=1000)
    assert gpss(text.replace("ADVANCE V1", "ADVANCE V50"), max_steps=1000).clock == 1 + 2**10

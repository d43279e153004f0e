"""The matrix library: PUT, DUMP and GET, and matrices from spreadsheets."""

import json
import os
import shutil
from pathlib import Path

import pytest

from slxpy import SimulationError, replicate

FROZEN = Path(__file__).with_name("frozen") / "format1.lib"
IDLE = "GENERATE 1 | TERMINATE 1 | START 1"
COUNTING = "SEEN MATRIX X,1,2 | GENERATE 10 | MSAVEVALUE SEEN+,1,2,5 | {} | TERMINATE 1 | START 3"


def stored(gpss, name="a.lib"):
    matrices = json.loads((gpss.folder / name).read_text())["matrices"]
    return {key: entry["rows"] for key, entry in matrices.items()}


def got(gpss, operands, declared="X,2,3"):
    code = "MX" if declared[0] == "X" else declared[:2]
    text = f"M MATRIX {declared} | GET {code}$M,{operands} | {IDLE}"
    return gpss(text, "gpds")["matrices"]["M"]["cells"]


def test_a_library_of_the_first_format_opens_whole(gpss):
    """The file is frozen: users have such files, so it must never be written afresh."""
    shutil.copy(FROZEN, gpss.folder / "a.lib")
    wanted = {
        "TIMES": ("X,2,3", [[1, 2, 3], [-4, 0, 2147483647]]),
        "MH2": ("MH,1,2", [[-32768, 7]]),
        "SHARE": ("ML,2,1", [[0.1], [1e-07]]),
        "LOAD.20": ("X,1,1", [[2]]),
        "LOAD.20/3": ("X,1,1", [[2]]),
    }
    assert list(stored(gpss)) == list(wanted)
    for name, (declared, rows) in wanted.items():
        assert got(gpss, f"'a.lib','{name}'", declared) == rows
    gpss(COUNTING.format("DUMP MX$SEEN,'a.lib'"), "gpds")
    assert stored(gpss) == {name: rows for name, (_, rows) in wanted.items()} | {"SEEN": [[0, 15]]}


def test_one_run_saves_and_another_gets(gpss):
    gpss(COUNTING.format("DUMP MX$SEEN,'a.lib',SNAP,C1") + " | PUT MX$SEEN,a.lib", "gpds")
    snapshots = {"SNAP.10": [[0, 5]], "SNAP.20": [[0, 10]], "SNAP.30": [[0, 15]]}
    assert stored(gpss) == snapshots | {"SEEN": [[0, 15]]}
    text = "1 MATRIX H,1,2 | GET MH1,'A.LIB',SNAP,20 | GENERATE MH1(1,2) | TERMINATE 1 | START 4"
    assert gpss(text, "gpds").clock == 40


def test_a_get_between_starts_wakes_those_who_wait_on_it(gpss):
    (gpss.folder / "a.csv").write_text("7\n")
    text = """1 MATRIX X,1,1 | GENERATE ,,1,1 | TEST E MX1(1,1),7 | TERMINATE 1
    GENERATE 50 | TERMINATE 1 | START 1 | GET MX1,'a.csv' | START 1"""
    assert gpss(text, "gpds").clock == 50


def test_snapshots_outlive_a_failure(gpss):
    text = COUNTING.format("DUMP MX$SEEN,'a.lib',,XN1 | TEST E XN1,3,ON | RELEASE 1 | ON ADVANCE")
    assert "nobody owns" in gpss.failure(text, "gpds")
    assert list(stored(gpss)) == ["SEEN.1", "SEEN.2", "SEEN.3"]


def test_a_write_that_fails_leaves_the_library_as_it_was(gpss, monkeypatch):
    def full(handle):
        raise OSError(28, "No space left on device")

    shutil.copy(FROZEN, gpss.folder / "a.lib")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in gpss.failure(COUNTING.format("DUMP MX$SEEN,'a.lib'"), "gpds")
    assert (gpss.folder / "a.lib").read_bytes() == FROZEN.read_bytes()
    assert sorted(os.listdir(gpss.folder)) == ["a.lib", "model.gps"]


def test_replications_share_a_file(gpss):
    gpss.write(COUNTING.format("DUMP MX$SEEN,'a.lib'") + " | CLEAR | GET MX$SEEN,'a.lib' | START 1")
    runs = replicate(gpss.path, 6, workers=2)
    assert stored(gpss) == {f"SEEN{f'/{n}' * (n > 0)}": [[0, 20]] for n in range(6)}
    assert not any(result.warnings for result in runs.results)


def test_replications_that_could_see_each_other_are_warned_of(gpss):
    gpss(COUNTING.format("DUMP MX$SEEN,'a.lib'"), "gpds")
    text = f"SEEN MATRIX X,1,2 | GET MX$SEEN,'a.lib' | {IDLE} | PUT MX$SEEN,'a.lib'"
    assert "save it under another name" in gpss(text, "gpds", replication=1).warnings[0]


def test_a_checkpoint_holds_its_matrices_whatever_the_library_does_next(gpss):
    file, dump = gpss.folder / "saved.json", "DUMP MX$SEEN,'a.lib'"
    gpss(COUNTING.format(dump), "gpds")
    text = COUNTING.format(dump).replace("GEN", "GET MX$SEEN,'a.lib' | PUT MX$SEEN,'b.lib' | GEN")
    whole = gpss(text, "gpds", save=file, save_at=15)
    assert gpss.run(restore=file).last == whole.last
    assert (stored(gpss), stored(gpss, "b.lib")) == ({"SEEN": [[0, 30]]}, {"SEEN": [[0, 15]]})


@pytest.mark.parametrize(
    "data",
    [
        b"1,2,3\n4,5,6000",
        b"\xef\xbb\xbf1;2;3\r\n\r\n4;5;6 000\r\n;;\r\n",
        "1\t2\t3\n4\t5\t6000,00\n".encode("utf-16"),
        b'Service times\n\nStation,Day,Evening,Night\nLathe,1,2,3\nMill,4,5,"6,000.0"\nEnd of list',
        b"sep=;\n# by station, 2 rows\n;;;;\n;1;2;3\n;4;5;6E+03\n",
        b"1,,2,3,Lathe,to check\n4,,5,6000,Mill",
        b",1,2,3\n1,1,2,3\n2,4,5,6000\n",
        b",a,b,c\n0,1.0,2.0,3.0\n1,4.0,5.0,6000.0\n",
    ],
)
def test_a_sheet_as_spreadsheets_write_it(gpss, data):
    (gpss.folder / "a.csv").write_bytes(data)
    assert got(gpss, "'a.csv'") == [[1, 2, 3], [4, 5, 6000]]


def library(matrices, version=1):
    return f'{{"kind": "slxpy matrix library", "format": {version}, "matrices": {matrices}}}'


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "1,2,3\n4,5", "a.csv:2: this row has 2 cells"),
        ("a.csv", "1,2,3\n4,,6", "a.csv:2: a cell is missing"),
        ("a.csv", "1,2,3\n#N/A,5,6", "a.csv:2: a cell is '#N/A'"),
        ("a.csv", "1,2,3\n4,5,6\n5,7,9", "the table in a.csv is 3 by 3, and matrix M is 2 by 3"),
        ("a.csv", "1;2;3\n4;5;6,000", "a.csv:2: '6,000' could be 6000 or 6"),
        ("a.csv", "1,2,3\n4,5.5,6", "has 5.5 in row 2, column 2, and matrix M holds whole numbers"),
        ("a.csv", "1,2,3\n4,5,2147483648", "from -2147483648 to 2147483647"),
        ("a.csv", "a,b,c", "there are no numbers"),
        ("a.lib", "1,2,3\n4,5,6", "it is no matrix library"),
        ("a.lib", library("{}")[:-3], "line 1 is not JSON"),
        ("a.lib", library("{}", 2), "a later slxpy"),
        ("a.lib", library('{"MM": {"rows": [[1]]}}'), "no matrix M: it has 'MM'"),
        ("a.lib", library('{"M": {"rows": [[1]]}, "m": {}}'), "it has 'm' twice"),
        ("a.lib", library('{"M": {"rows": [[1, 2], [3]]}}'), "'M' is no matrix"),
        ("a.lib", library('{"M": {"rows": [[NaN]]}}'), "'M' is no matrix"),
        ("a.lib", library('{"M": {"rows": [[true]]}}'), "'M' is no matrix"),
        ("a.lib", library("[" * 100_000), "too deep"),
        ("b.lib", "", "there is no file 'a.lib'"),
    ],
    ids=lambda value: value[:24],
)
def test_what_cannot_be_got(gpss, name, text, message):
    (gpss.folder / name).write_text(text)
    with pytest.raises(SimulationError, match=r"model\.gps:2: ") as caught:
        got(gpss, f"'a{name[1:]}'")
    assert message in str(caught.value)


def test_a_command_out_of_its_place(gpss):
    assert "4: PUT is no block" in gpss.refusal(COUNTING.format("PUT MX$SEEN,'a.lib'"), "gpds")
    early = "GET MX$SEEN,'a.lib' | " + COUNTING.format("ADVANCE")
    assert "put the GET below its MATRIX" in gpss.failure(early, "gpds")


def test_no_other_file_is_written_over(gpss):
    (gpss.folder / "notes").write_text("mine")
    assert "no matrix library" in gpss.failure(COUNTING.format("DUMP MX$SEEN,notes"), "gpds")
    assert (gpss.folder / "notes").read_text() == "mine"


@pytest.mark.parametrize(
    ("card", "message"),
    [
        ("PUT MX$SEEN,'../a.lib'", "outside the model's folder"),
        ("PUT MX$SEEN,'a.py'", "a program"),
        ("PUT MX$SEEN,'a.csv'", "end its name in .lib"),
        ("PUT MX$SEEN,'none/a.lib'", "there is no folder"),
        ("PUT SEEN,'a.lib'", "operand A of PUT is a whole matrix"),
        ("GET MX$SEEN(1,1),'a.lib'", "operand A of GET is a whole matrix"),
        ("GET MX$SEEM,'a.lib'", "did you mean SEEN?"),
        ("DUMP MX$SEEN,'a.lib'", "nothing comes to this one: write PUT"),
        ("GET MX$SEEN", "GET needs a file"),
        ("GET MX$SEEN,'a.csv',SEEN", "no use for 'SEEN'"),
    ],
)
def test_refusals(gpss, card, message):
    refusal = gpss.refusal(COUNTING.format("ADVANCE") + f" | {card}", "gpds")
    assert (refusal[:3], message in refusal) == ("7: ", True), refusal

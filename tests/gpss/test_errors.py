"""What the user is told, and the limits that keep a file from doing harm."""

import json
import os
import random

import pytest

from slxpy import SimulationError
from slxpy.layers.gpss.language import verbs
from slxpy.layers.gpss.translation.blocks import MAKERS

from .conftest import one
from .test_sources import CARDS, PLAIN

END = "TERMINATE 1 | START 1"


def test_every_block_of_each_system_is_there():
    assert (len(verbs.WORLD_BLOCKS), len(verbs.V_BLOCKS)) == (53, 48)
    assert set(MAKERS) == verbs.BLOCKS


def test_all_errors_come_at_once_and_in_order(gpss):
    text = f"GENERATE 5 | SIEZE F | TRANSFER ,DOEN | ADVANCE (1+) | ADVANCE 1,2,3 | DONE {END}"
    assert gpss.refusal(text).split("\n") == [
        "2: 'SIEZE' is not a block or command: did you mean SEIZE?",
        "3: no block has the label DOEN: did you mean DONE?",
        "4: expected a value at ')': add it, or mend what stands there",
        "5: ADVANCE has no use for '3' as operand C: remove it, or count the commas",
    ]


def test_a_bad_line_keeps_its_label(gpss):
    assert "\n" not in gpss.refusal(f"GENERATE 5 | TRANSFER ,NEXT | NEXT SIEZE F | {END}")


@pytest.mark.parametrize(
    ("dialect", "statements", "words"),
    [
        ("world", "MEAN EQU 2 | ADVANCE MEEN", "MEEN has no value: did you mean MEAN?"),
        ("world", "ADVANCE FN$NONE", "function NONE is not defined"),
        ("world", "ADVANCE (Exponental(1,0,2))", "did you mean EXPONENTIAL?"),
        ("world", "ADVANCE (Exponential(1,2))", "write EXPONENTIAL(stream,locate,scale)"),
        ("world", "TEST Q1,2", "needs an operator"),
        ("world", "SEIZE", "needs operand A"),
        ("world", "SEIZE 0", "numbers begin at 1"),
        ("world", "TRANSFER ,99", "there is no block 99"),
        ("world", "A TRANSFER A", "write TRANSFER ,LABEL"),
        ("world", "A ADVANCE | A ADVANCE", "the block of line 2 has the label A too"),
        ("world", "F FUNCTION RN1,D3 | .5,1/1,2", "has 2 points, not 3"),
        ("world", "F FUNCTION RN1,D2 | .5,1/.4,2", "must ascend"),
        ("world", "F FUNCTION RN1,D2 | 0,5,1/1,2", "is no point"),
        ("world", "X1 EQU 2", "reads as a number or an attribute"),
        ("world", "VARIABLE 2", "needs a name before it"),
        ("world", "BLET &I=1", "use --dialect h"),
        ("world", "PROCEDURE Go() BEGIN | A = 1 | END;", "3: a statement of a procedure ends with"),
        ("world", "PROCEDURE Go() GOTO Out;", "no such label"),
        ("world", "PROCEDURE F(N) RETURN N;", "already a procedure or an attribute"),
        ("world", "QUEUE Q1 | QUEUE 1", "1 and Q1 would be the same queue"),
        ("h", "ADVANCE (2#3)", "multiplies with *"),
        ("h", "REAL &TIME | ADVANCE &TIM", "did you mean TIME?"),
        ("h", "INTEGER &I | DO &I=1,2", "never closed: add ENDDO"),
        ("h", "ENDIF", "has no IF"),
        ("h", "GOTO NOWHERE", "no control statement has the label NOWHERE"),
        ("h", "USE MACRO 1", "there is no macro USE"),
        ("h", "V VARIABLE 1 + 2", "a blank ends an expression"),
        ("h", "INITIAL Q1,2", "and Q is none"),
    ],
)
def test_refusals(gpss, dialect, statements, words):
    assert words in gpss.refusal(f"GENERATE 1 | {statements} | {END}", dialect)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\x43\x1f\0\0 figures", "GPSS World report"),
        (b"\x66\x1b\0\0 memory", "saved simulation"),
        (b"\xd3\x07\0\0 and no more", "cut short"),
        (b"\x7fELF\2\1\1\0\0\0\0\0\xff", "binary file"),
        (b"", "no blocks"),
    ],
)
def test_files_that_are_no_model(gpss, data, words):
    with pytest.raises(SimulationError, match=f":1: .*{words}"):
        gpss.verbatim(data)


@pytest.mark.parametrize(
    ("dialect", "statements", "words"),
    [
        ("world", f"ADVANCE {'(' * 99}1{')' * 99}", "nested more than 64 deep"),
        ("world", f"ADVANCE ({'1+' * 300}1)", "more than 256 operators"),
        ("world", f"ADVANCE {'1' * 30_000}", "longer than 20,000"),
        ("world", 'INCLUDE "model.gps"', "nest more than 16 deep"),
        ("world", f"PROCEDURE Go() {'BEGIN ' * 99}", "nested more than 64 deep"),
        ("world", " | ".join(["NONSENSE"] * 500), "stopped after 100 errors"),
        ("h", "M STARTMACRO | M MACRO | ENDMACRO | M MACRO", "nest more than 16 deep"),
        ("h", "INTEGER &A(99999999)", "10,000,000 cells"),
        ("h", "SAVEVALUE 1-999999,1", "is no range"),
    ],
    ids=lambda value: value[:20],
)
def test_limits_on_the_source(gpss, dialect, statements, words):
    assert words in gpss.refusal(f"GENERATE 1 | {statements} | {END}", dialect)


def test_the_limit_on_size(gpss):
    with pytest.raises(SimulationError, match="larger than the limit of 16 MiB"):
        gpss.verbatim(b" " * (16 * 2**20 + 1))


@pytest.mark.parametrize(
    ("dialect", "statements", "words"),
    [
        ("world", "A TEST E 1,2,A", "loops without the clock moving"),
        ("h", "A BUFFER | TEST E 1,2,A", "loops without the clock moving"),
        ("h", "TERMINATE 1 | A HERE | GOTO A", "loops without the clock moving"),
        ("world", "PLUS (Go()) | PROCEDURE Go() WHILE (1) DO ;", "loops without the clock moving"),
        ("world", "A SPLIT 9,A | ADVANCE 1", "more than 500 live transactions"),
        ("world", "V VARIABLE V$V | ADVANCE V$V", "uses itself"),
        ("world", "PROCEDURE Go() RETURN Go(); | PLUS (Go())", "uses itself"),
        ("world", "A EXECUTE A", "uses itself"),
        ("world", 'SAVEVALUE 1,(Copies("ab",1e9))', "longer than 1,000,000"),
        ("world", "TERMINATE", "no transaction can reach a TERMINATE that lowers it"),
    ],
)
def test_runaways(gpss, dialect, statements, words):
    text = f"GENERATE 1 | {statements} | {END}"
    assert words in gpss.failure(text, dialect, max_steps=5000, max_transactions=500)


def test_a_count_that_can_no_longer_fall(gpss, monkeypatch):
    monkeypatch.setattr("slxpy.layers.gpss.engine.supervisor.ENTRIES_PER_SURVEY", 100)
    text = f"GENERATE 1 | TERMINATE | {one(5)} | TERMINATE 1 | START 3"
    assert "the termination count is 2, and no" in gpss.failure(text, max_steps=50)


def test_terminations_at_one_instant_are_progress(gpss):
    assert gpss("GENERATE 0 | TERMINATE 1 | START 500", max_steps=50).totals == [500, 500]
    assert "loops" in gpss.failure("GENERATE 0 | TERMINATE 1", max_steps=50, until=9)


def test_a_standstill_shows_who_waits(gpss, dialect):
    lines = gpss.failure(f"GENERATE 1,,,3 | ADVANCE 1 | GATE LS SHUT | {END}", dialect).split("\n")
    assert lines[0].startswith("5: at clock 4: the run can never end: nothing is left to move")
    assert lines[1:] == ["2: 3 wait in block 2 (ADVANCE)"]


def test_falling_off_the_end(gpss):
    assert gpss.failure("GENERATE 1 | ADVANCE 1 | START 1").startswith(
        "2: transaction 1, block 2 (ADVANCE), at clock 2: no block follows"
    )


def test_a_model_stays_in_its_folder(gpss, tmp_path_factory):
    other = tmp_path_factory.mktemp("other")
    (other / "times.txt").write_text("ADVANCE 2\n")
    (gpss.folder / "link").symlink_to(other)
    for name in (
        other / "times.txt",
        os.path.relpath(other / "times.txt", gpss.folder),
        "link/times.txt",
    ):
        text = f'GENERATE 1 | INCLUDE "{name}" | {END}'
        assert "outside the model's folder" in gpss.refusal(text)
        assert gpss(text, allow=other).clock == 3
        assert "outside" in gpss.failure(f'GENERATE 1 | OPEN ("{name}") | {END}')
        assert "outside" in gpss.refusal(f"F FILEDEF '{name}' | GENERATE 1 | {END}", "h")


@pytest.mark.parametrize("name", ["MODEL.GPS", "evil.py", ".profile"])
def test_a_model_writes_no_program_and_not_itself(gpss, name):
    text = f"F FILEDEF '{name}' | PUTSTRING FILE=F,('x') | GENERATE 1 | {END}"
    assert "may not write" in gpss.failure(text, "h")
    assert [path.name for path in gpss.folder.iterdir()] == ["model.gps"]


def test_damaged_models_give_a_result_or_a_placed_message(gpss):
    numbers, words = (
        random.Random(1),
        [*sorted(verbs.ALL_VERBS), *"(),$*&#-+/.'\"=;", "P1", "0", "\n"],
    )
    for _ in range(300):
        pieces = numbers.choice([PLAIN, CARDS]).replace("\n", " \n").split(" ")
        for _ in range(numbers.randint(1, 3)):
            at = numbers.choice([at for at, piece in enumerate(pieces) if piece.strip()])
            pieces[at] = numbers.choice(["", pieces[at], "\n"]) + numbers.choice(words)
        try:
            message = (
                f"{gpss.path}:{gpss.verbatim(' '.join(pieces), max_steps=999, until=99).clock}"
            )
        except SimulationError as error:
            message = str(error)
        assert message.startswith(f"{gpss.path}:")


def test_the_command(command):
    command.write(
        "shop.TXT", PLAIN.replace("START 3", "GAP EQU 1").replace("GENERATE 5", "GENERATE GAP")
    )
    done = command("run", "shop.TXT")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("shop.TXT:8: the model has no START")
    done = command("run", "shop.TXT", "--start", "3", "--set", "gap=5", "--dialect", "h", "--json")
    assert [(r["dialect"], r["clock"]) for r in json.loads(done.stdout)["reports"]] == [("h", 26)]


def test_a_failure_is_followed_by_the_report_so_far(command):
    command.write("bad.gps", PLAIN.replace("RELEASE DESK", "HELP NOTE\nRELEASE DISK"))
    command.write("notes.py", "def note(model):\n    model.write('noted')\n")
    done = command("run", "bad.gps", "--helpers", "notes.py")
    assert done.returncode == 1
    assert done.stderr.startswith("bad.gps:7: transaction 1, block 7 (RELEASE), at clock 12: ")
    assert ("noted" in done.stdout, "12.000" in done.stdout) == (True, True)

"""LOCATE and USING."""

import pytest

ASKER = "GENERATE ,,5,1 | ASSIGN 5,99 | {} | SAVEVALUE SEEN,P5 | TERMINATE 1"
GONE = "GONE SAVEVALUE KEPT,P5 | TERMINATE 1 | START 1"


def ask(gpss, question, other="ADVANCE 9 | TERMINATE"):
    """Transaction 1 is the other, and its own blocks begin at 4."""
    setup = "GENERATE ,,1,1 | SAVEVALUE WHO,XN1 | ASSIGN 2,42"
    return gpss(f"{setup} | {other} | {ASKER.format(question)} | {GONE}", "gpds").x


@pytest.mark.parametrize(
    ("other", "block"),
    [
        ("ADVANCE 9 | TERMINATE", 5),
        ("GATE LS 1 | TERMINATE", 4),
        ("TRANSFER ,FAR | TERMINATE | FAR GATE LS 1 | TERMINATE", 6),
        ("TRANSFER BOTH,B,A | A GATE LS 1 | B GATE LS 2 | TERMINATE", 6),
        ("LINK 1,FIFO | TERMINATE", 5),
        ("ASSEMBLE 2 | TERMINATE", 5),
    ],
)
def test_locate_gives_the_next_block(gpss, other, block):
    assert ask(gpss, "LOCATE X$WHO,P,5", other)["SEEN"] == block


def test_the_block_after_the_last(gpss):
    text = "GENERATE ,,5,1 | LOCATE 2,X,1 | TERMINATE 1 | GENERATE ,,1,1 | ADVANCE 9 | START 1"
    assert gpss(text, "gpds").x == {"1": 6}


def test_a_transaction_can_ask_about_itself(gpss):
    assert ask(gpss, "LOCATE XN1,P,5")["SEEN"] == 9
    assert ask(gpss, "USING XN1,5,X,MINE")["MINE"] == 99


def test_using_copies_a_parameter(gpss):
    assert ask(gpss, "USING X$WHO,2,P,5")["SEEN"] == 42
    assert ask(gpss, "USING X$WHO,3,P,5")["SEEN"] == 0
    assert ask(gpss, "USING X$WHO,2,XH,7")["XH7"] == 42
    assert ask(gpss, "USING 1,2PL,XL,R", "ASSIGN 2,2.5,PL | ADVANCE 9 | TERMINATE")["R"] == 2.5


def test_the_operands_are_those_of_the_asker(gpss):
    assert ask(gpss, "ASSIGN 2,30 | ASSIGN 3,2 | USING 1,*3,X,*2")["30"] == 42


@pytest.mark.parametrize("question", ["LOCATE {},P,5", "USING {},2,P,5"])
@pytest.mark.parametrize(
    ("number", "other"),
    [
        (1, "TERMINATE"),
        (0, "TERMINATE"),
        (77, "TERMINATE"),
        (2, "TERMINATE | GENERATE 50 | TERMINATE"),
    ],
)
def test_one_that_has_ended_or_is_not_yet_born_is_not_there(gpss, question, number, other):
    assert ask(gpss, question.format(number), other)["SEEN"] == 0
    assert ask(gpss, question.format(number) + ",GONE", other) == {"WHO": 1, "KEPT": 99}


def test_a_copy_can_be_found_and_clear_forgets_all(gpss):
    text = """GENERATE ,,1,1 | LOCATE 2,X,BEFORE | SPLIT 1,COPY | ADVANCE 1 | USING X1,1,X,SERIAL
    TERMINATE 1 | COPY ASSIGN 1,8 | SAVEVALUE 1,XN1 | ADVANCE 9 | TERMINATE
    START 1 | CLEAR | START 1"""
    assert gpss(text, "gpds").x == {"1": 2, "BEFORE": 0, "SERIAL": 8}


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("LOCATE 1,P5", "operand B of LOCATE is P or X, and C is the number"),
        ("USING 1,P,5", "operand C of USING is P or X"),
        ("LOCATE 1,X", "LOCATE needs operand C"),
        ("LOCATE 1,X,1,NOWHERE", "no block has the label NOWHERE"),
    ],
)
def test_refusals(gpss, block, message):
    assert f"2: {message}" in gpss.refusal(f"GENERATE 1 | {block} | TERMINATE 1 | START 1", "gpds")

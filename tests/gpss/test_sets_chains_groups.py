"""Assembly sets, user chains and groups."""

import pytest

from .conftest import log, one, stop

# Five transactions, at times 1 to 5, with these in parameter 1.
FIVE = """ORDER FUNCTION AC1,L5 | 1,3/2,1/3,4/4,1/5,2 | GENERATE 1,,,5 | ASSIGN 1,FN$ORDER
    ASSIGN 2,AC1"""


def test_split_numbers_its_copies_and_the_parent_moves_first(gpss, dialect):
    out = gpss(
        f"""{one(1, 4, 3)} | ADVANCE 2 | SPLIT 2,COPY,1 | COPY {log()} | SAVEVALUE SUM+,(PR+M1)
        TERMINATE 1 | START 3""",
        dialect,
    )
    assert out.x == {"LOG": 567, "SUM": 15}
    assert out.totals[3] == (1 if dialect == "world" else 3)


def test_each_copy_finds_its_own_block(gpss):
    text = (
        f"{one(1)} | SPLIT 2,(FIRST+P1-2),1 | TERMINATE | FIRST TERMINATE | TERMINATE | {stop(2)}"
    )
    assert gpss(text).totals[3:6] == [1, 1, 1]


def test_assemble_keeps_the_first_of_each_set(gpss, dialect):
    text = f"""GENERATE 1,,,2 | SPLIT 2,PART,1 | PART ADVANCE (8-2*P1) | ASSEMBLE 3 | {log()}
    {log("AC1")} | TERMINATE 1 | START 2"""
    out = gpss(text, dialect)
    assert (out.x["LOG"], out.totals[3], out.currents[3]) == (3738, 6, 0)


def test_gather_frees_all_in_the_order_of_coming(gpss, dialect):
    text = f"""{one(1)} | SPLIT 4,PART,1 | PART ADVANCE (6-P1) | GATHER 2 | {log()}
    {log("AC1")} | TERMINATE"""
    out = gpss(f"{text} | {stop(9)}", dialect)
    assert (out.x["LOG"], out.currents[4]) == (53433525, 1)


def test_match_holds_one_for_the_other(gpss, dialect):
    text = f"""{one(1)} | SPLIT 1,COPY,1 | ONE MATCH TWO | {log()} | TERMINATE 1
    COPY ADVANCE 4 | GATE M ONE | TWO MATCH ONE | {log()} | TERMINATE 1 | START 2"""
    out = gpss(text, dialect)
    assert (out.x["LOG"], out.clock) == (21, 5)


def test_whether_a_relative_waits(gpss):
    text = f"""{one(1)} | SPLIT 1,COPY | ADVANCE 2 | ONE MATCH ONE | TERMINATE
    COPY GATE NM ONE | SAVEVALUE EARLY,MB$ONE | GATE M ONE | SAVEVALUE LATE,MB$ONE | TERMINATE 1"""
    out = gpss(f"{text} | START 1")
    assert (out.x, out.clock) == ({"EARLY": 0, "LATE": 1}, 3)


def test_adopt_makes_strangers_one_set(gpss):
    text = "GENERATE 1 | SAVEVALUE OWN,A1 | ADOPT 77 | ASSEMBLE 3 | SAVEVALUE SET,A1 | TERMINATE 1"
    out = gpss(f"{text} | START 1")
    assert (out.x, out.clock) == ({"OWN": 3, "SET": 77}, 3)


def test_the_size_of_a_set(gpss):
    assert gpss.value("AN1", "h", "SPLIT 3") == 4


def test_the_preempted_cannot_leave_an_assembly(gpss, dialect):
    text = f"""{one(1)} | SEIZE F | SPLIT 1,COPY | JOINT ASSEMBLE 2 | TERMINATE 1
    COPY ADVANCE 3 | TRANSFER ,JOINT | {one(2)} | PREEMPT F | ADVANCE 6 | RETURN F | TERMINATE"""
    assert gpss(f"{text} | START 1", dialect).clock == 8


def unlinked(gpss, dialect, order, unlink):
    """The times of arrival of those freed, in their order, after a 9 if the exit was taken."""
    text = f"""{FIVE} | LINK CHAIN,{order} | OUT {log("P2")} | TERMINATE | ODD BVARIABLE (P2@2)
    {one(7, 1)} | UNLINK {unlink} | TERMINATE | NONE {log(9)} | TERMINATE | {stop(8)}"""
    return gpss(text, dialect).x.get("LOG")


@pytest.mark.parametrize(
    ("order", "unlink", "freed"),
    [
        ("FIFO", "CHAIN,OUT,ALL", 12345),
        ("LIFO", "CHAIN,OUT,2", 54),
        ("P1", "CHAIN,OUT,ALL", 24513),
        ("FIFO", "CHAIN,OUT,2,BACK", 54),
        ("FIFO", "CHAIN,OUT,ALL,1", 24),
        ("FIFO", "CHAIN,OUT,1,1,4", 3),
        ("FIFO", "G CHAIN,OUT,ALL,1,2", 13),
        ("FIFO", "CHAIN,OUT,ALL,BV$ODD", 135),
        ("FIFO", "CHAIN,OUT,1,1,7,NONE", 9),
    ],
)
def test_link_and_unlink(gpss, dialect, order, unlink, freed):
    assert unlinked(gpss, dialect, order, unlink) == freed


def test_too_few_take_the_exit_only_in_world(gpss):
    assert [unlinked(gpss, d, "FIFO", "CHAIN,OUT,3,1,,NONE") for d in ("world", "h")] == [924, 24]


def test_world_links_the_highest_priority_first(gpss):
    text = f"""{FIVE} | PRIORITY P1 | LINK CHAIN,PR | OUT {log("P2")} | TERMINATE
    GENERATE 1,,6 | UNLINK CHAIN,OUT,1 | TERMINATE | {stop(20)}"""
    assert [gpss(text, name).x["LOG"] for name in ("world", "h")] == [31524, 24513]


def test_the_link_indicator_lets_one_by(gpss, dialect):
    text = f"""GENERATE 1,,,3 | TRANSFER ,JOIN1 | {one(30)} | JOIN1 LINK CHAIN,FIFO,USE
    USE SEIZE F | ADVANCE 5 | RELEASE F | UNLINK CHAIN,USE,1 | TERMINATE 1 | START 4"""
    out = gpss(text, dialect)
    assert out.clock == 35
    assert out.of("user_chains", "CHAIN", "entries maximum mean_time") == (2, 2, (4 + 8) / 2)


def in_group(gpss, dialect, blocks):
    """Runs `blocks` once five have joined. Then those still in the group log parameter 1."""
    text = f"""{FIVE} | JOIN CLUB | ADVANCE 10 | EXAMINE CLUB,,GONE | {log()} | GONE TERMINATE
    {one(7)} | {blocks} | TERMINATE | NONE SAVEVALUE NONE,1 | TERMINATE | {stop(20)}"""
    return gpss(text, dialect).x


@pytest.mark.parametrize(
    ("blocks", "left"),
    [
        ("REMOVE CLUB,2", {"LOG": 412}),
        ("REMOVE CLUB,ALL", {}),
        ("REMOVE CLUB,ALL,,1,1", {"LOG": 342}),
        ("REMOVE GE CLUB,1,,1,3", {"LOG": 1412}),
        ("REMOVE MAX CLUB,ALL,,1", {"LOG": 3112}),
        ("REMOVE MIN CLUB,ALL,,1", {"LOG": 342}),
        ("REMOVE CLUB,1,,1,8,NONE", {"LOG": 31412, "NONE": 1}),
        ("JOIN CLUB | REMOVE CLUB | EXAMINE CLUB,,NONE", {"LOG": 31412, "NONE": 1}),
        ("ALTER CLUB,ALL,1,7", {"LOG": 77777}),
        ("ALTER CLUB,1,1,7,1,1", {"LOG": 37412}),
        ("ALTER L CLUB,ALL,1,7,2,3", {"LOG": 77412}),
        ("ALTER CLUB,ALL,1,7,PR,5,NONE", {"LOG": 31412, "NONE": 1}),
        ("ALTER CLUB,2,PR,5 | REMOVE CLUB,ALL,,PR,5", {"LOG": 412}),
        ("SCAN CLUB,1,4,2,3 | SAVEVALUE FOUND,P3", {"LOG": 31412, "FOUND": 3}),
        ("SCAN MIN CLUB,1,,2,3 | SAVEVALUE FOUND,P3", {"LOG": 31412, "FOUND": 2}),
        ("SCAN G CLUB,1,4,,,NONE", {"LOG": 31412, "NONE": 1}),
    ],
)
def test_groups_of_transactions(gpss, blocks, left):
    assert in_group(gpss, "world", blocks) == in_group(gpss, "v", blocks) == left


def test_groups_of_numbers(gpss, dialect):
    blocks = "JOIN SET,4 | JOIN SET,4 | JOIN SET,6 | REMOVE SET,,4 | EXAMINE SET,6,NONE"
    assert in_group(gpss, dialect, f"{blocks} | SAVEVALUE SIZE,GN$SET | EXAMINE SET,4,NONE") == {
        "LOG": 31412,
        "SIZE": 1,
        "NONE": 1,
    }


def test_a_member_leaves_its_groups_when_it_ends(gpss):
    assert gpss("GENERATE 1 | JOIN G | SAVEVALUE N,GT$G | TERMINATE 1 | START 3").x == {"N": 1}


def test_altering_a_waiter_tests_it_again(gpss, dialect):
    text = f"""GENERATE 1,,,3 | ASSIGN 1,0 | ASSIGN 2,AC1 | JOIN G | TEST E P1,1 | {log("P2")}
    TERMINATE | {one(5)} | ALTER G,ALL,1,1,2,2 | TERMINATE | {stop(9)}"""
    assert gpss(text, dialect).x == {"LOG": 2}

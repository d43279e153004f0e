"""TEST, GATE, LOGIC, LOOP and TRANSFER."""

import pytest

from .conftest import log, one, stop

EXITS = """A SAVEVALUE WENT,1 | TERMINATE 1 | B SAVEVALUE WENT,2 | TERMINATE 1
    C SAVEVALUE WENT,3 | TERMINATE 1"""


def exit_taken(gpss, blocks, dialect):
    return gpss(f"{one(1, 2)} | {blocks} | {EXITS} | START 1", dialect).x["WENT"]


@pytest.mark.parametrize(
    ("relation", "truths"),
    {"E": "010", "NE": "101", "L": "100", "LE": "110", "G": "001", "GE": "011"}.items(),
)
def test_relations(gpss, relation, truths):
    taken = [exit_taken(gpss, f"TEST {relation} {left},P1,B", "world") for left in (1, 2, 3)]
    assert taken == [2 - int(truth) for truth in truths]


@pytest.mark.parametrize(
    ("true", "false", "cause"),
    [
        ("U", "NU", "SEIZE 1"),
        ("I", "NI", "PREEMPT 1"),
        ("FNV", "FV", "FUNAVAIL 1"),
        ("SNE", "SE", "ENTER 1"),
        ("SF", "SNF", "ENTER 1,2"),
        ("SNV", "SV", "SUNAVAIL 1"),
        ("LS", "LR", "LOGIC S 1"),
        ("LS", "LR", "LOGIC I 1"),
    ],
)
def test_gates(gpss, true, false, cause):
    cases = [(before, state) for before in (cause, "ADVANCE") for state in (true, false)]
    taken = [exit_taken(gpss, f"1 STORAGE 2 | {b} | GATE {s} 1,B", "h") for b, s in cases]
    assert taken == [1, 2, 2, 1]


def test_logic_resets_and_inverts(gpss, dialect):
    before = "LOGIC S 1 | LOGIC R 1 | LOGIC I 2 | LOGIC I 2 | LOGIC S 3"
    assert gpss.value("LS1+2*LS2+4*LS3", dialect, before) == 4


def test_a_gate_lets_all_through_in_their_order(gpss, dialect):
    text = f"""GENERATE 2,,1,3 | ASSIGN 1,AC1 | GATE LS DOOR | {log()} | TERMINATE
    GENERATE 2,,2,2 | ASSIGN 1,AC1 | GATE LS DOOR | {log()} | TERMINATE
    {one(8)} | LOGIC S DOOR | TERMINATE | {stop(9)}"""
    assert gpss(text, dialect).x["LOG"] == 12345


def test_a_test_lets_through_only_while_it_holds(gpss, dialect):
    text = f"""GENERATE 1,,,4 | ASSIGN 1,AC1 | TEST G X$STOCK,0 | SAVEVALUE STOCK-,1 | {log()}
    TERMINATE | {one(6)} | SAVEVALUE STOCK,2 | TERMINATE | {stop(9)}"""
    assert gpss(text, dialect).x["LOG"] == 12


def test_each_waiter_is_tested_on_its_own_parameters(gpss, dialect):
    text = f"""GENERATE 1,,,4 | ASSIGN 1,(5-AC1) | TEST E X$TURN,P1 | {log()} | TERMINATE
    GENERATE 1,,5 | SAVEVALUE TURN+,1 | TERMINATE | {stop(20)}"""
    assert gpss(text, dialect).x["LOG"] == 1234


@pytest.mark.parametrize(("dialect", "passed"), [("world", 5), ("h", 8)])
def test_a_savevalue_does_not_restart_the_scan(gpss, dialect, passed):
    text = f"""{one(1)} | TEST E X$GO,1 | {log("AC1")} | TERMINATE
    {one(5)} | SAVEVALUE GO,1 | TERMINATE | {one(8)} | TERMINATE | {stop(9)}"""
    assert gpss(text, dialect).x["LOG"] == passed


def test_the_scan_goes_on_to_those_it_has_not_passed(gpss):
    waiters = " | ".join(f"{one(1, n, p)} | TRANSFER ,WAIT" for n, p in ((1, 9), (2, 0)))
    text = f"""{waiters} | WAIT TEST E X$GO,1 | {log()} | {log("AC1")} | TERMINATE
    {one(5, 0, 5)} | SAVEVALUE GO,1 | TERMINATE | {one(8)} | TERMINATE | {stop(9)}"""
    assert gpss(text, "h").x["LOG"] == 2518


@pytest.mark.parametrize(("dialect", "passed"), [("world", {}), ("h", {"LOG": 6})])
def test_a_test_of_the_clock_is_polled_except_in_world(gpss, dialect, passed):
    text = (
        f"{one(1)} | TEST GE AC1,5 | {log('AC1')} | TERMINATE | GENERATE 3 | TERMINATE | {stop(9)}"
    )
    assert gpss(text, dialect).x == passed


def test_a_state_that_passes_is_missed(gpss, dialect):
    text = f"""{one(1)} | GATE LS A | {log(1)} | TERMINATE | {one(2)} | LOGIC S A | LOGIC R A
    TERMINATE"""
    assert gpss(f"{text} | {stop(9)}", dialect).x == {}


def test_block_counts_wake_a_test(gpss):
    text = "GENERATE 1,,,3 | TEST E W$BUSY,0 | BUSY ADVANCE 10 | TERMINATE 1 | START 3"
    assert gpss(text).clock == 31


def test_loop(gpss, dialect):
    assert (
        gpss(f"{one(1, 3)} | AGAIN {log()} | LOOP 1,AGAIN | TERMINATE 1 | START 1", dialect).x[
            "LOG"
        ]
        == 321
    )
    assert "ASSIGN it first" in gpss.failure(
        "GENERATE 1 | A LOOP 1,A | TERMINATE 1 | START 1", dialect
    )


@pytest.mark.parametrize(
    ("blocks", "taken"),
    [
        ("TRANSFER ,C", 3),
        ("TRANSFER ,(B+2)", 3),
        ("TRANSFER 1.0,B,C", 3),
        ("TRANSFER 0,B,C", 2),
        ("TRANSFER 1000,,C", 3),
        ("TRANSFER .0,,C", 1),
        ("TRANSFER BOTH,B,C", 2),
        ("TRANSFER SIM,B,C", 2),
        ("TRANSFER P,1,A", 2),
        ("WHICH FUNCTION P1,D2 | 1,A/2,B | TRANSFER FN,WHICH,2", 3),
        ("TRANSFER SBR,SUB,2 | TRANSFER ,C | SUB TRANSFER P,2,1", 3),
    ],
)
def test_transfers(gpss, dialect, blocks, taken):
    assert exit_taken(gpss, blocks, dialect) == taken


@pytest.mark.parametrize("share", [".25", "250", "X$SHARE"])
def test_a_fraction_goes_to_c(gpss, dialect, share):
    text = f"INITIAL X$SHARE,250 | GENERATE 1 | TRANSFER {share},,C | TERMINATE 1 | C TERMINATE 1"
    assert gpss(f"{text} | START 2000", dialect).totals[3] == pytest.approx(500, abs=60)


def test_a_fraction_is_not_drawn_again_for_a_refusal(gpss, dialect):
    text = f"""GENERATE 1,,,40 | TRANSFER .5,,C | TERMINATE | C GATE LS SHUT | TERMINATE
    GENERATE 1 | LOGIC I OTHER | TERMINATE | {stop(99)}"""
    out = gpss(text, dialect)
    assert out["streams"]["1"]["drawn"] == 40 == out.totals[2] + out.currents[1]


def test_pick(gpss, dialect):
    text = (
        "GENERATE 1 | TRANSFER PICK,A,C | A TERMINATE 1 | TERMINATE 1 | C TERMINATE 1 | START 900"
    )
    assert gpss(text, dialect).totals[2:] == pytest.approx([300] * 3, abs=45)


def server(label, number, time):
    return (
        f"{label} SEIZE {number} | {log(number)} | ADVANCE {time} | RELEASE {number} | TERMINATE 1"
    )


def test_both_waits_for_the_first_to_be_free(gpss, dialect):
    text = (
        f"GENERATE 1,,,4 | TRANSFER BOTH,A,B | {server('A', 1, 10)} | {server('B', 2, 6)} | START 4"
    )
    assert gpss(text, dialect).x["LOG"] == 1221


def test_all_goes_by_steps(gpss, dialect):
    servers = " | ".join([server("A", 1, 10), server("B", 2, 5), server("C", 3, 20)])
    assert (
        gpss(f"GENERATE 1,,,5 | TRANSFER ALL,A,C,5 | {servers} | START 5", dialect).x["LOG"]
        == 12321
    )


def test_sim_tells_whether_it_was_ever_refused(gpss, dialect):
    text = f"""{one(1)} | BACK GATE LS A | GATE LS B | TRANSFER SIM,,AGAIN | {log("AC1")}
    TERMINATE 1
    AGAIN {log(9)} | TRANSFER ,BACK
    {one(2)} | LOGIC S A | ADVANCE 1 | LOGIC R A | LOGIC S B | ADVANCE 2 | LOGIC S A | TERMINATE"""
    assert gpss(f"{text} | START 1", dialect).x["LOG"] == 995

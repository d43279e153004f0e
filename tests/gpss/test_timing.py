"""GENERATE, ADVANCE, TERMINATE, and who moves next."""

import pytest

from .conftest import log, one, stop


def test_generate_offset_limit_and_priority(gpss, dialect):
    out = gpss(
        f"GENERATE 2,,3,3,7 | {log('AC1')} | SAVEVALUE RANK,PR | TERMINATE | {stop(99)}", dialect
    )
    assert out.x == {"LOG": 357, "RANK": 7}


def test_the_first_arrival_of_v_is_never_at_time_zero(gpss):
    text = "GENERATE ,,,2 | TERMINATE 1 | START 2"
    assert [gpss(text, name).clock for name in ("world", "h", "v")] == [0, 0, 1]


@pytest.mark.parametrize(("dialect", "arrivals"), [("world", 20), ("h", 3), ("v", 3)])
def test_a_refusal_stalls_arrivals_except_in_world(gpss, dialect, arrivals):
    # In H: born at 2, at 4 (enters at 22), and at 24 (enters at 42).
    out = gpss(f"GENERATE 2 | SEIZE F | ADVANCE 20 | RELEASE F | TERMINATE | {stop(41)}", dialect)
    assert out.totals[:2] == [arrivals, 2]


def test_a_function_multiplies_the_mean(gpss, dialect):
    text = "HALF FUNCTION P1,D1 | 0,2.5 | GENERATE 1,,,1 | ASSIGN 1,0 | ADVANCE 3,FN$HALF"
    assert gpss(f"{text} | TERMINATE 1 | START 1", dialect).clock == (8 if dialect == "v" else 8.5)


def test_v_draws_each_integer_of_a_spread_alike(gpss):
    out = gpss(
        "T TABLE M1,1,1,8 | GENERATE 10 | ADVANCE 4,3 | TABULATE T | TERMINATE 1 | START 3500", "v"
    )
    assert out["tables"]["T"]["counts"] == pytest.approx([500] * 7 + [0], abs=65)
    assert out.of("tables", "T", "minimum maximum") == (1, 7)


def test_terminate_counts_down(gpss, dialect):
    out = gpss("GENERATE 1 | SAVEVALUE LEFT,TG1 | TERMINATE 3 | START 7", dialect)
    assert (out.clock, out.x) == (3, {"LEFT": 1})


def test_the_run_stops_at_once(gpss, dialect):
    assert gpss("GENERATE 5 | TERMINATE 1 | GENERATE 5 | TERMINATE | START 1", dialect).totals == [
        1,
        1,
        0,
        0,
    ]


def test_ties_go_by_priority_then_by_coming(gpss, dialect):
    arrivals = " | ".join(f"{one(5, n, p)} | TRANSFER ,GO" for n, p in ((1, 0), (2, 1), (3, 0)))
    assert gpss(f"{arrivals} | GO {log()} | TERMINATE 1 | START 3", dialect).x["LOG"] == 213


def test_advance_zero_does_not_give_way(gpss, dialect):
    text = f"{one(1, 1)} | ADVANCE 0 | {log()} | TERMINATE | {one(1, 2)} | {log()} | TERMINATE"
    assert gpss(f"{text} | {stop(2)}", dialect).x["LOG"] == 12


@pytest.mark.parametrize(("dialect", "order"), [("world", 21), ("h", 12), ("v", 12)])
def test_buffer_goes_behind_peers_only_in_world(gpss, dialect, order):
    text = f"{one(1, 1)} | BUFFER | {log()} | TERMINATE | {one(1, 2)} | {log()} | TERMINATE"
    assert gpss(f"{text} | {stop(2)}", dialect).x["LOG"] == order


@pytest.mark.parametrize(
    ("dialect", "after", "order"),
    [("world", "ADVANCE", 21), ("h", "ADVANCE", 12), ("h", "BUFFER", 21), ("h", "YIELD", 21)],
)
def test_when_a_woken_higher_priority_moves(gpss, dialect, after, order):
    text = f"""{one(1, 1)} | SEIZE F | ADVANCE 5 | RELEASE F | {after} | {log()} | TERMINATE
    {one(2, 2, 9)} | SEIZE F | {log()} | RELEASE F | TERMINATE | {stop(9)}"""
    assert gpss(text, dialect).x["LOG"] == order


def test_priority_with_buffer_goes_behind_the_new_peers(gpss, dialect):
    text = (
        f"{one(1, 1, 5)} | PRIORITY 0,BU | {log()} | TERMINATE | {one(1, 2)} | {log()} | TERMINATE"
    )
    assert gpss(f"{text} | {stop(2)}", dialect).x["LOG"] == 21


def test_a_waiter_of_h_is_ahead_of_those_who_come_due_later(gpss):
    # 3 was scheduled before 2 was blocked, but joins the current chain after it.
    text = f"""{one(1, 1)} | SEIZE F | ADVANCE 9 | RELEASE F | TERMINATE
    {one(2, 3)} | ADVANCE 8 | TRANSFER ,USE
    {one(3, 2)} | USE SEIZE F | {log()} | ADVANCE 1 | RELEASE F | TERMINATE | {stop(20)}"""
    assert gpss(text, "h").x["LOG"] == 23


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ("ADVANCE 2,3", "the spread, 3, must be from 0 to the mean, 2"),
        ("ADVANCE (1-2)", "a time of -1"),
        ("GENERATE 5", "no transaction may enter a GENERATE"),
        ("TERMINATE (0-1)", "TERMINATE cannot count -1"),
    ],
)
def test_mistakes(gpss, dialect, blocks, words):
    assert words in gpss.failure(f"GENERATE 1 | {blocks} | TERMINATE 1 | START 9", dialect)


def test_the_priorities_of_v_are_bounded(gpss):
    assert "from 0 to 127" in gpss.failure("GENERATE 1 | PRIORITY 128 | TERMINATE 1 | START 1", "v")

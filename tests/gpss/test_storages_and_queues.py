"""ENTER, LEAVE, SUNAVAIL, SAVAIL, QUEUE, DEPART and TABULATE."""

import pytest

from .conftest import log, one, stop


def test_a_smaller_request_passes_a_larger(gpss, dialect):
    comers = " | ".join(
        f"{one(at, units)} | TRANSFER ,USE" for at, units in ((1, 2), (2, 3), (3, 1))
    )
    out = gpss(
        f"""ROOM STORAGE 3 | {comers}
        USE ENTER ROOM,P1 | {log()} | ADVANCE 10 | LEAVE ROOM,P1 | TERMINATE 1 | START 3""",
        dialect,
    )
    assert (out.x["LOG"], out.clock) == (213, 23)
    figures = out.of("storages", "ROOM", "entries maximum mean_content utilization mean_time")
    assert figures == pytest.approx((6, 3, 60 / 23, 20 / 23, 10))


def test_one_leave_serves_all_who_fit_and_need_not_have_entered(gpss, dialect):
    out = gpss(
        f"""ROOM STORAGE 4 | {one(1)} | ENTER ROOM,4 | TERMINATE | {one(8)} | LEAVE ROOM,3
        TERMINATE
        GENERATE 1,,2,5 | ASSIGN 1,AC1 | ENTER ROOM | {log()} | TERMINATE | {stop(9)}""",
        dialect,
    )
    assert (out.x["LOG"], out["storages"]["ROOM"]["waiting"]) == (234, 2)


def test_an_unavailable_storage_admits_nobody(gpss, dialect):
    out = gpss(
        f"""ROOM STORAGE 4 | {one(1)} | SUNAVAIL ROOM | ADVANCE 5 | SAVAIL ROOM | TERMINATE
        {one(2)} | ENTER ROOM | TERMINATE 1 | START 1""",
        dialect,
    )
    assert (out.clock, out["storages"]["ROOM"]["availability"]) == (6, pytest.approx(1 / 6))


def test_an_undefined_storage(gpss):
    text = "ROOM STORAGE 1 | GENERATE 1 | ENTER ROOMS,1000 | TERMINATE 1 | START 3"
    assert gpss(text, "h")["storages"]["ROOMS"]["content"] == 3000
    assert gpss.refusal(text) == "3: storage ROOMS is not defined: did you mean ROOM?"


def test_several_storages_on_a_line(gpss):
    text = "STORAGE S1-S2,3/S$A,4/S(B),5 | GENERATE 1 | TERMINATE 1 | START 1"
    capacities = {name: row["capacity"] for name, row in gpss(text, "h")["storages"].items()}
    assert capacities == {"1": 3, "2": 3, "A": 4, "B": 5}


def test_a_capacity_may_be_raised_between_starts(gpss, dialect):
    text = """ROOM STORAGE 1 | GENERATE 1,,,3 | ENTER ROOM | TERMINATE | GENERATE 10 | TERMINATE 1
    START 1 | ROOM STORAGE 3 | START 1"""
    assert gpss(text, dialect)["storages"]["ROOM"]["content"] == 3


def test_queue_statistics_count_those_still_waiting(gpss, dialect):
    # Arrivals at 2, 4, 6 and 8 start at 2, 5 and 8: waits of 0, 1, 2, and 1 so far.
    out = gpss(
        f"""WAITS QTABLE LINE,0,1,3 | GENERATE 2 | QUEUE LINE | SEIZE F | DEPART LINE | ADVANCE 3
        RELEASE F | TERMINATE | {stop(9)}""",
        dialect,
    )
    keys = "content entries zero_entries mean_content mean_time mean_nonzero_time"
    assert out.of("queues", "LINE", keys) == (1, 4, 1, 4 / 9, 1, 4 / 3)
    assert out.of("tables", "WAITS", "counts mean stdev") == ([1, 1, 1], 1, 1)


def test_units_and_several_queues_at_once(gpss, dialect):
    out = gpss(
        f"""TA QTABLE A,0,1,9 | TB QTABLE B,0,1,9 | {one(1)} | QUEUE A,3 | ADVANCE 2 | QUEUE B
        ADVANCE 1 | DEPART B | ADVANCE 4 | DEPART A,3 | TERMINATE 1 | START 1""",
        dialect,
    )
    assert out.of("queues", "A", "maximum entries mean_time") == (3, 3, 7)
    assert [table["mean"] for table in out["tables"].values()] == [7, 1]


def test_departing_for_another_warns(gpss, dialect):
    out = gpss(
        f"{one(1)} | QUEUE A | TERMINATE | {one(3)} | DEPART A | TERMINATE 1 | START 1", dialect
    )
    assert out.of("queues", "A", "content mean_time") == (0, 2)
    assert "not in" in out.warnings[0]


def test_classes_include_their_upper_limit(gpss, dialect):
    out = gpss("T TABLE AC1,2,2,3 | GENERATE 1 | TABULATE T,2 | TERMINATE 1 | START 5", dialect)
    assert out.of("tables", "T", "counts count mean") == ([4, 4, 2], 10, 3)
    assert out["tables"]["T"]["stdev"] == pytest.approx((20 / 9) ** 0.5)


@pytest.mark.parametrize(
    ("table", "count", "mean"),
    [("IA,0,1,9", 4, 3), ("N$TAB-,0,1,W9", 4, 1), ("RT,0,1,9,7", 2, 2)],
)
def test_gaps_differences_and_rates(gpss, table, count, mean):
    out = gpss(f"T TABLE {table} | GENERATE 3 | TAB TABULATE T | TERMINATE 1 | START 5", "v")
    assert out.of("tables", "T", "count mean") == (count, mean)


@pytest.mark.parametrize(
    ("block", "words"),
    [
        ("LEAVE ROOM", "each LEAVE needs an ENTER"),
        ("ENTER ROOM,3", "which has only 2"),
        ("DEPART LINE", "each DEPART needs a QUEUE"),
        ("QUEUE LINE,(0-1)", "give 0 or more"),
    ],
)
def test_mistakes(gpss, block, words):
    assert words in gpss.failure(f"ROOM STORAGE 2 | GENERATE 1 | {block} | TERMINATE 1 | START 1")

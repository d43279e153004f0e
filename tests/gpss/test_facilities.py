"""SEIZE, RELEASE, PREEMPT, RETURN, FUNAVAIL and FAVAIL."""

import pytest

from .conftest import log, one, stop

# Owns F from 1 to 11 if left alone.
OWNER = f"{one(1, 1)} | SEIZE F | ADVANCE 10 | SAVEVALUE OWNER,AC1 | RELEASE F | TERMINATE"
SENT = "SENT SAVEVALUE SENT,AC1 | SAVEVALUE LEFT,P2"


def preempter(at, time, operands="", priority=0, name="THIEF"):
    return f"""{one(at, 2, priority)} | PREEMPT F{operands} | ADVANCE {time}
    SAVEVALUE {name},AC1 | RETURN F | TERMINATE"""


def waiter(at, time=1):
    return f"{one(at, 3)} | SEIZE F | ADVANCE {time} | SAVEVALUE WAITER,AC1 | RELEASE F | TERMINATE"


def outage(at, time, operands=""):
    return f"{one(at)} | FUNAVAIL F{operands} | ADVANCE {time} | FAVAIL F | TERMINATE"


def test_statistics_count_the_unfinished_holder(gpss, dialect):
    out = gpss(f"GENERATE 10 | SEIZE F | ADVANCE 6 | RELEASE F | TERMINATE | {stop(32)}", dialect)
    assert out.of("facilities", "F", "entries utilization mean_time") == (3, 14 / 32, 14 / 3)


def test_waiters_go_by_priority_then_by_coming(gpss, dialect):
    comers = " | ".join(
        f"{one(n, n, p)} | TRANSFER ,USE" for n, p in ((1, 0), (2, 0), (3, 5), (4, 0))
    )
    text = f"{comers} | USE SEIZE F | {log()} | ADVANCE 10 | RELEASE F | TERMINATE 1 | START 4"
    assert gpss(text, dialect).x["LOG"] == 1324


@pytest.mark.parametrize(("dialect", "order"), [("world", 21), ("h", 12), ("v", 12)])
def test_who_gets_it_when_the_releaser_seizes_again(gpss, dialect, order):
    text = f"""{one(1, 1)} | SEIZE F | ADVANCE 5 | RELEASE F | TRANSFER ,USE
    {one(2, 2)} | USE SEIZE F | {log()} | ADVANCE 1 | RELEASE F | TERMINATE 1 | START 2"""
    assert gpss(text, dialect).x["LOG"] == order


@pytest.mark.parametrize(("dialect", "entered"), [("world", 2), ("h", 1)])
def test_world_counts_the_new_owner_in_at_the_release(gpss, dialect, entered):
    text = "GENERATE 1,,,2 | SEIZE F | ADVANCE 5 | RELEASE F | TERMINATE 1 | START 1"
    assert gpss(text, dialect).totals == [2, entered, 1, 1, 1]


def test_a_victim_goes_on_with_what_was_left(gpss, dialect):
    out = gpss(f"{OWNER} | {preempter(4, 5)} | {waiter(2)} | {stop(20)}", dialect)
    assert out.x == {"THIEF": 9, "OWNER": 16, "WAITER": 17}
    assert out.of("facilities", "F", "entries utilization") == (3, 16 / 20)


def test_interrupt_mode_waits_for_another_preempter(gpss, dialect):
    text = f"{OWNER} | {preempter(4, 5)} | {preempter(5, 2, '', 9, 'SECOND')} | {stop(30)}"
    assert gpss(text, dialect).x == {"THIEF": 9, "SECOND": 11, "OWNER": 18}


def test_priority_mode_needs_a_higher_priority(gpss, dialect):
    assert gpss(f"{OWNER} | {preempter(4, 5, ',PR')} | {stop(30)}", dialect).x == {
        "OWNER": 11,
        "THIEF": 16,
    }


def test_priority_preemptions_nest(gpss, dialect):
    text = (
        f"{OWNER} | {preempter(4, 5, ',PR', 1)} | {preempter(5, 2, ',PR', 2, 'TOP')} | {stop(30)}"
    )
    assert gpss(text, dialect).x == {"TOP": 7, "THIEF": 11, "OWNER": 18}


def test_a_victim_removed_is_sent_away_with_its_remaining_time(gpss, dialect):
    text = (
        f"{OWNER} | {preempter(4, 5, ',,SENT,2,RE')} | {SENT} | ADVANCE 1 | TERMINATE 1 | START 1"
    )
    out = gpss(text, dialect)
    assert (out.x, out.clock, out.warnings) == ({"SENT": 4, "LEFT": 7}, 5, [])


def test_a_victim_sent_away_keeps_its_claim_and_no_time_passes_for_it(gpss, dialect):
    text = f"{OWNER} | {preempter(4, 5, ',,SENT,2')} | {SENT} | ADVANCE 1 | RELEASE F | TERMINATE 1"
    out = gpss(f"{text} | START 1", dialect)
    assert (out.x, out.clock) == ({"SENT": 4, "LEFT": 7, "THIEF": 9}, 10)


def test_a_victim_may_release_to_drop_its_claim(gpss, dialect):
    text = f"{OWNER} | {preempter(4, 5, ',,SENT,2')} | {SENT} | RELEASE F | ADVANCE 1 | TERMINATE 1"
    assert gpss(f"{text} | START 1", dialect).clock == 5


def test_a_victim_waits_for_all_that_it_lost(gpss, dialect):
    text = f"""{one(1)} | SEIZE F | SEIZE G | ADVANCE 10 | TERMINATE 1 | {preempter(4, 5)}
    {one(5)} | PREEMPT G | ADVANCE 8 | RETURN G | TERMINATE | START 1"""
    assert gpss(text, dialect).clock == 13 + 7


def test_unavailability_stops_the_owner_and_newcomers(gpss, dialect):
    out = gpss(f"{OWNER} | {outage(4, 5)} | {waiter(5)} | {stop(20)}", dialect)
    assert out.x == {"OWNER": 16, "WAITER": 17}
    assert out.of("facilities", "F", "entries utilization availability") == (2, 11 / 20, 15 / 20)


def test_the_owner_may_continue(gpss, dialect):
    out = gpss(f"{OWNER} | {outage(4, 10, ',CO')} | {waiter(2)} | {stop(20)}", dialect)
    assert out.x == {"OWNER": 11, "WAITER": 15}
    assert out.of("facilities", "F", "utilization use_while_unavailable") == (11 / 20, 7 / 20)


def test_the_owner_may_be_removed(gpss, dialect):
    text = f"{OWNER} | {outage(4, 5, ',RE,SENT,2')} | {waiter(2)} | {SENT} | TERMINATE | {stop(20)}"
    assert gpss(text, dialect).x == {"SENT": 4, "LEFT": 7, "WAITER": 10}


def test_the_preempted_may_continue(gpss, dialect):
    text = f"{OWNER} | {preempter(2, 3)} | {outage(4, 50, ',CO,,,CO')} | {stop(60)}"
    assert gpss(text, dialect).x == {"THIEF": 5, "OWNER": 14}


def test_the_preempted_may_be_removed(gpss, dialect):
    text = (
        f"{OWNER} | {preempter(2, 3)} | {outage(4, 5, ',,,,RE,OUT')} | OUT {log('AC1')} | TERMINATE"
    )
    assert gpss(f"{text} | {stop(60)}", dialect).x == {"LOG": 4, "THIEF": 10}


def test_those_who_wait_may_continue(gpss, dialect):
    late = f"{one(5)} | SEIZE F | SAVEVALUE LATE,AC1 | RELEASE F | TERMINATE"
    text = f"{OWNER} | {waiter(2)} | {late} | {outage(4, 50, ',CO,,,,,CO')} | {stop(60)}"
    assert gpss(text, dialect).x == {"OWNER": 11, "WAITER": 12, "LATE": 54}


def test_those_who_wait_may_be_removed(gpss, dialect):
    text = f"{OWNER} | {waiter(2)} | {outage(4, 5, ',,,,,,RE,OUT')} | OUT {log('AC1')} | TERMINATE"
    assert gpss(f"{text} | {stop(60)}", dialect).x == {"LOG": 4, "OWNER": 16}


def test_a_second_outage_changes_nothing(gpss, dialect):
    text = f"{OWNER} | {outage(4, 5)} | {one(5)} | FUNAVAIL F,RE,OUT | OUT TERMINATE | {stop(60)}"
    assert gpss(text, dialect).x == {"OWNER": 16}


def test_a_range_of_facilities(gpss):
    assert gpss.value("FV1+10*FV2+100*FV3+1000*FV4", "v", "FUNAVAIL 1-3 | FAVAIL 2") == 1010


def test_ending_with_a_facility_keeps_it_busy_and_warns(gpss, dialect):
    out = gpss(f"{one(1)} | SEIZE F | TERMINATE | {waiter(2)} | {stop(9)}", dialect)
    assert out.of("facilities", "F", "busy waiting") == (True, 1)
    assert ":4: a transaction ended with a facility" in out.warnings[0]


def test_mistakes(gpss):
    assert "which nobody owns" in gpss.failure("GENERATE 1 | RELEASE F | TERMINATE 1 | START 1")
    assert "with RELEASE" in gpss.failure(
        "GENERATE 1 | SEIZE F | RETURN F | TERMINATE 1 | START 1", "h"
    )
    assert "give its block as C" in gpss.refusal("GENERATE 1 | PREEMPT F,PR,,,RE | START 1")

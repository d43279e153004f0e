"""SSTATE, and a GPDS model under checkpoints, replications and observers."""

import io
import json

import pytest

from slxpy import replicate
from slxpy.observe import Trace

# Q1 is n from time 10 n on.
GROWING = "GENERATE 10 | QUEUE 1 | ADVANCE 9999 | TERMINATE 1"
# Q1 is 1 from 10 to 40, from 50 to 80, and so on.
WAVES = "GENERATE 40,,10 | QUEUE 1 | ADVANCE 30 | DEPART 1 | TERMINATE 1"
SHOP = """1 FUNCTION RN2,BE | GENERATE 2,FN1,,,,2,F | ASSIGN 1,X1 | SAVEVALUE 1,XN1 | QUEUE 1
SEIZE 1 | DEPART 1 | ADVANCE 12,6 | LOCATE X1,P,2 | SAVEVALUE 2+,P2 | RELEASE 1 | TERMINATE 1
SSTATE FR1,450,750,600 | START 900 | RESET | START 900 | REPORT F,X2"""


@pytest.mark.parametrize(
    ("model", "card", "clock", "is_steady"),
    [
        (GROWING, "Q1,3,5,25", 55, 1),
        (GROWING, "Q1,3,5,29", 59, 1),
        (GROWING, "Q1,3,3,0", 30, 1),
        (GROWING, "Q1,0,0,7", 7, 1),
        (WAVES, "Q1,1,1,29", 39, 1),
        (WAVES, "Q1,1,1,31", 200, 0),
        (WAVES, "Q1,1,1,30", 200, 0),
        (WAVES.replace("40,,10", "30"), "Q1,1,1,100", 130, 1),  # one comes as another goes
        ("GENERATE ,,5,1 | LOGIC S 1 | TERMINATE", "LS1,1,1,1000", 1005, 1),
        ("GENERATE 10 | SAVEVALUE 1+,1 | TERMINATE", "X1,4,9,35", 75, 1),
        (f"1 BVARIABLE (Q1'G'2)*(C1'GE'45) | {GROWING}", "BV1,1,1,20", 70, 1),
    ],
)
def test_when_it_ends(gpss, model, card, clock, is_steady):
    out = gpss(f"{model} | SSTATE {card} | START 5", "gpds")
    assert (out.clock, out["steady"]) == (clock, is_steady)
    assert out.output[0].startswith("STEADY STATE" if is_steady else "NO STEADY STATE")


def test_an_average_that_strays_between_events_starts_afresh(gpss):
    """FT1 is 0 until 10, climbs to 29 by 39, and is halved by the second entry at 40."""
    text = "GENERATE 30,,10,2 | SEIZE 1 | ADVANCE 30 | RELEASE 1 | TERMINATE | SSTATE FT1,0,{},45"
    assert gpss(text.format(29) + " | START 1", "gpds").clock == 45
    assert "nothing is left to move" in gpss.failure(text.format(28) + " | START 1", "gpds")


def test_it_serves_each_later_start_until_it_is_replaced(gpss):
    cards = "SSTATE Q1,2,99,15 | START 1 | START 1 | SSTATE Q1,7,8,5 | START 1 | CLEAR | START 1"
    out = gpss(f"{GROWING} | {cards} | SSTATE | START 1", "gpds")
    assert [report["clock"] for report in out.reports] == [35, 50, 75, 75, 10009]
    assert out.output[1] == "STEADY STATE: Q1 STAYED FROM 2 TO 99 FOR 15, SINCE CLOCK 35"


def test_snapshots_and_a_count_from_the_user(gpss):
    text = "GENERATE 10 | TERMINATE 1 | SSTATE N1,4,9,15"
    assert [r["clock"] for r in gpss(f"{text} | START 99,,2", "gpds").reports] == [20, 40, 55]
    assert gpss(text, "gpds", start=99).clock == 55


def test_looking_on_changes_nothing(gpss):
    watched = gpss(
        SHOP.replace("450,750", "0,0").replace("900", "90").replace("600", "999"), "gpds"
    )
    alone = gpss(SHOP.replace("SSTATE FR1,450,750,600 | ", "").replace("900", "90"), "gpds")
    assert watched.last | {"blocks": 0} == alone.last | {
        "blocks": 0, "steady": 0, "output": watched.last["output"]
    }  # fmt: skip


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ("SSTATE Q1,1,2 | START 1", "5: SSTATE needs an attribute, its low and high limits"),
        ("SSTATE Q1,5,2,9 | START 1", "5: the low limit, 5, is above the high one, 2"),
        ("SSTATE FR1,.9,1,9 | START 1", "5: FR1 is a whole number, and a utilization is per thou"),
        ("SSTATE Q1,1,2,-9 | START 1", "5: the time of SSTATE is -9"),
        ("SSTATE 1,1,2,9 | START 1", "5: 1 never changes"),
        ("SSTATE Q$LIEN,0,0,9 | START 1", "5: nothing else uses queue LIEN"),
        ("START 1 | SSTATE Q1,1,2,9", "6: no START follows this SSTATE"),
        ("SSTATE Q1,1,2,9 | SSTATE Q2,1,2,9 | START 1", "6: a START has one SSTATE, and line 5"),
    ],
)
def test_refusals(gpss, cards, message):
    assert gpss.refusal(f"{GROWING} | {cards}", "gpds").startswith(message)


@pytest.mark.parametrize(
    ("attribute", "message"), [("P1", "belongs to a transaction"), ("RN1", "use up random numbers")]
)
def test_what_cannot_be_watched(gpss, attribute, message):
    failure = gpss.failure(f"{GROWING} | SSTATE {attribute},0,999,5 | START 1", "gpds")
    assert (failure[:3], message in failure) == ("5: ", True)


def test_a_saved_state_goes_on_as_the_whole_run_does(gpss):
    file = gpss.folder / "saved.json"
    whole = gpss(SHOP, "gpds")
    assert [report["steady"] for report in whole.reports] == [1, 1]
    for time in (
        0,
        77.5,
        whole.reports[0]["clock"] - 1,
        whole.reports[0]["clock"],
        whole.clock - 1,
    ):
        assert gpss.run(dialect="gpds", save=file, save_at=time).text == whole.text
        assert json.loads(file.read_text())["run"]["state"]
        restored = gpss.run(restore=file)
        assert (restored.reports, restored.text) == (whole.reports, whole.text)


def test_a_branch_is_looked_at_when_it_begins(gpss):
    file = gpss.folder / "saved.json"
    text = "INITIAL X$MODE,0 | GENERATE 100 | TERMINATE 1 | SSTATE X$MODE,1,1,20 | START 3"
    assert gpss(text, "gpds", save=file, save_at=100).clock == 300
    assert gpss.run(restore=file, params={"mode": 1}).clock == 120


def test_replications_end_each_in_its_own_time(gpss):
    gpss.write(SHOP)
    runs = replicate(gpss.path, 4, workers=1)
    assert (len({each.clock for each in runs.results}), runs.estimate("steady").mean) == (4, 1)


def test_the_trace_shows_the_blocks_and_what_ended_each_start(gpss):
    gpss(SHOP, "gpds", observers=[Trace(stream := io.StringIO())])
    assert "LOCATE X1,P,2" in stream.getvalue()
    mentions = [line for line in stream.getvalue().splitlines() if "SSTATE" in line]
    assert [line.endswith("is woken by SSTATE") for line in mentions] == [True, True]

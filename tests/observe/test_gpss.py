from pathlib import Path

import pytest

from slxpy import SimulationError, run
from slxpy.cli.main import main
from slxpy.observe import Debugger, History, Page, Trace
from tests.observe.replaying import blocks_at, stations_at

PLANT = Path(__file__).with_name("plant.gps")
DIALECTS = pytest.mark.parametrize("dialect", ["world", "h", "v"])

# Transactions come at 2, 4, 6 and so on, and are served 2-7, 7-12 and 12-17.
SHOP = """\
      GENERATE  2
      QUEUE     LINE
TAKE  SEIZE     JOE
      DEPART    LINE
      ADVANCE   5
      RELEASE   JOE
      TERMINATE 1
      START     3
"""
LOCKED = """\
      GENERATE  ,,1,1
      SEIZE     ONE
      ADVANCE   2
      SEIZE     TWO
      TERMINATE 1
      GENERATE  ,,2,1
      SEIZE     TWO
      TEST E    F$ONE,X$OPEN
      RELEASE   TWO
      TERMINATE
      START     1
"""
COPIES = """\
      GENERATE  3
      SPLIT     2,COPY
      ADVANCE   4
      TERMINATE 1
COPY  SEIZE     JOE
      ADVANCE   2
      RELEASE   JOE
      TERMINATE
      START     2
      RESET
      START     3
"""


@pytest.fixture
def model(tmp_path):
    def write(text):
        (tmp_path / "m.gps").write_text(text)
        return tmp_path / "m.gps"

    return write


def traced(path, observers=(), filters=None, **settings):
    records = []
    return records, run(path, observers=[Trace(records, **filters or {}), *observers], **settings)


def counts(report):
    return [(block["total"], block["current"]) for block in report["blocks"]]


@DIALECTS
def test_a_transaction_is_traced_through_its_blocks(model, dialect):
    records, _ = traced(model(SHOP), filters={"pucks": 2}, dialect=dialect)
    blocks = [(r["time"], r["block"], r["line"]) for r in records if r["event"] == "block"]
    assert blocks == [(t, n, n) for n, t in enumerate([4, 4, 7, 7, 7, 12, 12], 1)]
    assert [(r["time"], r["event"], r["entity"]) for r in records if "entity" in r] == [
        (4, "enqueue", "LINE"),
        (4, "wait", "JOE"),
        (7, "seize", "JOE"),
        (7, "depart", "LINE"),
        (12, "release", "JOE"),
    ]
    assert "timeout" not in [record["event"] for record in records]


def test_trace_and_untrace_mark_transactions(model):
    text = SHOP.replace("TAKE", "      TRACE\nTAKE").replace(
        "      ADV", "      UNTRACE\n      ADV"
    )
    records, _ = traced(model(text), filters={"marked": True, "end": 3})
    told = [record.get("text", record["event"]) for record in records]
    assert told == ["SEIZE JOE", "seize", "DEPART LINE", "depart", "UNTRACE"]


@DIALECTS
def test_the_records_add_up_to_the_report(model, dialect):
    records, result = traced(model(COPIES), dialect=dialect)
    assert blocks_at(records, result.clock, 8) == counts(result.to_dict()["reports"][-1])
    records, result = traced(model(SHOP), dialect=dialect)  # it ends as JOE is given up
    waiting = result.metrics["facilities.JOE.waiting"]
    assert stations_at(records, 17)["JOE"] == (result.metrics["facilities.JOE.busy"], waiting)


def test_observing_changes_no_result(tmp_path):
    _, result = traced(PLANT, [Page(tmp_path / "page.html")])
    assert result.to_dict() == run(PLANT).to_dict()


@pytest.mark.either_speed
@pytest.mark.parametrize("width", [1280, 380])
def test_the_diagram_of_80_blocks(tmp_path, open_tab, width):
    records, result = traced(PLANT, [Page(tmp_path / "page.html")])
    tab = open_tab(tmp_path / "page.html", width)
    assert len(tab.blocks()) == 80
    assert tab.blocks() == counts(result.to_dict()["reports"][-1])
    for time in (250.0, 777.7):
        tab.seek(time)
        assert tab.blocks() == blocks_at(records, time, 80)
        shown, traced_stations = tab.stations(), stations_at(records, time)
        assert shown.pop("YARD")[0] == traced_stations.pop("YARD")[0]  # to be on it is to wait
        assert shown.pop("AIRING") == (time % 240 < 30, 0)
        assert shown == {name: traced_stations.get(name, (0, 0)) for name in shown}
    assert tab.page.evaluate("document.documentElement.scrollWidth") == width
    boxes = tab.read(".station, .box", "element => element.getBoundingClientRect()")
    assert not [
        (a, b)
        for at, a in enumerate(boxes)
        for b in boxes[:at]
        if max(a["left"], b["left"]) < min(a["right"], b["right"])
        and max(a["top"], b["top"]) < min(a["bottom"], b["bottom"])
    ]


@pytest.mark.either_speed
@pytest.mark.parametrize("ending", ["", "      CLEAR\n"])
def test_after_a_clear_the_page_shows_the_last_stretch(model, tmp_path, open_tab, ending):
    path = model(f"{SHOP}      CLEAR\n      START     2\n{ending}")
    result = run(path, observers=[Page(tmp_path / "page.html"), History()])
    tab = open_tab(tmp_path / "page.html")
    assert (tab.time, tab.blocks()) == (12, counts(result.to_dict()["reports"][1]))
    tab.seek(6.5)
    assert tab.stations() == {"LINE": (2, 0), "JOE": (1, 2)}
    assert "peak 3 at 10" in tab.page.inner_text("#report")


@DIALECTS
def test_the_debugger_steps_and_breaks_by_block(model, dialect):
    with Debugger(model(SHOP), dialect=dialect) as debugger:
        assert "transaction#1 has entered block 2 at m.gps:2" in debugger.do("block 2")
        debugger.do("break take if XN1==2")
        assert "transaction#2 has entered block 3" in debugger.do("continue")
        assert (debugger.now, debugger.evaluate("Q$LINE")) == (7, 2)
        assert debugger.do("locals").splitlines() == ["XN1 = 2", "PR = 0", "M1 = 3"]
        debugger.do("break 6")
        assert "has entered block 6" in debugger.do("continue")
        assert debugger.evaluate("JOE.owner.name") == "transaction#2"
        assert "Warning" not in debugger.do("undo")
        assert debugger.now == 7
        assert debugger.do("back 99") == "At the start."


@DIALECTS
def test_why_finds_a_cycle_and_set_breaks_it(model, dialect):
    with Debugger(model(LOCKED), dialect=dialect) as debugger:
        debugger.do("until 5")
        assert "the run can never end" in str(debugger.failure)
        debugger.do("back")
        lines = debugger.do("why 2").splitlines()
        assert "  it read OPEN = 0" in lines
        assert lines[-2:] == [
            "  transaction#2 waits for Facility('ONE'), held by transaction#1",
            "  transaction#1 waits for Facility('TWO'), held by transaction#2",
        ]
        debugger.do("set X$OPEN = 1")
        assert "The run ended at time 3." in debugger.do("continue")


@pytest.mark.parametrize("dialect", ["world", "h"])
def test_looking_makes_no_entity_and_draws_no_number(model, dialect):
    path = model(SHOP.replace("ADVANCE   5", "ADVANCE   5,3"))
    with Debugger(path, dialect=dialect) as debugger:
        for _ in range(2):
            for text in ("RN1", "RN7", "Q$OTHER", "F$JOE+Q9", "X$NEW", "X5", "P$NONE", "V$NONE"):
                try:
                    assert debugger.evaluate(text) in (0, 1)
                except SimulationError as error:
                    assert "yet" in str(error) or "would" in str(error) or "NONE" in str(error)  # noqa: PT017
            debugger.do("step 3")
        debugger.do("continue")
        assert debugger.result.to_dict() == run(path, dialect=dialect).to_dict()


def test_a_refused_file_is_refused_by_the_debugger_at_once(model, capsys):
    assert main(["debug", str(model(SHOP.replace("SEIZE", "SIEZE")))]) == 2
    assert "m.gps:3:" in capsys.readouterr().err


def test_the_page_of_a_restored_run_counts_from_the_start(command, open_tab):
    source = "Bay STORAGE 9\n GENERATE 10\n ENTER Bay\n ADVANCE 25\n LEAVE Bay\n TERMINATE\n"
    model = command.write("m.gps", source)
    saved, page = command.folder / "m.json", command.folder / "m.html"
    run(model, until=100, save=saved, save_at=52)
    run(model, restore=saved, params={"bay": 4}, observers=[Page(page)])
    tab = open_tab(page)
    assert tab.blocks() == [(10, 0), (10, 0), (10, 3), (7, 0), (7, 0)]
    assert "restored at 52, bay = 4" in tab.page.inner_text(".settings")
    tab.seek(31.0)
    assert tab.stations() == {"BAY": (3, 0)}

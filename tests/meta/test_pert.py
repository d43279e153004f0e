import math
import re
from pathlib import Path

import pytest

from slxpy import replicate, run
from slxpy.extension import SourceRefused, UsageError
from slxpy.observe import Debugger

HOUSE = Path(__file__).parents[2] / "examples" / "meta" / "house.csv"
ARROWS = "from,to,optimistic,most likely,pessimistic\n"
NODES = "activity,predecessors,o,m,p\n"


@pytest.fixture
def pert(tmp_path):
    def figures(text, trials=2, **params):
        path = tmp_path / "plan.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return run(path, params={"trials": trials, **params}).to_dict()["reports"][0]

    return figures


def column(section, field):
    return {name: fields[field] for name, fields in section.items()}


def fixed(*rows):
    return "".join(f"{start},{time},{time},{time}\n" for start, time in rows)


def test_fixed_durations_give_the_critical_path_method(pert):
    rows = ("3,4", 2), ("1,2", 3), ("1,3", 4), ("2,3", 2), ("2,4", 1), ("4,5", 0)
    found = pert(ARROWS + fixed(*rows))
    assert column(found["nodes"], "mean") == {"1": 0, "2": 3, "3": 5, "4": 7, "5": 7}
    slack = {"1-2": 0, "1-3": 1, "2-3": 0, "2-4": 3, "3-4": 0, "4-5": 0}
    assert column(found["activities"], "mean_slack") == slack
    assert column(found["activities"], "criticality") == {k: not v for k, v in slack.items()}


def test_activities_on_nodes_and_paths_that_tie_but_for_rounding(pert):
    rows = ("A,-", 0.1), ("B,a", 0.2), ("C,", 0.3), ('D,"B, C"', 1), ("E,A;C", 0.5)
    found = pert(NODES + fixed(*rows), deadline=1.3)
    assert column(found["activities"], "criticality") == {"A": 1, "B": 1, "C": 1, "D": 1, "E": 0}
    assert (found["nodes"]["E"]["mean"], found["project"]["completion"]["on_time"]) == (0.8, 1)


def test_predecessors_go_by_id_where_there_is_a_name_too(pert):
    found = pert("ID,Task,Depends on,a,m,b\n" + fixed(("1,dig,", 2), ("2,fill,1", 3)))
    assert column(found["nodes"], "mean") == {"1": 2, "2": 5}


def test_a_chain_has_the_sum_of_the_beta_means_and_variances(pert):
    found = pert(ARROWS + "1,2,1,2,9\n2,3,2,5,8", 2000)["project"]["completion"]
    stdev = math.sqrt((3 - 1) * (9 - 3) / 7 + (5 - 2) * (8 - 5) / 7)
    assert found["mean"] == pytest.approx(3 + 5, abs=3 * stdev / math.sqrt(2000))
    assert found["stdev"] == pytest.approx(stdev, rel=0.05)


def test_a_race_against_a_fixed_time(pert):
    # X has the density 2x on [0, 1]: P(X < 0.5) = 1/4, and E max(X, 0.5) = 1/8 + 7/12.
    found = pert(NODES + "X,,0,1,1\nY,,.5,.5,.5", 2000, distribution="triangular", deadline=0.8)
    assert column(found["activities"], "criticality") == pytest.approx(
        {"X": 0.75, "Y": 0.25}, abs=0.03
    )
    wanted = {"mean": 17 / 24, "p50": 0.5**0.5, "p95": 0.95**0.5, "on_time": 0.64}
    completion = found["project"]["completion"]
    assert {name: completion[name] for name in wanted} == pytest.approx(wanted, abs=0.03)


def test_a_spreadsheets_export_in_another_order_gives_the_same(pert):
    export = (
        "Plan\r\nTo;FROM;Optimistic (days);Likely;Max\r\n3;É;1;1,5;2\r\n;;;;\r\né;1;0,5;1;4\r\n"
    )
    plain = ARROWS + "1,É,0.5,1,4\nÉ,3,1,1.5,2\n"
    assert pert(export.encode("cp1252"), 20) == pert(plain, 20)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            ARROWS + fixed(("1,2", 1), ("2,3", 1), ("3,4", 1), ("4,2", 1), ("4,5", 1)),
            ":5: there is a cycle, 2 -> 3 -> 4 -> 2, so none of it could start: drop or turn round "
            "one of its links (lines: 3, 4, 5)",
        ),
        (NODES + "A,A,1,1,1", ":2: there is a cycle, A -> A"),
        (NODES + "A,Z,1,1,1", ":2: the predecessor 'Z' is no activity"),
        (NODES + "A,,1,1,1\na,,1,1,1", ":3: the activity A is also on line 2"),
        (NODES + "A,,1,1,1\nB,,1,1,1\nTotal,,2,2,2", ":4: the row Total looks like a summary"),
        (ARROWS + "1,2,3,2,4", ":2: the estimates are 3, 2 and 4"),
        (ARROWS + "1,2,-1,2,4", ":2: the estimates are -1, 2 and 4"),
        (ARROWS + "1,2,1,,4", ":2: an estimate is missing"),
        (ARROWS + "1,,1,2,4", ":2: this activity lacks a node"),
        (ARROWS, ":1: there is no PERT network here"),
        ("1,2,1,2,4", ":1: there is no PERT network here"),
        pytest.param(ARROWS + "1,2,1,1,1\n" * 20_001, ":20002: the limit is", id="large"),
    ],
)
def test_a_faulty_network_is_refused_at_its_line(pert, text, message):
    with pytest.raises(SourceRefused, match=re.escape("plan.csv" + message)):
        pert(text)


def test_a_mistyped_node_is_pointed_out(pert):
    with pytest.warns(RuntimeWarning, match=r"more than one (start|end) node \((1, 22|2, 3)\)"):
        pert(ARROWS + fixed(("1,2", 1), ("22,3", 1)))


@pytest.mark.parametrize("params", [{"trials": 0}, {"trails": 5}, {"distribution": "normal"}])
def test_bad_settings_are_refused(params):
    with pytest.raises(UsageError):
        run(HOUSE, params=params)


def test_replications_and_the_debugger_work_on_a_network():
    runs = replicate(HOUSE, 5, params={"trials": 40}, workers=1)
    node = runs.estimate("nodes.2.mean", 0.99)
    assert node.low < (4 + 4 * 6 + 11) / 6 < node.high
    with Debugger(HOUSE) as debugger:
        assert "foundations" in debugger.do("step 3")


def test_a_unit_in_full_width_brackets_is_passed_over(pert):
    figures = pert("from,to,a\uff08d\uff09,m,b\n1,2,3,3,3")
    assert figures["project"]["completion"]["mean"] == 3

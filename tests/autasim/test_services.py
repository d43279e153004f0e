"""What the layer gets from slxpy: reports, experiments, restarts, the trace and the debugger."""

import json
from pathlib import Path

import pytest

from slxpy import SimulationError, compare, replicate, run
from slxpy.experiments.bundles import files_of
from slxpy.observe import Debugger, Page, Trace
from tests.autasim.conftest import EXAMPLES

SPARES = EXAMPLES / "spares.aut"
SHOP = "A. DEMAND,\n   *B $\nB. REPAIR,\n   MEASURE $"
DATA = "[shared]\ngap = 2\nrepair_time = 3\ncrews = 1\n"


def test_the_user_chooses_what_is_reported(bench):
    result = bench(SHOP, 'keep = ["tallies.*.count", "*.b.crews.entries"]\n' + DATA, until=12)
    assert result.metrics == {
        "clock": 12,
        "queues.B.crews.entries": 6,
        "storages.B.crews.entries": 4,
        "tallies.B.count": 3,
    }
    assert "Nodes" not in result.report()
    assert "m.toml:1: keep has 'node'" in bench.refusal(SHOP, 'keep = ["node"]\n' + DATA)


def test_a_warm_up_resets_every_figure(bench):
    text = "A. FLEET, SPARES (1 = DELAY (P = t))"
    data = "[shared]\nunits = 1\nlife = 2\nstock = 0\nt = 3"
    # Down from 2 to 5, 7 to 10 and 12 to 15.
    figures = bench(text, data, warmup=6, until=14).metrics
    assert (figures["fleets.A.failures"], figures["fleets.A.mean_down"]) == (2, 5 / 8)
    assert (figures["stocks.A.demands"], figures["stocks.A.mean_backorders"]) == (2, 5 / 8)
    assert (figures["nodes.A.entries"], figures["nodes.A.mean_content"]) == (2, 5 / 8)


def test_an_automatic_warm_up_sees_an_unstable_node(bench):
    with pytest.warns(RuntimeWarning, match="not stable"):
        bench(SHOP, DATA, warmup="auto", until=300)


def test_scenarios_share_their_random_numbers():
    runs = compare(SPARES, 2, {"DEPOT.stock": [0, 20]}, until=200, workers=1)
    plenty = {"DEPOT.stock": 20}
    assert runs.difference("stocks.NORTH.demands", plenty).mean == 0
    assert runs.difference("stocks.NORTH.mean_backorders", plenty).mean < 0
    assert runs.scenarios[0].estimate("stocks.NORTH.demands").stdev > 0


def test_a_restored_run_is_the_whole_run(bench):
    model = EXAMPLES / "logistics.aut"
    run(model, params={"until": 60}, warmup=10, save="saved.json", save_at=50)
    whole = run(model, until=120, warmup=10)
    assert run(model, restore="saved.json", until=120).report() == whole.report()


def test_a_branch_may_change_the_crews(bench):
    bench(SHOP, DATA, until=12, save="saved.json", save_at=0)
    branch = bench(
        SHOP, DATA, until=12, restore="saved.json", params={"storages.B.crews.capacity": 2}
    )
    assert branch.metrics["tallies.B.maximum"] == 3


def test_a_checkpoint_names_no_file_to_run(bench):
    run(EXAMPLES / "paper.aut", library=EXAMPLES / "paper_verbs.py", save="s.json", save_at=15)
    assert json.loads(Path("s.json").read_text())["run"]["options"] == {}


@pytest.mark.parametrize("options", [{}, {"data": "other.toml"}])
def test_stored_results_are_not_mixed_with_those_of_other_data(bench, options):
    bench.write(SHOP, DATA)
    data = Path(options.get("data", "m.toml"))
    data.write_text(DATA)
    replicate("m.aut", 2, until=10, workers=1, out="runs.jsonl", **options)
    data.write_text(DATA.replace("3", "4"))
    with pytest.raises(SimulationError, match=r"m\.toml|data"):
        replicate("m.aut", 3, until=10, workers=1, out="runs.jsonl", **options)


def test_a_worker_elsewhere_is_sent_the_data():
    assert EXAMPLES / "spares.toml" in files_of(SPARES)


def test_the_trace_and_the_page_have_the_descriptions_lines(bench):
    records = []
    bench(SHOP, DATA, until=5, observers=[Trace(records), Page("page.html")])
    places = {(r["event"], r.get("entity"), r.get("file"), r.get("line")) for r in records}
    assert {("advance", None, "m.aut", 1), ("enter", "B.crews", "m.aut", 3)} <= places
    assert "B. REPAIR" in Path("page.html").read_text(encoding="utf-8")


def test_the_debugger_stops_at_a_line_and_says_why_an_item_waits(bench):
    bench.write(SHOP, DATA)
    with Debugger("m.aut", until=20) as debugger:
        debugger.do("break 4")
        assert "MEASURE" in debugger.do("continue")
        assert (debugger.now, debugger.evaluate("item.born")) == (5, 2)
        debugger.do("delete")
        debugger.do("until 4")
        why = debugger.do("why item#4")
        assert "B.crews" in why
        assert "m.aut:3" in why


def test_a_failure_in_a_run_is_placed_in_the_description(bench, capsys):
    from slxpy.cli.main import main

    bench.write("A. DEMAND, *B $\nB. MEASURE,\n*B", "max_steps = 9\nshared.gap = 1")
    assert main(["run", "m.aut", "--until", "5"]) == 1
    assert capsys.readouterr().err.startswith("m.aut:3: over 9 transfers")

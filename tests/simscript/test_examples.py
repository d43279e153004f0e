"""The examples, and the tools that the layer gets from the core."""

import shutil
from pathlib import Path

import pytest

from slxpy import Simulation, Stream, replicate, run
from slxpy.observe import Debugger, Trace

EXAMPLES = Path(__file__).parents[2] / "examples" / "simscript"
EVENTS = EXAMPLES / "queue_events.slxpy"


def times_of(name, event):
    records = []
    run(EXAMPLES / name, observers=[Trace(records)])
    return [record["time"] for record in records if record["event"] == event]


def test_events_processes_and_gpss_give_lindleys_departures():
    with Simulation():
        gaps, services = Stream.lehmer(100_000), Stream.lehmer(200_000)
        arrival, departures = 0, [0]
        for _ in range(200):
            arrival += gaps.uniform(12, 24)
            departures.append(max(arrival, departures[-1]) + services.uniform(10, 24))
    assert times_of("queue_events.slxpy", "destroy") == departures[1:]
    assert times_of("queue_processes.slxpy", "release") == departures[1:]
    assert times_of("queue.gps", "release") == pytest.approx(departures[1:], rel=1e-14)


def test_the_job_shop_by_hand():
    # Machine 1 breaks from 3 to 5, does the urgent order, then 2.5, then the 1 that was left.
    assert times_of("job_shop.slxpy", "destroy") == [6, 8, 8.5, 9.5, 13]
    metrics = run(EXAMPLES / "job_shop.slxpy").metrics
    assert metrics["tallies.Order.flow_time.mean"] == pytest.approx((4 + 6 + 7.5 + 9.5 + 3.5) / 5)
    assert metrics["time_weighted.Machine[1].busy.mean"] == pytest.approx(7.5 / 13)


def test_replications_find_the_servers_load():
    busy = replicate(EVENTS, 5, until=3000, warmup=300, workers=1).estimate(
        "time_weighted.busy.mean"
    )
    assert 0 < busy.half_width < 0.05
    assert busy.low < 17 / 18 < busy.high


def test_the_debugger_stops_within_an_event_routine():
    line = EVENTS.read_text().split("\n").index("    destroy customer") + 1
    with Debugger(EVENTS) as debugger:
        debugger.do(f"break {line}")
        debugger.do("continue")
        assert debugger.evaluate("customer.arrived") == pytest.approx(15.243546)
        assert debugger.evaluate("len(system.line)") == 1
        assert "arrival#" in debugger.do("pucks future")


def test_the_trace_has_the_line_within_an_event_routine():
    records, lines = [], EVENTS.read_text().split("\n")
    run(EVENTS, params={"customers": 1}, observers=[Trace(records)])
    said = {record["event"]: lines[record["line"] - 1] for record in records if "line" in record}
    assert said["destroy"] == "    destroy customer"
    assert said["remove"] == "    remove the first customer from system.line"


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.slxpy")), ids=lambda path: path.stem)
def test_the_printed_expansion_runs_to_the_same_result(path, command):
    shutil.copytree(EXAMPLES, command.folder, dirs_exist_ok=True)
    expanded = command.write("expanded.py", command("expand", path).stdout)
    assert run(expanded).to_dict() == run(path).to_dict()

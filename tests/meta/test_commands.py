"""The example language, and the tools that the layer gets from the core."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from slxpy import replicate, run
from slxpy.layers.meta import CREATE
from slxpy.observe import Debugger, Trace

EXAMPLES = Path(__file__).parents[2] / "examples" / "meta"
COMPUTER = EXAMPLES / "computer.py"


@pytest.mark.parametrize(("at", "done"), [(2, 14), (8, 14)])
def test_a_preempted_transaction_goes_on_with_the_time_that_was_left(log, at, done):
    c = SimpleNamespace(**runpy.run_path(str(EXAMPLES / "commands.py")))

    def job(take, give, time):
        take(1)
        c.ADVANCE(time)
        give(1)
        log(time)
        c.TERMINATE(1)

    def main():
        c.SIMULATE()
        CREATE(job, c.SEIZE, c.RELEASE, 10)
        CREATE(job, c.SEIZE, c.RELEASE, 1, at=1)
        CREATE(job, c.PREEMPT, c.RETURN, 4, at=at)
        c.START(3)

    assert run(main).metrics["entities.1.utilization"] == 1
    assert log == [(at + 4, 4), (done, 10), (done + 1, 1)]


def test_replications_find_the_processors_load():
    runs = replicate(COMPUTER, 4, params={"jobs": 150}, warmup=5000, workers=1)
    load = runs.estimate("entities.processor.utilization")
    assert load.half_width > 0
    assert load.mean == pytest.approx((10 + 250 + 15) / 300, abs=0.03)


def test_the_trace_has_the_models_lines():
    records = []
    run(COMPUTER, params={"jobs": 1}, observers=[Trace(records)])
    first = [record for record in records if record.get("puck") == "job#1"]
    assert (first[0]["event"], Path(first[0]["file"]).name) == ("start", "computer.py")
    assert [r["entity"] for r in first if r["event"] == "get"][2:4] == ["channel", "core"]


def test_the_debugger_shows_the_tables_and_says_why():
    with Debugger(COMPUTER) as debugger:
        debugger.do("break if 'processor' in c.E and c.E['processor'].waiting")
        debugger.do("continue")
        assert "waits for Entity('processor')" in debugger.do("why")
        assert debugger.evaluate("c.T.current.status") == "processor"

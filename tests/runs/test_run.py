import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from slxpy import (
    Control,
    Deadlock,
    Simulation,
    SimulationError,
    Stream,
    activate,
    advance,
    current,
    now,
    run,
    schedule,
    wait,
)
from slxpy.layers.gpss import Facility


def shop(visits=50):
    desk = Facility("desk")
    for _ in range(visits):
        advance(Stream("idle").exponential(1))
        with desk:
            advance(Stream("work").exponential(1))
    return {"end": now()}


def test_main_runs_last_in_its_instant_and_its_return_ends_the_run(log):
    def main(word):
        activate(log, word, delay=1)
        activate(log, "too late", delay=2)
        advance(1)
        return current().name, current().priority

    result = run(main, params={"word": "first"})
    assert (result.value, result.clock, log) == (("main", -1), 1, [(1, "first")])


@pytest.mark.parametrize("ending", [wait, lambda: None])
def test_until_outlasts_a_main_that_is_blocked_or_gone(log, ending):
    assert run(lambda: (schedule(4, log, "ran"), ending()), until=9).clock == 9
    assert log == [(4, "ran")]


def test_a_warm_up_resets_the_figures():
    def main():
        with Facility("desk"):
            advance(6)

    assert run(main, until=10, warmup=5).metrics["facilities.desk.utilization"] == 0.2
    with pytest.warns(RuntimeWarning, match="within its warm-up"):
        run(main, warmup=7)
    with pytest.raises(ValueError, match="leaves nothing"):
        run(main, until=5, warmup=5)


def test_a_misspelt_parameter_gets_a_suggestion():
    with pytest.raises(TypeError, match="did you mean visits"):
        run(shop, params={"visit": 3})


def test_a_result_is_json_and_survives_pickling():
    result = run(shop, seed=3)
    document = json.loads(json.dumps(result.to_dict()))
    assert (document["format"], document["seed"], document["value"]) == (
        1,
        3,
        {"end": result.clock},
    )
    assert document["reports"][0]["facilities"]["desk"]["entries"] == 50
    twin = pickle.loads(pickle.dumps(result))
    assert (twin.metrics, twin.report()) == (result.metrics, result.report())
    assert twin.metrics["value.end"] == result.clock


def test_a_file_is_executed_afresh_in_each_run(command):
    path = command.write(
        "queue.py",
        """
        from __future__ import annotations
        import dataclasses
        from slxpy import Tally

        calls = Tally("calls")

        @dataclasses.dataclass
        class Answer:
            calls: int

        def main():
            calls.record(1)
            return Answer(calls.count)

        if __name__ == "__main__":
            raise AssertionError
        """,
    )
    results = [run(path), run(str(path))]
    assert [pickle.loads(pickle.dumps(result)).value.calls for result in results] == [1, 1]


def test_a_global_entity_of_an_imported_module_is_refused(command):
    command.write("shared_desk.py", "from slxpy import Tally\ncalls = Tally('calls')\n")
    with pytest.raises(SimulationError, match="while shared_desk is imported"):
        run(command.write("model.py", "import shared_desk\ndef main(): pass\n"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_gives_the_same_result_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "MODEL.PY"
    path.write_bytes(f"def main():{newline}    return 'café'{newline}".encode(encoding))
    assert run(path).value == "café"


def test_nested_and_threaded_runs_do_not_touch_each_other():
    alone = run(shop).clock

    def outer():
        advance(2)
        return run(shop).clock, now()

    assert run(outer).value == (alone, 2)
    with ThreadPoolExecutor(3) as pool:
        clocks = pool.map(lambda _: run(shop, params={"visits": 5000}).clock, range(3))
    assert set(clocks) == {run(shop, params={"visits": 5000}).clock}


def test_leaving_a_with_restores_the_simulation_before(sim):
    sim.run(5)
    with Simulation():
        assert now() == 0
    assert now() == 5


def test_step_moves_one_puck(sim, log):
    activate(lambda: (log("a"), advance(2), log("c")))
    activate(log, "b")
    steps = [(sim.step(), len(log), sim.now) for _ in range(4)]
    assert steps == [(True, 1, 0), (True, 2, 0), (True, 3, 2), (False, 3, 2)]


def test_running_until_a_condition(sim):
    count = Control(0)
    for time in range(1, 6):
        schedule(time, setattr, count, "value", time)
    sim.run(lambda: count.value == 3)
    assert (sim.now, len(sim.pucks)) == (3, 2)
    with pytest.raises(Deadlock, match="can never hold"):
        sim.run(lambda: count.value == 9)


def test_a_simulation_that_was_dropped_is_closed_when_others_are_made(log):
    def sleeper():
        try:
            wait()
        finally:
            log("freed")

    with Simulation():
        dropped = Simulation()
        activate(sleeper)
        dropped.run()
        del dropped
        second, third = Simulation(), Simulation()
        assert log.words == ["freed"]
        third.close()
        second.close()


def test_misuse_of_a_simulation_is_refused(sim):
    for inside in (sim.run, sim.close, sim.step):
        activate(inside)
        with pytest.raises(SimulationError, match="run"):
            sim.run()
    with ThreadPoolExecutor(1) as pool, pytest.raises(SimulationError, match="another thread"):
        pool.submit(sim.run).result()
    sim.close()
    with pytest.raises(SimulationError, match="closed"):
        sim.run()

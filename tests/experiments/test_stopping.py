import pytest

from slxpy import OverBudget, SteadyState, TimeWeighted, advance, run, yield_turn
from tests.experiments.models import bank


def staircase():
    level = TimeWeighted("level")
    for value, duration in [(9, 2), (5, 3), (9, 1), (4, 2), (6, 100)]:
        level.record(value)
        advance(duration)


def test_a_steady_state_ends_exactly_a_span_after_the_last_entry():
    assert run(staircase, stop=SteadyState("time_weighted.level.value", 4, 6, 4)).clock == 10


@pytest.mark.parametrize(
    "stop",
    ["time_weighted.level.value<5", lambda metrics: metrics["time_weighted.level.count"] == 4],
)
def test_a_condition_ends_the_run_at_once(stop):
    assert run(staircase, stop=stop).clock == 6


def test_a_rule_changes_nothing_and_waits_for_the_warm_up():
    stopped = run(bank, warmup=50, stop="queues.line.entries >= 20")
    assert stopped.clock > 50
    assert stopped.metrics == run(bank, warmup=50, until=stopped.clock).metrics


def test_a_rule_that_is_never_met_or_misspelt_is_not_passed_over():
    with pytest.warns(RuntimeWarning, match="before its stopping rule"):
        run(staircase, stop="time_weighted.level.value > 99")
    with pytest.raises(KeyError, match=r"did you mean time_weighted\.level\.value"):
        run(staircase, stop="time_weighted.levle.value > 99")
    with pytest.raises(ValueError, match="cannot read the condition"):
        run(staircase, stop="level = 3")


def spinning():
    while True:
        yield_turn()


def stuck():
    while True:
        try:  # noqa: SIM105
            advance(0)
        except Exception:
            pass


@pytest.mark.parametrize(
    ("model", "budget"),
    [
        (spinning, {"max_events": 100}),
        (spinning, {"max_seconds": 0.05}),
        (stuck, {"max_seconds": 0.05}),
    ],
)
def test_a_runaway_model_is_caught_in_its_loop(model, budget):
    with pytest.raises(OverBudget, match="ran out at time 0") as caught:
        run(model, **budget)
    file, line = caught.value.place
    assert (file, 1 <= line - model.__code__.co_firstlineno <= 3) == (__file__, True)


def test_a_budget_that_is_just_enough_is_no_error():
    assert run(staircase, max_events=6, max_seconds=60).clock == 108
    assert run(staircase, until=3, max_events=2).clock == 3
    with pytest.raises(OverBudget):
        run(staircase, max_events=3)

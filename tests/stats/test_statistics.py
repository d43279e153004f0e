import math
import pickle
import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st

from slxpy import Histogram, Tally, TimeWeighted, activate, run, schedule, wait_until


def recorded(tally, values):
    for value in values:
        tally.record(value)
    return tally


@given(st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=30))
def test_a_tally_agrees_with_exact_arithmetic(values):
    tally = recorded(Tally("t"), values)
    assert (tally.count, tally.minimum, tally.maximum) == (len(values), min(values), max(values))
    assert tally.mean == pytest.approx(statistics.mean(values), abs=1e-6)
    assert tally.stdev == pytest.approx(statistics.stdev(values), abs=1e-6)


def test_a_large_offset_costs_no_precision():
    assert recorded(Tally("t"), [1e12 + x for x in (4, 7, 13, 16)]).stdev == math.sqrt(30)


def test_no_observations_give_nan_and_null():
    result = run(lambda: Tally("t").mean)
    assert math.isnan(result.value)
    assert result.to_dict()["reports"][0]["tallies"]["t"]["mean"] is None


@pytest.mark.parametrize("value", [math.nan, math.inf, "3", None])
def test_what_would_poison_the_figures_is_refused(value):
    with pytest.raises((ValueError, TypeError), match="recorded value"):
        Tally("t").record(value)


def test_time_weighted_includes_the_open_interval_and_reading_changes_nothing(sim):
    stock = TimeWeighted("stock")
    stock.record(2)
    schedule(1, stock.record, 6)
    sim.run(2)
    assert (stock.mean, stock.stdev, stock.mean) == (4, 2, 4)
    sim.run(4)
    assert (stock.mean, stock.minimum, stock.maximum, stock.count) == (5, 2, 6, 2)


def test_a_reset_keeps_the_value_and_forgets_the_rest(sim):
    stock, waits = TimeWeighted("stock", 9), recorded(Histogram("waits", 0, 1, 1), [0.5])
    schedule(1, stock.record, 3)
    sim.run(5)
    sim.reset_statistics()
    sim.run(6)
    assert (stock.value, stock.mean, stock.maximum) == (3, 3, 3)
    assert (waits.count, waits.counts) == (0, (0, 0, 0))


def test_statistics_can_be_waited_on(sim, log):
    waits, stock = Tally("waits"), TimeWeighted("stock")
    activate(lambda: (wait_until(lambda: waits.count == 2), log("count")))
    activate(lambda: (wait_until(lambda: stock.mean >= 2), log("mean")))
    schedule(2, stock.record, 4)
    for time in range(1, 7):
        schedule(time, waits.record, 1)
    sim.run()
    assert log == [(2, "count"), (4, "mean")]


def test_bins_hold_their_lower_edge():
    histogram = recorded(Histogram("h", 0, 1, 10), [-1, 0, 0.3, 0.39, 1])
    assert histogram.counts == (1, 1, 0, 0, 2, 0, 0, 0, 0, 0, 0, 1)


def test_quantiles_of_evenly_spread_values():
    histogram = recorded(Histogram("h", 0, 80, 8), [x / 10 for x in range(1000)])
    expected = [0, 25, 50, 90, 99.9]
    assert [histogram.quantile(q) for q in (0, 0.25, 0.5, 0.9, 1)] == pytest.approx(
        expected, abs=0.1
    )
    with pytest.raises(ValueError, match="from 0 to 1"):
        histogram.quantile(90)


def test_quantiles_know_that_many_waits_are_exactly_zero():
    histogram = recorded(Histogram("h", 0, 10, 1), [4, 0, 0, 0, 0, 0, 0, 1, 2, 3])
    assert [histogram.quantile(q) for q in (0.5, 0.6, 0.8)] == [0, 0, 2]


def test_a_pickled_entity_keeps_its_figures():
    result = pickle.loads(pickle.dumps(run(lambda: recorded(Tally("t"), [1, 3]))))
    assert (result.value.name, result.value.mean) == ("t", 2)

import csv
import math
import re

import pytest
from scipy import stats

from slxpy import (
    ReplicationFailed,
    Stream,
    Tally,
    advance,
    batch_means,
    compare,
    replicate,
    run,
)
from tests.experiments.models import WAIT, bank, uniform


def test_the_interval_is_students():
    runs = replicate(uniform, 7, seed=3, workers=1)
    values = [run(uniform, seed=3, replication=number).value for number in range(7)]
    found = runs.estimate("value", level=0.9)
    assert [result.value for result in runs.results] == values
    assert (found.low, found.high) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval(0.9)
    )
    assert found.n == 7


@pytest.mark.either_speed
def test_intervals_cover_the_true_mm1_utilization_as_often_as_they_should():
    def covers(seed):
        runs = replicate(bank, 4, seed=seed, until=120, warmup=20, workers=1)
        found = runs.estimate("storages.counter.utilization")
        return found.low <= 0.5 <= found.high

    assert stats.binomtest(sum(map(covers, range(200))), 200, 0.95).pvalue > 0.01


def test_a_misspelt_metric_gets_a_suggestion():
    with pytest.raises(KeyError, match=f"did you mean {WAIT}"):
        replicate(bank, 2, until=9, workers=1).estimate("queues.line.meantime")


@pytest.mark.parametrize(("width", "half_width"), [(0.05, 0.05), ("5%", 0.025)])
def test_precision_stops_at_the_first_count_that_reaches_it(width, half_width):
    found = replicate(uniform, 5000, precision={"value": width}, workers=1).estimate("value")
    before = replicate(uniform, found.n - 1, workers=1).estimate("value")
    scale = [2 * estimate.mean if width == "5%" else 1 for estimate in (found, before)]
    assert found.half_width / scale[0] <= half_width < before.half_width / scale[1]
    assert found.n == pytest.approx((1.96 / half_width) ** 2 / 12, rel=0.25)


def test_a_precision_that_is_not_reached_or_never_varied_is_warned_of():
    for model in (uniform, lambda: 0):
        with pytest.warns(RuntimeWarning, match="not known to within"):
            replicate(model, 12, precision={"value": 1e-6}, workers=1)
    with pytest.raises(KeyError, match="did you mean value"):
        replicate(uniform, 1000, precision={"valeu": 1}, workers=1)


def test_an_antithetic_pair_is_one_observation():
    found = replicate(uniform, 8, antithetic=True, workers=1).estimate("value")
    assert (found.mean, found.half_width, found.n) == (0.5, 0, 4)
    with pytest.raises(ValueError, match="even number"):
        replicate(uniform, 3, antithetic=True)


def test_differences_are_paired():
    comparison = compare(uniform, 5, {"shift": [0, 0.25, 1]}, workers=1)
    found = comparison.difference("value", {"shift": 1}, base={"shift": 0.25})
    assert (found.mean, found.half_width) == pytest.approx((0.75, 0))
    assert comparison.scenario(shift=1).estimate("value").half_width > 0.1
    assert comparison.to_dict()["scenarios"][1]["differences"]["value"]["mean"] == pytest.approx(
        0.25
    )


def test_a_grid_has_every_combination():
    comparison = compare(lambda a, b: a * b, 1, {"a": [1, 2], "b": [10, 100]}, workers=1)
    assert comparison.to_frame()[["a", "b", "value"]].to_numpy().tolist() == [
        [1, 10, 10],
        [1, 100, 100],
        [2, 10, 20],
        [2, 100, 200],
    ]


def test_a_replication_cannot_spoil_the_parameters_of_the_next():
    runs = replicate(lambda jobs: jobs.pop(), 3, params={"jobs": [1, 2, 3]}, workers=1)
    assert [result.value for result in runs.results] == [3, 3, 3]


def unlucky():
    assert Stream("u").random() < 0.7, "unlucky"
    return 1


def test_failures_are_raised_with_the_call_that_repeats_them():
    expected = [n for n in range(12) if run(uniform, seed=4, replication=n).value >= 0.7]
    with pytest.raises(ReplicationFailed, match=f"{len(expected)} of 12 runs failed") as caught:
        replicate(unlucky, 12, seed=4, workers=1)
    runs = caught.value.experiment
    assert [failure.replication for failure in runs.failures] == expected
    with pytest.raises(AssertionError, match="unlucky"):
        eval(runs.failures[-1].command)
    with pytest.warns(RuntimeWarning, match=f"from {12 - len(expected)} of 12"):
        runs.estimate("value")
    assert "failed" in runs.report()


def test_a_model_that_always_fails_is_not_run_for_ever():
    with pytest.raises(ReplicationFailed, match="20 of 20"):
        replicate(lambda: 1 / 0, 100_000, workers=1)


def test_a_run_with_no_value_for_a_metric_is_not_dropped_in_silence():
    def sometimes():
        waits = Tally("waits")
        if Stream("u").bernoulli(0.5):
            waits.record(1)

    runs = replicate(sometimes, 10, workers=1)
    with pytest.warns(RuntimeWarning, match="gave it no value"):
        assert runs.estimate("tallies.waits.mean").n < 10
    assert "no value for tallies.waits.mean" in runs.report()


def test_csv_keeps_text_as_text_and_numbers_exact(tmp_path):
    names = ["=1+1", "@x", "-2+3", "\t=1", 'é,"\n', -1.5]
    comparison = compare(lambda **_: -uniform(), 1, {"+name": names}, workers=1)
    comparison.to_csv(tmp_path / "rows.csv")
    with open(tmp_path / "rows.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["'+name"] for row in rows] == ["'=1+1", "'@x", "'-2+3", "'\t=1", 'é,"\n', "-1.5"]
    assert float(rows[0]["value"]) == -run(uniform).value


def test_batches_are_equal_parts_of_one_run():
    batches = batch_means(bank, 10, until=10_100, warmup=100)
    whole = run(bank, until=10_100, warmup=100).metrics["queues.line.mean_content"]
    assert [result.clock for result in batches.results] == list(range(1100, 10_101, 1000))
    assert batches.estimate("queues.line.mean_content").mean == pytest.approx(whole)
    assert batches.estimate(WAIT).low < 0.5 < batches.estimate(WAIT).high


def test_correlated_batches_are_warned_of():
    with pytest.warns(RuntimeWarning, match="too narrow"):
        batch_means(bank, 100, until=1000, params={"load": 0.95})


def test_mser_finds_the_end_of_a_transient():
    def settling():
        waits = Tally("waits")
        for step in range(1000):
            advance(1)
            waits.record(Stream("noise").normal(50 * (step < 200), 1))

    assert 200 <= replicate(settling, 2, warmup="auto", workers=1).warmup <= 260


def test_mser_outlasts_a_starting_crowd():
    # 400 customers of 0.5 each, cleared at 1 - 0.5 a unit of time, are gone at about 400.
    runs = replicate(bank, 2, until=5000, warmup="auto", params={"crowd": 400}, workers=1)
    assert 300 < runs.warmup < 700
    assert math.isclose(runs.estimate(WAIT).mean, 0.5, rel_tol=0.3)


@pytest.mark.parametrize(
    ("load", "until", "warning"), [(1.3, 2000, "not stable"), (0.98, 300, "too short")]
)
def test_mser_warns_of_a_run_that_does_not_settle(load, until, warning):
    with pytest.warns(RuntimeWarning, match=warning):
        run(bank, until=until, warmup="auto", params={"load": load})


TILL = """
      GENERATE  4,3
      SEIZE     Till
      ADVANCE   3,2
      RELEASE   Till
      SAVEVALUE Cash+,5
      SAVEVALUE Last,M1
      TERMINATE
"""


def test_a_running_total_gets_no_interval_from_batches(command):
    with pytest.warns(RuntimeWarning, match="no interval is given for savevalues.CASH.value:"):
        batches = batch_means(command.write("till.gps", TILL), 10, until=4000)
    assert {"clock", "savevalues.CASH.value"}.isdisjoint(batches.metrics)
    assert "savevalues.LAST.value" in batches.metrics
    assert batches.estimate("facilities.TILL.utilization").mean == pytest.approx(3 / 4, abs=0.03)


def test_the_table_leaves_out_bookkeeping_and_what_never_stirred(command):
    runs = replicate(command.write("till.gps", TILL), 12, until=100, workers=1)
    assert 0 < runs.estimate("facilities.TILL.busy").mean < 1  # so only some runs had an owner
    assert [
        word for word in ("owner", "streams", "retry", "Warning") if word in runs.report()
    ] == []
    assert runs.estimate("facilities.TILL.available").mean == 1

    broken = TILL + " GENERATE 50,,,1\n FUNAVAIL Till\n TERMINATE\n"
    report = replicate(command.write("broken.gps", broken), 2, until=100, workers=1).report()
    assert re.search(r"facilities.TILL.availability +0.500", report)


def test_a_warning_of_every_scenario_is_given_once():
    def brief(length):
        advance(length)

    with pytest.warns(RuntimeWarning):
        report = compare(brief, 2, {"length": [1, 2]}, stop="clock > 9", workers=1).report()
    assert report.count("Warning") == 1
    with pytest.warns(RuntimeWarning):
        report = compare(brief, 2, {"length": [1, 10]}, stop="clock > 9", workers=1).report()
    assert re.findall(r"Warning: (\S+)", report) == ["length=1:"]


@pytest.mark.parametrize(
    ("metric", "mend"),
    [
        ("queues.LINE.mean_time", r"did you mean queues.line.mean_time\?"),
        ("Q$LINE", "write SECTION.NAME.FIGURE, such as storages.counter.capacity"),
        ("value", "main must return a number"),
    ],
)
def test_an_unknown_metric_names_the_mend(metric, mend):
    with pytest.raises(KeyError, match=mend):
        replicate(bank, 2, until=5, workers=1).estimate(metric)


@pytest.mark.parametrize(
    ("commands", "note", "clock"),
    [
        ("START 2\n START 3", "the model gives 2 reports", 50),
        ("START 2,NP\n CLEAR", "take out its closing CLEAR", 0),
    ],
)
def test_which_report_is_estimated_is_said(command, commands, note, clock):
    model = command.write("m.gps", f" GENERATE 10\n TERMINATE 1\n {commands}\n")
    runs = replicate(model, 2, workers=1)
    assert note in runs.report()
    assert runs.estimate("clock").mean == clock

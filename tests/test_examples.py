"""Each example prints what is on file, at either speed, and agrees with a value from outside."""

import math
from pathlib import Path

import pytest

from slxpy import Stream, run

EXAMPLES = Path(__file__).parents[1] / "examples"
EXPECTED = Path(__file__).with_name("expected")


def metrics(name, **settings):
    return run(EXAMPLES / f"{name}.py", **settings).metrics


@pytest.mark.parametrize("expected", sorted(EXPECTED.glob("*.txt")), ids=lambda path: path.stem)
def test_output(expected, capsys):
    print(run(EXAMPLES / f"{expected.stem}.py").report())
    assert capsys.readouterr().out == expected.read_text()


def test_barbershop_gives_slxs_published_figures():
    figures = metrics("barbershop")
    assert round(Stream.lehmer(100_000).uniform(12, 24), 6) == 15.243546
    assert (figures["facilities.barber.entries"], round(figures["clock"], 4)) == (26, 488.0056)


def test_reneging_loses_the_share_that_theory_gives():
    # Barrer's formula for M/M/1 with a fixed limit on the wait.
    load, decay = 3 / 4, math.exp(-(1 / 3 - 1 / 4) * 2)
    lost = (1 - load) * load * decay / (1 - load**2 * decay)
    assert metrics("reneging")["tallies.lost.mean"] == pytest.approx(lost, abs=0.015)


def test_the_butcher_accounts_for_the_whole_day():
    figures = metrics("butcher")
    tasks = [figures[f"objects.butcher.{task}"] for task in ("lunch", "serving", "cutting", "idle")]
    assert sum(tasks) == pytest.approx(figures["clock"], abs=8)  # less a batch left unfinished
    assert (tasks[0], figures["queues.shop.content"]) == (30, 0)


def test_machines_are_up_as_the_repairman_model_says():
    weights = [math.perm(5, down) * (30 / 300) ** down for down in range(6)]
    working = sum((5 - down) * weight for down, weight in enumerate(weights)) / sum(weights)
    figures = metrics("machine_shop")
    assert figures["value"] == pytest.approx(working * figures["clock"] / 10, rel=0.01)
    assert figures["tallies.routine job of 60.mean"] == pytest.approx(60 * sum(weights), rel=0.04)


def test_the_call_centre_gets_its_calls_and_pays_for_its_shifts():
    figures = metrics("call_centre")
    calls = 7 * 60 * (8 * 0.2 + 4 * 1.5 + 6 * 2 + 6 * 0.6)
    assert figures["tallies.hung up.count"] == pytest.approx(calls, abs=3 * math.sqrt(calls))
    mean_staff = figures["storages.agents.mean_content"] / figures["storages.agents.utilization"]
    assert mean_staff == pytest.approx((2 + 9 + 5) / 3)

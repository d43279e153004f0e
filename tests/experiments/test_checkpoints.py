import json
import math
import random

import numpy
import pytest

from slxpy import (
    SimulationError,
    Stream,
    activate,
    advance,
    now,
    on_branch,
    replicate,
    run,
    wait_until,
)
from tests.experiments.models import bank, write_bank


@pytest.fixture
def saved(tmp_path):
    return tmp_path / "saved.json"


def test_a_run_restored_in_another_process_equals_the_uninterrupted_one(command):
    write_bank(command)
    settings = ("--seed", 7, "--set", "tellers=2", "--warmup", 20, "--until", 300, "--json")
    whole = command("run", "bank.py", *settings).stdout
    assert command("run", "bank.py", *settings, "--save", "s", "--save-at", 99.5).stdout == whole
    assert command("run", "bank.py", "--restore", "s", "--json").stdout == whole
    assert json.loads(whole)["reports"][0]["queues"]["line"]["entries"] > 200


def test_saving_does_not_wake_a_condition_on_the_clock(saved):
    def main():
        activate(advance, 10)
        wait_until(lambda: math.floor(now()) >= 3)

    assert run(main, save=saved, save_at=5).clock == run(main, restore=saved).clock == 10


def test_a_run_saved_at_its_end_can_be_carried_further(saved):
    run(bank, until=50, save=saved)
    assert run(bank, restore=saved, until=80).metrics == run(bank, until=80).metrics


def test_a_replay_that_comes_to_another_place_is_refused(saved):
    def fickle():
        while True:
            advance(random.random())

    for first, second in [(bank, lambda: bank(load=0.6)), (fickle, fickle)]:
        run(first, until=50, save=saved)
        with pytest.raises(SimulationError, match="not the one saved"):
            run(second, restore=saved)


def draws(step=1):
    steps = [step]
    on_branch(lambda step: steps.append(step))
    named, lehmer, seen = Stream("s"), Stream.lehmer(5), []
    for _ in range(6):
        advance(steps[-1])
        seen.append((now(), named.random(), lehmer.random()))
    return seen


def test_branches_share_the_past_and_have_their_own_futures(saved):
    run(draws, save=saved, save_at=3.5)
    futures = replicate(draws, 2, restore=saved, workers=1).results
    first, second = (run(draws, replication=number).value for number in (0, 1))
    assert [future.value for future in futures] == [first, first[:3] + second[3:]]


def test_a_branch_of_a_branch_remembers_each_change(saved):
    run(draws, save=saved, save_at=1.5)
    run(draws, restore=saved, params={"step": 10}, save=saved, save_at=15)
    times = [time for time, *_ in run(draws, restore=saved, params={"step": 100}).value]
    assert times == [1, 2, 12, 22, 122, 222]


def test_a_branch_can_set_an_entitys_attribute(saved):
    run(bank, until=10, save=saved)
    figures = run(bank, restore=saved, until=30, params={"storages.counter.capacity": 4}).metrics
    mean_capacity = (
        figures["storages.counter.mean_content"] / figures["storages.counter.utilization"]
    )
    assert mean_capacity == pytest.approx((10 * 1 + 20 * 4) / 30)
    for params in ({"tellers": 2}, {"storages.counter.content": 2}, {"storages.x.capacity": 2}):
        with pytest.raises(ValueError, match=r"storages\.NAME\.capacity"):
            run(bank, restore=saved, params=params)


def test_a_parameter_that_json_cannot_hold_must_be_given_again(saved):
    def main(rule):
        advance(rule([1, 9]))

    run(main, params={"rule": max}, save=saved, save_at=1)
    assert run(main, params={"rule": max}, restore=saved).clock == 9
    with pytest.raises(ValueError, match="give it again"):
        run(main, restore=saved)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:-20], "not a whole checkpoint"),
        (lambda text: "[]", "not a whole checkpoint"),
        (lambda text: text.replace('"time": 5.0', '"time": 6.0'), "has been changed"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "later slxpy"),
    ],
)
def test_a_damaged_file_is_refused(saved, damage, message):
    run(bank, until=5, save=saved)
    saved.write_text(damage(saved.read_text()))
    with pytest.raises(ValueError, match=message):
        run(bank, restore=saved)


def test_nothing_is_lost_or_promised_by_a_save_that_cannot_be(saved):
    with pytest.raises(SimulationError, match="nothing was saved"):
        run(draws, save=saved, save_at=99)
    saved.write_text("my slxpy checkpoint notes")
    with pytest.raises(ValueError, match="would be lost"):
        run(bank, until=5, save=saved)
    assert saved.read_text() == "my slxpy checkpoint notes"


def test_a_seed_may_be_any_whole_number(saved):
    run(draws, seed=numpy.int64(3), save=saved, save_at=2.5)
    branches = [run(draws, restore=saved, seed=seed).value for seed in (4, 4.0)]
    assert branches[0] == branches[1]
    assert branches[0][:2] == run(draws, seed=3).value[:2]

import dataclasses

import pytest

from slxpy import (
    Active,
    Passive,
    SimulationError,
    activate,
    advance,
    current,
    drain,
    fork,
    now,
    run,
    wait,
)
from slxpy.layers.gpss import Facility


class Clerk(Active):
    def __init__(self, log):
        self.log = log

    def actions(self, hours):
        fork(self.overtime)
        advance(hours)

    def overtime(self):
        self.log((current().object is self, current().priority))
        advance(10)

    def final(self):
        self.log("final")


def test_a_fork_shares_object_and_priority_and_final_waits_for_the_last_puck(log):
    run(lambda: (activate(Clerk(log), 8, priority=4), drain(), advance(5)))
    assert log == [(0, (True, 4)), (10, "final")]


def test_final_comes_once_at_close_for_what_has_not_ended(log):
    class Sleeper(Clerk):
        def actions(self):
            wait()

    run(lambda: (activate(Sleeper(log)), Clerk(log), advance(3)))
    assert log == [(3, "final"), (3, "final")]


def test_report_and_clear_are_called_for_passive_objects():
    @dataclasses.dataclass
    class Till(Passive):
        name: str
        takings: int = 0

        def report(self):
            return {"takings": self.takings}

        def clear(self):
            self.takings = 0

    def main():
        till = Till("front")
        while True:
            advance(1)
            till.takings += now()

    assert run(main, until=5, warmup=3).metrics["objects.front.takings"] == 4 + 5


def test_entities_are_passive(sim):
    assert isinstance(Facility("f"), Passive)


@pytest.mark.parametrize(
    ("what", "mend"), [(Clerk, r"Clerk\(\)"), (Active(), "define its actions")]
)
def test_what_cannot_act_is_refused(sim, what, mend):
    with pytest.raises(SimulationError, match=mend):
        activate(what)


def test_an_object_acts_in_one_simulation_only():
    clerk = Clerk(lambda _: None)
    run(lambda: activate(clerk, 1))
    with pytest.raises(SimulationError, match="another simulation"):
        run(lambda: activate(clerk, 1))

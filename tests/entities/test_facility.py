import pytest

from slxpy import (
    Control,
    SimulationError,
    activate,
    advance,
    run,
    schedule,
    terminate,
    wait_until,
)
from slxpy.layers.gpss import Facility


@pytest.fixture
def desk(sim):
    return Facility("desk")


@pytest.fixture
def visit(desk, log):
    def start(name, duration, at=0, priority=0, how="seize", timeout=None):
        def life():
            if getattr(desk, how)(timeout):
                advance(duration)
                desk.release()
                log(name)
            else:
                log(f"{name} gave up")

        return activate(life, priority=priority, delay=at)

    return start


def test_the_line_is_by_priority_then_first_come(sim, visit, log):
    for at, (name, priority) in enumerate([("a", 0), ("b", 0), ("c", 1), ("d", 1)]):
        visit(name, 10, at, priority)
    sim.run()
    assert log == [(10, "a"), (20, "c"), (30, "d"), (40, "b")]


def test_a_release_hands_over_before_the_releaser_can_take_it_again(sim, desk, visit, log):
    def hog():
        for _ in range(2):
            with desk:
                advance(1)
        log("hog")

    activate(hog)
    visit("other", 1)
    sim.run()
    assert log == [(2, "other"), (3, "hog")]


def test_a_timeout_loses_only_when_it_is_earlier(sim, visit, log):
    visit("a", 5)
    visit("early", 1, timeout=4)
    visit("tied", 1, timeout=5)
    sim.run()
    assert log == [(4, "early gave up"), (5, "a"), (6, "tied")]


def test_preemptions_nest_and_victims_come_before_the_line(sim, desk, visit, log):
    visit("low", 10)
    visit("waiter", 1, at=1, priority=9)
    visit("middle", 4, at=2, priority=1, how="preempt")
    visit("high", 1, at=3, priority=2, how="preempt")
    sim.run()
    assert log == [(4, "high"), (7, "middle"), (15, "low"), (16, "waiter")]
    assert (desk.entries, desk.utilization, desk.mean_time) == (4, 1, 4)


def test_an_equal_priority_does_not_preempt_but_goes_before_a_lower_victim(sim, visit, log):
    visit("low", 10)
    visit("first", 2, at=1, priority=1, how="preempt")
    visit("second", 2, at=2, priority=1, how="preempt")
    sim.run()
    assert log == [(3, "first"), (5, "second"), (14, "low")]


def test_a_victim_stays_suspended_until_it_has_all_it_lost(sim, desk, visit, log):
    tool = Facility("tool")

    def worker():
        with desk, tool:
            advance(5)
        log("worker")

    activate(worker)
    visit("short", 1, at=1, priority=1, how="preempt")
    activate(lambda: (tool.preempt(), advance(3), tool.release()), priority=1, delay=1)
    sim.run()
    assert log[-1] == (8, "worker")


def test_a_victim_does_not_move_when_its_condition_comes_true(sim, desk, visit, log):
    flag = Control(False)
    activate(lambda: (desk.seize(), wait_until(lambda: flag.value), log("on"), desk.release()))
    visit("rush", 5, at=1, priority=1, how="preempt")
    schedule(2, setattr, flag, "value", True)
    sim.run()
    assert log == [(6, "rush"), (6, "on")]


def test_a_breakdown_stops_the_owner_and_admits_nobody(sim, desk, visit, log):
    visit("a", 4)
    visit("b", 1, at=12)
    for time, available in [(1, False), (4, True), (10, False), (19, True)]:
        schedule(time, setattr, desk, "available", available)
    sim.run()
    assert log == [(7, "a"), (20, "b")]
    assert desk.utilization == 5 / 20


def test_an_owner_that_takes_it_out_of_service_goes_on(sim, desk):
    def maintain():
        with desk:
            desk.available = False
            advance(2)
            desk.available = True

    activate(maintain)
    sim.run()
    assert (sim.now, sim.pucks, desk.utilization) == (2, [], 0)


def test_a_terminated_owner_victim_or_waiter_leaves_nothing_behind(sim, desk, visit, log):
    victim = visit("victim", 9)
    owner = visit("owner", 9, at=1, priority=1, how="preempt")
    waiter = visit("waiter", 9)
    visit("last", 1)
    schedule(2, lambda: [terminate(puck) for puck in (waiter, victim, owner)])
    sim.run()
    assert (log, desk.busy, desk.waiting) == ([(3, "last")], False, 0)


def test_unwinding_a_with_drops_a_preempted_claim(sim, desk, visit, log):
    def worker():
        try:
            with desk:
                advance(9)
        except KeyError:
            advance(1)
            log("went elsewhere")

    puck = activate(worker)
    visit("rush", 5, at=1, priority=1, how="preempt")
    schedule(2, puck.throw, KeyError)
    sim.run()
    assert (log, desk.busy) == ([(3, "went elsewhere"), (6, "rush")], False)


def test_state_can_be_waited_on(sim, desk, visit, log):
    for name, holds in [
        ("busy", lambda: desk.busy),
        ("line", lambda: desk.waiting == 1),
        ("owner", lambda: desk.owner is second),
        ("free", lambda: desk.entries and not desk.busy),
        ("down", lambda: not desk.available),
    ]:
        activate(lambda name, holds: (wait_until(holds), log(name)), name, holds)
    visit("a", 2, at=1)
    second = visit("b", 1, at=2)
    schedule(5, setattr, desk, "available", False)
    sim.run()
    assert [entry for entry in log if len(entry[1]) > 1] == [
        (1, "busy"),
        (2, "line"),
        (3, "owner"),
        (4, "free"),
        (5, "down"),
    ]


def test_a_reset_counts_the_present_owner(sim, desk, visit):
    visit("a", 6)
    sim.run(4)
    sim.reset_statistics()
    sim.run(8)
    assert (desk.entries, desk.utilization, desk.mean_time) == (1, 0.5, 2)


@pytest.mark.parametrize(
    ("mistake", "mend"),
    [
        (lambda desk: desk.release(), r"seize\(\) first"),
        (lambda desk: desk.seize(), r"release\(\) it first"),
        (lambda desk: (desk.seize(), terminate()), r"release\(\) it first"),
        (lambda desk: (desk.seize(), desk.seize()), "wait for itself"),
        (lambda desk: desk.seize(timeout=-1), "0 or more"),
        (lambda desk: Facility("desk"), "its own name"),
        (lambda desk: Facility(None), "needs a name"),
        (lambda desk: run(desk.seize), "another simulation"),
        (lambda desk: run(lambda: wait_until(lambda: desk.busy)), "another simulation"),
    ],
)
def test_mistakes_name_their_mend(mistake, mend):
    with pytest.raises(SimulationError, match=mend):
        run(lambda: mistake(Facility("desk")))

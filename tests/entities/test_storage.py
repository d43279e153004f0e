import pytest

from slxpy import Deadlock, activate, advance, run, schedule, terminate, wait_until
from slxpy.layers.gpss import Storage


def visit(pool, log, name, units, duration, at=0, priority=0, timeout=None):
    def life():
        if pool.enter(units, timeout):
            log(name)
            advance(duration)
            pool.leave(units)

    return activate(life, priority=priority, delay=at)


@pytest.mark.parametrize(
    ("discipline", "starts"),
    [("first-fit", [(2, "small"), (5, "big")]), ("fifo", [(5, "big"), (6, "small")])],
)
def test_a_small_request_passes_only_under_first_fit(sim, log, discipline, starts):
    pool = Storage("pool", 3, discipline)
    visit(pool, log, "holder", 2, 5)
    visit(pool, log, "big", 3, 1, at=1)
    visit(pool, log, "small", 1, 1, at=2)
    sim.run()
    assert log[1:] == starts


def test_first_fit_serves_by_priority_then_first_come_across_sizes(sim, log):
    pool = Storage("pool", 0)
    for name, units, priority in [("a", 2, 0), ("b", 3, 0), ("c", 1, 0), ("d", 2, 1), ("e", 1, 0)]:
        visit(pool, log, name, units, 1, at=ord(name) - 96, priority=priority)
    schedule(10, setattr, pool, "capacity", 5)
    sim.run()
    assert log == [(10, "d"), (10, "a"), (10, "c"), (11, "e"), (11, "b")]  # d frees only 2


@pytest.mark.parametrize("how", ["timeout", "terminate"])
def test_when_the_head_of_a_fifo_line_leaves_the_next_is_served(sim, log, how):
    pool = Storage("pool", 2, "fifo")
    big = visit(pool, log, "big", 3, 1, timeout=4 if how == "timeout" else None)
    visit(pool, log, "small", 1, 1)
    if how == "terminate":
        schedule(4, terminate, big)
    sim.run()
    assert log == [(4, "small")]


def test_a_shift_change_lets_holders_finish_and_utilization_follows_the_capacity(sim, log):
    pool = Storage("pool", 2)
    for name in "abc":
        visit(pool, log, name, 1, 4)
    schedule(2, setattr, pool, "capacity", 0)
    schedule(6, setattr, pool, "capacity", 3)
    sim.run(3)
    assert (pool.content, pool.remaining, pool.waiting) == (2, 0, 1)
    sim.run()
    assert log[-1] == (6, "c")
    assert pool.utilization == 12 / (2 * 2 + 3 * 4)
    assert (pool.entries, pool.maximum, pool.mean_content, pool.mean_time) == (3, 2, 1.2, 4)


def test_out_of_service_it_admits_nobody(sim, log):
    pool = Storage("pool", 1)
    pool.available = False
    visit(pool, log, "a", 1, 1)
    activate(lambda: (wait_until(lambda: pool.remaining == 0), log("full")))
    schedule(3, setattr, pool, "available", True)
    sim.run()
    assert sorted(log) == [(3, "a"), (3, "full")]


def test_units_granted_to_a_puck_that_never_moves_come_back(sim, log):
    pool = Storage("pool", 0)
    doomed = visit(pool, log, "doomed", 1, 1)
    visit(pool, log, "next", 1, 1)
    schedule(1, lambda: (setattr(pool, "capacity", 1), terminate(doomed)))
    sim.run()
    assert (log, pool.content) == ([(1, "next")], 0)


def test_with_gives_its_unit_back_when_unwound(sim):
    pool = Storage("pool", 1)

    def hold():
        with pool:
            advance(9)

    schedule(1, terminate, activate(hold))
    sim.run()
    assert pool.content == 0


def test_a_request_that_can_never_fit_is_explained():
    with pytest.raises(Deadlock, match=r"5 of Storage\('pool'\), which has 2 free of 2"):
        run(lambda: Storage("pool", 2).enter(5))


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: Storage("s", -1),
        lambda: Storage("s", 1.5),
        lambda: Storage("s", 1, "lifo"),
        lambda: Storage("s", 1).leave(),
        lambda: Storage("s", 1).enter(0),
    ],
)
def test_bad_arguments_are_refused(mistake):
    with pytest.raises(ValueError, match=r"must be|is \"first-fit\"|cannot leave"):
        run(mistake)

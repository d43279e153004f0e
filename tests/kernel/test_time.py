import math

import pytest

from slxpy import (
    Deadlock,
    SimulationError,
    activate,
    advance,
    current,
    drain,
    fork,
    interrupt,
    now,
    reactivate,
    reschedule,
    resume,
    run,
    schedule,
    terminate,
    wait,
    yield_turn,
)


def test_an_instant_goes_by_priority_then_first_come(sim, log):
    for name, priority in [("a", 0), ("b", 2), ("c", 0), ("d", 2), ("e", -0.5)]:
        activate(log, name, priority=priority, delay=3)
    sim.run()
    assert log == [(3, name) for name in "bdace"]


def test_starting_or_waking_a_higher_priority_does_not_take_the_turn(sim, log):
    sleeper = activate(lambda: (wait(), log("woken")), priority=9)

    def caller():
        activate(log, "activated", priority=9)
        fork(log, "forked", priority=9)
        reactivate(sleeper)
        log("caller")

    activate(caller)
    sim.run()
    assert log.words == ["caller", "activated", "forked", "woken"]


def test_advancing_by_zero_lets_nobody_move(sim, log):
    activate(lambda: (advance(0), log("first")))
    activate(log, "second")
    sim.run()
    assert log.words == ["first", "second"]


@pytest.mark.parametrize(
    ("delay", "error"),
    [
        (-1, ValueError),
        (-1e-300, ValueError),
        (math.nan, ValueError),
        ("3", TypeError),
        (None, TypeError),
    ],
)
@pytest.mark.parametrize(
    "use", [advance, lambda d: activate(print, delay=d), lambda d: schedule(d, print)]
)
def test_a_bad_delay_is_refused(use, delay, error):
    with pytest.raises(error, match="delay"):
        run(lambda: use(delay))


def test_until_does_all_that_is_due_then_and_leaves_the_clock_there(sim, log):
    activate(lambda: (advance(5), activate(log, "due", priority=-9), advance(0.1), log("late")))
    sim.run(5)
    assert log == [(5, "due")]
    sim.run(7)
    assert (sim.now, log[-1]) == (7, (5.1, "late"))
    with pytest.raises(ValueError, match="already at 7"):
        sim.run(6)


def test_an_endless_delay_never_comes_due():
    with pytest.raises(Deadlock, match="advances for ever"):
        run(lambda: advance(math.inf))


def test_any_call_depth_may_wait():
    def descend(depth):
        return descend(depth - 1) if depth else (advance(2), now())[1]

    assert run(lambda: descend(200)).value == 2


def test_a_long_chain_of_activations_does_not_deepen_the_stack():
    def link(left):
        if left:
            activate(link, left - 1)
        advance(1)

    assert run(lambda: (link(5000), drain())).clock == 1


def test_yield_turn_goes_behind_peers(sim, log):
    activate(lambda: (yield_turn(), log("yielder")))
    activate(log, "peer")
    activate(log, "lower", priority=-1)
    sim.run()
    assert log.words == ["peer", "yielder", "lower"]


def test_yield_turn_to_a_puck_lets_it_go_next(sim, log):
    activate(lambda: (yield_turn(to=lower), log("yielder")))
    activate(log, "peer")
    lower = activate(log, "lower", priority=-1)
    sim.run()
    assert log.words == ["lower", "peer", "yielder"]


def test_drain_returns_when_nothing_else_can_move():
    def main():
        activate(lambda: (advance(4), schedule(3, lambda: None)))
        activate(wait)
        drain()

    assert run(main).clock == 7


def test_resume_goes_on_with_the_time_that_was_left(sim, log):
    worker = activate(lambda: (advance(10), log("done")))
    schedule(4, interrupt, worker)
    schedule(20, resume, worker)
    sim.run()
    assert log == [(26, "done")]


def test_a_wake_during_an_interrupt_is_kept_until_the_resume(sim, log):
    sleeper = activate(lambda: (wait(), log("up")))
    schedule(1, interrupt, sleeper)
    schedule(2, reactivate, sleeper)
    schedule(5, resume, sleeper)
    sim.run()
    assert log == [(5, "up")]


@pytest.mark.parametrize("at", [0.1, 0.3, 50])
def test_reschedule_moves_a_delay_to_exactly_that_time(sim, log, at):
    worker = activate(lambda: (advance(10), log("done")))
    schedule(0.1, reschedule, worker, at)
    sim.run()
    assert log == [(at, "done")]


def test_reschedule_refuses_the_past(sim):
    worker = activate(advance, 10)
    sim.run(5)
    with pytest.raises(ValueError, match="clock is at 5"):
        reschedule(worker, 4)


def test_a_new_priority_takes_effect_in_the_event_list(sim, log):
    activate(log, "a", delay=1)
    activate(log, "b", delay=1).priority = 1
    sim.run()
    assert log.words == ["b", "a"]


def test_event_routines_share_the_order_of_pucks(sim, log):
    activate(log, "a", delay=1)
    schedule(1, log, "b")
    activate(log, "c", delay=1)
    schedule(1, log, "urgent", priority=1)
    sim.run()
    assert log.words == ["urgent", "a", "b", "c"]


def test_a_cancelled_routine_leaves_no_trace(sim, log):
    handle = schedule(9, log, "never")
    assert [handle.cancel(), handle.cancel()] == [True, False]
    sim.run()
    assert (log, sim.now, sim.pucks) == ([], 0, [])


def test_a_routine_can_end_itself(sim, log):
    schedule(1, lambda: (log(current().state), terminate(), log("never")))
    sim.run()
    assert log == [(1, "moving")]


@pytest.mark.parametrize("verb", [lambda: advance(1), wait, drain, yield_turn])
def test_only_a_process_may_wait(sim, verb):
    with pytest.raises(SimulationError, match="activate"):
        verb()
    schedule(1, verb)
    with pytest.raises(SimulationError, match="no stack to wait on"):
        sim.run()


def test_verbs_outside_any_simulation_say_so():
    with pytest.raises(SimulationError, match="needs a simulation"):
        now()

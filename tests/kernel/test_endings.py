import contextvars
import functools
import gc
import traceback
import weakref

import pytest

from slxpy import (
    Control,
    Deadlock,
    Simulation,
    SimulationError,
    activate,
    advance,
    current,
    run,
    schedule,
    terminate,
    wait,
    wait_until,
)
from slxpy.layers.gpss import Facility


def guarded(log, body=wait):
    try:
        body()
    except Exception as error:
        log(f"caught {error}")
    finally:
        log("finally")


def test_terminate_unwinds_the_other_before_it_returns(sim, log):
    victim = activate(guarded, log)
    activate(lambda: (terminate(victim), log("after")), delay=1)
    sim.run()
    assert log == [(1, "finally"), (1, "after")]


def test_terminating_oneself_passes_except_exception(sim, log):
    activate(guarded, log, terminate)
    sim.run()
    assert log.words == ["finally"]


def test_two_pucks_may_terminate_each_other(sim, log):
    def first():
        try:
            wait()
        finally:
            terminate(killer)

    victim = activate(first)
    killer = activate(guarded, log, lambda: (terminate(victim), log("never")))
    sim.run()
    assert (log.words, sim.pucks) == (["finally"], [])


def test_terminating_main_ends_the_run():
    def main():
        schedule(3, terminate, current())
        advance(10)

    assert run(main).clock == 3


def test_waiting_while_being_terminated_is_refused(sim):
    def stubborn():
        try:
            wait()
        finally:
            advance(1)

    victim = activate(stubborn)
    sim.run()
    with pytest.raises(SimulationError, match="cannot wait any more"):
        terminate(victim)


def test_a_puck_that_swallows_everything_cannot_hang_the_close():
    def immortal():
        while True:
            try:  # noqa: SIM105
                advance(1)
            except BaseException:
                pass

    assert run(lambda: activate(immortal) and None, until=5).clock == 5


def test_throw_arrives_at_the_pucks_turn_and_cancels_its_wait(sim, log):
    target = activate(guarded, log, lambda: advance(100))
    activate(lambda: (target.throw(KeyError("k")), log("thrower")), delay=2)
    sim.run()
    assert (log.words, sim.now) == (["thrower", "caught 'k'", "finally"], 2)


def test_two_throws_both_arrive(sim, log):
    target = activate(lambda: (guarded(log), guarded(log)))
    schedule(1, lambda: (target.throw(ValueError("a")), target.throw(ValueError("b"))))
    sim.run()
    assert log.words == ["caught a", "finally", "caught b", "finally"]


@pytest.mark.parametrize("start", [lambda f: activate(f, delay=2.5), lambda f: schedule(2.5, f)])
def test_an_exception_leaves_run_as_itself_with_frames_and_a_note(start):
    error = KeyError("mine")

    def faulty():
        raise error

    with pytest.raises(KeyError) as caught:
        run(lambda: (start(faulty), advance(9)))
    assert caught.value is error
    assert "faulty" in [frame.name for frame in traceback.extract_tb(error.__traceback__)]
    assert "faulty#2 at time 2.5" in error.__notes__[0]


def generator():
    yield 1


async def coroutine():
    pass


@pytest.mark.parametrize(
    "function", [generator, coroutine, functools.partial(generator), lambda: generator()]
)
def test_generators_and_coroutines_are_refused(function):
    for model in (function, lambda: (activate(function), advance(1))):
        with pytest.raises(SimulationError, match="remove `yield`"):
            run(model)


def test_activating_the_result_of_a_call_names_the_mend():
    with pytest.raises(TypeError, match="without calling it"):
        run(lambda: activate(None))


def test_deadlock_lists_each_puck_its_line_and_its_wait():
    def main():
        left, right, flag = Facility("left"), Facility("right"), Control(False)

        def diner(first, second):
            first.seize()
            advance(1)
            second.seize()

        activate(diner, left, right)
        activate(diner, right, left)
        wait_until(lambda: flag.value)

    with pytest.raises(Deadlock) as caught:
        run(main)
    line = main.__code__.co_firstlineno + 6
    assert f":{line}: diner#2 waits for Facility('right'), which puck diner#3 owns" in str(
        caught.value
    )
    assert "main waits until its condition holds\n      wait_until(lambda: flag" in str(
        caught.value
    )


def test_closing_unwinds_each_puck_once_after_the_result_is_taken(log):
    def main():
        desk = Facility("desk")

        def hold():
            with desk:
                guarded(log)

        for _ in range(3):
            activate(hold)
        activate(log, "never begun", delay=9)
        advance(1)

    result = run(main)
    assert log.words == ["finally"]
    assert result.metrics["facilities.desk.busy"] == 1
    assert result.metrics["facilities.desk.entries"] == 1


def test_closing_frees_what_pucks_held():
    class Load:
        pass

    loads = weakref.WeakSet()

    def carry():
        load = Load()
        loads.add(load)
        wait()

    with Simulation() as sim:
        activate(carry)
        sim.run()
        assert len(loads) == 1
    gc.collect()
    assert len(loads) == 0


def test_an_error_while_closing_is_raised_and_the_rest_still_unwind(log):
    def faulty():
        try:
            wait()
        finally:
            raise OSError("in finally")

    with pytest.raises(OSError, match="in finally"):
        run(lambda: (activate(faulty), activate(guarded, log), advance(1)))
    assert log.words == ["finally"]


def test_a_puck_starts_with_a_copy_of_its_makers_context(sim, log):
    variable = contextvars.ContextVar("variable", default="unset")
    variable.set("maker")
    activate(variable.set, "sibling")
    activate(lambda: log(variable.get()))
    sim.run()
    assert (log.words, variable.get()) == (["maker"], "maker")

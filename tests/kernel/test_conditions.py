import copy
import dataclasses
import math
import pickle

import numpy
import pytest

from slxpy import (
    Control,
    Deadlock,
    Simulation,
    SimulationError,
    Stream,
    activate,
    advance,
    control,
    current,
    drain,
    now,
    run,
    schedule,
    wait_until,
)


class Tank:
    level = control(0)
    parts = control([])


def assign(variable, value):
    variable.value = value


def test_reads_are_found_afresh_through_any_call_depth(sim, log):
    use_second, first, second = Control(False), Tank(), Tank()

    def level():
        return (second if use_second.value else first).level

    activate(lambda: (wait_until(lambda: level() > 5), log("full")))
    schedule(1, assign, use_second, True)
    schedule(2, setattr, first, "level", 9)
    schedule(3, setattr, second, "level", 9)
    sim.run()
    assert log == [(3, "full")]


def test_nothing_is_polled(sim):
    flag, other, tests = Control(False), Control(0), []
    activate(wait_until, lambda: tests.append(1) or flag.value)
    for time in range(1, 50):
        schedule(time, assign, other, time)
        schedule(time, assign, flag, False)
    sim.run()
    assert len(tests) == 2  # at the start, and once at the end


def test_the_condition_is_true_when_the_wait_returns(sim, log):
    flag = Control(False)
    activate(lambda: (wait_until(lambda: flag.value), log(flag.value)))
    schedule(1, lambda: (assign(flag, True), assign(flag, False)))
    schedule(2, assign, flag, True)
    sim.run()
    assert log == [(2, True)]


def test_a_woken_puck_keeps_the_place_that_it_had(sim, log):
    flag = Control(False)
    activate(lambda: (wait_until(lambda: flag.value), log("waiter")))
    activate(lambda: (advance(1), assign(flag, True)))
    activate(lambda: (advance(1), log("later comer")))
    sim.run()
    assert log.words == ["waiter", "later comer"]


@pytest.mark.parametrize("pucks", [10, 300])
def test_a_hand_over_tests_the_same_few_conditions_however_many_wait(sim, pucks):
    busy, tests, served = Control(False), [], []

    def take_a_turn(number):
        wait_until(lambda: tests.append(1) or not busy.value)
        busy.value = True
        served.append(number)
        advance(1)
        busy.value = False

    for number in range(pucks):
        activate(take_a_turn, number)
    sim.run()
    assert served == list(range(pucks))
    assert len(tests) < 2 * pucks


def test_assigning_a_mutable_value_again_counts_as_a_change(sim, log):
    tank = Tank()
    activate(lambda: (wait_until(lambda: tank.parts), log("got")))

    def deliver():
        tank.parts += ["bolt"]

    schedule(1, deliver)
    sim.run()
    assert log == [(1, "got")]
    assert Tank().parts == []


def test_current_in_a_condition_is_the_waiter(sim, log):
    turn = Control(None)
    pucks = [
        activate(lambda n: (wait_until(lambda: turn.value is current()), log(n)), n) for n in "ab"
    ]
    schedule(1, assign, turn, pucks[1])
    sim.run()
    assert log == [(1, "b")]


def test_a_pucks_state_can_be_waited_on(sim, log):
    worker = activate(advance, 3, delay=1)
    activate(lambda: (wait_until(lambda: worker.done), log("done")))
    activate(lambda: (wait_until(lambda: worker.state == "done"), log("state")))
    sim.run()
    assert log == [(4, "done"), (4, "state")]


@pytest.mark.parametrize(
    "holds",
    [
        lambda t: t >= 480,
        lambda t: t > 480,
        lambda t: t - 0.7 >= 0.1,
        lambda t: t + 0.1 > 0.3,
        lambda t: 5 - t < 1e-9,
        lambda t: t == 2.5,
        lambda t: not t < 1e300,
        lambda t: numpy.float64(3.3) <= t,
        lambda t: t + 1e16 > 1e16,
    ],
)
def test_a_comparison_of_the_clock_wakes_at_the_earliest_float(holds):
    time = run(lambda: wait_until(lambda: holds(now()))).clock
    assert holds(time)
    assert not holds(math.nextafter(time, 0))


@pytest.mark.parametrize(
    "holds", [lambda t: t * 2 > 7, lambda t: math.floor(t) >= 4, lambda t: math.sin(t) < 0]
)
def test_any_other_use_of_the_clock_is_tested_at_each_change(holds):
    def main():
        activate(lambda: [advance(1) for _ in range(9)])
        wait_until(lambda: holds(now()))

    assert run(main).clock == 4


def test_a_tie_with_the_timeout_is_served():
    def main():
        flag = Control(False)
        activate(lambda: (advance(2), advance(3), activate(assign, flag, True, priority=-99)))
        return wait_until(lambda: flag.value, timeout=5)

    assert run(main).value is True


def test_a_timeout_returns_false_or_leaves_no_trace():
    def main():
        flag = Control(False)
        timed_out = wait_until(lambda: flag.value, timeout=2)
        schedule(1, assign, flag, True)
        served = wait_until(lambda: flag.value, timeout=100)
        drain()
        return timed_out, served, now()

    assert run(main).value == (False, True, 3)


@pytest.mark.parametrize(
    ("condition", "mend"),
    [
        (lambda flag: flag.value, "lambda"),
        (lambda flag: flag, "lambda"),
        (lambda flag: lambda: flag, r"\.value"),
        (lambda flag: lambda: flag == 3, r"\.value"),
        (lambda flag: lambda: flag > 3, r"\.value"),
        (lambda flag: lambda: (flag.value for _ in "ab"), r"any\(\) or all"),
        (lambda flag: lambda: False, "reads nothing that can change"),
        (lambda flag: lambda: advance(1), "inside a condition"),
        (lambda flag: lambda: assign(flag, 1), "inside a condition"),
        (lambda flag: lambda: activate(print), "inside a condition"),
        (lambda flag: lambda: setattr(Tank(), "level", 1), "inside a condition"),
        (lambda flag: Stream("s").random, "inside a condition"),
    ],
)
def test_mistakes_name_their_mend(condition, mend):
    with pytest.raises(SimulationError, match=mend):
        run(lambda: wait_until(condition(Control(False))))


def test_an_error_in_a_later_test_is_raised_in_the_waiter(sim, log):
    divisor = Control(1)

    def waiter():
        try:
            wait_until(lambda: 1 / divisor.value > 5)
        except ZeroDivisionError:
            log("caught")

    activate(waiter)
    activate(lambda: (assign(divisor, 0), advance(1), log("setter")))
    sim.run()
    assert log == [(0, "caught"), (1, "setter")]


def test_an_ordinary_variable_is_named_in_the_deadlock():
    def main():
        flag, items = Control(False), []
        schedule(1, items.append, "x")
        wait_until(lambda: flag.value or items)

    with pytest.raises(Deadlock, match="ordinary variable"):
        run(main)


def test_an_ordinary_variable_is_warned_of_at_the_end():
    def main():
        flag, items = Control(False), []
        activate(wait_until, lambda: flag.value or items)
        advance(1)
        items.append("x")

    with pytest.warns(RuntimeWarning, match="ordinary variable"):
        result = run(main)
    assert "ordinary variable" in result.to_dict()["warnings"][0]


def test_a_waiter_that_was_woken_as_the_run_ended_is_no_cause_for_warning():
    def main():
        flag = Control(False)
        activate(wait_until, lambda: flag.value)
        advance(1)
        flag.value = True

    assert run(main).warnings == []


def test_a_control_of_another_simulation_is_refused():
    with Simulation():
        flag = Control(False)
    for use in (lambda: wait_until(lambda: flag.value), lambda: assign(flag, True)):
        with pytest.raises(SimulationError, match="another simulation"):
            run(use)


def test_control_outside_a_class_body_is_refused():
    with pytest.raises(TypeError, match="class body"):
        bool(control(False))


def test_control_attributes_work_in_a_dataclass(sim, log):
    @dataclasses.dataclass
    class Job:
        ready: bool = control(False)

    job = Job()
    activate(lambda: (wait_until(lambda: job.ready), log(Job(True).ready)))
    schedule(2, setattr, job, "ready", True)
    sim.run()
    assert log == [(2, True)]


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_does_not_share_its_waiters(sim, log, clone):
    tank = Tank()
    activate(lambda: (wait_until(lambda: tank.level == 1), log("original")))
    sim.run()
    twin = clone(tank)
    twin.level = 1
    schedule(1, setattr, tank, "level", 1)
    sim.run()
    assert log == [(1, "original")]

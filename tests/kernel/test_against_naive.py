"""Random programs of kernel verbs give the same trace as a naive scheduler that polls."""

from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

import slxpy
from slxpy.layers.gpss import Facility
from tests.kernel.naive import Naive, Thrown, holds

MOST_PUCKS = 10

small, index, target = st.integers(0, 2), st.integers(0, 1), st.integers(0, MOST_PUCKS)
timeout = st.none() | small
condition = st.tuples(st.sampled_from(["equal", "either", "clock"]), index, small)
instruction = st.one_of(
    st.tuples(st.just("advance"), small),
    st.tuples(st.just("set"), index, small),
    st.tuples(st.just("until"), condition, timeout),
    st.tuples(st.just("activate"), target, index, small),
    st.tuples(st.just("seize"), timeout),
    st.tuples(st.sampled_from(["yield", "wait", "drain", "release"])),
    st.tuples(st.sampled_from(["reactivate", "terminate", "throw", "interrupt", "resume"]), target),
    st.tuples(st.sampled_from(["priority", "reschedule"]), target, small),
)
programs = st.lists(st.lists(instruction, min_size=2, max_size=8), min_size=3, max_size=6)


class Values:
    def __init__(self):
        self.controls = [slxpy.Control(0), slxpy.Control(0)]

    def __getitem__(self, index):
        return self.controls[index].value


class Real:
    def __init__(self, scripts):
        self.scripts, self.pucks, self.trace = scripts, [], []
        self.values, self.desk, self.undelivered = Values(), Facility("desk"), Counter()

    def start(self, script, priority, delay):
        if len(self.pucks) < MOST_PUCKS:
            steps = self.scripts[script % len(self.scripts)]
            puck = slxpy.activate(self.life, len(self.pucks), steps, priority=priority, delay=delay)
            self.pucks.append(puck)

    def life(self, number, script):
        for step, instruction in enumerate(script):
            try:
                answer = self.carry_out(*instruction)
            except Thrown:
                answer = "thrown"
                self.undelivered[slxpy.current()] -= 1
            self.trace.append((slxpy.now(), number, step, answer, *self.values))
        self.carry_out("release")

    def carry_out(self, verb, *operands):
        owns = self.desk.owner is slxpy.current()
        match verb, *operands:
            case ("advance" | "wait" | "drain", *_):
                getattr(slxpy, verb)(*operands)
            case ("yield",):
                slxpy.yield_turn()
            case ("set", index, value):
                self.values.controls[index].value = value
            case ("until", condition, timeout):
                return slxpy.wait_until(lambda: holds(condition, self.values, slxpy.now()), timeout)
            case ("activate", *_):
                self.start(*operands)
            case ("seize", timeout):
                return owns or self.desk.seize(timeout)
            case ("release",):
                if owns:
                    self.desk.release()
            case (_, target, *rest):
                other = self.pucks[target % len(self.pucks)]
                return other.state not in ("moving", "done") and self.steer(verb, other, *rest)
        return None

    def steer(self, verb, other, number=None):
        try:
            if verb == "priority":
                other.priority = number
            elif verb == "throw":
                other.throw(Thrown)
                self.undelivered[other] += 1
            elif verb == "reschedule":
                slxpy.reschedule(other, slxpy.now() + number)
            elif verb == "interrupt" and self.undelivered[other]:
                return False
            else:
                getattr(slxpy, verb)(other)
        except slxpy.SimulationError:
            return False
        return True


def both_traces(scripts):
    naive = Naive(scripts, MOST_PUCKS)
    with slxpy.Simulation() as simulation:
        real = Real(scripts)
        for script in range(len(scripts)):
            naive.start(script, script % 2, 0)
            real.start(script, script % 2, 0)
        simulation.run()
    return real.trace, naive.run()


@settings(max_examples=300)
@given(programs)
def test_same_trace(scripts):
    real, naive = both_traces(scripts)
    assert real == naive

"""No misuse from Python may crash the interpreter, so each case has a process of its own."""

import gc
import subprocess
import sys

import pytest

from slxpy import (
    Control,
    SimulationError,
    Stream,
    activate,
    advance,
    current,
    run,
    schedule,
    terminate,
    wait,
    wait_until,
)
from slxpy.layers.gpss import Facility, Queue, Store

WRONG_TYPES = """
import functools, gc, inspect, warnings
import slxpy
from slxpy import *
from slxpy import extension
from slxpy.layers import gpss

warnings.simplefilter("ignore")
ODD = [None, "x", -1, 2**70, float("nan"), [], object(), int]

def abuse(function, *more):
    for arguments in [(), *((odd,) * count for odd in [*ODD, *more] for count in (1, 2))]:
        try:
            function(*arguments)
        except Exception:
            pass

def members(thing):
    for name in dir(thing):
        if not name.startswith("_") and name != "plot":
            try:
                member = getattr(thing, name)
            except Exception:
                continue
            yield member if callable(member) else functools.partial(setattr, thing, name)

def makers():
    yield from (gpss.Facility, gpss.Queue, gpss.Store, gpss.UserChain, gpss.LogicSwitch)
    yield from (Tally, TimeWeighted, Stream, Control, lambda name: gpss.Storage(name, 1))
    yield lambda name: RankedSet()
    yield lambda name: activate(wait)
    yield lambda name: schedule(1, wait)

def within_a_run(make, at):
    thing = make("it")
    advance(1)
    abuse(list(members(thing))[at], thing, current())

for make in makers():
    with Simulation():
        count = len(list(members(make("it"))))
    for at in range(count):
        try:
            run(lambda: within_a_run(make, at), until=50, max_events=1000)
        except Exception:
            pass

for module in (slxpy, extension, gpss):
    for kind in filter(inspect.isclass, (getattr(module, name) for name in module.__all__)):
        with Simulation():
            try:
                blank = kind.__new__(kind)
            except TypeError:
                continue
            if not isinstance(blank, extension.Scheduler):
                for member in members(blank):
                    abuse(member)
gc.collect()
"""

ANOTHER_THREAD = """
import threading
from slxpy import *
from slxpy.layers.gpss import Facility

def main():
    desk, stream, flag, puck = Facility("desk"), Stream("s"), Control(0), activate(wait)
    advance(1)
    verbs = [desk.seize, stream.random, now, lambda: advance(1), lambda: terminate(puck)]
    verbs += [lambda: puck.throw(KeyError), lambda: setattr(flag, "value", 1)]
    refused = []

    def meddle():
        for verb in verbs:
            try:
                verb()
            except SimulationError:
                refused.append(verb)

    thread = threading.Thread(target=meddle)
    thread.start()
    thread.join()
    assert refused == verbs

def leave_open():
    Simulation()
    activate(wait)

def find_none():
    try:
        now()
    except SimulationError:
        found.append(None)

run(main)
found = []
for job in (leave_open, find_none) * 5:  # a new thread often gets the identity of a dead one
    thread = threading.Thread(target=job)
    thread.start()
    thread.join()
assert len(found) == 5
"""

CTRL_C_AT_ANY_MOMENT = """
import random, signal, warnings
from slxpy import *
from slxpy.layers.gpss import Facility, Queue

def main():
    desk, line, flag = Facility("desk"), Queue("line"), Control(0)

    def customer():
        with line, desk:
            advance(0.9)
            flag.value += 1
        wait_until(lambda: flag.value % 3 == 0, timeout=2)

    signal.setitimer(signal.ITIMER_REAL, moments.uniform(0.0001, 0.002))
    while True:
        activate(customer)
        advance(Stream("gaps").exponential(1))

def sound():
    advance(Stream("gaps").random())

moments, before, interrupted = random.Random(1), run(sound).clock, 0
signal.signal(signal.SIGALRM, signal.default_int_handler)
for _ in range(300):
    try:
        run(main, until=1e5)
    except KeyboardInterrupt:
        interrupted += 1
assert interrupted == 300
assert run(sound).clock == before
"""

EXIT_WITH_A_SIMULATION_OPEN = """
from slxpy import *
from slxpy.layers.gpss import Facility

def hold():
    with desk:
        wait()

sim = Simulation()
desk = Facility("desk")
for _ in range(3):
    activate(hold)
activate(int)
sim.run()
"""


@pytest.mark.parametrize(
    "name", ["WRONG_TYPES", "ANOTHER_THREAD", "CTRL_C_AT_ANY_MOMENT", "EXIT_WITH_A_SIMULATION_OPEN"]
)
def test_the_interpreter_survives(command, name):
    if name.startswith("CTRL_C") and sys.platform == "win32":
        pytest.skip("needs an interval timer")
    script = command.write("misuse.py", globals()[name])
    done = subprocess.run(
        [sys.executable, "-X", "faulthandler", script],
        env=command.environment,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: current().delay(5), "in a wait already"),
        (lambda: (current().delay(5), advance(1)), "in a wait already"),
        (lambda: (puck := activate(wait), terminate(puck), puck.wake()), "has ended"),
        (lambda: activate(wait).restore(), "is not suspended"),
    ],
)
def test_a_layers_methods_are_not_taken_for_verbs(misuse, message):
    with pytest.raises(SimulationError, match=message):
        run(misuse)


def test_a_long_run_leaves_no_references_behind(sim):
    desk, line, shelf, flag, token = Facility("f"), Queue("q"), Store("s"), Control(0), object()

    def customer(gift):
        with line:
            desk.preempt()
        advance(0.5)
        desk.release()
        shelf.put(gift)
        flag.value = shelf.get()
        wait_until(lambda: flag.value is None, timeout=0.1)

    def door():
        while True:
            activate(customer, token, priority=Stream("rank").integers(0, 1))
            schedule(0.1, terminate, activate(wait))
            advance(1)

    def counts(until):
        sim.run(until)
        gc.collect()
        return [sys.getallocatedblocks(), *map(sys.getrefcount, (desk, line, token, customer))]

    activate(door)
    before, after = counts(2000.9), counts(12_000.9)
    assert after[0] - before[0] < 1000
    assert after[1:] == before[1:]

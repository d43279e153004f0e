"""Every state of a puck against every operation on it: defined, or refused at that call."""

import pytest

from slxpy import (
    Control,
    SimulationError,
    activate,
    advance,
    current,
    drain,
    interrupt,
    now,
    reactivate,
    reschedule,
    resume,
    schedule,
    terminate,
    wait,
    wait_until,
    yield_turn,
)
from slxpy.layers.gpss import Facility

OPERATIONS = {
    "nothing": lambda puck: None,
    "reactivate": reactivate,
    "terminate": terminate,
    "throw": lambda puck: puck.throw(KeyError),
    "interrupt": lambda puck: (interrupt(puck), schedule(30, resume, puck)),
    "resume": resume,
    "reschedule": lambda puck: reschedule(puck, 7),
    "yield": yield_turn,
    "priority": lambda puck: setattr(puck, "priority", 3),
}

# The operation comes at time 1. A cell is the time at which the puck then ends: "!" if by the
# exception, "never" if it goes on waiting. A dash is a refusal, after which nothing is changed.
TABLE = """
case     state       nothing reactivate terminate throw interrupt resume reschedule yield priority
unbegun  scheduled   5       -          1         -     35        -      7          -     5
ready    ready       1       -          1         1!    31        -      7          1     1
moving   moving      1       -          1         1!    -         -      -          1     1
delayed  scheduled   5       -          1         1!    35        -      7          -     5
sleeping waiting     never   1          1         1!    never     -      -          -     never
watching waiting     6       -          1         1!    31        -      -          -     6
in_line  waiting     8       -          1         1!    31        -      -          -     8
draining waiting     9       -          1         1!    31        -      -          -     9
stopped  interrupted never   -          1         1!    -         5.5    -          -     never
victim   preempted   7       -          1         1!    35.5      -      -          -     7
done     done        0       -          0         -     -         -      -          -     0
routine  scheduled   5       -          1         -     35        -      7          -     5
"""
HEADING, *ROWS = (line.split() for line in TABLE.strip().splitlines())
CASES = [
    (row[0], row[1], operation, outcome, row[2])
    for row in ROWS
    for operation, outcome in zip(HEADING[2:], row[2:], strict=True)
]


def arrange(situation, operate, thrown):
    flag, desk = Control(False), Facility("desk")

    def use_desk(duration):
        with desk:
            advance(duration)

    def rush():
        desk.preempt()
        advance(2)
        desk.release()

    bodies = {
        "ready": lambda: (advance(1), yield_turn()),
        "moving": lambda: (advance(1), operate(current())),
        "delayed": lambda: advance(5),
        "sleeping": wait,
        "watching": lambda: wait_until(lambda: flag.value),
        "in_line": lambda: use_desk(0),
        "draining": drain,
        "stopped": lambda: advance(5),
        "victim": lambda: use_desk(5),
    }

    def life():
        try:
            bodies.get(situation, lambda: None)()
        except KeyError:
            thrown.append("!")

    schedule(6, setattr, flag, "value", True)
    schedule(9, lambda: None)
    if situation == "in_line":
        activate(use_desk, 8)
    start = schedule if situation == "routine" else lambda delay, f: activate(f, delay=delay)
    puck = start(5 if situation in ("unbegun", "routine") else 0, life)
    if situation == "stopped":
        schedule(0.5, interrupt, puck)
    if situation == "victim":
        activate(rush, priority=1, delay=0.5)
    if situation != "moving":
        activate(lambda: (advance(0.75), advance(0.25), operate(puck)))
    return puck


@pytest.mark.parametrize(("situation", "state", "operation", "outcome", "untouched"), CASES)
def test_state_against_operation(sim, situation, state, operation, outcome, untouched):
    states, refusals, thrown, ends = [], [], [], []

    def operate(puck):
        states.append(puck.state)
        try:
            OPERATIONS[operation](puck)
        except SimulationError as refusal:
            refusals.append(str(refusal))

    puck = arrange(situation, operate, thrown)
    activate(lambda: (wait_until(lambda: puck.done), ends.append(f"{now():g}")))
    sim.run()
    assert states == [state]
    assert [puck.name in refusal for refusal in refusals] == [True] * (outcome == "-")
    assert ("".join(ends + thrown) or "never") == (untouched if outcome == "-" else outcome)


@pytest.mark.parametrize("operation", [reactivate, terminate, interrupt, resume, yield_turn])
def test_only_a_puck_can_be_steered(sim, operation):
    activate(operation, print)
    with pytest.raises(TypeError, match="needs a puck"):
        sim.run()

"""A small language like GPSS, made of the eight metafunctions. computer.py is a model in it."""

# ruff: noqa: N802 (commands are in capitals)

import math
from types import SimpleNamespace

from slxpy.layers.meta import (
    CREATE,
    DELAY,
    DESTROY,
    EXEVENT,
    FREE,
    GET,
    INITIALIZE,
    NEXTEVENT,
    C,
    E,
    T,
)

counts = SimpleNamespace(to_go=0)


def SIMULATE():
    INITIALIZE(
        transaction={"parameters": {}, "due": 0, "preempted_on": [], "stopped_at": 0},
        entity={"owner": None},
    )


def _made(name, size=1):
    """As in GPSS, naming an entity makes it."""
    return E[name] if name in E else E.add(name, size)


def STORAGE(name, size):
    E.add(name, size)


def GENERATE(gap, blocks, priority=0):
    """Send a transaction through the function `blocks` after each `gap()`."""

    def arrive():
        CREATE(blocks, priority=priority)
        EXEVENT(C() + gap(), arrive)

    EXEVENT(C() + gap(), arrive)


def TERMINATE(count=0):
    counts.to_go -= count
    DESTROY()


def START(count):
    counts.to_go = count
    while counts.to_go > 0:
        if NEXTEVENT() is None:
            raise RuntimeError(f"no event is left, with {counts.to_go} terminations to go")


def ASSIGN(number, value):
    T.current.parameters[number] = value


def P(number):
    return T.current.parameters[number]


def QUEUE(name):
    GET(_made(f"queue {name}", math.inf))


def DEPART(name):
    FREE(f"queue {name}")


ENTER, LEAVE = GET, FREE


def SEIZE(name):
    GET(_made(name))
    E[name].owner = T.current


def RELEASE(name):
    ADVANCE(0)  # a preempted owner must first have it back
    E[name].owner = None
    FREE(name)


def ADVANCE(time):
    me = T.current
    me.due, me.stopped_at = C() + time, C()
    while me.preempted_on or C() < me.due:
        if me.preempted_on:
            gate = me.preempted_on[0]
            GET(gate)
            FREE(gate)
        else:
            DELAY(me.due - C())


def PREEMPT(name):
    """Take a facility from one who seized it. One who preempted it is waited for."""
    GET(_made(f"preempting {name}"))
    owner = _made(name).owner
    if owner is None:
        GET(name)
        return
    gate = _made(f"gate {name}")
    gate.size = 0
    if not owner.preempted_on:
        owner.stopped_at = C()
    owner.preempted_on.append(gate)


def RETURN(name):
    owner = E[name].owner
    if owner is None:
        FREE(name)
    else:
        gate = E[f"gate {name}"]
        gate.size = 1
        owner.preempted_on.remove(gate)
        if not owner.preempted_on:
            owner.due += C() - owner.stopped_at
    FREE(f"preempting {name}")

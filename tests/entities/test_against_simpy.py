"""On the same numbers, each customer departs when SimPy says."""

import random

import pytest
import simpy

from slxpy import activate, advance, drain, now, run
from slxpy.layers.gpss import Facility, Storage


def customers(servers, priorities):
    numbers, arrival = random.Random(4), 0
    for _ in range(1000):
        arrival += numbers.expovariate(0.92 * servers)
        yield arrival, numbers.expovariate(1), numbers.randrange(priorities)


def simpy_departures(plan, kind, servers):
    env, departures = simpy.Environment(), {}
    server = kind(env, servers)

    def customer(arrival, work, priority):
        yield env.timeout(arrival)
        while work:
            rank = {} if kind is simpy.Resource else {"priority": (-priority, arrival)}
            with server.request(**rank) as request:
                yield request
                start = env.now
                try:
                    yield env.timeout(work)
                    work = 0
                except simpy.Interrupt:
                    work -= env.now - start
        departures[arrival] = env.now

    for row in plan:
        env.process(customer(*row))
    env.run()
    return departures


def our_departures(plan, make):
    departures = {}

    def customer(take, give, arrival, work):
        take()
        advance(work)
        give()
        departures[arrival] = now()

    def main():
        verbs = make()
        for arrival, work, priority in plan:
            activate(customer, *verbs, arrival, work, priority=priority, delay=arrival)
        drain()

    run(main)
    return departures


@pytest.mark.parametrize(
    ("kind", "servers", "priorities", "make"),
    [
        (simpy.Resource, 3, 1, lambda: ((s := Storage("s", 3)).enter, s.leave)),
        (simpy.PriorityResource, 3, 3, lambda: ((s := Storage("s", 3)).enter, s.leave)),
        (simpy.PriorityResource, 1, 3, lambda: ((f := Facility("f")).seize, f.release)),
        (simpy.PreemptiveResource, 1, 3, lambda: ((f := Facility("f")).preempt, f.release)),
    ],
)
def test_same_departures(kind, servers, priorities, make):
    plan = list(customers(servers, priorities))
    assert our_departures(plan, make) == pytest.approx(
        simpy_departures(plan, kind, servers), abs=1e-9
    )

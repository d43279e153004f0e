"""A job shop and a bounded buffer, in slxpy and in SimPy."""

import random
from collections import deque

import simpy

from slxpy import Control, Stream, activate, advance, drain, run, wait_until
from slxpy.layers.gpss import Facility

MACHINES, VISITS, WORK, PATIENCE, RUSH = 5, 3, 1.4, 8.0, 0.2
ROOM = 10


def route(number):
    return [(number + step * 2) % MACHINES for step in range(VISITS)]


ROUTES = [route(number) for number in range(MACHINES)]


def job_shop(jobs):
    """Rush jobs preempt. The others give up if a machine keeps them waiting too long."""
    lost = 0

    def main():
        machines = [Facility(number) for number in range(MACHINES)]
        chance = Stream("chance")

        def job(stops, is_rush):
            nonlocal lost
            for stop in stops:
                machine = machines[stop]
                if not (machine.preempt() if is_rush else machine.seize(PATIENCE)):
                    lost += 1
                    return
                advance(chance.exponential(WORK))
                machine.release()

        for number in range(jobs):
            advance(chance.exponential(1.0))
            is_rush = chance.random() < RUSH
            activate(job, ROUTES[number % MACHINES], is_rush, priority=int(is_rush))
        drain()

    run(main)
    return lost / jobs


def job_shop_simpy(jobs):
    env, chance, lost = simpy.Environment(), random.Random(1), 0
    machines = [simpy.PreemptiveResource(env) for _ in range(MACHINES)]

    def job(stops, is_rush):
        nonlocal lost
        for stop in stops:
            work, rank = chance.expovariate(1 / WORK), 0 if is_rush else 2
            while work:
                with machines[stop].request(priority=rank, preempt=is_rush) as request:
                    start = None
                    try:
                        if rank < 2:
                            yield request
                        elif request not in (yield request | env.timeout(PATIENCE)):
                            lost += 1
                            return
                        start = env.now
                        yield env.timeout(work)
                        work = 0
                    except simpy.Interrupt:
                        work, rank = work - (0 if start is None else env.now - start), 1

    def source():
        for number in range(jobs):
            yield env.timeout(chance.expovariate(1.0))
            env.process(job(ROUTES[number % MACHINES], chance.random() < RUSH))

    env.process(source())
    env.run()
    return lost / jobs


def buffer(items):
    def main():
        shelf, count, chance = deque(), Control(0), Stream("chance")

        def producer():
            for item in range(items):
                advance(chance.exponential(1.0))
                wait_until(lambda: count.value < ROOM)
                shelf.append(item)
                count.value += 1

        activate(producer)
        for _ in range(items):
            wait_until(lambda: count.value > 0)
            shelf.popleft()
            count.value -= 1
            advance(chance.exponential(0.9))

    return run(main).clock / items


def buffer_simpy(items):
    env, chance = simpy.Environment(), random.Random(1)
    shelf = simpy.Store(env, ROOM)

    def producer():
        for item in range(items):
            yield env.timeout(chance.expovariate(1.0))
            yield shelf.put(item)

    def consumer():
        for _ in range(items):
            yield shelf.get()
            yield env.timeout(chance.expovariate(1 / 0.9))

    env.process(producer())
    env.run(env.process(consumer()))
    return env.now / items

"""The kernel's speed beside SimPy, and how its costs grow with size."""

import random

import simpy
from measuring import cpu_seconds, heading, peak_megabytes

from slxpy import Control, Stream, activate, advance, drain, run, wait, wait_until
from slxpy.layers.gpss import Facility, Queue


def mm1(customers):
    def main():
        server, line = Facility("server"), Queue("line")
        gaps, times = Stream("gaps"), Stream("times")

        def customer():
            with line:
                server.seize()
            advance(times.exponential(0.9))
            server.release()

        for _ in range(customers):
            advance(gaps.exponential(1.0))
            activate(customer)
        drain()

    return run(main).metrics["queues.line.mean_time"]


def mm1_simpy(customers):
    env, numbers, waited = simpy.Environment(), random.Random(1), 0.0
    server = simpy.Resource(env)

    def customer():
        nonlocal waited
        arrival = env.now
        with server.request() as request:
            yield request
            waited += env.now - arrival
            yield env.timeout(numbers.expovariate(1 / 0.9))

    def source():
        for _ in range(customers):
            yield env.timeout(numbers.expovariate(1.0))
            env.process(customer())

    env.process(source())
    env.run()
    return waited / customers


def advancing(pucks, steps):
    def walker(delay):
        for _ in range(steps):
            advance(delay)

    def main():
        for number in range(pucks):
            activate(walker, 1 + number / pucks)
        drain()

    run(main)


def advancing_simpy(pucks, steps):
    env = simpy.Environment()

    def walker(delay):
        for _ in range(steps):
            yield env.timeout(delay)

    for number in range(pucks):
        env.process(walker(1 + number / pucks))
    env.run()


def taking_turns(pucks, hand_overs):
    def main():
        busy = Control(False)

        def taker():
            while True:
                wait_until(lambda: not busy.value)
                busy.value = True
                advance(1)
                busy.value = False
                advance(0.5)

        for _ in range(pucks):
            activate(taker)

    run(main, until=hand_overs)


def many_simulations(count):
    def main():
        desk = Facility("desk")
        for _ in range(50):
            activate(lambda: (desk.seize(), wait()))
        advance(Stream("s").random())

    for _ in range(count):
        run(main)


def main():
    print(heading())
    ours, theirs = cpu_seconds(lambda: mm1(200_000), lambda: mm1_simpy(200_000))
    print(f"M/M/1, 200,000 customers: {theirs / ours:.1f}x SimPy ({ours:.2f} s)")
    ours, theirs = cpu_seconds(lambda: advancing(1000, 500), lambda: advancing_simpy(1000, 500))
    print(f"1,000 pucks, 500 advances each: {theirs / ours:.1f}x SimPy ({ours:.2f} s)")
    few, many = cpu_seconds(
        lambda: taking_turns(100, 500_000), lambda: taking_turns(10_000, 500_000)
    )
    print(f"a hand-over among 10,000 waiters: {many / few:.2f}x the cost among 100")
    small, large = (peak_megabytes(mm1, customers) for customers in (200_000, 2_000_000))
    print(f"peak memory at 200,000 and 2,000,000 customers: {small:.1f} and {large:.1f} MB")
    small, large = (peak_megabytes(many_simulations, count) for count in (1000, 10_000))
    print(f"peak memory after 1,000 and 10,000 simulations: {small:.1f} and {large:.1f} MB")


if __name__ == "__main__":
    main()

"""How often intervals cover the truth, what a second core gives, and the cost of a replication."""

import time

from kernel import mm1
from measuring import heading

from slxpy import Stream, activate, advance, replicate
from slxpy.layers.gpss import Facility, Queue

EXPERIMENTS, LOAD = 400, 0.5


def queue():
    server, line = Facility("server"), Queue("line")

    def customer():
        with line:
            server.seize()
        advance(Stream("service").exponential(LOAD))
        server.release()

    while True:
        advance(Stream("arrivals").exponential(1))
        activate(customer)


def tiny():
    advance(Stream("delay").random())


def wall_seconds(*arguments, **settings):
    start = time.perf_counter()
    replicate(*arguments, **settings)
    return time.perf_counter() - start


def main():
    print(heading())
    truth, covered = LOAD * LOAD / (1 - LOAD), 0
    for seed in range(EXPERIMENTS):
        runs = replicate(queue, 10, seed=seed, until=2100, warmup=100, workers=1)
        found = runs.estimate("queues.line.mean_time")
        covered += found.low <= truth <= found.high
    print(f"95% intervals cover the M/M/1 wait in {covered} of {EXPERIMENTS} experiments")

    rounds = [
        [wall_seconds(lambda: mm1(350_000), 16, workers=workers) for workers in (1, 2)]
        for _ in range(3)
    ]
    one, two = map(min, zip(*rounds, strict=True))
    print(f"16 replications of {one / 16:.1f} s: two workers give {one / two:.2f}x")
    for workers in (1, 2):
        each = wall_seconds(tiny, 10_000, workers=workers) / 10
        print(f"10,000 tiny replications on {workers}: {each:.2f} ms each, in all")


if __name__ == "__main__":
    main()

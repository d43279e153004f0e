"""Simulated queues agree with their formulas, within a 99% interval over replications."""

import math
import statistics

import pytest
from scipy import stats

from slxpy import Stream, Tally, activate, advance, now, run
from slxpy.layers.gpss import Facility, Queue, Storage

REPLICATIONS = 14


def assert_covers(expected, model, metric):
    values = [
        run(model, until=4200, warmup=200, replication=number).metrics[metric]
        for number in range(REPLICATIONS)
    ]
    half_width = stats.t.ppf(0.995, REPLICATIONS - 1) * stats.sem(values)
    assert abs(statistics.mean(values) - expected) <= half_width < 0.12 * expected


def arrivals(rate, customer, priority=0):
    gaps = Stream(f"gaps {priority}")
    while True:
        advance(gaps.exponential(rate=rate))
        activate(customer, priority=priority)


def waiting_line(rate, servers, service):
    def main():
        pool, line, times = Storage("pool", servers), Queue("line"), Stream("service")

        def customer():
            with line:
                pool.enter()
            advance(service(times))
            pool.leave()

        arrivals(rate, customer)

    return main


def erlang_b(servers, load):
    terms = [load**k / math.factorial(k) for k in range(servers + 1)]
    return terms[-1] / sum(terms)


def test_m_m_1():
    model = waiting_line(0.6, 1, lambda times: times.exponential(1))
    assert_covers(0.6 / (1 - 0.6), model, "queues.line.mean_time")


def test_m_m_c():
    blocked = erlang_b(3, 2)
    waits = blocked / (1 - 2 / 3 * (1 - blocked))
    model = waiting_line(2, 3, lambda times: times.exponential(1))
    assert_covers(waits / (3 - 2), model, "queues.line.mean_time")


def test_m_g_1_by_pollaczek_and_khinchine():
    model = waiting_line(0.7, 1, lambda times: times.uniform(0, 2))
    assert_covers(0.7 * (4 / 3) / (2 * (1 - 0.7)), model, "queues.line.mean_time")


def test_erlang_loss():
    def main():
        trunks, lost = Storage("trunks", 3), Tally("lost")

        def call():
            served = trunks.enter(timeout=0)
            lost.record(not served)
            if served:
                advance(Stream("talk").lognormal(mean=2, sd=1))
                trunks.leave()

        arrivals(1, call)

    assert_covers(erlang_b(3, 2), main, "tallies.lost.mean")


@pytest.mark.parametrize(("priority", "stay"), [(1, 1 / 0.7), (0, 1 / (0.7 * 0.4))])
def test_preemptive_priority(priority, stay):
    def main():
        cpu = Facility("cpu")

        def source(rank):
            stays = Tally(rank)

            def job():
                start = now()
                cpu.preempt()
                advance(Stream("work").exponential(1))
                cpu.release()
                stays.record(now() - start)

            arrivals(0.3, job, rank)

        activate(source, 0)
        activate(source, 1)

    assert_covers(stay, main, f"tallies.{priority}.mean")

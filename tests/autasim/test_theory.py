"""The spares example against METRIC and its exact successors, and a fleet against the repairman."""

import math

import pytest

from slxpy import replicate
from tests.autasim.conftest import EXAMPLES

TERMS = range(60)
RATES, STOCKS = {"NORTH": 1 / 2, "SOUTH": 1 / 4}, {"NORTH": 3, "SOUTH": 2}
TO_DEPOT, SHIPPING, BASE_REPAIR, DEPOT_REPAIR, DEPOT_STOCK = 0.6, 3, 4, 10, 4


def poisson(mean):
    return [math.exp(-mean) * mean**n / math.factorial(n) for n in TERMS]


def stock_figures(due_in, stock):
    return {
        "mean_on_order": sum(n * p for n, p in enumerate(due_in)),
        "mean_backorders": sum(max(0, n - stock) * p for n, p in enumerate(due_in)),
        "mean_content": sum(max(0, stock - n) * p for n, p in enumerate(due_in)),
        "fill_rate": sum(due_in[:stock]),
    }


def theory():
    """By Palm's theorem the depot's repairs are Poisson. Each of its backorders is a base's with
    that base's share of the demand, and the base also awaits a Poisson number in repair or transit.
    """
    depot = poisson(sum(RATES.values()) * TO_DEPOT * DEPOT_REPAIR)
    backorders = [sum(depot[: DEPOT_STOCK + 1]), *depot[DEPOT_STOCK + 1 :]]
    figures = {"DEPOT": stock_figures(depot, DEPOT_STOCK)}
    for base, rate in RATES.items():
        share = rate / sum(RATES.values())
        owed = [
            sum(
                p * math.comb(n, k) * share**k * (1 - share) ** (n - k)
                for n, p in enumerate(backorders)
                if n >= k
            )
            for k in TERMS
        ]
        others = poisson(rate * (TO_DEPOT * SHIPPING + (1 - TO_DEPOT) * BASE_REPAIR))
        due_in = [sum(owed[k] * others[n - k] for k in range(n + 1)) for n in TERMS]
        figures[base] = stock_figures(due_in, STOCKS[base])
    return figures


def assert_agrees(runs, metric, expected, widest):
    estimate = runs.estimate(metric, level=0.999)
    assert estimate.low < expected < estimate.high, metric
    assert estimate.half_width < widest, metric


@pytest.mark.either_speed
def test_repairable_spares_in_two_echelons():
    runs = replicate(EXAMPLES / "spares.aut", 12, until=1600, warmup=100, workers=1)
    for node, figures in theory().items():
        for name, expected in figures.items():
            assert_agrees(runs, f"stocks.{node}.{name}", expected, 0.3 * expected)


def test_a_fleet_with_one_crew(bench):
    data = '[shared]\nunits=5\ncrews=1\nlife="exponential(10)"\nrepair_time="exponential(2)"'
    bench.write("A. FLEET, REPAIR", data)
    weights = [math.perm(5, down) * 0.2**down for down in range(6)]
    down = sum(n * weight for n, weight in enumerate(weights)) / sum(weights)
    runs = replicate("m.aut", 10, until=1000, warmup=50, workers=1)
    assert_agrees(runs, "fleets.A.availability", 1 - down / 5, 0.06)

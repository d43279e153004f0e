import math

import pytest
from scipy import stats

from slxpy import ArrivalRates, Empirical, Stream, advance, now, run

SIGMA = math.sqrt(math.log(1.25))  # of a lognormal whose sd is half its mean
PEERS = {
    "uniform": (lambda s: s.uniform(2, 5), stats.uniform(2, 3)),
    "integers": (lambda s: s.integers(-2, 4), stats.randint(-2, 5)),
    "exponential": (lambda s: s.exponential(4), stats.expon(scale=4)),
    "exponential by rate": (lambda s: s.exponential(rate=4), stats.expon(scale=0.25)),
    "normal": (lambda s: s.normal(3, 2), stats.norm(3, 2)),
    "lognormal": (lambda s: s.lognormal(mu=1, sigma=0.5), stats.lognorm(0.5, scale=math.e)),
    "lognormal by mean": (
        lambda s: s.lognormal(mean=4, sd=2),
        stats.lognorm(SIGMA, scale=4 / math.sqrt(1.25)),
    ),
    "triangular": (lambda s: s.triangular(1, 2, 5), stats.triang(0.25, 1, 4)),
    "pert": (lambda s: s.pert(1, 2, 5), stats.beta(2, 4, 1, 4)),
    "gamma": (lambda s: s.gamma(0.5, scale=3), stats.gamma(0.5, scale=3)),
    "gamma by mean": (lambda s: s.gamma(2.5, mean=5), stats.gamma(2.5, scale=2)),
    "erlang": (lambda s: s.erlang(3, mean=6), stats.erlang(3, scale=2)),
    "beta": (lambda s: s.beta(2, 3), stats.beta(2, 3)),
    "weibull": (lambda s: s.weibull(shape=1.5, scale=9), stats.weibull_min(1.5, scale=9)),
    "bernoulli": (lambda s: int(not s.bernoulli(0.3)), stats.bernoulli(0.7)),
    "binomial": (lambda s: s.binomial(12, 0.3), stats.binom(12, 0.3)),
    "binomial, likely": (lambda s: s.binomial(12, 0.99), stats.binom(12, 0.99)),
    "binomial, large": (lambda s: s.binomial(10**6, 0.4), stats.binom(10**6, 0.4)),
    "geometric": (lambda s: s.geometric(0.2), stats.geom(0.2)),
    "poisson": (lambda s: s.poisson(3.5), stats.poisson(3.5)),
    "poisson, large": (lambda s: s.poisson(5000), stats.poisson(5000)),
    "choice": (lambda s: s.choice(range(5)), stats.randint(0, 5)),
    "weighted choice": (lambda s: s.choice([0, 9, 1, 2], [1, 0, 2, 1]), stats.binom(2, 0.5)),
    "choice from a dict": (lambda s: s.choice({0: 1, 1: 2, 2: 1}), stats.binom(2, 0.5)),
    "discrete": (lambda s: s.sample(Empirical.discrete([0, 1, 1, 2])), stats.binom(2, 0.5)),
    "observations": (lambda s: s.sample(Empirical.continuous([4, 0, 2])), stats.uniform(0, 4)),
    "cumulative": (
        lambda s: s.sample(Empirical.continuous([0, 1, 3], [0, 0.75, 1])),
        stats.rv_histogram(([3, 1], [0, 1, 3]), density=False),
    ),
    "scipy": (lambda s: s.sample(stats.pareto(3)), stats.pareto(3)),
}


@pytest.mark.parametrize("name", PEERS)
def test_each_variate_is_scipys_quantile_of_one_uniform(name):
    draw, peer = PEERS[name]
    stream, twin = Stream.lehmer(1), Stream.lehmer(1)
    expected = peer.ppf([twin.random() for _ in range(400)])
    assert [draw(stream) for _ in expected] == pytest.approx(list(expected), rel=1e-9)


def test_limiting_cases_are_constants():
    s = Stream.lehmer(0)
    assert {s.uniform(2, 2), s.triangular(2, 2, 2), s.pert(2, 2, 2), s.normal(2, 0)} == {2}
    assert {s.exponential(0), s.poisson(0), s.binomial(5, 0), s.binomial(0, 0.5)} == {0}
    assert (s.binomial(5, 1), s.geometric(1), s.bernoulli(1), s.bernoulli(0)) == (5, 1, True, False)


def test_a_discrete_scipy_distribution_gives_ints():
    assert type(Stream.lehmer(0).sample(stats.poisson(3))) is int


@pytest.mark.parametrize(
    ("error", "mistake"),
    [
        (ValueError, lambda s: s.uniform(5, 2)),
        (ValueError, lambda s: s.uniform(0, math.inf)),
        (ValueError, lambda s: s.integers(0.5, 2)),
        (ValueError, lambda s: s.exponential(-1)),
        (TypeError, lambda s: s.exponential(1, rate=1)),
        (TypeError, lambda s: s.exponential()),
        (TypeError, lambda s: s.exponential("3")),
        (ValueError, lambda s: s.normal(0, -1)),
        (TypeError, lambda s: s.lognormal(1, 2)),
        (TypeError, lambda s: s.lognormal(mean=1, sigma=2)),
        (ValueError, lambda s: s.triangular(1, 5, 2)),
        (TypeError, lambda s: s.gamma(2)),
        (ValueError, lambda s: s.erlang(0, mean=1)),
        (ValueError, lambda s: s.bernoulli(30)),
        (ValueError, lambda s: s.geometric(0)),
        (ValueError, lambda s: s.poisson(math.nan)),
        (ValueError, lambda s: s.choice([])),
        (TypeError, lambda s: s.choice({"a", "b"})),
        (ValueError, lambda s: s.choice("ab", [1])),
        (ValueError, lambda s: s.choice("ab", [0, 0])),
        (TypeError, lambda s: s.sample([1, 2])),
        (ValueError, lambda s: s.sample(stats.norm(0, -1))),
        (ValueError, lambda s: Empirical.continuous([1, 2], [0.5, 1])),
        (ValueError, lambda s: ArrivalRates({5: 1})),
        (ValueError, lambda s: ArrivalRates({0: 1, 9: 2}, period=9)),
    ],
)
def test_bad_parameters_are_refused(error, mistake):
    with pytest.raises(error):
        mistake(Stream.lehmer(0))


def arrival_times(rates, until, **options):
    times = []

    def main():
        while True:
            advance(Stream("door").arrival_gap(rates, **options))
            times.append(now())

    run(main, until=until)
    return times


def test_arrivals_follow_a_repeating_table_of_rates():
    times = arrival_times(ArrivalRates({0: 1, 2: 0, 3: 4}, period=4), 4000)
    counts = [sum(int(time % 4) == hour for time in times) for hour in range(4)]
    assert counts == [
        pytest.approx(mean, abs=3 * math.sqrt(mean)) for mean in (1000, 1000, 0, 4000)
    ]


def test_arrivals_stop_when_the_last_rate_is_zero():
    assert 9 < max(arrival_times(ArrivalRates({0: 20, 10: 0}), 1000)) < 10


def test_arrivals_follow_a_function_of_time():
    times = arrival_times(lambda time: min(time, 100), 100, peak=100)
    assert len(times) == pytest.approx(5000, abs=3 * math.sqrt(5000))
    assert stats.kstest(times, stats.triang(1, 0, 100).cdf).pvalue > 0.01
    with pytest.raises(ValueError, match="raise peak"):
        arrival_times(lambda time: time, 100, peak=1)

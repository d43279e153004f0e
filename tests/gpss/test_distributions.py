"""The library's distributions, against SciPy's."""

import math

import pytest
from scipy import stats

from slxpy.layers.gpss.language.signatures import DISTRIBUTIONS

LAWS = {
    "BETA(1,2,6,2,0.5)": stats.beta(2, 0.5, 2, 4),
    "BINOMIAL(1,10,.3)": stats.binom(10, 0.3),
    "BINOMIAL(1,5000,.3)": stats.binom(5000, 0.3),
    "DUNIFORM(1,3,8)": stats.randint(3, 9),
    "EXPONENTIAL(1,1,2)": stats.expon(1, 2),
    "EXTVALA(1,1,2)": stats.gumbel_r(1, 2),
    "EXTVALB(1,1,2)": stats.gumbel_l(1, 2),
    "GAMMA(1,1,2,3)": stats.gamma(3, 1, 2),
    "GAMMA(1,0,2,.4)": stats.gamma(0.4, 0, 2),
    "GEOMETRIC(1,.2)": stats.geom(0.2, -1),
    "INVGAUSS(1,1,2,3)": stats.invgauss(2 / 3, 1, 3),
    "INVWEIBULL(1,1,2,3)": stats.invweibull(3, 1, 2),
    "LAPLACE(1,1,2)": stats.laplace(1, 2),
    "LOGISTIC(1,1,2)": stats.logistic(1, 2),
    "LOGLAPLACE(1,1,2,3)": stats.loglaplace(3, 1, 2),
    "LOGLOGIS(1,1,2,3)": stats.fisk(3, 1, 2),
    "LOGNORMAL(1,1,-1,.5)": stats.lognorm(0.5, 1, math.exp(-1)),
    "NEGBINOM(1,3,.4)": stats.nbinom(3, 0.4),
    "NORMAL(1,1,2)": stats.norm(1, 2),
    "PARETO(1,2,3)": stats.pareto(3, 0, 2),
    "PEARSON5(1,1,2,3)": stats.invgamma(3, 1, 2),
    "PEARSON6(1,1,2,3,4)": stats.betaprime(3, 4, 1, 2),
    "POISSON(1,4)": stats.poisson(4),
    "POISSON(1,900)": stats.poisson(900),
    "TRIANGULAR(1,1,5,2)": stats.triang(0.25, 1, 4),
    "UNIFORM(1,1,5)": stats.uniform(1, 4),
    "WEIBULL(1,1,2,3)": stats.weibull_min(3, 1, 2),
    "RVEXPO(1,2)": stats.expon(0, 2),
    "RVNORM(1,1,2)": stats.norm(1, 2),
    "RVTRI(1,1,2,5)": stats.triang(0.25, 1, 4),
    "RVUNI(1,3,2)": stats.uniform(1, 4),
}
COUNT = 1000


def test_every_distribution_is_tested():
    assert {call.partition("(")[0] for call in LAWS} == set(DISTRIBUTIONS)


@pytest.mark.parametrize("call", LAWS)
def test_law(gpss, call):
    dialect, kind = ("h", "ML") if call.startswith("RV") else ("world", "")
    text = (
        f"M MATRIX {kind},1,{COUNT} | GENERATE 1 | MSAVEVALUE M,1,AC1,({call}),{kind} | TERMINATE 1"
    )
    sample = gpss(f"{text} | START {COUNT}", dialect)["matrices"]["M"]["cells"][0]
    for point in LAWS[call].ppf([0.05, 0.25, 0.5, 0.75, 0.95]):
        share = LAWS[call].cdf(point)
        spread = math.sqrt(share * (1 - share) / COUNT)
        assert sum(x <= point for x in sample) / COUNT == pytest.approx(share, abs=3.5 * spread)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("TRIANGULAR(1,1,2,5)", "mode (5) must lie from 1 to 2"),
        ("GAMMA(1,0,1,0)", "shape must be above 0"),
        ("UNIFORM(1,5,1)", "swap them"),
        ("EXPONENTIAL(1,0,-2)", "give 0 or more"),
        ("BINOMIAL(1,5,2)", "probability must be from 0 to 1"),
        ("EXPONENTIAL(0,0,2)", "there is no stream 0"),
        ("LOG(0)", "LOG(0) has no finite value"),
        ("10^400", "too large"),
    ],
)
def test_arguments_outside_the_domain(gpss, call, words):
    assert words in gpss.failure(f"GENERATE 1 | SAVEVALUE 1,({call}) | TERMINATE 1 | START 1")


def test_gamma_takes_worlds_numbers_in_pairs(gpss):
    """Cheng's test rejects .842366 with .777717, and accepts .880991 with .260493."""
    odds = 0.880991 / (1 - 0.880991)
    assert gpss.value("GAMMA(1,10,3,2)") == pytest.approx(10 + 3 * 2 * odds ** (3**-0.5))

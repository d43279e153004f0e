"""Streams and their distributions.

Each variate is the inverse distribution function of one uniform number. So scenarios that share a
stream stay in step whatever their parameters, and an antithetic stream mirrors every variate.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import exp, inf, log, log1p, sqrt
from typing import Any, TypeVar

import slxpy.kernel.natives as natives
from slxpy.kernel.current import thread
from slxpy.kernel.entities import as_name, refuse_at_import
from slxpy.kernel.errors import BadType, BadValue, as_finite, as_whole, foreign, in_condition
from slxpy.kernel.scheduler import Scheduler
from slxpy.kernel.verbs import now, scheduler_for
from slxpy.streams import quantiles
from slxpy.streams.sources import LEHMER_STRIDE, LehmerSource, NamedSource, Source
from slxpy.streams.tables import ArrivalRates, Empirical, in_order

T = TypeVar("T")

INFINITY = inf
MOST_REJECTIONS = 1_000_000


def _finite(value: Any, what: str) -> float:
    if type(value) is float or type(value) is int:
        number: float = value
        if -INFINITY < number < INFINITY:
            return number + 0.0
    return as_finite(value, what)


def _positive(value: Any, what: str) -> float:
    number = _finite(value, what)
    if number <= 0:
        raise BadValue(f"{what} must be above 0, not {value}")
    return number


def _not_negative(value: Any, what: str) -> float:
    if type(value) is float:
        number: float = value
        if 0 <= number < INFINITY:
            return number
    number = _finite(value, what)
    if number < 0:
        raise BadValue(f"{what} must be 0 or more, not {value}")
    return number


def _probability(value: Any) -> float:
    number = _finite(value, "the probability")
    if not 0 <= number <= 1:
        raise BadValue(f"the probability must be from 0 to 1, not {value}")
    return number


def _bounds(low: Any, high: Any) -> tuple[float, float]:
    least, most = _finite(low, "low"), _finite(high, "high")
    if least > most:
        raise BadValue(f"low must not be above high, but they are {low} and {high}")
    return least, most


def _three_points(low: Any, mode: Any, high: Any) -> tuple[float, float, float]:
    points = _finite(low, "low"), _finite(mode, "mode"), _finite(high, "high")
    if not points[0] <= points[1] <= points[2]:
        raise BadValue(f"the order is low, mode, high, and {low}, {mode}, {high} does not ascend")
    return points


def _given(verb: str, named: dict[str, Any], choices: tuple[str, ...]) -> str:
    """Which of a distribution's ways to be specified was used."""
    used = " and ".join([name for name, value in named.items() if value is not None])
    if used not in choices:
        raise BadType(f"{verb}() takes {', or else '.join(choices)}; it was given {used or 'none'}")
    return used


class Stream:
    """Random numbers that depend only on the seed, the replication and the name.

    Within a simulation one name is one stream. With `antithetic`, each u becomes 1 - u.
    """

    __slots__ = ("_scheduler", "_source", "name")

    def __init__(self, name: str | int, antithetic: bool = False) -> None:
        self.name = as_name(name, "Stream")
        if not isinstance(antithetic, bool):
            raise BadType("a Stream takes a name and antithetic=True; the seed is given to run()")
        scheduler = scheduler_for("making a Stream")
        key = ("antithetic streams" if antithetic else "streams", self.name)
        if key not in scheduler.named:
            refuse_at_import(str(self), scheduler)
            scheduler.named[key] = NamedSource(
                scheduler.seed, scheduler.replication, self.name, antithetic != scheduler.antithetic
            )
        self._scheduler: Scheduler | None = scheduler
        self._source: Source = scheduler.named[key]

    @staticmethod
    def lehmer(position: int, antithetic: bool = False) -> Stream:
        """The generator of SLX and GPSS/H, from `position`. It takes no notice of the seed."""
        stream = Stream.__new__(Stream)
        stream._start_lehmer(as_whole(position, "a position", 0), bool(antithetic))
        return stream

    def _start_lehmer(self, position: int, antithetic: bool) -> None:
        self.name = f"lehmer {position}"
        self._scheduler = scheduler = thread.scheduler
        if scheduler is not None:
            refuse_at_import(str(self), scheduler)
            position += LEHMER_STRIDE * scheduler.replication
            antithetic = antithetic != scheduler.antithetic
        self._source = LehmerSource(position, antithetic)
        if scheduler is not None:  # where a checkpoint and a branch can find it
            scheduler.named[self.name, str(len(scheduler.named))] = self._source

    def __repr__(self) -> str:
        return f"Stream({self.name!r})"

    def __copy__(self) -> Stream:
        return self

    def __deepcopy__(self, memo: object) -> Stream:
        return self

    def random(self) -> float:
        """Uniform between 0 and 1, and never either."""
        scheduler = self._scheduler
        if scheduler is None or scheduler.open_to != natives.get_ident():
            if thread.scheduler is not scheduler:
                raise foreign(str(self))
            if scheduler is not None:
                raise in_condition(f"drawing from {self}")
        return self._source.draw()

    def uniform(self, low: float, high: float) -> float:
        """Uniform between `low` and `high`."""
        least, most = _bounds(low, high)
        return least + (most - least) * self.random()

    def integers(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""
        least, most = as_whole(low, "low"), as_whole(high, "high")
        _bounds(least, most)
        return min(most, least + int((most - least + 1) * self.random()))

    def exponential(self, mean: float | None = None, *, rate: float | None = None) -> float:
        """Exponential with this `mean`, or else with `rate=`, which is one over the mean."""
        if rate is None and mean is not None:
            return -_not_negative(mean, "the mean") * natives.log(1.0 - self.random())
        _given("exponential", {"mean": mean, "rate": rate}, ("mean", "rate"))
        return -(1.0 / _positive(rate, "the rate")) * natives.log(1.0 - self.random())

    def normal(self, mean: float, sd: float) -> float:
        """Normal with this mean and standard deviation. It can be negative."""
        centre, spread = _finite(mean, "the mean"), _not_negative(sd, "sd")
        return centre + spread * quantiles.normal(self.random())

    def lognormal(
        self,
        *,
        mean: float | None = None,
        sd: float | None = None,
        mu: float | None = None,
        sigma: float | None = None,
    ) -> float:
        """Lognormal, by its own `mean` and `sd`, or by `mu` and `sigma`, those of its logarithm."""
        named = {"mean": mean, "sd": sd, "mu": mu, "sigma": sigma}
        if _given("lognormal", named, ("mean and sd", "mu and sigma")) == "mu and sigma":
            return exp(self.normal(_finite(mu, "mu"), _not_negative(sigma, "sigma")))
        ratio = _not_negative(sd, "sd") / _positive(mean, "the mean")
        variance = log1p(ratio * ratio)
        return exp(self.normal(log(_positive(mean, "the mean")) - variance / 2, sqrt(variance)))

    def triangular(self, low: float, mode: float, high: float) -> float:
        """Triangular from `low` to `high`, likeliest at `mode`."""
        least, peak, most = _three_points(low, mode, high)
        u, width = self.random(), most - least
        if u * width < peak - least:
            return least + sqrt(u * width * (peak - least))
        return most - sqrt((1.0 - u) * width * (most - peak))

    def pert(self, low: float, mode: float, high: float) -> float:
        """The beta distribution of PERT, whose mean is (low + 4 mode + high) / 6."""
        least, peak, most = _three_points(low, mode, high)
        share = (peak - least) / (most - least) if most > least else 0.5
        return self.beta(1 + 4 * share, 5 - 4 * share, least, most)

    def gamma(
        self, shape: float, *, scale: float | None = None, mean: float | None = None
    ) -> float:
        """Gamma, by `shape` and either `scale=` or `mean=`, which is shape times scale."""
        k = _positive(shape, "the shape")
        if _given("gamma", {"scale": scale, "mean": mean}, ("scale", "mean")) == "scale":
            return _positive(scale, "the scale") * quantiles.gamma(self.random(), k)
        return _positive(mean, "the mean") / k * quantiles.gamma(self.random(), k)

    def erlang(self, stages: int, *, mean: float) -> float:
        """The sum of `stages` equal exponentials. `mean` is that of the whole sum."""
        return self.gamma(as_whole(stages, "the number of stages", 1), mean=mean)

    def beta(self, alpha: float, beta: float, low: float = 0, high: float = 1) -> float:
        """Beta with these two shapes, stretched from `low` to `high`."""
        a, b = _positive(alpha, "alpha"), _positive(beta, "beta")
        least, most = _bounds(low, high)
        return least + (most - least) * quantiles.beta(self.random(), a, b)

    def weibull(self, *, shape: float, scale: float) -> float:
        """Weibull. A shape above 1 means wearing out."""
        power, size = 1.0 / _positive(shape, "the shape"), _positive(scale, "the scale")
        return size * exp(power * log(-log(1.0 - self.random())))

    def bernoulli(self, p: float) -> bool:
        """True with probability `p`."""
        return _probability(p) > self.random()

    def binomial(self, trials: int, p: float) -> int:
        """The number of successes in `trials`, each with probability `p`."""
        count, chance = as_whole(trials, "the number of trials", 0), _probability(p)
        return quantiles.binomial(self.random(), count, chance)

    def geometric(self, p: float) -> int:
        """The number of trials up to and including the first success: 1 or more."""
        chance = _probability(_positive(p, "the probability"))
        u = self.random()
        return 1 if chance == 1 else 1 + int(log1p(-u) / log1p(-chance))

    def poisson(self, mean: float) -> int:
        """The number of events, when `mean` are expected."""
        expected = _not_negative(mean, "the mean")
        as_whole(int(expected), "the mean")
        return quantiles.poisson(self.random(), expected)

    def choice(self, items: Iterable[T], weights: Iterable[float] | None = None) -> T:
        """One of `items`: equally likely, or by `weights`, or a mapping of item to weight."""
        if weights is None and not hasattr(items, "keys"):
            ready = isinstance(items, Sequence) and len(items) > 0
            choices: Any = items if ready else in_order(items, "the items")
            return choices[self.integers(0, len(choices) - 1)]  # type: ignore[no-any-return]
        return self.sample(Empirical.discrete(items, weights))  # type: ignore[no-any-return]

    def sample(self, distribution: Any) -> Any:
        """Draw from an `Empirical`, or from any SciPy distribution with its parameters given."""
        inverse = getattr(distribution, "ppf", None) or getattr(distribution, "icdf", None)
        if inverse is None:
            raise BadType(
                f"sample() takes an Empirical or a SciPy distribution, not {distribution!r}: to "
                "pick from a list, use choice()"
            )
        value = inverse(self.random())
        if isinstance(distribution, Empirical):
            return value
        number = as_finite(value, "the value drawn with these parameters")
        is_discrete = hasattr(distribution, "pmf") and number.is_integer()
        return int(number) if is_discrete else number

    def arrival_gap(
        self, rates: ArrivalRates | Callable[[float], float], *, peak: float | None = None
    ) -> float:
        """The time from now to the next random arrival, at a rate that varies with time.

        `rates` is an `ArrivalRates`, or a function of the time that never exceeds `peak`.
        The gap is infinite if no arrival will ever come.
        """
        if isinstance(rates, ArrivalRates):
            expected = self.exponential(1.0)
            return rates._gap(now(), expected)
        if not callable(rates) or peak is None:
            raise BadType("arrival_gap() takes ArrivalRates({...}), or a function and its peak=")
        most, gap = _positive(peak, "the peak"), 0.0
        for _ in range(MOST_REJECTIONS):
            gap += self.exponential(rate=most)
            rate = _not_negative(rates(now() + gap), "the rate")
            if rate > most:
                raise BadValue(f"the rate at {now() + gap:g} is {rate:g}: raise peak= above that")
            if self.random() * most < rate:
                return gap
        raise BadValue(
            f"no arrival in {MOST_REJECTIONS:,} tries: lower peak=, or if the rate stays at 0, "
            "stop asking or use ArrivalRates"
        )

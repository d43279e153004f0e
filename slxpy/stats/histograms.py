"""A tally that also counts its observations in bins, and so can estimate quantiles."""

from __future__ import annotations

from bisect import bisect_right
from typing import Any

from slxpy.kernel.errors import BadValue, as_finite, as_whole
from slxpy.stats.tallies import Tally

MOST_BINS = 1_000_000


class Histogram(Tally):
    """`bins` equal bins from `low` to `high`, each with its lower edge, and one beyond each end."""

    section = "histograms"

    def __init__(self, name: str | int, low: float, high: float, bins: int = 20) -> None:
        least, most = as_finite(low, "low"), as_finite(high, "high")
        count = as_whole(bins, "the number of bins", 1)
        if least >= most:
            raise BadValue(f"low must be below high, but they are {low} and {high}")
        if count > MOST_BINS:
            raise BadValue(f"the number of bins must be at most {MOST_BINS:,}, not {count:,}")
        inner = [least + (most - least) * at / count for at in range(count)]
        self._set_up(name, (*inner, most))

    def _set_up(self, name: str | int, edges: tuple[float, ...]) -> None:
        self._edges = edges
        self._counts = [0] * (len(edges) + 1)
        self._at_minimum = 0  # often most waits are exactly 0, which no bin could show
        Tally.__init__(self, name)

    def clear(self) -> None:
        """Forget every observation."""
        self._counts = [0] * len(self._counts)
        Tally.clear(self)

    def _saved(self) -> list[Any]:
        return [super()._saved(), list(self._counts), self._at_minimum]

    def _load(self, saved: list[Any]) -> None:
        super()._load(saved[0])
        self._counts, self._at_minimum = saved[1:]

    def _bin_of(self, value: float) -> int:
        return bisect_right(self._edges, value)

    def _add(self, value: float, weight: float) -> None:
        self._counts[self._bin_of(value)] += int(weight)
        if not value > self._minimum:
            self._at_minimum = int(weight) + self._at_minimum * (value == self._minimum)
        super()._add(value, weight)

    @property
    def edges(self) -> tuple[float, ...]:
        """Where one bin ends and the next begins."""
        return self._edges

    @property
    def counts(self) -> tuple[int, ...]:
        """The observations in each bin: first those below the edges, last those above."""
        counts = tuple(self._counts)
        self._seen("counts", counts)
        return counts

    def quantile(self, q: float) -> float:
        """The value below which the share `q` lies, taking each bin as evenly filled."""
        share = as_finite(q, "q")
        if not 0 <= share <= 1:
            raise BadValue(f"q must be from 0 to 1, such as 0.9 for the 90th percentile, not {q}")
        least, most, to_go = self.minimum, self.maximum, share * self.count - self._at_minimum
        if self.count == 0 or to_go <= 0:
            return least
        edges, counts = (least, *self._edges, most), list(self._counts)
        counts[self._bin_of(least)] -= self._at_minimum
        for at, count in enumerate(counts):
            if count and to_go <= count:
                low, high = max(edges[at], least), min(edges[at + 1], most)
                return low + (high - low) * to_go / count
            to_go -= count
        return most

    def report(self) -> dict[str, Any]:
        quantiles = {"median": self.quantile(0.5), "p90": self.quantile(0.9)}
        bins = {"edges": list(self.edges), "counts": list(self.counts)}
        return {**super().report(), **quantiles, "p99": self.quantile(0.99), **bins}

import pytest
from scipy import stats

from slxpy import Simulation, SimulationError, Stream, run


def first(name="a", count=3, antithetic=False, **settings):
    def main():
        return [Stream(name, antithetic).random() for _ in range(count)]

    return run(main, **settings).value


def test_a_stream_depends_on_seed_replication_and_name_alone():
    def with_a_neighbour():
        return [(Stream("b").random(), Stream("a").random())[1] for _ in range(3)]

    assert run(with_a_neighbour).value == first() == first(seed=1)
    others = [first(), first("b"), first(seed=2), first(replication=1), first(seed=2**80)]
    assert len({number for numbers in others for number in numbers}) == 15


def test_the_numbers_are_those_of_pcg64_as_documented():
    import hashlib

    import numpy

    words = numpy.frombuffer(hashlib.sha256(b"a").digest(), "<u4").tolist()
    bits = numpy.random.PCG64(numpy.random.SeedSequence(7, spawn_key=(*words, 2)))
    expected = [((int(raw) >> 12) + 0.5) / 2**52 for raw in bits.random_raw(3000)]
    assert first(count=3000, seed=7, replication=2) == expected


def test_streams_are_uncorrelated():
    assert abs(stats.pearsonr(first("a", 5000), first("b", 5000)).statistic) < 0.04


def test_antithetic_mirrors_exactly():
    mirrored = [1 - u for u in first()]
    assert first(antithetic=True) == mirrored
    assert run(lambda: Stream("a").random(), antithetic=True).value == mirrored[0]


def test_lehmer_gives_slxs_published_values():
    def at_start():
        return Stream.lehmer(25_000_000)

    stream = at_start()
    assert [round(stream.random(), 10) for _ in range(3)] == [
        0.4417168118,
        0.6332225355,
        0.5829653668,
    ]
    assert at_start().uniform(10, 20) == pytest.approx(14.41716812, abs=1e-8)
    assert at_start().exponential(10) == pytest.approx(5.82888940, abs=1e-8)
    assert at_start().triangular(1, 2, 5) == pytest.approx(2.41168042, abs=1e-8)
    stream = at_start()
    assert [stream.integers(1, 10) for _ in range(3)] == [5, 7, 6]
    assert Stream.lehmer(100_000).random() == 580455086 / (2**31 - 1)


def test_lehmer_shifts_by_its_stride_for_each_replication():
    shifted = run(lambda: Stream.lehmer(5_000_000).random(), replication=2).value
    assert shifted == pytest.approx(0.4417168118)


def test_a_stream_serves_its_own_simulation_only():
    with Simulation():
        stream = Stream("a")
    with pytest.raises(SimulationError, match="another simulation"):
        run(stream.random)


@pytest.mark.parametrize("seed", [-1, 1.5, "one"])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises((ValueError, TypeError), match="seed"):
        Simulation(seed)

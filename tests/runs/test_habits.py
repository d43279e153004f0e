"""What a SimPy user writes, and which would otherwise go wrong in silence."""

import random

import pytest

from slxpy import activate, advance, drain, replicate, run
from slxpy.runs.habits import own_seeds, yielded_waits


def test_a_main_that_only_activates_is_told_to_wait():
    def main(waits=False):
        activate(advance, 5)
        if waits:
            drain()

    with pytest.warns(RuntimeWarning, match=r"end main with drain\(\)"):
        assert run(main).clock == 0
    assert run(main, until=9).warnings == run(main, params={"waits": True}).warnings == []


@pytest.mark.parametrize("name", ["m.py", "m.slxpy"])
def test_a_helper_that_still_yields_is_pointed_at(command, name):
    source = """
        from slxpy import advance
        def wash():
            yield advance(5)
        def main():
            wash()
        """
    for _ in ("expanded", "from the cache"):
        assert (
            f"warning: {name}:3: `yield` makes"
            in command("run", command.write(name, source).name).stderr
        )


def test_only_code_that_yields_a_wait_counts():
    source = '"""Not\nyield advance(1)"""\nyield car  # yield wait()\nyield env.timeout(2)\n'
    assert [line for line, _ in yielded_waits(source)] == [4]


@pytest.mark.parametrize(
    ("source", "is_fixed"),
    [
        ("random.seed(42)", True),
        ("RANDOM_SEED = 42\nrandom.seed(RANDOM_SEED)", True),
        ("def main(seed=1):\n    np.random.seed(seed)", True),
        ("chance = np.random.default_rng(seed=7)", True),
        ("chance = random.Random(7)", True),
        ("random.seed(Stream('s').random())", False),
        ("seed = Stream('s').integers(0, 9999)\nchance = default_rng(seed)", False),
        ("# random.seed(42)\nprint('random.seed(42)')", False),
        ("chance = default_rng()", False),
    ],
)
def test_which_seeds_are_the_same_in_every_replication(source, is_fixed):
    assert len(list(own_seeds(source))) == is_fixed


def test_replications_of_a_model_with_its_own_seed_are_warned_of(command):
    def seeded():
        return random.Random(42).random()

    line = seeded.__code__.co_firstlineno + 1
    with pytest.warns(RuntimeWarning, match=rf"test_habits.py:{line}: Random\(42\) gives every"):
        assert replicate(seeded, 3, workers=1).estimate("value").half_width == 0

    command.write("chance.py", "import random\nrandom.seed(1)\n")
    command.write("m.py", "import chance\ndef main():\n    pass\n")
    done = command("run", "m.py", "--replications", 2, "--workers", 1, "--json")
    assert "warning: chance.py:2: random.seed(1) gives every" in done.stderr

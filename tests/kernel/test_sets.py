import copy
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from slxpy import (
    FIFO,
    LIFO,
    RankedSet,
    activate,
    ascending,
    control,
    descending,
    schedule,
    wait_until,
)


class Job:
    due = control(0)

    def __init__(self, name="", due=0):
        self.name, self.due = name, due

    def __eq__(self, other):
        return True  # membership must not depend on this


def filled(*keys, dues=(2, 1, 2, 1)):
    jobs = RankedSet(*keys)
    for name, due in zip("abcdef", dues, strict=False):
        jobs.place(Job(name, due))
    return jobs


def names(jobs):
    return "".join(job.name for job in jobs)


@pytest.mark.parametrize(
    ("keys", "order"),
    [
        ((), "abcd"),
        ((FIFO,), "abcd"),
        ((LIFO,), "dcba"),
        ((ascending("due"),), "bdac"),
        ((descending("due"),), "acbd"),
        ((ascending("due"), LIFO), "dbca"),
        ((ascending("due"), descending("name")), "dbca"),
    ],
)
def test_order(keys, order):
    assert names(filled(*keys)) == order


def test_neighbours_and_ends():
    jobs = filled()
    a, b, _, d = jobs
    assert names([jobs.first(), jobs.last(), jobs.successor(a), jobs.predecessor(b)]) == "adba"
    assert all(x is None for x in (jobs.successor(d), jobs.predecessor(a), RankedSet().last()))
    assert (jobs.position(d), a in jobs, Job() in jobs) == (3, True, False)


def test_find_gives_the_first_match_and_catches_a_misspelt_attribute():
    jobs = filled(descending("due"))
    assert names([jobs.find(due=1), jobs.find(due=2, name="c"), jobs.find(name="d")]) == "bcd"
    assert all(jobs.find(due=due) is None for due in (1.5, "text"))
    with pytest.raises(ValueError, match="'nmae'"):
        jobs.find(nmae="a")


def test_find_on_a_key_makes_few_comparisons():
    class Counted(int):
        comparisons = 0

        def __eq__(self, other):
            Counted.comparisons += 1
            return int(self) == int(other)

    jobs = RankedSet(ascending("due"))
    for due in range(4096):
        jobs.place(Job(due=Counted(due)))
    Counted.comparisons = 0
    assert int(jobs.find(due=3000).due) == 3000
    assert Counted.comparisons < 40


def test_each_picks_one_type():
    things = RankedSet()
    for thing in (Job("a"), "text", Job("b")):
        things.place(thing)
    assert names(things.each(Job)) == "ab"


def test_mistakes_are_refused_and_change_nothing():
    jobs = filled(ascending("due"))
    first = jobs.first()
    for error, mistake in [
        (ValueError, lambda: jobs.place(first)),
        (ValueError, lambda: jobs.remove(Job())),
        (ValueError, lambda: jobs.place(Job(due=math.nan))),
        (TypeError, lambda: jobs.place(Job(due="soon"))),
        (TypeError, lambda: setattr(first, "due", None)),
        (TypeError, lambda: jobs.place(object())),
        (TypeError, lambda: RankedSet(of=Job).place("text")),
        (TypeError, lambda: RankedSet("due")),
        (ValueError, lambda: RankedSet(LIFO, ascending("due"))),
    ]:
        with pytest.raises(error):
            mistake()
        assert (names(jobs), first.due) == ("bdac", 1)


def test_an_ordinary_key_needs_rerank():
    jobs = filled(ascending("name"))
    job = jobs.first()
    job.name = "z"
    assert names(jobs) == "zbcd"
    jobs.rerank(job)
    assert names(jobs) == "bcdz"


def test_size_and_order_can_be_waited_on(sim, log):
    jobs = filled(ascending("due"))
    last = jobs.last()
    activate(lambda: (wait_until(lambda: jobs.first() is last), log("first")))
    activate(lambda: (wait_until(lambda: len(jobs) == 3), log("size")))
    activate(lambda: (wait_until(lambda: last not in jobs), log("gone")))
    schedule(1, setattr, last, "due", 0)
    schedule(2, jobs.remove, last)
    sim.run()
    assert log == [(1, "first"), (2, "size"), (2, "gone")]


def test_a_deep_copy_reranks_by_itself_even_if_members_refer_to_their_set():
    jobs = filled(ascending("due"))
    for job in jobs:
        job.home = jobs
    twin = copy.deepcopy(jobs.first())
    assert names(twin.home) == "bdac"
    twin.due = 9
    assert (names(twin.home), names(jobs)) == ("dacb", "bdac")


changes = st.tuples(
    st.sampled_from(["place", "remove", "rekey"]), st.integers(0, 9), st.integers(0, 3)
)


@given(st.lists(st.integers(0, 3), max_size=6), st.lists(st.lists(changes, max_size=3), max_size=6))
def test_any_change_while_iterating_agrees_with_a_sorted_list(dues, steps):
    jobs = filled(descending("due"), dues=dues)
    members = sorted(jobs, key=lambda job: job.name)
    to_visit = list(jobs)
    for visited in jobs:
        assert visited is to_visit.pop(0)
        for change, index, due in steps.pop() if steps else []:
            if change == "place":
                members.append(Job("new", due))
                jobs.place(members[-1])
            elif members and change == "rekey":
                members[index % len(members)].due = due
            elif members:
                gone = members.pop(index % len(members))
                jobs.remove(gone)
                to_visit = [job for job in to_visit if job is not gone]
    assert to_visit == []
    assert list(map(id, jobs)) == list(map(id, sorted(members, key=lambda job: -job.due)))

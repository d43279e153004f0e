import pytest

from slxpy import SimulationError

WORKERS = """
    import functools

    class Job(Active):
        def __init__(self, log=None):
            self.log = log

        def actions(self):
            if self.log is not None:
                self.log.append(("job", now(), current().priority))

        def work(self, time):
            worker(self.log, time)

    def worker(log, time, name="worker"):
        advance time
        log.append((name, now()))

    def make(log):
        return Job(log) if log is not None else None
"""


@pytest.mark.parametrize(
    ("line", "logged"),
    [
        ("activate Job(log)", ("job", 0, 0)),
        ("activate new Job(log) priority 2 after 1 + 2", ("job", 3, 2)),
        ("activate make(log)", ("job", 0, 0)),
        ("activate worker(log, 2, name='w') after 1", ("w", 3)),
        ("activate Job(log).work(2)", ("worker", 2)),
        ("activate functools.partial(worker, log, 2)", ("worker", 2)),
        ("activate lambda: worker(log, 2)", ("worker", 2)),
        ("activate priority 1 after 1:\n  worker(log, 2)", ("worker", 3)),
    ],
)
def test_activate_starts_a_puck_and_the_caller_keeps_its_turn(project, line, logged):
    assert project.main(f"{line}\nlog.append(now())", WORKERS) == [0, logged]


def test_activate_new_needs_no_parentheses(project):
    body = "activate new Job as puck\nlog.append(type(puck.object).__name__)"
    assert project.main(body, WORKERS) == ["Job"]


def test_wait_until_within(project):
    body = """
        control ready = False
        wait until ready within 2 as held
        log.append((held, now()))
        wait until ready within 1 else:
            log.append(("late", now()))
        wait until now() >= 5 within 9 else:
            log.append("never")
        log.append(now())
    """
    assert project.main(body) == [(False, 2), ("late", 3), 5]


def test_steering_other_pucks(project):
    body = """
        def sleeper():
            wait
            log.append(("woken", now()))
        activate sleeper as puck
        advance 1
        reactivate puck
        activate worker(log, 5, "paused") as paused
        activate worker(log, 5, "moved") as moved
        activate worker(log, 5, "ended") as ended
        advance 1
        interrupt paused
        reschedule moved at 3
        terminate ended
        advance 10
        resume paused
    """
    assert project.main(body, WORKERS) == [("woken", 1), ("moved", 3), ("paused", 16)]


@pytest.mark.parametrize(
    ("line", "order"), [("yield_turn", "abp"), ("yield to b", "bap"), ("yield_turn to b", "bap")]
)
def test_yielding(project, line, order):
    body = f"""
        def parent():
            activate lambda: log.append("a")
            activate lambda: log.append("b") as b
            {line}
            log.append("p")
        activate parent
    """
    assert project.main(body) == list(order)


def test_sets_and_retrieve_heed_the_type(project):
    above = """
        class Cat(Passive):
            def __init__(self, name, age): self.name, self.age = name, age
        class Dog(Cat): pass
    """
    body = """
        pets, rex = RankedSet(ascending("name")), Dog("rex", 3)
        for pet in [Cat("rex", 3), Dog("rex", 1), rex, Dog("tom", 3)]:
            place pet into pets
        retrieve found = Dog(name="r" + "ex", age=3) from pets
        log.append(found is rex)
        remove rex from pets
        retrieve found = Dog(name="rex", age=3) from pets
        log += [found, len(pets)]
    """
    assert project.main(body, above) == [True, None, 3]


def test_report_prints_objects_or_the_whole_simulation(project, capsys):
    above = """
        class Till(Passive):
            def report(self): return {"takings": 12}
        class Sign(Passive):
            def report(self): return "open"
    """
    project.main("report Till(), Sign()\nadvance 2\nreport", above)
    printed = capsys.readouterr().out
    assert printed.startswith("Objects  takings\nTill          12\nopen\nClock 2.0000\n")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("wait until make", r"call it, as in `wait until make\(\)`"),
        ("activate make(None)", "this call gave None"),
        ("report 3", "objects that have a report method"),
        ("retrieve x = make(a=1) from RankedSet()", "needs a class"),
    ],
)
def test_mistakes_that_only_the_run_can_see(project, line, said):
    with pytest.raises(SimulationError, match=said):
        project.main(line, WORKERS)

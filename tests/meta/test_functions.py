import math
import random
import re

import pytest

from slxpy import Deadlock, OverBudget, Simulation, SimulationError, run
from slxpy.layers.meta import (
    CREATE,
    DELAY,
    DESTROY,
    ES,
    EX,
    EXEVENT,
    FREE,
    GET,
    INITIALIZE,
    LIMIT,
    NEXTEVENT,
    RUN,
    C,
    E,
    I,
    T,
)


@pytest.fixture(autouse=True)
def tables():
    with INITIALIZE(transaction={"weight": 1}, entity=["visits"]) as simulation:
        yield simulation


@pytest.fixture(params=["at a prompt", "in main"])
def drive(request):
    def in_main(function):
        return run(lambda: (INITIALIZE(), function())[1]).value

    return in_main if request.param == "in main" else lambda function: function()


def user(log, name, amount=1, time=5):
    GET("e", amount)
    log(name)
    DELAY(time)
    FREE("e", amount)


def test_ties_go_to_the_exogenous_then_the_priority_then_the_lowest_index(log):
    def after(time, name):
        DELAY(time)
        log(name)

    CREATE(after, 1, "index 1, the last to wait", at=3)
    CREATE(after, 4, "index 2")
    CREATE(log, "urgent", at=4, priority=1)
    EXEVENT(4, log, "outside")
    EXEVENT(4, log, "outside again")
    RUN()
    assert log.words == [
        "outside",
        "outside again",
        "urgent",
        "index 1, the last to wait",
        "index 2",
    ]


def test_a_sequential_entity_wakes_one_by_priority_and_index(log):
    E.add("e")
    for name, at, priority in ("holder", 0, 0), ("second", 2, 0), ("third", 1, 0), ("vip", 3, 1):
        CREATE(user, log, name, at=at, priority=priority)
    RUN(lambda: 1 not in T)
    assert [column.status for column in T] == ["e", "e", None]
    RUN()
    assert log == [(0, "holder"), (5, "vip"), (10, "second"), (15, "third")]


def test_a_blocked_higher_priority_holds_back_one_that_would_fit(log):
    E.add("e", 3)
    CREATE(user, log, "holder", 2)
    CREATE(user, log, "big", 2, at=1, priority=1)
    CREATE(user, log, "low", at=2)
    CREATE(user, log, "equal", 1, 1, at=3, priority=1)
    RUN()
    assert log == [(0, "holder"), (3, "equal"), (5, "big"), (5, "low")]


def test_nobody_is_stranded_by_a_destroy_or_behind_a_gate_that_opens(log):
    gate = E.add("e", 0)
    for name in "abc":
        CREATE(user, log, name)
    EXEVENT(2, lambda: (setattr(gate, "size", 1), DESTROY(1)))
    RUN()
    assert log == [(2, "b"), (7, "c")]
    assert gate.report()["utilization"] == 1


def by_the_rules(sizes, scripts, priorities):
    """The rules as plain tables, scanned at each event."""
    usage, log = [0] * len(sizes), []
    rows = [{"on": None, "clock": 0, "steps": list(script)} for script in scripts]
    order = sorted(range(len(rows)), key=lambda index: -priorities[index])
    while active := [i for i in order if rows[i]["on"] is None and rows[i]["steps"]]:
        index = min(active, key=lambda i: rows[i]["clock"])
        row, clock = rows[index], rows[index]["clock"]
        while row["steps"]:
            verb, entity, amount = row["steps"][0]
            blocked = [i for i in order if rows[i]["on"] == entity]
            if verb is GET and (
                usage[entity] + amount > sizes[entity]
                or any(priorities[i] > priorities[index] for i in blocked)
            ):
                row["on"] = entity
                break
            row["steps"].pop(0)
            if verb is DELAY:
                row["clock"] += amount
                break
            log.append((clock, index))
            usage[entity] += amount if verb is GET else -amount
            for i in blocked[: None if sizes[entity] > 1 else 1] if verb is FREE else ():
                rows[i].update(on=None, clock=clock)
    return log


@pytest.mark.parametrize("seed", range(30))
def test_random_models_move_as_a_scan_of_the_tables_would(seed, log):
    draw, sizes = random.Random(seed), [1, 1, 3]

    def visit():
        entity = draw.randrange(3)
        amount = draw.randint(1, sizes[entity])
        return [(GET, entity, amount), (DELAY, 0, draw.randrange(3)), (FREE, entity, amount)]

    def follow(script):
        for verb, entity, amount in script:
            DELAY(amount) if verb is DELAY else (verb(entity, amount), log(I() - 1))

    scripts = [visit() + visit() + visit() for _ in range(8)]
    priorities = [draw.randint(-1, 1) for _ in scripts]
    for name, size in enumerate(sizes):
        E.add(name, size)
    for script, priority in zip(scripts, priorities, strict=True):
        CREATE(follow, script, priority=priority)
    RUN()
    assert log == by_the_rules(sizes, scripts, priorities)


def test_columns_are_used_again_and_the_last_is_dropped():
    assert [CREATE(print) for _ in range(4)] == [1, 2, 3, 4]
    DESTROY(3, 1, 4)
    assert ES() == [3, 1]
    assert [CREATE(print) for _ in range(3)] == [3, 1, 4]


def test_the_tables_show_each_step(drive, log):
    def second():
        log("branched")

    def first():
        DELAY(2)
        DELAY(1, second)
        log("never")

    def steps():
        CREATE(first)
        EXEVENT(2.5, print)
        assert (list(EX), I()) == ([(2.5, "print")], None)
        assert NEXTEVENT() == "first"
        waits_at = f"first:{first.__code__.co_firstlineno + 1}"
        assert repr(T).split("\n")[1].split()[:5] == ["1", "-", "2", waits_at, "0"]
        return [(NEXTEVENT(), C(), I()) for _ in range(4)], waits_at

    seen, waits_at = drive(steps)
    assert seen == [(waits_at, 2, 1), ("print", 2.5, None), ("second", 3, None), (None, 3, None)]
    assert log == [(3, "branched")]


def ticking():
    while True:
        DELAY(1)


def test_a_run_pauses_at_a_time_or_on_a_condition_and_goes_on(drive):
    def model():
        E.add("e")
        CREATE(ticking, priority=-5)
        for at, priority in (0, 0), (100, 10), (260, 9), (270, 10), (280, 10):
            CREATE(lambda: GET("e"), at=at, priority=priority)
        RUN(7)
        assert (C(), T[1].clock) == (7, 8)
        RUN(lambda: C() > 250 and T.current.status == "e" and T.current.priority == 10)
        assert (C(), I(), T[1].clock) == (270, 5, 270)
        RUN(300.5)
        return C(), E["e"].waiting

    assert drive(model) == (300.5, 4)


def test_a_condition_that_fails_or_never_holds_costs_nothing(drive):
    def model():
        CREATE(DELAY, 4)
        with pytest.raises(ZeroDivisionError):
            RUN(lambda: 1 / 0)
        with pytest.raises(Deadlock, match="never held"):
            RUN(lambda: False)
        return C()

    assert drive(model) == 4


def test_limits_pause_a_runaway(drive):
    def model():
        CREATE(ticking)
        LIMIT(events=10)
        with pytest.raises(OverBudget, match="10 events is passed at time 10, after ticking:"):
            RUN()
        RUN(20)
        LIMIT(seconds=0.02)
        with pytest.raises(OverBudget, match=r"0\.02 seconds"):
            RUN()
        LIMIT(transactions=1)
        with pytest.raises(OverBudget, match="1 transactions"):
            CREATE(ticking)

    drive(model)


def test_the_time_limit_ends_a_loop_that_never_waits():
    def spin():
        while True:
            GET("e")

    E.add("e", math.inf)
    CREATE(spin)
    LIMIT(seconds=0.02)
    with pytest.raises(OverBudget):
        RUN()


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: GET("e"), "is for the current transaction"),
        (lambda: (EXEVENT(1, DELAY, 1), RUN()), "is for the current transaction"),
        (lambda: (CREATE(RUN), RUN()), "call them in main or at a prompt"),
        (lambda: (CREATE(GET, "f"), RUN()), "there is no entity 'f'"),
        (lambda: (CREATE(DELAY, -1), RUN()), "the clock never goes back"),
        (lambda: FREE("e"), "has 0 in use"),
        (lambda: DESTROY(7), "there is no transaction 7"),
        (lambda: CREATE(print, wieght=2), "the user rows are weight"),
        (lambda: setattr(E["e"], "usage", 2), "can only be read"),
        (lambda: setattr(E["e"], "visit", 2), "no entity has a row visit to set"),
        (lambda: DESTROY([1, 2]), "index must be a number"),
        (lambda: CREATE(None), "needs a function"),
        (lambda: CREATE(lambda: (yield)), "use DELAY, not yield"),
        (lambda: (RUN(5), EXEVENT(4, print)), "the time 4 is past"),
        (lambda: RUN(C() > 1), "write lambda"),
        (lambda: INITIALIZE(["clock"]), "cannot name a user row"),
        (lambda: INITIALIZE(2, 0), "user rows go by name"),
    ],
)
def test_misuse_names_its_cause(slip, message):
    E.add("e")
    with pytest.raises(SimulationError, match=re.escape(message)):
        slip()


def test_each_simulation_has_its_own_tables():
    CREATE(print, weight=3)
    with Simulation():
        assert "call INITIALIZE() first" in repr(T)
    assert T[1].weight == 3


def test_a_main_that_forgets_to_run_is_told():
    with pytest.warns(RuntimeWarning, match=r"end it with RUN\(\)"):
        assert run(lambda: (INITIALIZE(), CREATE(DELAY, 5))).clock == 0

import pytest

GPSS = "use slxpy.layers.gpss"


def test_a_facility_and_its_queue(project):
    body = """
        lathe, line, waits = Facility("lathe"), Queue("line"), Table("waits", 0, 5, 3)
        def job():
            enqueue line units 2
            seize lathe
            depart line, 2
            tabulate now() in waits weight 2
            advance 10
            release lathe
        def rush():
            preempt lathe
            advance 4
            release lathe
        def impatient():
            seize lathe within 1 as served
            seize lathe within 1 else:
                log.append((served, now()))
        activate job; activate job; activate impatient
        activate rush priority 1 after 3
        drain
        log += [now(), line.entries, waits.count, waits.mean]
    """
    assert project.main(body, GPSS) == [(False, 2), 24, 4, 4, 7]


def test_a_storage(project):
    body = """
        bay = Storage("bay", 5)
        enter bay
        enter bay units 1 + 2
        enter bay, 2 within 3 else:
            log.append((now(), bay.content))
        leave bay units 3
        leave bay
        log.append(bay.content)
    """
    assert project.main(body, GPSS) == [(3, 4), 0]


@pytest.mark.parametrize(
    ("order", "line", "freed"),
    [
        ("", "unlink from chain", [2]),
        ("", "unlink 2 from back of chain", [3, 1]),
        ("by LIFO", "unlink all from chain", [3, 1, 2]),
        ("by n", "unlink all from chain", [1, 2, 3]),
        ("", "unlink all from chain where lambda puck: puck.name != '1'", [2, 3]),
    ],
)
def test_a_user_chain(project, order, line, freed):
    body = f"""
        chain = UserChain("chain")
        for n in [2, 1, 3]:
            activate:
                current().name = n
                link chain {order}
                log.append(n)
        advance 1
        {line} as pucks
        log.append(len(pucks))
    """
    assert project.main(body, GPSS) == [len(freed), *freed]


@pytest.mark.parametrize(
    ("clauses", "times"),
    [
        ("every 2 until 8", [2, 4, 6]),
        ("every 2 first 0 count 3", [0, 2, 4]),
        ("every next(gaps) until 9 count 5", [1, 3, 7]),
        ("every 0 count 2", [0, 0]),
    ],
)
def test_arrivals(project, clauses, times):
    body = f"gaps = iter([1, 2, 4, 8])\narrivals lambda: log.append(now()) {clauses}"
    assert project.main(body, GPSS) == times


def test_arrivals_keep_the_values_of_their_own_round_of_a_loop(project):
    body = """
        def part(kind): log.append((now(), kind, current().priority))
        for kind, gap in [("a", 2), ("b", 3)]:
            arrivals part(kind) every gap count 1 priority gap
    """
    assert project.main(body, GPSS) == [(2, "a", 2), (3, "b", 3)]


def test_arrivals_at_the_top_level(project):
    source = f"""
        {GPSS}
        times = []
        arrivals lambda: times.append(now()) every 5 count 2
        def main():
            drain
            return times
    """
    assert project.run(source) == [5, 10]


@pytest.mark.parametrize(
    ("line", "caret"), [("seize 'barber'", "'barber'"), ("arrivals f every 0 until 5", "0")]
)
def test_refusals(project, underlined, line, caret):
    assert underlined(project.refusal(f"{GPSS}\n{line}")) == caret

import itertools
import random
import re

import pytest

import slxpy
from slxpy.statements import to_python


def test_offspring_and_parent_both_go_on_and_the_parent_moves_first(project):
    body = """
        who = "parent"
        if True:
            fork:
                who = "offspring"
            parent:
                log.append("clause")
            log.append(who)
        log.append(who + " after")
    """
    assert project.main(body) == [
        *("clause", "parent", "parent after"),
        *("offspring", "offspring after"),
    ]


def test_each_puck_sees_the_remaining_items_of_a_generator(project):
    body = """
        name = "p"
        for item in (letter for letter in "abc"):
            if item == "a":
                fork:
                    name = "o"
            log.append(name + item)
            advance 1
        else:
            log.append(name + " done")
    """
    assert project.main(body) == ["pa", "oa", "pb", "ob", "pc", "oc", "p done", "o done"]


def test_locals_are_copied_at_the_fork_and_objects_are_shared(project):
    body = """
        for n in range(3):
            fork:
                advance 1
                log.append(n)
                n = 99
                terminate
        advance 2
        log.append(n)
    """
    assert project.main(body) == [0, 1, 2, 2]


@pytest.mark.parametrize("ending", ["terminate", "pass"])
def test_a_local_without_a_value_has_none_in_the_offspring_or_the_parent(project, ending):
    body = f"""
        if not log:
            maybe = "set"
        else:
            never = "set"
        gone = 1
        del gone
        fork:
            mine = 1
            for read in (lambda: maybe, lambda: never, lambda: gone):
                try:
                    log.append(read())
                except NameError:
                    log.append("unbound")
            if log: {ending}
            if log: return
            {ending}
        try:
            log.append(mine)
        except NameError:
            log.append("not the global")
    """
    log = project.main(body, "never = gone = mine = 'global'")
    assert log == ["not the global", "set", "unbound", "unbound"]


@pytest.mark.parametrize("ending", ["terminate", "pass"])
def test_the_offspring_shares_the_object_and_what_is_declared(project, ending):
    source = f"""
        total = 0

        class Base(Active):
            def greet(self):
                return "hello"

        def main():
            log, outer = [], 0

            class Job(Base):
                def actions(self):
                    nonlocal outer
                    control shared = 0
                    if self:
                        __private = "private"
                    fork priority 5:
                        global total
                        total, outer, shared = 1, 2, 3
                        me = current()
                        log.extend([super().greet(), __private, me.object is self, me.priority])
                        {ending}
                    parent:
                        wait until shared == 3
                        log.extend([total, outer])

            activate Job()
            drain
            return log
    """
    assert project.run(source) == ["hello", "private", True, 5, 1, 2]


def test_the_offspring_ends_where_the_function_returns(project):
    above = """
        def helper(log):
            fork:
                log.append("offspring")
            log.append("helper")
    """
    log = project.main("helper(log)\nlog.append('caller')", above)
    assert log == ["helper", "caller", "offspring", "helper"]


def test_what_follows_a_fork_is_whole_in_the_offspring(project):
    body = """
        def note(word):
            advance 1
            log.append(word)
        def process():
            fork:
                pass
            control word = "inner"
            def inner():
                fork:
                    activate note(word)
                    fork:
                        pass
                    activate note("twice")
                    terminate
            inner()
        activate process
    """
    assert sorted(project.main(body)) == ["inner"] * 2 + ["twice"] * 4


def test_facilities_stay_with_the_parent(project):
    body = """
        lathe = Facility("lathe")
        with lathe:
            fork:
                log.append(lathe.owner is current())
                terminate
            advance 1
            log.append(lathe.owner is current())
    """
    assert project.main(body, "use slxpy.layers.gpss") == [False, True]


@pytest.mark.parametrize(
    ("opening", "closing"),
    [("with x:", ""), ("try:", "finally: pass"), ("try: pass\n    except E:", "")],
)
@pytest.mark.parametrize("block", ["pass", "if x: terminate", "break", "terminate other"])
def test_falling_out_into_try_or_with_is_refused(project, opening, closing, block):
    source = f"def main():\n  while x:\n    {opening}\n      fork:\n        {block}\n    {closing}"
    error = project.refusal(source)
    assert error.text.strip() == "fork:"
    assert f"into the `{opening[:4].strip(':')}` of line 3" in error.msg


@pytest.mark.parametrize(
    "block",
    [
        "return",
        "terminate()",
        "if log: terminate\nelse: return",
        "while True:\n  for x in [1]: break\n  terminate",
        "try: terminate\nfinally: pass",
    ],
)
def test_an_offspring_that_cannot_fall_out_may_stand_in_try(project, block):
    block = block.replace("\n", "\n    ")
    body = f"try:\n  fork:\n    log.append('o')\n    {block}\nfinally:\n  log.append('finally')"
    assert project.main(body) == ["finally", "o"]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("fork:\n  pass", "must stand in a function"),
        ("def f():\n  yield\n  fork:\n    pass", "generator"),
        ("async def f():\n  fork:\n    pass", "async"),
        ("def f():\n  while x:\n    activate:\n      break", "cannot `break`"),
    ],
)
def test_forks_that_cannot_be_honoured_are_refused(project, source, said):
    assert said in project.refusal(source).msg


def test_the_code_grows_in_step_with_the_number_of_forks():
    def size(forks):
        return to_python("def f():\n" + "  fork:\n    x = 1\n  g(x)\n" * forks).count("\n")

    assert size(80) < 2.1 * size(40)


def random_block(rng, depth, in_loop, labels):
    lines = []
    for _ in range(rng.randint(1, 3)):
        kinds = ["note", "note", "jump"] + ["fork", "fork", "if", "for", "while", "match"] * (
            depth > 0
        )
        kind, n = rng.choice(kinds), next(labels)

        def inner(loop=in_loop, indent="  "):
            return [indent + line for line in random_block(rng, depth - 1, loop, labels)]

        def perhaps(header):
            return [header, *inner()] if rng.random() < 0.5 else []

        if kind == "note":
            lines += [f"x = (x * 3 + {n} + i) % 101", f"note({n}, x)"]
        elif kind == "jump":
            jump = rng.choice(["return", "terminate"] + ["break", "continue"] * 2 * in_loop)
            lines.append(rng.choice([jump, f"if x % 2: {jump}", f"if x % 3: {jump}"]))
        elif kind == "fork":
            lines += [
                "fork:",
                *inner(),
                *["  terminate"] * (rng.random() < 0.3),
                *perhaps("parent:"),
            ]
        elif kind == "if":
            lines += [f"if note({n}, x) % 2:", *inner(), *perhaps("else:")]
        elif kind == "for":
            lines += [f"for i in iter([note({n}, x), 7]):", *inner(True), *perhaps("else:")]
        elif kind == "while":
            lines += [f"k{n} = 0", f"while note({n}, k{n} := k{n} + 1) < 3:", *inner(True)]
            lines += perhaps("else:")
        else:
            lines += [
                f"match note({n}, x) % 3:",
                " case 0:",
                *inner(),
                " case i if i < 2:",
                *inner(),
            ]
    return lines


class TooManyPucks(Exception):
    pass


def traces_by_replay(source):
    """Each puck's notes, from plain Python that is run again for each way through the forks."""
    plain = source.replace("fork:", "if is_offspring():").replace("parent:", "else:")
    code = compile(re.sub(r"\bterminate\b", "return", plain), "plain", "exec")
    traces, ways = [], [()]
    for way in ways:
        notes, taken = [], []

        def is_offspring(way=way, notes=notes, taken=taken):
            if len(taken) >= len(way):
                ways.append((*taken, True))
            taken.append(len(taken) < len(way) and way[len(taken)])
            if len(taken) == len(way):
                notes.clear()  # this puck begins here
            return taken[-1]

        names = {"is_offspring": is_offspring}
        names["note"] = lambda label, value, notes=notes: notes.append((label, value)) or value
        exec(code, names)
        names["process"]()
        traces.append(notes)
        if len(ways) > 200:
            raise TooManyPucks
    return traces


def traces_by_forking(source):
    traces = {}

    def note(label, value):
        traces.setdefault(slxpy.current(), []).append((label, value))
        slxpy.advance(value % 3)  # so that the pucks interleave
        return value

    names = {"note": note}
    exec(to_python(source), names)
    with slxpy.Simulation() as simulation:
        slxpy.activate(names["process"])
        simulation.run()
    return list(traces.values())


@pytest.mark.either_speed
def test_random_programs_agree_with_replaying_plain_python():
    rng, forked = random.Random(3), 0
    while forked < 60:
        lines = ["x = i = 1", *random_block(rng, 3, False, itertools.count()), "note(-1, x)"]
        source = "def process():\n" + "".join(f"  {line}\n" for line in lines)
        try:
            expected = traces_by_replay(source)
        except TooManyPucks:
            continue
        if len(expected) > 1:
            forked += 1
            assert sorted(traces_by_forking(source)) == sorted(filter(None, expected)), source


def test_an_offspring_has_a_readable_name(project):
    body = """
        fork:
            log.append(current().name)
            terminate
        drain
    """
    assert project.main(body) == ["offspring#2"]

import textwrap

import pytest

import slxpy
from slxpy.statements import to_python


def test_an_argument_keeps_its_meaning(project):
    definition = """
        @statement("double #x")
        def double(x):
            expand(f"log.append({x} * 2)")
            expand("log.append(" + x + " * 2)")
    """
    assert project.main("double 1 + 2", definition) == [6, 6]


@pytest.mark.parametrize(
    "writing",
    [
        'expand(f"for _ in range({n}):\\n    {body}")',
        'expand(f"for _ in range({n}):\\n{body}")',
        'expand(f"for _ in range({n}): {body}")',
        'expand(f"for _ in range({n}):"); expand(body)',
        'expand(f"""\n        for _ in range({n}):\n            {body}\n    """)',
        "expand(body); expand(body)",
    ],
)
def test_ways_to_write_a_block(project, writing):
    definition = f'@statement("repeat #n times: #body")\ndef repeat(n, body):\n    {writing}\n'
    body = """
        repeat 2 times:
            advance 1
            repeat 2 times:
                log.append(now())
    """
    assert project.main(body, definition) == [1, 1, 2, 2]


def test_further_clauses_may_repeat_and_be_reserved_words(project):
    definition = """
        @statement("choose #x: #setup { when #value: #then }... [@else: #other]")
        def choose(x, setup, value, then, other):
            expand(f"{setup}\\nif False: pass")
            for each, block in zip(value, then):
                expand(f"elif {x} == {each}:\\n    {block}")
            if other:
                expand(f"else:\\n    {other}")
    """
    body = """
        for n in range(3):
            choose n:
                log.append(n)
            when 0:
                log.append("none")
            # between clauses
            when 1:
                continue
            else:
                log.append("many")
            log.append("after")
    """
    assert project.main(body, definition) == [0, "none", "after", 1, 2, "many", "after"]


def test_of_overloads_the_one_with_most_keywords_wins_and_then_the_latest(project):
    definition = """
        @statement("show all")
        def show(): expand("log.append('all')")
        @statement("show #x")
        def show(x): expand("log.append('early')")
        @statement("show #y")
        def show(y): expand(f"log.append({y})")
        @statement("wait for #time")
        def wait_for(time): expand(f"advance {time}")
    """
    body = "show all\nshow 3\nwait for 2\nwait until now() >= 5\nshow now()"
    assert project.main(body, definition) == ["all", 3, 5]


def test_a_statement_may_expand_to_itself_if_that_ends(project):
    definition = """
        @statement("count #n")
        def count(n):
            if int(n):
                expand(f"log.append({n}); count {int(n) - 1}")
    """
    assert project.main("count 60", definition) == list(range(60, 0, -1))


def test_a_string_of_several_lines_is_not_reindented(project):
    definition = '''
        @statement("say #x")
        def say(x):
            expand(f"""
                if True:
                    log.append({x})
            """)
    '''
    project.write("words.py", "from slxpy import *\n" + textwrap.dedent(definition))
    source = 'use words\ndef main():\n log = []\n say """a\n   b\nc"""\n return log'
    assert project.run(source) == ["a\n   b\nc"]


def test_macros_work_in_python_in_arguments_and_in_each_other(project):
    definition = """
        from slxpy.statements import macro

        @macro("hours(#n [@and #m minutes])")
        def hours(n, m):
            expand(f"{n} * 60 + {m or 0}")

        @macro("days(#n)")
        def days(n):
            expand(f"hours({n} * 24)")
    """
    body = """
        log.append(2 * hours(1 + 1 and 5 minutes))
        advance hours(hours(0 and 1 minutes))
        if days(1) == 1440: log.append(now())
        log.append(f"hours(1)")
    """
    assert project.main(body, definition) == [250, 60, "hours(1)"]


def test_a_definition_sees_imports_helpers_and_constants_and_the_model_never_runs():
    source = """
import math
import no_such_module
HOUR = 60 * 60
raise SystemExit("the model ran")

class Model:
    raise SystemExit("the model ran")

@statement("rest")
def rest():
    expand(f"advance {seconds()}")

def seconds():
    return math.floor(HOUR / 7)

rest
"""
    assert to_python(source).endswith("_advance(514)\n")


@pytest.mark.parametrize(
    "making", ["T = dict()", "T = {}\nT['a'] = 1", "T = []\nT.append(1)", "A = 1\nT = A + 1\nA = 5"]
)
def test_a_definition_cannot_see_what_the_model_makes(project, making):
    error = project.refusal(f'{making}\n@statement("go")\ndef go(): expand(str(T))\ngo')
    assert "which runs with the model" in error.msg


def test_a_definition_sees_each_constant_as_it_stands_at_the_use(project):
    definition = """
        from __future__ import annotations
        from dataclasses import dataclass

        A, B = 1, 2
        A = 3

        @dataclass
        class Pair:
            first: int

        @statement("note")
        def note(): expand(f"log.append({(B, A, Pair(B).first)})")
    """
    assert project.main("note", definition) == [(2, 3, 2)]


def test_a_definition_may_read_a_file(project):
    times = project.write("times.txt", "1\n2\n")
    definition = """
        import ast
        from pathlib import Path

        @statement("follow #file")
        def follow(file):
            for time in Path(ast.literal_eval(file)).read_text().split():
                expand(f"advance {time}; log.append(now())")
    """
    assert project.main(f"follow {str(times)!r}", definition) == [1, 3]


def test_scope_tells_where_a_use_stands(project):
    source = """
        from slxpy.statements import scope
        @statement("here")
        def here(): expand(f"log.append({scope()!r})")
        @statement("in_function: #body")
        def in_function(body): expand(f"def f():\\n    {body}\\nf()")
        log = []
        here
        class C:
            if True: here
        in_function:
            here
        def main(): return log
    """
    assert project.run(source) == ["module", "class", "function"]


def test_a_rewrite_gets_the_tree_and_every_use_that_asked(project):
    definition = """
        import ast
        from slxpy.statements import rewrite

        def number(tree, uses):
            for (node,) in uses:
                node.value.args = [ast.Constant(len(uses))]

        @statement("tally")
        def tally():
            expand("log.append(0)")
            rewrite(number)
    """
    assert project.main("tally\ntally", definition) == [2, 2]


@pytest.mark.parametrize("ending", ["py", "slxpy"])
def test_use_brings_statements_public_names_and_what_the_module_uses(project, ending):
    uses = '__uses__ = ["slxpy.layers.gpss"]' if ending == "py" else "use slxpy.layers.gpss"
    project.write(
        f"shop.{ending}",
        f"""
        {uses}
        from slxpy import expand, statement
        from slxpy.layers.gpss import Facility
        SPEED = 2

        @statement("work #time at #place")
        def _work(time, place):
            expand(f"seize {{place}}; advance {{time}} / SPEED; release {{place}}")
        """,
    )
    body = "f = Facility('f')\nwork 3 + 3 at f\nseize f\nrelease f\nlog += [now(), SPEED]"
    assert project.main(body, "use shop") == [3, 2]


def test_calling_a_definition_outside_an_expansion_says_so():
    with pytest.raises(RuntimeError, match="only while a statement is being expanded"):
        slxpy.expand("x = 1")

import pytest

import slxpy


def test_in_a_class_each_object_has_its_own(project):
    above = """
        class Door(Passive):
            control open: bool = False

            def shut(self):
                open = False
                self.open = open
    """
    body = """
        front, back = Door(), Door()
        activate after 3:
            front.open = True
        wait until front.open
        log += [now(), back.open, Door.__annotations__["open"].__name__]
    """
    assert project.main(body, above) == [3, False, "bool"]


def test_in_a_function_it_reads_and_writes_as_a_variable(project):
    body = """
        control n = 0
        def count():
            nonlocal n
            for n in [1, 2]:
                advance 1
            n, other = 3, 0
            advance 1
            n += 1
        activate count
        for goal in range(1, 5):
            wait until n >= goal
            log.append(now())
        n: int = 7
        log += [f"{n=}", [n for n in [0]], (lambda n: n)(1), [n for _ in [0]]]
    """
    assert project.main(body) == [0, 1, 2, 3, "n=7", [0], 1, [7]]


def test_in_a_module_it_holds_for_functions_above_and_below(project):
    above = """
        def finish():
            global done
            advance 4
            done = True
        control done = False
        class Unrelated:
            done = "a class attribute"
            def read(self): return done
    """
    body = "activate finish\nwait until done\nlog += [now(), Unrelated.done, Unrelated().read()]"
    assert project.main(body, above) == [4, "a class attribute", True]


def test_use_brings_a_modules_control_variables(project):
    project.write("state.slxpy", "control level = 1\ndef read(): return level")
    source = "use state\ndef main():\n  global level\n  level = 5\n  return level, read()"
    assert slxpy.run(project.write("model.slxpy", source)).value == (5, 5)


def test_a_file_may_declare_its_own_in_place_of_one_that_it_uses(project):
    project.write("state.slxpy", "control level = 1\ndef read(): return level")
    assert project.main("log += [level, read()]", "use state\ncontrol level = 2") == [2, 1]


@pytest.mark.parametrize(
    ("source", "line", "said"),
    [
        ("control n = 0\ndef f():\n  n = 1", 3, "put `global n` at the top of f"),
        ("def f():\n  control n = 0\n  def g():\n    n += 1", 4, "put `nonlocal n`"),
        ("class C:\n  control n = 0\n  def f(self):\n    n = 1", 4, "write `self.n`"),
        ("control n = 0\ncontrol n = 1", 2, "already a control variable, from line 1"),
        ("def f(n):\n  control n = n", 1, "would replace it"),
        ("control n = 0\ndel n", 2, "would replace it"),
        ("control n = 0\nimport n", 2, "would replace it"),
        ("control n = 0\nprint(n := 1)", 2, "would replace it"),
        ("def f():\n  global n\n  control n = 0", 3, "the scope that it belongs to"),
    ],
)
def test_what_would_silently_miss_the_variable_is_refused(project, source, line, said):
    error = project.refusal(source)
    assert error.lineno == line
    assert said in error.msg

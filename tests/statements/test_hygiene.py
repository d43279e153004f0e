import textwrap

import pytest

DEFINITIONS = textwrap.dedent(
    """
    from slxpy import expand, statement
    from slxpy.statements import fresh, own

    def _scale(x):
        return 10 * x

    @statement("swap #a, #b")
    def swap(a, b):
        kept = fresh("kept")
        expand(f"{kept} = {a}; {a} = {b}; {b} = {kept}")

    @statement("note #x")
    def note(x):
        expand(f"log.append(_scale(len({x})) + now())")

    @statement("owned #x")
    def owned(x):
        expand(f"log.append({own(_scale)}({own('len')}({x})))")
    """
)


@pytest.fixture(params=["same file", "py", "slxpy"])
def above(request, project):
    if request.param == "same file":
        return DEFINITIONS
    project.write(f"dialect.{request.param}", DEFINITIONS)
    return "use dialect"


def test_fresh_names_miss_every_name_in_the_file(project, above):
    body = "kept, _kept_1, _kept_2 = 1, 2, 3\nswap kept, _kept_1\nlog += [kept, _kept_1, _kept_2]"
    assert project.main(body, above) == [2, 1, 3]


@pytest.mark.parametrize("locals_", ["", "_scale = len = now = None"])
def test_helpers_built_ins_and_kernel_names_are_the_definitions_own(project, above, locals_):
    assert project.main(f"{locals_}\nnote 'abc'\nowned 'ab'", above) == [30, 20]


def test_the_users_globals_do_not_reach_another_modules_definition(project):
    project.write("dialect.py", DEFINITIONS)
    above = "use dialect\n_scale = len = now = _dialect = _builtins = _slxpy = None"
    assert project.main("note 'abc'", above) == [30]


def test_with_own_an_argument_may_have_the_helpers_name(project, above):
    assert project.main("_scale, len = 'a', 'b'\nowned _scale + len", above) == [20]


def test_without_own_such_an_argument_is_refused_not_guessed_at(project, above):
    error = project.refusal(f"{above}\ndef main(_scale='a'):\n    note _scale")
    assert 'own("_scale")' in error.msg


def test_an_argument_may_use_what_the_definition_uses(project, above):
    above += "\nfrom slxpy import now"
    assert project.main("note 'a' * (len('ab') + int(now()))", above) == [20]


def test_the_kernels_statements_ignore_the_users_names(project):
    body = """
        advance = fork = Control = locals = itertools = wait_until = _runtime = _advance = None
        control x = 1
        for i in [1]:
            fork:
                advance 2
            wait until x
            log.append(now())
    """
    assert project.main(body) == [0, 2]


def test_the_files_own_names_hide_the_kernels(project):
    assert project.main("log.append(run())", "def run(): return 'mine'") == ["mine"]

import pytest

from slxpy.statements import StatementError, to_python


@pytest.mark.parametrize(
    ("line", "caret", "said"),
    [
        ("place x in s", "\n", "expected `into`, but found the end of the line"),
        ("place x onto s", "onto", "`into`, but found `onto`\n  the form is: place #member into"),
        ("advance", "\n", "expected an expression for #delay"),
        ("advance 1,5", ",", "expected the end of the statement"),
        ("advance 3 +", "+", "expected the end of the statement"),
        ("wait untill x", "untill", "expected the end of the statement or `until`"),
        ("x = 'é'; advance 3 min", "min", "found `min`"),
        ("fork: advance 3", "advance", "an indented block on the next line"),
        ("fork: f()", "f", "an indented block on the next line"),
        ("fork: terminate", "terminate", "an indented block on the next line"),
        ("terminat", "terminat", "did you mean `terminate`?"),
        ("fork:", "\n", "an indented block on the next line"),
        ("control x", "\n", "expected `:` or `=`"),
        ("control self.x = 1", "self.x", "declare it in the class body"),
        ("wait until lambda: x", "lambda: x", "always true"),
        ("retrieve x = K(a=1, a=2) from s", "a", "given twice"),
        ("retrieve f() = K(a=1) from s", "f()", "cannot be assigned to"),
        ("advnce 3", "advnce", "did you mean `advance`?"),
        ("if x: Advance 3", "Advance", "did you mean `advance`?"),
        ("frok:\n        pass", "frok", "did you mean `fork`?"),
        ("parent:\n        pass", "parent", "straight after the block"),
        ("seize barber", "seize", "put `use slxpy.layers.gpss` above"),
        ("seize (barber)", "seize", "put `use slxpy.layers.gpss` above"),
        ("advnce (3)", "advnce", "did you mean `advance`?"),
        ("use slxpy.layers.gpss", "use", "at the top level"),
        ("zzyzx 3", "zzyzx", "not a statement in use"),
    ],
)
def test_a_misuse_is_shown_where_it_is(project, underlined, line, caret, said):
    error = project.refusal(f"def main():\n    advance 1\n    {line}\n    advance 2\n")
    assert isinstance(error, StatementError)
    assert (error.lineno, error.text) == (3, f"    {line.splitlines()[0]}\n")
    assert underlined(error) == caret
    assert said in error.msg


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("advance (1", "never closed"),
        ("advance 1)", "unmatched"),
        ("advance 'a", "unterminated"),
        ("wait; x = = 1", "invalid syntax"),
        ("wait = = 1", "invalid syntax"),
        ("; wait", "invalid syntax"),
        ("  advance 1", "unexpected indent"),
        ("advance 1; break", "outside loop"),
    ],
)
def test_faulty_python_gets_pythons_message_and_the_users_text(project, line, said):
    error = project.refusal(f"def main():\n    advance 1\n    {line}\n    advance 2\n")
    assert (error.lineno, error.text) == (3, f"    {line}\n")
    assert said in error.msg


def test_a_clause_on_one_line_is_not_taken_for_an_annotation(project):
    error = project.refusal("def main():\n  fork:\n    pass\n  parent: print()")
    assert (error.lineno, error.msg[:35]) == (4, "this clause needs an indented block")


@pytest.mark.parametrize("terms", [600, 20_000])
def test_a_tree_too_deep_to_compile_or_print_is_refused(terms):
    with pytest.raises(StatementError, match="nested too deeply"):
        to_python("advance " + "1 + " * terms + "1")


def test_a_neighbour_that_defines_the_word_is_named_and_not_run(project):
    project.write("shop.py", 'raise SystemExit\n@statement("polish #x")\ndef polish(x): pass')
    assert "put `use shop` above" in project.refusal("polish 3").msg


def test_a_use_above_its_definition(project):
    error = project.refusal('polish 3\n@statement("polish #x")\ndef polish(x): pass')
    assert "its definition, at line 2, must stand at the top level, above" in error.msg


def test_use_of_a_missing_or_failing_module(project):
    assert "there is no module shop" in project.refusal("use shop").msg
    shop = project.write("shop.py", "\nimport math\nimport no_such_thing")
    assert f"failed at {shop}:2 with ModuleNotFoundError" in project.refusal("use shop").msg


def test_a_failing_definition_shows_both_places(project):
    shop = project.write(
        "shop.py", 'from slxpy import statement\n@statement("go")\ndef go():\n    1 / 0'
    )
    error = project.refusal("use shop\n\ngo")
    assert error.lineno == 3
    assert f"failed at {shop}:4 with ZeroDivisionError: division by zero\n    1 / 0" in error.msg
    assert isinstance(error.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    ("writes", "said"),
    [
        ('expand("x = = 1")', "in `x = = 1`, which the definition of `go` at "),
        ('expand("place 1")', "expected `into`"),
        ('return "x = 1"', "pass the code to expand()"),
        ("expand(3)", "takes code as a string"),
        ('fresh("x")', "from slxpy.statements import fresh"),
        ("while True: expand('x' * 9999)", "a loop in it that does not end"),
    ],
)
def test_a_definition_that_writes_badly_shows_both_places(project, writes, said):
    error = project.refusal(f'@statement("go")\ndef go():\n    {writes}\ngo')
    assert error.lineno == 4
    assert said in error.msg
    assert "model.slxpy:" in error.msg


def test_a_refusal_stands_at_the_argument_even_through_another_statement(project, underlined):
    error = project.refusal(
        """
        from slxpy.statements import refuse
        @statement("inner #a, #b")
        def inner(a, b): refuse("not that one", at=b)
        @statement("outer #a then #b")
        def outer(a, b): expand(f"inner {a}, {b}")
        outer 1 then 2 + 3
        """
    )
    assert (error.lineno, underlined(error)) == (6, "2 + 3")
    assert error.msg.startswith("not that one")


@pytest.mark.parametrize("passed", ["{x}", "{x} + 1", "[{x}, {x}]"])
def test_endless_expansion_is_stopped_with_the_chain(project, passed, monkeypatch):
    monkeypatch.setattr("slxpy.statements.uses.MOST_NESTED", 20_000)
    error = project.refusal(
        f"""
        @statement("ping to #x")
        def ping(x): expand(f"pong to {passed}")
        @statement("pong to #x")
        def pong(x): expand(f"if True:\\n    ping to {{x}}")
        ping to 1
        """
    )
    assert error.lineno == 5
    assert "ping -> pong -> ping -> pong" in error.msg
    assert "model.slxpy:3: pong to #x" in error.msg


@pytest.mark.parametrize(
    ("writes", "use", "said"),
    [
        ("m({x})", "y = m(1)", "m -> m -> m"),
        ("y = {x}", "y = m(1)", "one expression"),
        ("{x}", "m(1).a, m(2) = 1, 2", "cannot stand here"),
        ("{x}", "y = m(1, 2)", "the form is: m(#x)"),
    ],
)
def test_misused_macros(project, writes, use, said):
    definition = f'@macro("m(#x)")\ndef m(x): expand(f"{writes}")'
    error = project.refusal(f"from slxpy.statements import macro\n{definition}\n{use}")
    assert error.lineno == 4
    assert said in error.msg


def test_a_missing_use_is_named_before_the_misuse_that_it_causes(project):
    error = project.refusal("temporary entity Job\ndef main():\n    remove first job from line")
    assert error.lineno == 1
    assert "put `use slxpy.layers.simscript` above" in error.msg


@pytest.mark.parametrize(("sound", "faulty"), [("a", "a\u20ac"), ("8", "08"), ("'a'", "f'{'")])
def test_a_faulty_token_is_refused_after_a_sound_one_in_its_place(project, sound, faulty):
    definition = '@statement("show #x")\ndef show(x): expand(repr(x.text))'
    error = project.refusal(f"{definition}\nshow {sound}\nshow {faulty}")
    assert error.lineno == 4


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("advance 0x" + "f" * 5000, "cannot print it"),
        ("@marks[0x" + "f" * 5000 + "]('a')\ndef f(): pass", "cannot print it"),
        ("advance '\ud800'", "this is not text"),
    ],
    ids=["number", "decorator", "surrogate"],
)
def test_what_python_cannot_write_is_refused_at_its_line(line, said):
    with pytest.raises(StatementError, match=said) as caught:
        to_python(f"advance 1\n{line}")
    assert caught.value.lineno == 2

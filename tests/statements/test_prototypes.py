import pytest

from slxpy.statements import StatementError, to_python


def received(prototype, use):
    """What a definition with this prototype is given for this use."""
    source = f"""
@statement({prototype!r})
def definition(**given):
    expand(f"given = {{given!r}}")
{use}
"""
    names = {}
    exec(to_python(source), names)
    return names["given"]


@pytest.mark.parametrize(
    ("prototype", "use", "given"),
    [
        ("go", "go", {}),
        ("go #a to #b", "go x to y", {"a": "x", "b": "y"}),
        ("go #a to #b", "go to to to", {"a": "to", "b": "to"}),
        ("go #a @from #b", "go x from y", {"a": "x", "b": "y"}),
        ("go #a [by #b]", "go x", {"a": "x", "b": None}),
        ("go { up #a | down #b }", "go down 2", {"a": None, "b": "2"}),
        ("go up #a | come #a", "come 2", {"a": "2"}),
        ("go #a,...", "go 1, f(2, 3), [4, 5]", {"a": ["1", "f(2, 3)", "[4, 5]"]}),
        ("go #a...", "go 1 2 x", {"a": ["1", "2", "x"]}),
        ("go [#a,...]", "go", {"a": None}),
        ("go [#a],...", "go", {"a": None}),
        ("go { #a [at #b] },...", "go 1, 2 at 3", {"a": ["1", "2"], "b": [None, "3"]}),
        ("go { row #a,... }...", "go row 1, 2 row 3", {"a": [["1", "2"], ["3"]]}),
        ("go { #k : #v },...", "go a: 1, b: 2", {"k": ["a", "b"], "v": ["1", "2"]}),
        ("go #a { -> #b }...", "go a -> b -> c", {"a": "a", "b": ["b", "c"]}),
        ("go to '[' #a '|' #b ']'", "go to [1 | 2]", {"a": "1", "b": "2"}),
        ("go(#a, #b)", "go(1, 2)", {"a": "1", "b": "2"}),
        ("go #a, #b", "go lambda x, y=1: x, 2", {"a": "(lambda x, y=1: x)", "b": "2"}),
        ("go #a", "go 'a' 'b'", {"a": "'a' 'b'"}),
        ("go #a", "go ...", {"a": "..."}),
        ("go { [#a] }... now", "go now", {"a": [None]}),
        ("जाओ #a", "जाओ दूरी", {"a": "दूरी"}),
        # Each argument is the shortest that lets the rest match.
        ("go #a @in #b", "go x in y in z", {"a": "x", "b": "(y in z)"}),
        ("go #a - #b", "go 1 - 2 - 3", {"a": "1", "b": "(2 - 3)"}),
        ("go #a ( #b )", "go f(1)(2)", {"a": "f(1)", "b": "2"}),
        ("go #a @if #b", "go x if y else z if w", {"a": "(x if y else z)", "b": "w"}),
    ],
)
def test_what_a_definition_receives(prototype, use, given):
    assert received(prototype, use) == given


@pytest.mark.parametrize(
    "written", ["a", "3", "'s'", "f'{a}'", "a.b", "a[1]", "f(1)", "[1]", "{1: 2}", "(a + b)"]
)
def test_a_self_contained_argument_is_bare(written):
    assert received("go to #a", f"go to {written}") == {"a": written}


@pytest.mark.parametrize(
    "written", ["a + b", "-1", "not a", "(a) + (b)", "a if b else c", "a := 1"]
)
def test_any_other_argument_is_in_parentheses(written):
    assert received("go to #a", f"go to {written}") == {"a": f"({written})"}


def test_an_argument_loses_its_comments_and_line_breaks():
    assert received("go #a", "go f(1,  # one\n  2) + \\\n 3") == {"a": "(f(1, 2) + 3)"}


def test_a_parameter_named_for_a_keyword_tells_whether_it_was_written(project):
    definition = """
        @statement("turn { left | right } [twice]")
        def turn(left, twice):
            expand(f"log.append({(left, twice)})")
    """
    log = project.main("turn left\nturn right twice", definition)
    assert log == [("left", None), (None, "twice")]


@pytest.mark.parametrize(
    ("prototype", "complaint"),
    [
        ("", "empty part"),
        ("#a go", "begin with a keyword"),
        ("[go] #a", "begin with a keyword"),
        ("go { #a", "`}` is missing"),
        ("go #a ]", "closes nothing"),
        ("go #a #a", "`#a` twice"),
        ("go #from", "parameter could have"),
        ("go # a", "parameter could have"),
        ("go { ... }", "must follow"),
        ("go { a | }", "empty part"),
        ("go #a ;", "cannot be part"),
        ("go " + "{" * 50 + "a" + "}" * 50, "nested more than 40"),
        ("go " * 1000, "longer than 2000"),
    ],
)
def test_a_bad_prototype_is_refused_at_its_line(prototype, complaint):
    with pytest.raises(StatementError, match=complaint) as caught:
        received(prototype, "")
    assert caught.value.lineno == 2
    assert caught.value.text.startswith("@statement(")


@pytest.mark.parametrize(
    ("definition", "complaint"),
    [
        ('@statement("go #a")\ndef go(b): pass', "one parameter for each #name"),
        ('@statement("go")\ndef go(a): pass', "one parameter for each #name"),
        ('@statement("go")\ndef go(): yield', "plain function"),
        ("@statement\ndef go(): pass", "needs its prototype"),
        ('@macro("m(#a)")\ndef m(a): pass', "import macro"),
        ('from slxpy.statements import macro\n@macro("m #a")\ndef m(a): pass', r"name\( \.\.\. \)"),
    ],
)
def test_a_definition_that_does_not_fit_is_refused(definition, complaint):
    with pytest.raises(StatementError, match=complaint):
        to_python(definition)


@pytest.mark.parametrize(
    ("prototype", "use"),
    [
        ("go { { #a... }... }... stop", "go " + "x " * 200),
        ("go { #a | #b | #c [#d] }... stop", "go " + "x + " * 100 + "x"),
        ("go " + "[a] " * 60 + "a " * 60 + "stop", "go " + "a " * 60),
    ],
)
def test_prototypes_that_make_plain_backtracking_exponential_fail_at_once(prototype, use):
    with pytest.raises(StatementError, match=r"expected .*`stop`"):
        received(prototype, use)


def test_a_list_may_be_longer_than_the_stack_is_deep():
    numbers = [str(number) for number in range(3000)]
    assert received("go to #a,...", "go to " + ", ".join(numbers)) == {"a": numbers}


def test_matching_stops_at_its_limit(monkeypatch):
    monkeypatch.setattr("slxpy.statements.matching.MOST_STEPS", 1000)
    with pytest.raises(StatementError, match="too many ways"):
        received("go #a... stop", "go " + "x + " * 100 + "x")

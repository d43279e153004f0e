"""The command, tracebacks, pdb, coverage and IPython."""

import json
import sys
import traceback

import pytest

import slxpy

MODEL = """
    def main():
        # Two pucks from here on.
        for n in [1, 0]:
            fork:
                advance 1
            advance (2 /
                     (n + 1))
        if n:
            terminate
        return now()
"""


def test_expand_prints_a_program_with_the_same_result(command):
    command.write("model.slxpy", MODEL)
    printed = command("expand", "model.slxpy").stdout
    assert "    # Two pucks from here on.\n" in printed
    assert "        # advance (2 / (n + 1))\n        _advance(2 / (n + 1))\n" in printed
    command.write("model.py", printed)
    assert json.loads(command("run", "model.py", "--json").stdout)["value"] == 3


@pytest.mark.parametrize("verb", ["run", "expand"])
def test_refused_source_exits_2_with_a_caret(command, verb):
    command.write("model.slxpy", "def main():\n    place x onto s")
    done = command(verb, "model.slxpy")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("model.slxpy:2: expected `into`, but found `onto`\n")
    assert done.stderr.endswith("    place x onto s\n            ^\n")


def test_expand_of_a_missing_file_is_bad_usage(command):
    done = command("expand", "absent.slxpy")
    assert (done.returncode, done.stderr[:26]) == (2, "absent.slxpy: No such file")


@pytest.mark.parametrize(
    ("lines", "failing"),
    [
        ("advance 1 / 0", "advance 1 / 0"),
        ("wait until 1 / 0", "wait until 1 / 0"),
        ("fork:\n    advance 1\n    1 / 0\n    terminate", "1 / 0"),
        ("n = 1\nfork:\n    n = 0\nadvance 1 / n", "advance 1 / n"),
        ("advance (1 +\n 1); x = 1 / 0", "1); x = 1 / 0"),
    ],
)
def test_a_traceback_shows_the_users_line(project, lines, failing):
    with pytest.raises(ZeroDivisionError) as caught:
        project.main(lines)
    last = traceback.extract_tb(caught.value.__traceback__)[-1]
    assert (last.filename, last.line) == (str(project.folder / "model.slxpy"), failing)


def test_pdb_steps_through_the_users_lines(project):
    source = """
        import io, pdb
        def main():
            typed, shown = io.StringIO("next\\nnext\\ncontinue\\n"), io.StringIO()
            pdb.Pdb(stdin=typed, stdout=shown, nosigint=True).set_trace()
            advance 1
            wait until now() > 0
            advance 2
            return shown.getvalue()
    """
    tracer = sys.gettrace()
    try:
        shown = slxpy.run(project.write("model.slxpy", source)).value
    finally:
        sys.settrace(tracer)
    assert "model.slxpy(6)main()\n-> wait until now() > 0\n" in shown


@pytest.mark.either_speed
def test_coverage_reports_the_line_that_never_ran(command):
    command.write("model.slxpy", MODEL)
    command.write(
        ".coveragerc",
        "[run]\nconcurrency = greenlet\nplugins = slxpy.statements.coverage\ninclude = *.slxpy",
    )
    command.prefix = [sys.executable, "-m", "coverage"]
    assert command("run", "-m", "slxpy", "run", "model.slxpy").returncode == 0
    report = json.loads(command("json", "-q", "-o", "-").stdout)["files"]["model.slxpy"]
    assert report["executed_lines"] == [1, 3, 4, 5, 6, 8, 10]
    assert report["missing_lines"] == [9]


@pytest.mark.either_speed
def test_notebook_cells_share_statements_and_control_variables(command):
    cells = [
        "import slxpy; sim = slxpy.Simulation(); MINUTES = 5",
        "%%slxpy\nuse slxpy.layers.gpss\ncontrol served = 0\n"
        '@statement("rest")\ndef rest(): expand(f"advance {MINUTES}")',
        "%%slxpy\ndesk = Facility('desk')\n"
        "def job():\n  global served\n  seize desk\n  rest\n  release desk\n  served += 1\n"
        "activate job\nactivate job",
        "%%slxpy\nsim.run()\nserved, now()",
        "%%slxpy\nx = 1\nadvnce 3",
    ]
    script = f"""
        from IPython.core.interactiveshell import InteractiveShell
        shell = InteractiveShell.instance(colors="nocolor")
        for cell in {cells!r}:
            shell.run_cell(cell, store_history=True)
    """
    command.write("session.py", script)
    command.prefix = [sys.executable]
    printed = command("session.py", IPYTHONDIR=str(command.folder)).stdout
    assert printed.startswith("Out[4]: (2, 10.0)\n")
    assert "line 3\n    advnce 3\n" in printed
    assert "did you mean `advance`?" in printed


def test_a_plain_model_does_not_load_the_expander(command):
    command.write("model.py", "import sys\ndef main(): return [*sys.modules]")
    loaded = json.loads(command("run", "model.py", "--json").stdout)["value"]
    ours = [name for name in loaded if name.startswith("slxpy.statements.")]
    assert ours == ["slxpy.statements.importer"]

"""`slxpy assemble`, and the program and template that it writes."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from slxpy import run
from slxpy.cli import main as cli
from tests.autasim.conftest import EXAMPLES


@pytest.fixture
def assemble(bench, capsys):
    shutil.copytree(EXAMPLES, ".", dirs_exist_ok=True)

    def assemble(*arguments, status=0):
        assert cli.main(["assemble", *arguments]) == status
        return "".join(capsys.readouterr())

    return assemble


@pytest.mark.parametrize("name", ["spares", "logistics", "paper"])
def test_the_program_gives_what_the_description_does(assemble, name):
    Path("out").mkdir()
    assemble(f"{name}.aut", "--library", "paper_verbs.py", "--out", "out/program.py")
    direct = run(f"{name}.aut", library="paper_verbs.py", params={"until": 200})
    assert run("out/program.py", params={"until": 200}).to_dict() == direct.to_dict()
    assert len(direct.metrics) > 8


def test_only_the_modules_needed_are_listed_and_imported(assemble):
    Path("m.aut").write_text("A. DEMAND, FREIGHT $ UNUSED: REPAIR $")
    listing = assemble("m.aut")
    assert "  supply: DEMAND\n  transport: HANDLE, SHIP\n  nonsimple: FREIGHT\n" in listing
    program = Path("m_model.py").read_text()
    assert re.findall(r"import \w+ as (\w+)", program) == ["DEMAND", "HANDLE", "SHIP"]


def test_the_template_asks_for_what_is_needed_and_no_more(assemble):
    Path("m.aut").write_text("A. DEMAND (P = X), *B $ B. REPAIR, DELAY (P = 3)")
    assemble("m.aut")
    text = Path("m.toml").read_text()
    assert tomllib.loads(text) == {
        "format": 1,
        "until": "?",
        "nodes": {"A": {"X": {"gap": "?"}}, "B": {"X": {"repair_time": "?", "3": "?"}}},
    }
    Path("m.toml").write_text(re.sub(r"(?m)^# (\w+ =)(?! \[)", r"\1", text).replace('"?"', "4"))
    assert run("m.aut").metrics["storages.B.crews.capacity"] == 4


def test_nothing_of_the_users_is_written_over(assemble):
    data = Path("spares.toml").read_bytes()
    assert "the template is spares.template.toml" in assemble("spares.aut")
    assemble("spares.aut")
    edited = Path("spares_model.py").read_text() + "# mine\n"
    Path("spares_model.py").write_text(edited)
    assert "name another with --out" in assemble("spares.aut", status=2)
    assert (Path("spares.toml").read_bytes(), Path("spares_model.py").read_text()) == (data, edited)


def test_a_refused_description_writes_nothing(assemble):
    Path("m.aut").write_text("A. DEMAND,\nNOPE")
    assert assemble("m.aut", status=2).startswith("m.aut:2: there is no verb NOPE")
    assert list(Path().glob("m[._]*")) == [Path("m.aut")]


def test_the_users_text_stays_text(assemble):
    name = '{a}\'"""\\\nraise SystemExit #'
    Path(f"{name}.aut").write_text("import. DEMAND (P = None), *class $ class. DELAY (P = os)")
    assemble(f"{name}.aut", "--out", "p.py")
    result = run("p.py", params={"gap": 1, "count": 2, "os": 5})
    assert (result.clock, result.metrics["nodes.CLASS.entries"]) == (7, 2)


def test_our_own_commands_do_not_search_for_others(bench, monkeypatch):
    monkeypatch.setattr(cli, "registered", lambda group: pytest.fail("it searched"))
    Path("m.py").write_text("def main(): pass")
    assert cli.main(["run", "m.py"]) == 0


@pytest.mark.either_speed
def test_python_alone_runs_the_program(assemble, command):
    assemble("paper.aut", "--library", "paper_verbs.py")
    done = subprocess.run(
        [sys.executable, "paper_model.py"], env=command.environment, capture_output=True, text=True
    )
    assert re.search(r"NODE3.SECOND +2 +30.000", done.stdout), done.stderr

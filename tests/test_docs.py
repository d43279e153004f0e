"""Runs every example in the docs, a page at a time, in a folder with a copy of examples/.

A block with title="name" is saved as that file. A `python` block is executed, in one namespace for
the page, and an `output` block after it is what it must print. In a `console` block each `$ slxpy`
or `$ python` command is run, and must print what follows it. `...` stands for any text.
What follows a `(slxpy) ` prompt is typed in.
"""

import contextlib
import doctest
import inspect
import io
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import slxpy

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]+)")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def assert_printed(wanted, printed):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(wanted, printed, flags), printed


def run_session(text, command):
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        line, _, wanted = entry.partition("\n")
        program, *arguments = shlex.split(line, comments=True)
        done = subprocess.run(
            [*{"slxpy": command.prefix, "python": [sys.executable]}[program], *arguments],
            env=command.environment,
            input="".join(re.findall(r"^\(slxpy\) (.*\n)", wanted, flags=re.MULTILINE)),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        if wanted.strip() in ("", "..."):
            assert done.returncode == 0, done.stdout
        else:
            assert_printed(wanted, done.stdout)


@pytest.mark.either_speed
@each_page
def test_examples(page, command, monkeypatch):
    shutil.copytree(ROOT / "examples", command.folder / "examples")
    monkeypatch.chdir(command.folder)
    namespace, printed = {"__name__": "__main__"}, io.StringIO()
    with slxpy.Simulation():  # so that one which a page leaves open does not stay current
        for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8")):
            if title:
                command.write(title, text)
            elif language == "python":
                with contextlib.redirect_stdout(printed := io.StringIO()):
                    exec(compile(text, f"<{page.name}>", "exec"), namespace)
            elif language == "output":
                assert_printed(text, printed.getvalue())
            elif language == "console":
                run_session(text, command)


@each_page
def test_links(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    assert [link for link in LINK.findall(prose) if not (page.parent / link).exists()] == []


def test_every_public_name_is_documented():
    from slxpy import extension, observe, statements
    from slxpy.layers import autasim, gpss, meta, simscript

    words = set(re.findall(r"\w+", " ".join(page.read_text(encoding="utf-8") for page in PAGES)))
    modules = slxpy, extension, observe, statements, autasim, gpss, meta, simscript
    assert {name for module in modules for name in module.__all__} - words == set()


def code_in_the_docs():
    text = " ".join(page.read_text(encoding="utf-8") for page in PAGES)
    return " ".join(re.findall(r"`([^`]+)`", BLOCK.sub("", text)))


@pytest.mark.parametrize("name", ["run", "debug", "expand"])
def test_every_flag_is_documented(name, capsys):
    from slxpy.cli.main import main

    with pytest.raises(SystemExit):
        main([name, "--help"])
    flag = re.compile(r"--[a-z][a-z-]*[a-z]")
    assert set(flag.findall(capsys.readouterr().out)) <= set(flag.findall(code_in_the_docs()))


def test_every_public_member_and_argument_is_documented():
    from slxpy import observe

    words, missing = {"self", "keywords", *re.findall(r"\w+", code_in_the_docs())}, set()
    exported = [getattr(slxpy, name) for name in slxpy.__all__]
    for thing in (*exported, *(getattr(observe, name) for name in observe.__all__)):
        members = vars(thing) if isinstance(thing, type) else {}
        public = {name: getattr(thing, name) for name in members if not name.startswith("_")}
        functions = filter(inspect.isfunction, (thing, *public.values()))
        names = {
            *public,
            *(name for each in functions for name in inspect.signature(each).parameters),
        }
        missing |= {f"{thing.__name__}: {name}" for name in names - words}
    assert missing == set()

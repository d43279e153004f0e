import importlib
import sys

import pytest

import slxpy

DIALECT = """
    from slxpy import expand, statement
    import helper
    from constants import ONE

    @statement("answer #name")
    def answer(name):
        print("expanding")
        expand(f"{name} = {ONE} + {helper.offset()} + 100")
"""


@pytest.fixture
def imported(project, monkeypatch, capsys):
    """Imports the model as a new process would. Gives its value, and whether it was expanded."""
    monkeypatch.chdir(project.folder)
    project.write("constants.py", "ONE = 1")
    project.write("helper.py", "def offset(): return 10")
    project.write("dialect.py", DIALECT)
    project.write("model.slxpy", "use dialect\nanswer value")

    def do_import():
        project.forget_imports()
        return importlib.import_module("model").value, "expanding" in capsys.readouterr().out

    return do_import


def test_the_second_import_comes_from_the_cache(imported):
    assert [imported(), imported()] == [(111, True), (111, False)]


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("model.slxpy", "use dialect\nanswer value\nvalue += 1", 112),
        ("dialect.py", DIALECT.replace("100", "2000"), 2011),
        ("helper.py", "def offset(): return 200", 301),
        ("constants.py", "ONE = 2  # now", 112),
    ],
)
def test_a_change_to_anything_behind_it_expands_it_again(project, imported, name, text, value):
    imported()
    project.write(name, text)
    assert [imported(), imported()] == [(value, True), (value, False)]


@pytest.mark.parametrize(
    "helper",
    [
        "from pathlib import Path\ndef offset(): return Path('number.txt').read_text()",
        "with open('number.txt') as file: READ = file.read()\ndef offset(): return READ",
    ],
)
def test_what_depends_on_a_data_file_is_never_stale(project, imported, helper):
    project.write("helper.py", helper)
    project.write("number.txt", "20")
    assert imported()[0] == 121
    del sys.modules["model"]
    importlib.import_module("model")  # with the helper already imported
    project.write("number.txt", "30")
    assert imported()[0] == 131


def test_an_edit_that_this_process_has_not_loaded_does_not_spoil_the_cache(project, imported):
    imported()
    project.write("dialect.py", DIALECT.replace("100", "2000"))
    del sys.modules["model"]
    assert importlib.import_module("model").value == 111  # the old dialect is still imported
    assert imported()[0] == 2011


def test_another_dialect_of_the_same_name_expands_it_again(project, imported, monkeypatch):
    imported()
    project.write("other/dialect.py", DIALECT.replace("100", "500"))
    monkeypatch.syspath_prepend(project.folder / "other")
    assert imported() == (511, True)


def test_a_change_reaches_through_a_dialect_that_is_itself_cached(project, imported):
    middle = 'use dialect\nanswer N\n@statement("copy")\ndef copy(): expand(f"value = {N}")'
    project.write("middle.slxpy", middle)
    project.write("model.slxpy", "use middle\ncopy")
    assert imported()[0] == 111
    project.write("model.slxpy", "use middle\n\ncopy")
    assert imported() == (111, False)
    project.write("constants.py", "ONE = 2  # now")
    assert imported()[0] == 112


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-20], lambda data: b"", lambda data: data[1:]]
)
def test_a_damaged_cache_is_not_used(project, imported, damage):
    imported()
    (cache,) = project.folder.glob("__pycache__/model.slxpy.*")
    cache.write_bytes(damage(cache.read_bytes()))
    assert imported() == (111, True)


def test_a_folder_that_cannot_hold_a_cache_will_do(project, imported):
    project.write("__pycache__", "a file is in the way")
    assert [imported(), imported()] == [(111, True), (111, False)]


def test_packages_and_relative_use(project):
    project.write("shop/__init__.slxpy", "use .words\nsay 1")
    project.write("shop/words.slxpy", '@statement("say #x")\ndef say(x): expand(f"said = {x}")')
    project.write("shop/part.slxpy", "use .words\nsay 2")
    assert importlib.import_module("shop.part").said == 2
    assert sys.modules["shop"].said == 1


def test_a_python_file_of_the_same_name_comes_first(project):
    project.write("twin.py", "kind = 'py'")
    project.write("twin.slxpy", "kind = 'slxpy'")
    assert importlib.import_module("twin").kind == "py"


@pytest.mark.parametrize(
    ("encoding", "ending"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\n"), ("utf-8", "\r")],
)
def test_other_encodings_and_line_endings(project, encoding, ending):
    text = 'def main():\n\tfork:\n\t\tterminate\n\tadvance len("é") \\\n + 1\n\treturn "é", now()'
    path = project.folder / "model.slxpy"
    path.write_bytes(text.replace("\n", ending).encode(encoding))
    assert slxpy.run(path).value == ("é", 2)

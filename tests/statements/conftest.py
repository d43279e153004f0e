import importlib
import sys
import textwrap
from pathlib import Path

import pytest

import slxpy
from slxpy.statements import to_python


class Project:
    """A folder of a user's files."""

    def __init__(self, folder):
        self.folder = folder
        self.models = 0

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        importlib.invalidate_caches()
        return path

    def run(self, text, **options):
        """What main returns, having checked that the printed expansion returns the same."""
        path = self.write("model.slxpy", text)
        value = slxpy.run(path, **options).value
        twin = self.folder / "expanded.py"
        twin.write_text(to_python(path.read_text("utf-8"), str(path)), encoding="utf-8")
        assert slxpy.run(twin, **options).value == value
        return value

    def main(self, body, above=""):
        """Run these lines as main, which returns the list `log`."""
        lines = ["log = []", textwrap.dedent(body).strip("\n"), "drain", "return log"]
        main = textwrap.indent("\n".join(lines), "    ")
        return self.run(f"{textwrap.dedent(above)}\ndef main():\n{main}\n")

    def refusal(self, text):
        with pytest.raises(SyntaxError) as caught:
            slxpy.run(self.write("model.slxpy", text))
        assert Path(caught.value.filename).name == "model.slxpy"
        return caught.value

    def forget_imports(self):
        for name, module in list(sys.modules.items()):
            if str(getattr(module, "__file__", "")).startswith(str(self.folder)):
                del sys.modules[name]


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    made = Project(tmp_path)
    yield made
    made.forget_imports()


@pytest.fixture
def underlined():
    """The text that an error's carets stand under."""
    return lambda error: error.text[error.offset - 1 : error.end_offset - 1]

import textwrap

import pytest

import slxpy


@pytest.fixture
def model(tmp_path):
    """Runs declarations and then the lines of main, which returns the list `log`."""

    def run(declarations, main, **options):
        path = tmp_path / "model.slxpy"
        body = textwrap.indent(textwrap.dedent(main).strip("\n"), "    ")
        head = f"use slxpy.layers.simscript\nlog = []\n{textwrap.dedent(declarations)}"
        path.write_text(f"{head}\ndef main():\n{body}\n    return log\n", encoding="utf-8")
        return slxpy.run(path, **options)

    return run

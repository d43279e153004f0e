import textwrap
from pathlib import Path

import pytest

from slxpy import SimulationError, now, run
from slxpy.layers.autasim import Kind, verb

EXAMPLES = Path(__file__).parents[2] / "examples" / "autasim"


class Bench:
    """Runs a description. START makes one item at time 0, and NOTE (P = word) logs a passage."""

    def __init__(self):
        self.notes = []

        @verb(source=True)
        def start(visit, kind: Kind | None = None, quantity: int = 1, *, count: int = 1):
            visit.launch(visit.new(quantity))

        @verb
        def note(visit, word: str = ""):
            self.notes.append((now(), word or visit.node))

        self.verbs = [start, note]

    def write(self, description, data=""):
        Path("m.aut").write_text(textwrap.dedent(description).lstrip("\n"), encoding="utf-8")
        Path("m.toml").write_text(textwrap.dedent(data).lstrip("\n"), encoding="utf-8")

    def __call__(self, description, data="", *, until=1000, library=(), **settings):
        self.write(description, data)
        self.notes.clear()
        return run("m.aut", until=until, library=[*self.verbs, *library], **settings)

    def refusal(self, *arguments, **settings):
        with pytest.raises(SimulationError) as caught:
            self(*arguments, **settings)
        return str(caught.value)

    @property
    def words(self):
        return " ".join(word for _, word in self.notes)

    @property
    def times(self):
        return [time for time, _ in self.notes]


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Bench()

import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from hypothesis import settings

import slxpy

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# Started in a shell's background, the tests would pass an ignored Ctrl-C on to their commands.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def sim():
    with slxpy.Simulation() as simulation:
        yield simulation


class Log(list):
    """Calling it notes the time and a word."""

    def __call__(self, what):
        self.append((slxpy.now(), what))

    @property
    def words(self):
        return [what for _, what in self]


@pytest.fixture
def log():
    return Log()


class Command:
    """Runs the `slxpy` under test as a user would, in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.prefix = [sys.executable, "-m", "slxpy"]
        self.environment = {**os.environ, "PYTHONPATH": str(Path(slxpy.__file__).parents[1])}

    def write(self, name, text):
        path = self.folder / name
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def __call__(self, *arguments, **environment):
        return subprocess.run(
            [*self.prefix, *map(str, arguments)],
            cwd=self.folder,
            env={**self.environment, **environment},
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )


@pytest.fixture
def command(tmp_path):
    return Command(tmp_path)

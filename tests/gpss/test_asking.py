"""A running model tells its clock and its terminations to go, and runs on."""

import os
import re
import signal
import subprocess

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")

# The third transaction waits in HELP until the test closes the model's standard input.
HELPERS = """
import sys

def pause(model):
    if model["XN1"] == 3:
        print("waiting", file=sys.stderr, flush=True)
        sys.stdin.read()
"""


def start(command, *arguments):
    return subprocess.Popen(
        [*command.prefix, "run", "model.gps", *arguments],
        cwd=command.folder,
        env=command.environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_a_signal_is_answered_and_the_run_ends_as_it_would_have(command):
    command.write("model.gps", "GENERATE 10\nHELP PAUSE\nTERMINATE 1\nSTART 5000")
    command.write("helpers.py", HELPERS)
    with start(command, "--helpers", "helpers.py") as process:
        assert process.stderr.readline() == "waiting\n"
        for question in (signal.SIGUSR1, signal.SIGQUIT):
            process.send_signal(question)
            answer = process.stderr.readline()
            assert re.fullmatch(r"clock 30\.0  moves \d+  terminations to go 4,998\n", answer)
        report, message = process.communicate(timeout=60)
    assert (process.returncode, message, "50000.000" in report) == (0, "", True)

import json
import os
import signal
import subprocess

import pytest

MODEL = """
from slxpy import Stream, advance
from slxpy.layers.gpss import Facility

def main(visits: int = 2, fault: str = "pass"):
    desk = Facility("café")
    for name in {"a", "b", "c"}:
        Stream(name).random()
    for _ in range(visits):
        with desk:
            advance(1 + Stream("a").random())
    print("chatter")
    {"release": desk.release, "own": lambda: 1 / 0, "keep": desk.seize}.get(fault, int)()
    return visits
"""
ENDLESS = """
from slxpy import Tally, advance

def main(spin: bool = False):
    Tally("ticks").record(1)
    advance(5)
    print("started", flush=True)
    while True:
        advance(0 if spin else 1)
"""


@pytest.fixture
def slxpy(command):
    command.write("model.py", MODEL)
    command.write("endless.py", ENDLESS)
    command.write("broken.py", "def main(:\n")
    command.write("empty.py", "")
    return command


def test_json_is_alone_on_standard_output_and_the_same_for_any_hash_seed(slxpy):
    arguments = ("run", "model.py", "--json", "--set", "visits=3", "--seed", 5)
    first, second = (slxpy(*arguments, PYTHONHASHSEED=seed) for seed in "12")
    document = json.loads(first.stdout)
    assert (document["seed"], document["value"], first.stderr) == (5, 3, "chatter\n")
    assert document["reports"][0]["facilities"]["café"]["utilization"] == pytest.approx(1)
    assert first.stdout == second.stdout


def test_the_report_survives_a_terminal_that_lacks_a_letter(slxpy):
    done = slxpy("run", "model.py", "--until", 50, PYTHONIOENCODING="ascii")
    assert (done.returncode, "Clock 50.0000" in done.stdout, "caf" in done.stdout) == (
        0,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("model.py --set fault=release", 1, "model.py:12: puck main cannot release"),
        ("model.py --set fault=keep", 1, "model.py:4: puck main ended while it owned"),
        ("model.py --set visit=1", 2, "model.py:4: main has no parameter visit: did you mean"),
        ("model.py --set visits=x", 2, "model.py:4: visits must be a whole number"),
        ("model.py --set visits", 2, "NAME=VALUE"),
        ("model.py --set visits=1 --set visits=2", 2, "is set twice"),
        ("model.py --until -1", 2, "must be a time"),
        ("model.py --until 1 --warmup 2", 2, "leaves nothing"),
        ("missing.py", 2, "missing.py: No such file"),
        ("broken.py", 2, "broken.py:1: "),
        ("empty.py", 2, "empty.py:1: there is no main"),
    ],
)
def test_a_failure_is_placed_and_has_no_traceback(slxpy, arguments, status, message):
    done = slxpy("run", *arguments.split())
    assert (done.returncode, message in done.stderr) == (status, True), done.stderr
    assert "Traceback" not in done.stderr


def test_the_models_own_exception_shows_only_the_models_frames(slxpy):
    done = slxpy("run", "model.py", "--set", "fault=own")
    frames = [line.split(",")[0] for line in done.stderr.splitlines() if "File " in line]
    assert (done.returncode, frames) == (1, ['  File "model.py"'] * 2)
    assert "ZeroDivisionError: division by zero\nin puck main at time" in done.stderr


def start(slxpy, *arguments, stderr):
    return subprocess.Popen(
        [*slxpy.prefix, "run", "endless.py", *arguments],
        cwd=slxpy.folder,
        env={**slxpy.environment, "TERM": "xterm"},
        stdout=subprocess.PIPE,
        stderr=stderr,
        text=True,
    )


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize("spin", ["no", "yes"])
def test_ctrl_c_shows_the_clock_and_the_figures_so_far(slxpy, spin):
    with start(slxpy, "--set", f"spin={spin}", stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        report, message = process.communicate(timeout=60)
    assert (process.returncode, "Clock " in report, "ticks" in report) == (130, True, True)
    assert ("interrupted at clock" in message, "Traceback" in message) == (True, False)


@pytest.mark.skipif(os.name != "posix", reason="needs a terminal")
def test_a_long_run_shows_progress_at_a_terminal(slxpy):
    screen, terminal = os.openpty()
    with start(slxpy, "--until", "1e15", stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"%" not in shown:
            shown += os.read(screen, 1000)
        process.kill()
    os.close(screen)
    assert b"clock " in shown

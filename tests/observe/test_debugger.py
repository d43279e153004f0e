import gc
import io
import random
import signal
import sys
import threading

import pytest

from slxpy import (
    Active,
    Control,
    RankedSet,
    SimulationError,
    activate,
    advance,
    control,
    now,
    run,
    wait,
    wait_until,
)
from slxpy.cli.main import main
from slxpy.layers.gpss import Facility, Storage
from slxpy.observe import Debugger
from tests.observe.models import random_shop


@pytest.fixture
def debugger(shop):
    with Debugger(shop) as paused:
        yield paused


def test_steps_by_event_puck_and_line(debugger):
    assert debugger.do("step 3").endswith("Time 1, after event 3.")
    assert "customer#3" in debugger.do("next customer#3").splitlines()[-2]
    assert debugger.now == 5
    assert debugger.do("line").splitlines()[-1].strip() == "barber.release()"
    assert debugger.now == 10


def test_until_goes_both_ways_and_takes_in_all_of_its_instant(debugger):
    for time, clock, served in [(7, 5, 1), (10, 10, 2), (4.9, 2, 0), (5, 5, 1), (5, 5, 1)]:
        debugger.do(f"until {time}")
        assert (debugger.now, debugger.evaluate("served.value")) == (clock, served)


def test_until_does_not_overshoot_past_a_wake_up_that_comes_to_nothing():
    def main():
        flag = Control(False)
        activate(advance, 9)
        wait_until(lambda: now() >= 3 and flag.value, timeout=20)

    with Debugger(main) as debugger:
        debugger.do("until 5")
        assert debugger.now == 0


def test_lists_stack_and_locals(debugger):
    debugger.do("until 1")
    assert [line.split() for line in debugger.do("pucks future").splitlines()] == [
        ["Future:", "2"],
        ["customer#4", "shop.py:10", "is", "due", "at", "2"],
        ["customer#2", "shop.py:8", "is", "due", "at", "5"],
    ]
    waiting = debugger.do("pucks waiting").splitlines()
    assert [line.split()[0] for line in waiting] == ["Waiting:", "main", "customer#3"]
    assert debugger.do("puck 2").splitlines()[1::2] == [
        "  shop.py:13 in customer",
        "> shop.py:8 in haircut",
    ]
    assert debugger.do("locals") == "minutes = 5"
    debugger.do("up")
    assert "ticket = 0" in debugger.do("locals").splitlines()
    assert "ticket = 1" in debugger.do("locals customer#3").splitlines()
    assert "  13 ->         haircut(cut)" in debugger.do("list").splitlines()


def test_breaks_before_a_line_if_its_condition_holds(debugger):
    debugger.do("break 14 if ticket == 1")
    assert "customer#3 at shop.py:14" in debugger.do("continue")
    assert (debugger.now, debugger.evaluate("barber.owner.name")) == (10, "customer#3")
    assert "The run ended at time 15." in debugger.do("continue")


def test_breaks_each_time_that_a_condition_turns_true(debugger):
    debugger.do("break if not barber.waiting and barber.busy")
    times = [(debugger.do("continue"), debugger.now)[1] for _ in range(3)]
    assert times == [0, 10, 15]
    assert debugger.result is not None


def test_a_watch_names_the_line_that_made_the_change(debugger):
    debugger.do("watch served")
    assert debugger.do("continue").startswith("Watch 1: served was 0, is 1, after shop.py:15")
    debugger.do("restart")
    debugger.do("continue")
    assert debugger.do("continue").startswith("Watch 1: served was 1, is 2")


def test_a_misspelt_condition_is_not_silent(debugger):
    debugger.do("break if servd.value > 1")
    assert "never had a value: NameError" in debugger.do("continue")


@pytest.mark.parametrize(
    ("stop", "change", "clock"),
    [
        ("break 8", "minutes = 1", 11),  # a local of the paused frame
        ("break 8", "cut = 1", 7),  # shared with other frames
        ("break 13", "cut = 1", 3),
        ("break if now() == 2", "served = 1", 10),  # a Control takes the value
    ],
)
def test_a_change_takes_effect_and_survives_a_replay(debugger, stop, change, clock):
    for command in (stop, "continue", "delete", f"set {change}", "continue"):
        debugger.do(command)
    assert debugger.result.clock == clock
    assert "Warning" not in debugger.do("back")
    debugger.do("continue")
    assert debugger.result.clock == clock
    assert f"Undone: set {change}" in debugger.do("back 99")
    debugger.do("continue")
    assert debugger.result.clock == 15


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("print barber.seize()", "would change the run: use `set`"),
        ("print activate(print)", "would change the run: use `set`"),
        ("set advance(1)", "is for a puck"),
        ("set cutt = 1", "there is no variable cutt"),
        ("break 3", "shop.py:3 carries nothing out: the nearest that does is 4"),
        ("break other.py:3", "there is no file other.py"),
        ("break if", "a condition must follow"),
        ("why 99", "there is no living puck 99: there are main, customer#2"),
        ("why customer", "could be customer#2, customer#3, customer#4"),
        ("step -1", "a whole number above 0"),
        ("until soon", "until takes a time"),
        ("delete 7", "there is no breakpoint or watch 7"),
        ("contnue", "did you mean continue"),
    ],
)
def test_a_mistake_is_explained_and_costs_nothing(debugger, shop, mistake, message):
    debugger.do("break 13"), debugger.do("continue"), debugger.do("delete")
    with pytest.raises(SimulationError, match=message):
        debugger.do(mistake)
    debugger.do("continue")
    assert debugger.result.to_dict() == run(shop).to_dict()


@pytest.mark.parametrize("seed", range(3))
def test_no_sequence_of_commands_changes_the_result(seed):
    settings = {"seed": seed, "params": {"closing": 60}, "warmup": 10}
    commands = ["step 7", "line 9", "back 3", "undo", "pucks", "why main", "locals main", "report"]
    commands += ["until 25", "watch chairs.utilization", "break if line.content", "entities"]
    with Debugger(random_shop, **settings) as debugger:
        debugger.do("step 30")
        for command in random.Random(seed).sample(commands * 2, 20):
            try:
                assert "Warning" not in debugger.do(command)
            except SimulationError as error:
                assert "the start" in str(error)  # noqa: PT017
        debugger.do("delete"), debugger.do("continue")
        assert debugger.result.to_dict() == run(random_shop, **settings).to_dict()


def test_back_and_undo_return_to_the_same_state(capsys):
    def state():
        return debugger.now, debugger.do("pucks"), debugger.do("entities"), debugger.do("trace")

    with Debugger(lambda: (print("once"), random_shop())) as debugger:
        debugger.do("step 40")
        after_event = state()
        debugger.do("line 2")
        within_event = state()
        debugger.do("step 5"), debugger.do("undo")
        assert state() == within_event != after_event
        debugger.do("back")
        assert state() == after_event
    assert capsys.readouterr().out == "once\n"


def test_a_model_that_does_not_repeat_itself_is_found_out():
    delays = iter(range(1, 99))
    with Debugger(lambda: [advance(next(delays)) for _ in range(5)]) as debugger:
        debugger.do("step 4")
        assert "did not repeat itself" in debugger.do("back")


def test_a_replay_is_not_misled_by_an_import_that_is_now_cached(command):
    command.write("cached_helper.py", "ONE = 1\nTWO = 2\n")
    model = command.write("m.py", "import cached_helper\ndef main():\n    a = 1\n    b = 2\n")
    try:
        with Debugger(model) as debugger:
            place = debugger.do("line 3").splitlines()[-1]
            debugger.do("line")
            assert debugger.do("undo").splitlines()[-1] == place == "    a = 1"
    finally:
        sys.modules.pop("cached_helper")


def test_why_finds_a_cycle_through_entities_and_conditions():
    def main():
        tool, pool = Facility("tool"), Storage("pool", 2)

        def first():
            pool.enter(2)
            advance(1)
            tool.seize()

        def second():
            tool.seize()
            wait_until(lambda: pool.remaining > 0)

        one = activate(first)
        activate(second)
        wait_until(lambda: one.done)

    with Debugger(main) as debugger:
        assert debugger.do("continue").startswith("deadlock at time 1")
        lines = debugger.do("why main").splitlines()
        assert "  it read one.done = False" in lines
        assert lines[-3:] == [
            "There is a cycle of waits:",
            "  first#2 waits for Facility('tool'), held by second#3",
            "  second#3 waits for Storage('pool'), held by first#2",
        ]
        assert "  it read pool.remaining = 0" in debugger.do("why second").splitlines()
        debugger.do("until 0")
        assert "cycle" not in debugger.do("why second")


def test_why_names_what_was_read_at_any_depth():
    class Machine(Active):
        broken = control(False)

    def main():
        machines, jobs, plain = [Machine(), Machine()], RankedSet(), []

        def needs_care():
            return machines[1].broken or len(jobs) > 0

        activate(wait_until, lambda: needs_care() or now() > 9 or plain).name = "nurse"
        advance(1)
        plain.append(1)
        wait()

    with Debugger(main) as debugger:
        debugger.do("step 2"), debugger.do("line")
        assert debugger.do("why nurse").splitlines()[-3:] == [
            "  it read machines[1].broken = False",
            "  it read len(jobs) = 0",
            "  it read now() = 1.0",
        ]
        debugger.do("step")
        assert "it reads an ordinary variable" in debugger.do("why nurse")


def test_a_failure_can_be_examined():
    def main():
        def divide(by):
            advance(2)
            return 1 / by

        activate(divide, 0)
        wait()

    with Debugger(main) as debugger:
        assert "ZeroDivisionError" in debugger.do("continue")
        assert debugger.do("locals") == "by = 0"
        debugger.do("back"), debugger.do("set by = 1")
        assert "deadlock" in debugger.do("continue")


def test_closing_or_dropping_unwinds_the_run_and_ends_its_thread():
    unwound = []

    def main():
        try:
            advance(1)
            advance(1)
        finally:
            unwound.append(now())

    threads = threading.active_count()
    with Debugger(main) as debugger:
        debugger.do("line 3")
    with pytest.raises(SimulationError, match="closed"):
        debugger.do("step")
    Debugger(main).do("step")
    gc.collect()
    assert (unwound, threading.active_count()) == ([1, 0], threads)


def test_statements_break_at_the_users_line(command):
    model = command.write("m.slxpy", "def main():\n    advance 2\n    x = 1\n    advance 3\n")
    with Debugger(model) as debugger:
        debugger.do("break 4")
        assert debugger.do("continue").endswith("    advance 3")
        assert (debugger.now, debugger.evaluate("x")) == (2, 1)


def test_a_control_variable_is_written_as_in_its_file(command):
    source = "def main():\n    control n = 0\n    while n < 9:\n        advance 1\n        n += 1\n"
    with Debugger(command.write("m.slxpy", source)) as debugger:
        debugger.do("break if n >= 3")
        debugger.do("continue")
        assert (debugger.now, debugger.evaluate("[n, n.value]")) == (3, [3, 3])
        debugger.do("set n += 4")
        debugger.do("continue")
        assert debugger.result.clock == 5


def test_the_command_follows_a_restored_run(command, monkeypatch, capsys):
    monkeypatch.chdir(command.folder)
    command.write("m.gps", " GENERATE 10\n TERMINATE 1\n START 9\n")
    run("m.gps", until=70, save="m.json", save_at=45)
    monkeypatch.setattr(sys, "stdin", io.StringIO("continue\n"))
    assert main(["debug", "m.gps", "--restore", "m.json"]) == 0
    assert "The run ended at time 70" in capsys.readouterr().out


@pytest.mark.either_speed
@pytest.mark.skipif(sys.platform == "win32", reason="pexpect needs a POSIX terminal")
def test_at_a_real_terminal(command, shop):
    import pexpect

    command.write("spin.py", "def main():\n    print('spinning')\n    while True:\n        x = 1\n")

    def start(*arguments):
        terminal = pexpect.spawn(
            command.prefix[0],
            [*command.prefix[1:], "debug", *arguments],
            cwd=command.folder,
            env={**command.environment, "TERM": "xterm"},
            encoding="utf-8",
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        terminal.expect_exact("(slxpy) ")
        return terminal

    def say(keys, wanted):
        terminal.send(keys)
        terminal.expect_exact(wanted)
        terminal.expect_exact("(slxpy) ")

    terminal = start("shop.py", "--set", "cut=4")
    say("step\r", "after event 1.")
    say("\r", "after event 2.")
    say("\x1b[A\r", "after event 3.")  # the up arrow recalls a command
    say("why 3\r", "held by customer#2, who is due at 4")
    say("print 1 / 0\r", "ZeroDivisionError")
    say("back\r", "after event 2.")
    say("c\r", "The run ended at time 12.")
    terminal.sendeof()
    terminal.expect(pexpect.EOF)
    terminal.close()
    assert terminal.exitstatus == 0

    terminal = start("spin.py")
    terminal.send("continue\r")
    terminal.expect_exact("spinning")
    say("\x03", "main at spin.py:")
    terminal.send("quit\r")
    terminal.expect(pexpect.EOF)
    terminal.close()
    assert terminal.exitstatus == 0

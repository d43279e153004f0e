import io
import json
import subprocess
from pathlib import Path

import pytest

import slxpy
from slxpy import Simulation, SimulationError, activate, advance, run, wait, wait_until
from slxpy.cli import main as cli
from slxpy.extension import Entity, Line
from slxpy.layers.gpss import Facility, Storage, Store, UserChain
from slxpy.observe import History, Page, Trace, read_trace
from tests.observe.models import SHOP, random_shop

EXAMPLES = sorted(Path(__file__).parents[2].glob("examples/*.*py"))


def traced(model, **filters):
    records = []
    run(model, observers=[Trace(records, **filters)])
    return records


def story(records, *keys):
    return [tuple(record.get(key) for key in ("time", "event", *keys)) for record in records]


def test_a_puck_is_followed_line_by_line(shop):
    assert story(traced(shop, pucks="customer#3"), "line", "entity", "content") == [
        (1, "start", 10, None, None),
        (1, "enqueue", 11, "line", 1),
        (1, "wait", 12, "barber", None),
        (5, "seize", 12, "barber", 1),
        (5, "resume", 12, None, None),
        (5, "depart", 11, "line", 1),
        (5, "advance", 8, None, None),
        (10, "resume", 8, None, None),
        (10, "release", 14, "barber", 0),
        (10, "end", 10, None, None),
    ]


def test_filters_combine(shop):
    assert story(traced(shop, entities=["bar*"], pucks="customer", start=2, end=5), "puck") == [
        (2, "wait", "customer#4"),
        (5, "release", "customer#2"),
        (5, "seize", "customer#3"),
    ]
    assert {record["puck"] for record in traced(shop, pucks=[2, "main"])} == {"customer#2", "main"}


def test_a_filter_that_meets_nothing_is_warned_of(shop):
    with pytest.warns(RuntimeWarning):
        result = run(shop, observers=[Trace([], entities="barbr")])
    assert result.warnings == ["the trace met no entity called barbr: there were barber, line"]


def test_preemption_timeouts_and_steering():
    def main():
        tool = Facility("tool")

        def worker():
            with tool:
                advance(10)

        def boss():
            tool.preempt()
            advance(1)
            tool.release()

        def sleeper():
            tool.seize(timeout=1)
            wait()
            advance(50)

        activate(worker), activate(boss, priority=1, delay=4)
        puck = activate(sleeper)
        advance(2)
        slxpy.reactivate(puck)
        advance(1)
        slxpy.reschedule(puck, 30)
        advance(20)
        slxpy.terminate(puck)

    assert story(traced(main, pucks="worker", start=1), "preempted", "by", "until") == [
        (4, "release", True, None, None),
        (4, "suspend", None, "boss#3", None),
        (5, "seize", None, None, None),
        (5, "restore", None, "boss#3", 11),
        (11, "resume", None, None, None),
        (11, "release", None, None, None),
        (11, "end", None, None, None),
    ]
    assert story(traced(main, pucks="sleeper", start=1), "by", "until") == [
        (1, "timeout", None, None),
        (1, "wait", None, None),
        (2, "wake", "main", None),
        (2, "resume", None, None),
        (2, "advance", None, 52),
        (3, "reschedule", "main", 30),
        (23, "end", "main", None),
    ]


def test_a_hand_over_is_told_of_the_puck_that_gets_it():
    def main():
        pool, box, chain = Storage("pool", 3), Store("box"), UserChain("chain")
        pool.enter(3)
        activate(lambda: (pool.enter(2), box.get(), chain.link())).name = "taker"
        for act in (lambda: pool.leave(3), lambda: box.put("x"), chain.unlink):
            advance(1)
            act()
        pool.capacity = 7

    told = [record for record in traced(main, start=1) if "units" in record]
    assert story(told, "puck", "units", "content") == [
        (1, "leave", "main", -3, 0),
        (1, "enter", "taker", 2, 2),
        (2, "put", "main", 1, 1),
        (2, "get", "taker", -1, 0),
        (2, "link", "taker", 1, 1),
        (3, "unlink", "taker", -1, 0),
    ]
    assert story(traced(main, start=3, entities="pool"), "capacity") == [(3, "change", 7)]


def test_a_layers_entity_needs_no_code_to_be_traced():
    class Tank(Entity):
        def __init__(self, name):
            super().__init__(name)
            self._changed()
            self.content, self.line = 5, Line(self)

        def draw(self):
            advance(1)
            self.content -= 2
            self._changed()
            puck = self._process("draw")
            puck.join(self.line, 1)
            puck.block()

    assert story(traced(lambda: Tank("oil").draw(), entities="oil"), "content") == [
        (0, "create", 5),
        (1, "change", 3),
        (1, "wait", None),
    ]


def test_a_simulation_driven_by_hand():
    records = []
    with Simulation(observers=[Trace(records)]) as simulation:
        activate(advance, 3)
        simulation.run(until=lambda: slxpy.now() >= 2)
        simulation.reset_statistics()
        simulation.run()
    assert story(records) == [(0, "start"), (0, "advance"), (2, "reset"), (3, "resume"), (3, "end")]


@pytest.mark.parametrize("model", [random_shop, *EXAMPLES], ids=lambda m: getattr(m, "name", ""))
def test_observing_changes_no_result(model, tmp_path):
    settings = {"until": 150, "warmup": 20, "seed": 7}
    observers = [Trace(io.StringIO()), History(), Page(tmp_path / "page.html")]
    watched = run(model, observers=observers, **settings)
    assert watched.to_dict() == run(model, **settings).to_dict()


def test_json_lines_are_read_back(shop, tmp_path):
    path = tmp_path / "trace.jsonl"
    run(shop, observers=[Trace(path)])
    header = json.loads(path.read_text().splitlines()[0])
    assert header == {"kind": "slxpy trace", "format": 1, "model": "shop.py", "seed": 1}
    assert list(read_trace(path)) == traced(shop)


def test_the_first_format_still_opens(tmp_path):
    path = tmp_path / "old.jsonl"
    path.write_text('{"kind": "slxpy trace", "format": 1}\n{"time": 1.5, "event": "reset"}\n')
    assert list(read_trace(path)) == [{"time": 1.5, "event": "reset"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 main starts\n", ":1: this is not a JSON trace"),
        ('{"kind": "slxpy trace", "format": 2}\n', ":1: this trace is from a later slxpy"),
        ('{"kind": "slxpy trace", "format": 1}\n{"time": 1, "ev', ":2: this record is damaged"),
    ],
)
def test_a_bad_trace_is_refused(tmp_path, text, message):
    (tmp_path / "t").write_text(text)
    with pytest.raises(ValueError, match=message):
        list(read_trace(tmp_path / "t"))


def test_names_cannot_steer_a_terminal():
    def main():
        slxpy.current().name = "\x1b[2Ja\nb"
        Facility("\x1b]0;title\x07").seize()
        wait()

    text = io.StringIO()
    run(main, until=1, observers=[Trace(text)])
    assert r"\x1b[2Ja\nb" in text.getvalue()
    assert all(line.isprintable() for line in text.getvalue().split("\n"))


def test_a_failing_trace_ends_the_run_and_the_model_cannot_catch_that():
    caught = []

    def main():
        tool = Facility("tool")
        try:
            with tool:
                advance(1)
        except OSError as error:
            caught.append(error)

    def full_disk(record):
        if record["event"] == "seize":
            raise OSError("no room")

    with pytest.raises(OSError, match="no room"):
        run(main, observers=[Trace(full_disk)])
    assert caught == []


def test_the_trace_reaches_the_deadlock(tmp_path):
    flag = slxpy.Control(False)
    with pytest.raises(slxpy.Deadlock):
        run(lambda: wait_until(lambda: flag.value), observers=[Trace(tmp_path / "t.txt")])
    assert "waits until its condition holds" in (tmp_path / "t.txt").read_text().splitlines()[-1]


@pytest.mark.parametrize("observers", [Trace(), [print], "trace"])
def test_observers_must_be_a_list_of_them(observers):
    with pytest.raises(SimulationError, match=r"such as \[Trace\(\)\]"):
        run(random_shop, observers=observers)
    with pytest.raises(SimulationError, match="needs a simulation"):
        slxpy.now()


@pytest.mark.either_speed
def test_the_command_keeps_json_alone(command, shop):
    done = command("run", "shop.py", "--json", "--trace-puck", "4", "--trace-from", "15")
    assert json.loads(done.stdout)["value"] == 3
    assert [line.split()[2:4] for line in done.stderr.splitlines()] == [
        ["shop.py:8", "goes"],
        ["shop.py:14", "release"],
        ["shop.py:10", "ends"],
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--trace shop.py", "shop.py is the model itself"),
        ("--html shop.py", "shop.py is the model itself"),
        ("--html none/a.html", "there is no folder none"),
        ("--html .", "is a folder"),
        ("--html a --trace ./a", "a is the file of --trace"),
        ("--trace-from 5 --trace-to 2", "before its start"),
        ("--replications 2 --trace a", "--trace is for a single run"),
        ("--replications 2 --html none/a.html", "there is no folder none"),
        ("--replications 2 --html a --out a", "a is the file of --out"),
        ("--layout a.toml", "--layout is for --html or --live"),
        ("--html a.html --layout a.toml", "a.toml: No such file"),
        ("--html a.html --layout shop.py", "write lines such as `barber = [1, 0]`"),
        ("--live --port 70000", "at most 65535"),
        ("--html a.html --set cutt=1", "did you mean cut?"),
        ("--trace other.gps", "other.gps is a source file"),
        ("--html other.gps", "other.gps is a source file"),
        ("--csv other.gps", "other.gps is a source file"),
        ("--csv shop.py", "the model itself"),
        ("--csv a.csv --data a.csv", "the file of --data"),
        ("--set cut=10,000", "for one number, write 10000"),
        ("--precision clock=1 --precision clock=2", "two precisions"),
    ],
)
def test_bad_options_lose_nothing(command, shop, arguments, message, monkeypatch, capsys):
    monkeypatch.chdir(command.folder)
    other = command.write("other.gps", "GENERATE 1")
    assert cli.main(["run", "shop.py", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
    assert (shop.read_text(), other.read_text()) == (SHOP, "GENERATE 1")
    assert not list(command.folder.glob("a*"))


@pytest.mark.either_speed
def test_a_plain_run_loads_none_of_this(command, shop):
    imports = command("run", "shop.py", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "slxpy.runs.running" in imports
    assert [name for name in ("slxpy.observe", "jinja2", "matplotlib") if name in imports] == []


@pytest.mark.either_speed
def test_a_reader_that_has_seen_enough_ends_the_run_quietly(command):
    command.write("m.py", "from slxpy import *\ndef main():\n    while True:\n        advance(1)\n")
    with subprocess.Popen(
        [*command.prefix, "run", "m.py", "--trace"],
        cwd=command.folder,
        env=command.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        assert b"starts" in process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_bare_trace_option_may_come_before_the_file(shop, capsys):
    assert cli.main(["run", "--trace", str(shop)]) == 0
    assert "seize barber" in capsys.readouterr().out
    assert shop.read_text() == SHOP
    with pytest.raises(SystemExit, match="2"):
        cli.main(["run", "--trace"])
    assert "required: FILE" in capsys.readouterr().err

"""Files of each stored format, frozen as they were first written, still open whole.

In both models ten lorries come 2 apart and each takes 3. So the nth waits n - 1, which is 4.5 on
average, and the last leaves at 32. With a gap of 4 none waits, and the last leaves at 43.
"""

import json
import pickle
import shutil
import sys
from pathlib import Path

import pytest

from slxpy import Estimate, compare, read_results, replicate, run
from slxpy.layers.gpss import saving
from slxpy.observe import Trace, read_trace

WAIT = "queues.line.mean_time"
DEPOT = {"seed": 7, "params": {"gap": 2}}


@pytest.fixture(autouse=True)
def copies(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def document(name):
    return json.loads(Path(name).read_bytes())


def unpickled(name):
    return pickle.loads(Path(name).read_bytes())


def assert_holds(new, old):
    """A later release may add fields, but not drop or change one."""
    if isinstance(old, dict):
        for key in old:
            assert_holds(new[key], old[key])
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair)
    else:
        assert new == (pytest.approx(old, rel=1e-12) if isinstance(old, float) else old)


def assert_is_the_depot(result):
    assert (result.clock, result.seed, result.metrics[WAIT]) == (32, 7, 4.5)
    assert result.metrics["storages.docks.utilization"] == 30 / 32
    assert "Clock 32.0000" in result.report()
    assert_holds(result.to_dict(), document("depot-document-1.json"))


def assert_is_the_experiment(comparison):
    assert_is_the_depot(comparison.scenario(gap=2).results[0])
    assert [result.clock for result in comparison.scenario(gap=4).results] == [43, 43]
    difference = comparison.difference(WAIT, {"gap": 4})
    assert (difference.mean, difference.n) == (-4.5, 2)
    assert "2 replications" in comparison.report()


def test_the_json_document_keeps_its_fields():
    assert_is_the_depot(run("depot.py", **DEPOT))


def test_an_experiments_json_document_keeps_its_fields(command):
    settings = ("--seed", 7, "--set", "gap=2,4", "--replications", 2, "--workers", 1, "--json")
    new = json.loads(command("run", "depot.py", *settings).stdout)
    assert new["scenarios"][1]["differences"][WAIT]["mean"] == -4.5
    assert_holds(new, document("depot-experiment-1.json"))


def test_a_python_models_checkpoint():
    assert_is_the_depot(run("depot.py", restore="depot-checkpoint-1.json"))


@pytest.mark.parametrize("later_by", [0, 1], ids=["as it is", "replayed by another layout"])
def test_a_gpss_models_checkpoint(monkeypatch, later_by):
    monkeypatch.setattr(saving, "VERSION", saving.VERSION + later_by)
    if later_by:
        monkeypatch.delattr(saving, "restore")
    result = run("yard.gps", restore="yard-checkpoint-1.json")
    assert (result.clock, result.metrics["queues.LINE.mean_time"]) == (40, 4.5)
    assert result.metrics["facilities.CRANE.utilization"] == 30 / 40
    assert_holds(result.to_dict(), document("yard-document-1.json"))


def test_stored_replications():
    assert_is_the_experiment(read_results("depot-replications-1.jsonl"))


def test_stored_replications_are_carried_on_by_a_later_release(command):
    stored = Path("depot-replications-1.jsonl")
    stored.write_bytes(before := stored.read_bytes().replace(b'"0.1.0"', b'"0.0.1"'))
    settings = ("--seed", 7, "--set", "gap=2,4", "--replications", 3, "--workers", 1)
    done = command("run", "depot.py", *settings, "--out", stored)
    assert "are from slxpy 0.0.1" in done.stdout + done.stderr
    assert stored.read_bytes().removeprefix(before).count(b"\n") == 2


def test_a_trace():
    old, new = list(read_trace("depot-trace-1.jsonl")), []
    entries = [(each["time"], each["puck"]) for each in old if each["event"] == "enter"]
    assert entries == [(2, "lorry#2"), (5, "lorry#3"), (8, "lorry#4")]
    assert len(old) == len(Path("depot-trace-1.jsonl").read_bytes().splitlines()) - 1
    run("depot.py", **DEPOT, observers=[Trace(new, end=8)])
    events = {record["event"] for record in old}
    assert_holds([record for record in new if record["event"] in events], old)


def test_a_pickled_result():
    result = unpickled("depot-result-1.pickle")
    assert_is_the_depot(result)
    assert result.value == {"lorries": 10, "hours": (6, 18)}


def test_a_pickled_experiment():
    assert_is_the_experiment(unpickled("depot-experiment-1.pickle"))


def test_a_pickle_names_no_private_module():
    def main(mean):
        return Estimate(mean, 1, 2, 0.95, 1)

    data = pickle.dumps(compare(main, 2, {"mean": [5, 6]}, workers=1))
    assert b"slxpy." not in data
    assert pickle.loads(data).scenarios[1].results[0].value.high == 7


class Verdict(dict):
    pass


def test_a_value_whose_class_is_gone_comes_back_as_data():
    data = pickle.dumps(run(lambda: Verdict(late=3))).replace(b"Verdict", b"Removed")
    with pytest.warns(RuntimeWarning, match="comes back as JSON holds it"):
        assert pickle.loads(data).value == {"late": 3}


def test_another_pythons_bytecode_is_not_loaded(monkeypatch):
    class Local(dict):
        def total(self):
            return self["late"]

    data = pickle.dumps(run(lambda: Local(late=3)))
    assert pickle.loads(data).value.total() == 3
    monkeypatch.setattr(sys.implementation, "cache_tag", "another")
    with pytest.warns(RuntimeWarning, match="it holds code for"):
        assert repr(pickle.loads(data).value) == "{'late': 3}"


@pytest.mark.parametrize(
    ("name", "where", "opening"),
    [
        ("depot-checkpoint-1.json", "", lambda path: run("depot.py", restore=path)),
        ("yard-checkpoint-1.json", "", lambda path: run("yard.gps", restore=path)),
        ("depot-trace-1.jsonl", "", lambda path: list(read_trace(path))),
        ("depot-replications-1.jsonl", "", read_results),
        ("depot-replications-1.jsonl", '"result": {', read_results),
        ("depot-replications-1.jsonl", "", lambda path: replicate("depot.py", 2, out=path)),
    ],
)
def test_a_later_format_is_refused_and_left_alone(name, where, opening):
    later = Path(name).read_text().replace(f'{where}"format": 1', f'{where}"format": 99', 1)
    Path(name).write_text(later)
    with pytest.raises(ValueError, match=f"{name}.* a later slxpy: upgrade"):
        opening(name)
    assert Path(name).read_text() == later


@pytest.mark.parametrize("name", ["depot-result-1.pickle", "depot-experiment-1.pickle"])
def test_a_later_pickle_is_refused(name):
    stored = unpickled(name)
    part = getattr(stored, "scenarios", [stored])[0]
    with pytest.raises(pickle.UnpicklingError, match="a later slxpy: upgrade"):
        part.__setstate__({"format": 99})

"""Stored files that are well formed, but hold what we never write."""

import hashlib
import json
from pathlib import Path

import pytest

from slxpy import SimulationError, read_results, replicate, run

HERE = Path(__file__).parent


def put(data, path, value):
    *steps, last = [int(step) if step.isdigit() else step for step in path.split("/")]
    for step in steps:
        data = data[step]
    data[last] = value


@pytest.fixture
def restore(tmp_path):
    def edited(model, path, value):
        file = tmp_path / "saved.json"
        run(HERE / model, save=file, save_at=18.5)
        document = json.loads(file.read_bytes())
        put(document["run"], path, value(document["run"]) if callable(value) else value)
        digest = hashlib.sha256(json.dumps(document["run"], sort_keys=True).encode())
        file.write_text(json.dumps({**document, "digest": digest.hexdigest()}))
        return run(HERE / model, restore=file)

    return edited


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("time", float("inf")),
        ("time", 10**400),
        ("until", 3),
        ("stages", []),
        ("stages/0/time", 5),
        ("stages/0/seed", 1.5),
        ("stages/0/replication", -1),
        ("options/seed", 3),
        ("evidence", {}),
    ],
)
def test_a_checkpoints_settings_are_checked(restore, path, value):
    with pytest.raises(ValueError, match=r"saved\.json is not a whole checkpoint"):
        restore("depot.py", path, value)


@pytest.mark.parametrize("path", ["state/entities/0", "state/transactions/0", "state/state"])
def test_a_state_that_does_not_fit_is_blamed_on_its_file(restore, path):
    with pytest.raises(SimulationError, match=r"saved\.json: the run cannot go on from this state"):
        restore("yard.gps", path, 7)


def test_a_transaction_cannot_be_restored_into_two_places(restore):
    def twice(saved):  # 1 and 3 are both on the user chain
        text = json.dumps(saved["state"])
        return json.loads(text.replace('{"transaction": 3}', '{"transaction": 1}'))

    with pytest.raises(SimulationError):
        restore("yard.gps", "state", twice)


@pytest.fixture
def stored(tmp_path):
    def edited(path, value):
        lines = (HERE / "depot-replications-1.jsonl").read_bytes().splitlines()
        put(records := [json.loads(line) for line in lines], path, value)
        (file := tmp_path / "runs.jsonl").write_text("".join(f"{json.dumps(r)}\n" for r in records))
        return read_results(file)

    return edited


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("0/scenarios", []),
        ("0/warmup", 10**400),
        ("1/replication", -5),
        ("2/scenario", 2),
        ("1/result/clock", 10**400),
        ("1/result/reports/0/clock", "noon"),
        ("3/result/reports/0/queues/line", 7),
    ],
)
def test_a_damaged_replication_is_refused_at_its_line(stored, path, value):
    with pytest.raises(ValueError, match=rf"runs\.jsonl:{int(path[0]) + 1}: damaged"):
        stored(path, value)


def test_figures_that_only_look_like_a_histogram_are_shown_as_they_are(stored):
    odd = stored("1/result/reports/0/queues/line", {"edges": ["ab"], "counts": [1, None]})
    assert "['ab']" in odd.scenarios[0].results[0].report()


def test_a_number_beyond_any_float_is_left_out_of_an_interval(stored):
    runs = stored("1/result/value/lorries", 10**400).scenarios[0]
    with pytest.warns(RuntimeWarning, match="from 1 of 2"):
        assert runs.estimate("value.lorries").mean == 10


def test_notes_that_only_mention_replications_are_not_written_over(tmp_path):
    (notes := tmp_path / "notes").write_text("slxpy replications to do")
    with pytest.raises(ValueError, match="does not hold replications"):
        replicate(HERE / "depot.py", 2, out=notes, workers=1)
    assert notes.read_text() == "slxpy replications to do"

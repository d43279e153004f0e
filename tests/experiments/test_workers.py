import contextlib
import functools
import json
import multiprocessing
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from slxpy import ReplicationFailed, compare, read_results, replicate, run
from slxpy.experiments import bundles
from tests.experiments.models import bank, documents, uniform, write_bank

pytestmark = pytest.mark.either_speed
posix_only = pytest.mark.skipif(os.name != "posix", reason="sends signals")


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_closure_gives_the_same_bits_on_any_workers():
    load = 0.7

    def results(**how):
        return documents(replicate(lambda: bank(load=load), 9, until=200, **how))

    alone = results(workers=1)
    assert results(workers=2) == alone
    with ThreadPoolExecutor(2) as threads:
        assert results(executor=threads) == alone
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        assert results(executor=processes) == alone


def test_where_a_precision_stops_does_not_depend_on_the_workers():
    one, two = (replicate(uniform, 999, precision={"value": 0.05}, workers=n) for n in (1, 2))
    assert documents(one) == documents(two)


@posix_only
def test_a_killed_worker_costs_nothing_and_a_deadly_replication_is_named(tmp_path):
    marker, deadly = tmp_path / "killed", run(uniform, replication=2).value

    def model(always):
        value = uniform()
        if value == deadly and (always or not marker.exists()):
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return value

    survived = replicate(model, 6, params={"always": False}, workers=2)
    assert (marker.exists(), documents(survived)) == (
        True,
        documents(replicate(uniform, 6, workers=1)),
    )
    with pytest.raises(
        ReplicationFailed, match="1 of 6 runs failed\nreplication 2: its worker died"
    ):
        replicate(model, 6, params={"always": True}, workers=2)


def test_what_cannot_be_sent_names_the_mend():
    generator = (x for x in "ab")
    with pytest.raises(TypeError, match="workers=1"):
        replicate(lambda: next(generator), 2, workers=2)


def test_the_command_that_repeats_a_failure_does(command):
    write_bank(command)
    done = command(
        "run", "bank.py", *["--until", "5", "--set", "limit=0.7", "--replications", "8", "--json"]
    )
    failure = json.loads(done.stdout)["failures"][0]
    assert (done.returncode, failure["command"] in done.stderr) == (1, True)
    assert "AssertionError: unlucky" in command(*shlex.split(failure["command"])[1:]).stderr


def test_a_bad_value_in_a_grid_is_bad_usage(command):
    write_bank(command)
    done = command("run", "bank.py", "--until", 5, "--set", "tellers=1,x", "--replications", 9999)
    assert (done.returncode, "bank.py:8: tellers must be a whole number" in done.stderr) == (
        2,
        True,
    )


@posix_only
@pytest.mark.parametrize(("kill", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_the_same_command_carries_on_after_a_kill(command, kill, status):
    write_bank(command)
    out = command.folder / "out.jsonl"
    arguments = ["run", "bank.py", "--until", "1500", "--replications", "30", "--json", "--workers"]
    with subprocess.Popen(
        [*command.prefix, *arguments, "2", "--out", out],
        cwd=command.folder,
        env=command.environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as process:
        wait_for(lambda: out.exists() and out.read_bytes().count(b"\n") > 3)
        process.send_signal(getattr(signal, kill))
    stored = out.read_bytes().count(b"\n") - 1
    with out.open("a") as file:
        file.write('{"replication": 29, "scen')
    resumed = command(*arguments, 1, "--out", out)
    assert (process.returncode, resumed.stderr.count("chatter")) == (status, 30 - stored)
    assert resumed.stdout == command(*arguments, 1).stdout


@pytest.mark.parametrize("change", ["bank.py", "bank_rules.py", "gap.txt", "seed", "until"])
def test_stored_results_are_kept_from_a_changed_experiment(command, change):
    path, out = write_bank(command), command.folder / "out.jsonl"
    replicate(path, 2, until=5, out=out, workers=1)
    stored = out.read_bytes()
    if "." in change:
        with (command.folder / change).open("a") as file:
            file.write("\n0" if change.endswith("py") else "0")
    with pytest.raises(ValueError, match="has changed since the 2 results"):
        replicate(path, 3, **{"until": 5, **({} if "." in change else {change: 9})}, out=out)
    assert out.read_bytes() == stored


def test_a_functions_code_and_data_count_but_not_what_it_writes(tmp_path):
    shifts, calls = [1], []

    def model():
        calls.append(1)
        return uniform(shifts[0]), 2

    first = compare(model, 2, {}, out=tmp_path, workers=1).scenarios[0]
    more = replicate(model, 3, out=tmp_path, workers=1)
    assert (len(calls), documents(more)[:2]) == (3, documents(first))
    assert read_results(tmp_path).estimate("value.0") == more.estimate("value.0")
    shifts[0] = 5
    with pytest.raises(ValueError, match="the data in shifts has changed"):
        replicate(model, 3, out=tmp_path, workers=1)


def test_out_does_not_write_over_another_file(tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("mine")
    with pytest.raises(ValueError, match="does not hold replications"):
        replicate(uniform, 2, out=notes)
    assert notes.read_text() == "mine"


@pytest.fixture
def cluster(command, tmp_path_factory):
    """A scheduler and two workers on loopback, in a folder that has no model."""
    folder = tmp_path_factory.mktemp("cluster")
    contact = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(role, *arguments):
        return subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{role}", *common, *arguments],
            cwd=folder,
            env=command.environment,
            stderr=subprocess.DEVNULL,
        )

    processes = [start("scheduler", "--port", "0", "--scheduler-file", contact)]
    try:
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        processes += [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in "ab"]
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_dask_gives_the_same_bits_without_the_models_files(command, cluster):
    write_bank(command)
    arguments = [
        "run",
        "bank.py",
        "--until",
        "200",
        "--replications",
        "6",
        "--set",
        "tellers=1,2",
        "--json",
    ]
    remote = command(*arguments, "--dask", cluster)
    assert (remote.returncode, "chatter" in remote.stderr) == (0, False), remote.stderr
    assert remote.stdout == command(*arguments, "--workers", 1).stdout
    command.write("bank_rules.py", "def service_time():\n    return 0.25\n")
    changed = command(*arguments, "--dask", cluster).stdout
    assert remote.stdout != changed == command(*arguments, "--workers", 1).stdout


def test_an_executor_gets_the_files_that_options_name(command, monkeypatch, tmp_path_factory):
    monkeypatch.chdir(command.folder)
    (command.folder / "code").mkdir()
    command.write("code/prices.py", "def charge(model):\n    model['X$CASH'] += 25\n")
    command.write("till.gps", " GENERATE 10\n HELP Charge\n TERMINATE\n")
    settings = {"helpers": "code/prices.py", "until": 40}
    run("till.gps", save="till.json", save_at=15, **settings)
    elsewhere = tmp_path_factory.mktemp("elsewhere")

    class Remote(ThreadPoolExecutor):
        def submit(self, *task):
            os.chdir(elsewhere)  # by now the parcel is packed
            return super().submit(*task)

    with Remote(4) as executor:
        runs = replicate("till.gps", 4, executor=executor, restore="till.json", **settings)
    assert [result.metrics["savevalues.CASH.value"] for result in runs.results] == [100] * 4


def test_a_workers_threads_share_one_scratch_folder(command, monkeypatch):
    make, arrivals = tempfile.TemporaryDirectory, threading.Barrier(2)

    def dawdling(**options):
        with contextlib.suppress(threading.BrokenBarrierError):
            arrivals.wait(0.2)  # lets a second thread in, if nothing keeps it out
        return make(**options)

    monkeypatch.setattr(tempfile, "TemporaryDirectory", dawdling)
    monkeypatch.setattr(bundles, "_scratch", functools.cache(bundles._scratch.__wrapped__))
    bundle = bundles.Bundle.of([str(command.write("m.py", "def main(): pass"))], "")
    with ThreadPoolExecutor(2) as threads:
        first, second = threads.map(lambda _: bundle.unpack(), "ab")
    assert first == second
    bundles._scratch().cleanup()


def test_stored_results_are_kept_from_changed_helpers(command):
    helpers = command.write("prices.py", "def charge(model):\n    model['X$CASH'] += 25\n")
    model = command.write("till.gps", " GENERATE 10\n HELP Charge\n TERMINATE\n")
    settings = {"helpers": helpers, "until": 40, "workers": 1, "out": command.folder / "o.jsonl"}
    replicate(model, 2, **settings)
    helpers.write_text(helpers.read_text().replace("25", "30"))
    with pytest.raises(ValueError, match="helpers has changed"):
        replicate(model, 3, **settings)


def test_the_command_of_a_failure_repeats_an_option_that_is_a_list(command):
    command.write("m.gps", " GENERATE 1\n RELEASE Joe\n TERMINATE 1\n START 1\n")
    failed = command("run", "m.gps", "--allow", ".", "--replications", 1)
    assert "with: slxpy run m.gps --allow . --replication 0" in failed.stderr

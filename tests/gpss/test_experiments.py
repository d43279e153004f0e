"""GPSS files under replications, checkpoints, branches, stopping rules and budgets."""

import json

import pytest

from slxpy import OverBudget, batch_means, replicate
from slxpy.extension import UsageError
from slxpy.layers.gpss.draws.generators import SplitMix

MM1 = """GAP EQU 10 | GENERATE RVEXPO(1,GAP) | QUEUE L | SEIZE F | DEPART L | ADVANCE RVEXPO(2,5)
RELEASE F | TERMINATE 1"""
# Transactions in every kind of wait, with every kind of entity.
BUSY = """ROOM STORAGE 3 | GRID MATRIX ,2,2 | AGES TABLE M1,10,10,5 | WAITS QTABLE L,0,5,5
KIND FUNCTION RN2,D3 | .3,1/.8,2/1,3
GENERATE 9,6 | ASSIGN SIZE,FN$KIND | PRIORITY P$SIZE | JOIN CLUB | QUEUE ALL | QUEUE L
ENTER ROOM,P$SIZE | DEPART L | SPLIT 1,TWIN | TRANSFER BOTH,ONE,TWO
ONE SEIZE F | ADVANCE 5,4 | RELEASE F | TRANSFER ,MEET | TWO SEIZE G | ADVANCE 9,4 | RELEASE G
MEET ASSEMBLE 2 | LEAVE ROOM,P$SIZE | LINK BENCH,P$SIZE | OUT GATE LS DOOR | TEST L X$N,(P$SIZE*9)
SAVEVALUE N+,1 | MSAVEVALUE GRID+,1,2,P$SIZE | TABULATE AGES | TERMINATE 1
TWIN SEIZE F | ADVANCE 2,1 | RELEASE F | TRANSFER ,MEET
GENERATE 23,9 | PREEMPT F | ADVANCE (3+RVNORM(3,0,1)/9) | RETURN F | UNLINK BENCH,OUT,3 | TERMINATE
GENERATE 31,9 | LOGIC I DOOR | FUNAVAIL G,CO,,,,,CO | ADVANCE 7 | FAVAIL G | TERMINATE
GENERATE 200 | SAVEVALUE N,0 | TERMINATE"""


def test_splitmix_gives_its_published_numbers():
    stream = SplitMix(0, 0, False, "")
    stream.load([0, 0, 0.0, 1234567, False])
    for published in (6457827717110365317, 3203168211198807973, 9817491932198370423):
        assert stream.fraction() == pytest.approx(published / 2**64, abs=1e-15)


def test_replications_cover_the_true_wait(gpss, dialect):
    gpss.write(MM1.replace("RVEXPO(2,5)", "3") + " | START 300")
    runs = replicate(gpss.path, 8, dialect=dialect, workers=1)
    assert len({result.clock for result in runs.results}) == 8
    wait = runs.estimate("queues.L.mean_time", 0.999)
    assert wait.low < 0.3 * 3 / (2 * 0.7) < wait.high or dialect == "v"  # V's gaps are truncated


def test_far_replications_share_no_numbers(gpss):
    text = "M MATRIX ML,1,200 | GENERATE 1 | BLET ML(M,1,AC1)=FRN1 | TERMINATE 1 | START 200"
    rows = [gpss(text, "h", replication=n)["matrices"]["M"]["cells"][0] for n in (0, 1, 215, 2**31)]
    assert len(set().union(*rows)) == 800


def test_streams_of_h_that_overlap_are_warned_of(gpss):
    assert "stream 1 has run into" in gpss(f"RMULT 5,20 | {MM1} | START 30", "h").warnings[0]


@pytest.mark.parametrize(
    ("commands", "options"),
    [
        ("START 15 | RESET | START 40,,9", {}),
        ("START 5", {"until": 700, "warmup": 150, "seed": 4}),
        ("", {"start": 50, "antithetic": True}),
    ],
)
def test_a_saved_state_goes_on_as_the_whole_run_does(gpss, dialect, commands, options):
    file = gpss.folder / "saved.json"
    whole = gpss(f"{BUSY}\n{commands}", dialect, **options)
    for time in (0, 77, 163, 333):
        assert gpss.run(dialect=dialect, save=file, save_at=time, **options).text == whole.text
        assert json.loads(file.read_text(), parse_constant=pytest.fail)["run"]["state"]
        restored = gpss.run(restore=file)
        assert (restored.reports, restored.text) == (whole.reports, whole.text)


def test_restoring_does_not_replay(gpss):
    file = gpss.folder / "saved.json"
    whole = gpss(MM1, until=5000, save=file, save_at=4990)
    assert gpss.run(restore=file, max_events=30).last == whole.last


def test_a_loop_of_commands_goes_on(gpss):
    file = gpss.folder / "saved.json"
    text = f"INTEGER &I | {MM1} | DO &I=1,7,2 | START 9,NP | PUTPIC (&I,AC1) | * *.* | ENDDO"
    whole = gpss(text, "h", save=file, save_at=200)
    assert (len(whole.output), gpss.run(restore=file).output) == (4, whole.output)


def test_what_cannot_be_saved_is_replayed(gpss):
    file = gpss.folder / "saved.json"
    whole = gpss(f"{MM1} | START 5 | T QTABLE L,0,1,5 | START 50", save=file, save_at=200)
    assert json.loads(file.read_text())["run"]["state"] is None
    assert gpss.run(restore=file).reports == whole.reports


def test_a_changed_model_is_not_given_the_state(gpss):
    file = gpss.folder / "saved.json"
    gpss(f"{MM1} | START 50", save=file, save_at=200)
    assert "is not the one saved" in gpss.failure(
        MM1.replace("10", "11") + " | START 50", restore=file
    )


def test_branches(gpss, dialect):
    file = gpss.folder / "saved.json"
    text = """GAP EQU 10 | ROOM STORAGE 1 | GENERATE GAP | SAVEVALUE SUM+,X$STEP | TERMINATE
    GENERATE 1,,,3 | ENTER ROOM | TERMINATE | GENERATE 7,3 | SAVEVALUE LAST,RN1 | TERMINATE"""
    whole = gpss(text, dialect, until=100, save=file, save_at=45)
    branch = gpss.run(restore=file, params={"gap": 25, "step": 2, "room": 3})
    assert (branch.totals[0], branch.x["SUM"], branch["storages"]["ROOM"]["content"]) == (7, 6, 3)
    futures = [gpss.run(restore=file, replication=n).text for n in (0, 1, 2)]
    assert (futures[0], len(set(futures))) == (whole.text, 3)
    with pytest.raises(UsageError, match="did you mean GAP"):
        gpss.run(restore=file, params={"gapp": 1})


def test_stopping_rules_and_budgets(gpss):
    text = "GENERATE 2 | QUEUE L | SAVEVALUE N+,1 | ADVANCE 99 | TERMINATE 1 | START 1000"
    assert gpss(text, stop="queues.L.content >= 5").clock == 10
    assert gpss(text, stop="savevalues.N.value >= 4").clock == 8
    with pytest.raises(OverBudget):
        gpss(text, max_events=50)


def test_batch_means_and_an_automatic_warm_up(gpss):
    gpss.write(MM1)
    use = batch_means(gpss.path, 10, until=20_000, dialect="h").estimate("facilities.F.utilization")
    assert use.low < 0.5 < use.high
    assert gpss.run(until=5000, warmup="auto", dialect="h").clock == 5000


def test_a_checkpoint_chooses_no_python_and_no_folder(gpss):
    file, helpers = gpss.folder / "saved.json", gpss.folder / "helpers.py"
    helpers.write_text("def count(model):\n    model['X1'] += 1\n")
    text = "GENERATE 2 | HELP COUNT | TERMINATE 1 | START 9"
    for given in (str(helpers), {"count": lambda model: model.__setitem__("X1", model["X1"] + 1)}):
        gpss(text, helpers=given, allow=gpss.folder.parent, save=file, save_at=5)
        assert json.loads(file.read_text())["run"]["options"] == {"dialect": "world"}
        assert "no Python function COUNT" in gpss.refusal(text, restore=file)
        assert gpss.run(restore=file, helpers=given).x == {"1": 9}


@pytest.mark.parametrize(
    "choosing",
    ["TRANSFER BOTH,ONE,TWO", "TRANSFER ALL,ONE,TWO,4", "PREEMPT C,PR | ADVANCE 20 | RETURN C"],
)
def test_restored_waiters_share_their_room_with_later_ones(gpss, dialect, choosing):
    file = gpss.folder / "saved.json"
    serving = "SEIZE {0} | ADVANCE 35,8 | RELEASE {0} | TERMINATE 1"
    text = f"""GENERATE 5,4 | {choosing} | ONE {serving.format("A")}
    TWO {serving.format("B")} | START 12"""
    whole = gpss(text, dialect, save=file, save_at=100)
    assert json.loads(file.read_text())["run"]["state"]
    assert gpss.run(restore=file).text == whole.text

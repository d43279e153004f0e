"""START, RESET, CLEAR and the other control statements, and what Python can set."""

import pickle

import pytest

from slxpy.extension import Setting, UsageError

from .conftest import one

# Arrivals every 10 use the facility for 6. The timer strikes every 23.
SHOP = """GENERATE 10 | QUEUE L | SEIZE F | ADVANCE 6 | RELEASE F | DEPART L | SAVEVALUE DONE+,1
TERMINATE | GENERATE 23 | TERMINATE 1"""
RANDOM = """T TABLE M1,0,1,9 | GENERATE 5,4 | QUEUE L | SEIZE F | DEPART L | ADVANCE 4,3 | RELEASE F
TABULATE T | TERMINATE 1"""


def test_a_second_start_goes_on(gpss, dialect):
    out = gpss(f"{SHOP} | START 1 | START 1,NP | START 2", dialect)
    assert [report["clock"] for report in out.reports] == [23, 92]


def test_two_starts_equal_one(gpss, dialect):
    assert (
        gpss(f"{RANDOM} | START 20 | START 30", dialect).last
        == gpss(f"{RANDOM} | START 50", dialect).last
    )


def test_snaps(gpss):
    assert [report["clock"] for report in gpss(f"{SHOP} | START 5,,2", "v").reports] == [
        46,
        92,
        115,
    ]


def test_reset_keeps_the_state(gpss, dialect):
    out = gpss(f"{SHOP} | START 1,NP | RESET | START 1", dialect)
    assert (out.clock, out["relative_clock"], out.x, out.totals[:4]) == (
        46,
        23,
        {"DONE": 3},
        [2, 2, 2, 3],
    )
    assert out.of("facilities", "F", "entries utilization") == (3, 15 / 23)


def test_reset_spares_what_it_lists(gpss):
    out = gpss(f"{SHOP} | START 1,NP | RESET F$F | START 1", "v")
    assert (out["facilities"]["F"]["entries"], out["queues"]["L"]["entries"]) == (4, 3)


def test_clear_starts_afresh_but_for_the_streams(gpss, dialect):
    seed = 1 if dialect == "world" else 100_000
    first, second, third = gpss(
        f"{RANDOM} | START 30 | CLEAR | START 30 | CLEAR | RMULT {seed} | START 30", dialect
    ).reports
    assert first == third != second


def test_clear_takes_every_kind_of_waiter(gpss, dialect):
    waits = [
        "SEIZE F",
        "PREEMPT F",
        "ENTER S",
        "GATE LS A",
        "LINK C,FIFO",
        "GATHER 2",
        "TRANSFER BOTH,X,X",
    ]
    segments = " | ".join(
        f"GENERATE 2,,,3 | JOIN G | {wait} | ADVANCE 99 | TERMINATE" for wait in waits
    )
    text = (
        f"S STORAGE 1 | {segments} | X SEIZE F | TERMINATE | GENERATE 9 | FUNAVAIL F | TERMINATE 1"
    )
    first, second = gpss(f"{text} | START 1 | CLEAR | START 1", dialect).reports
    assert first == second


@pytest.mark.parametrize(
    ("dialect", "clear", "done"),
    [("world", "CLEAR", 1), ("world", "CLEAR OFF", 2), ("h", "CLEAR", 1), ("v", "CLEAR X$DONE", 2)],
)
def test_clear_and_savevalues(gpss, dialect, clear, done):
    assert gpss(f"{SHOP} | START 1 | {clear} | START 1", dialect).x == {"DONE": done}


def test_block_forms_of_reset_and_clear(gpss):
    assert gpss(f"{SHOP} | {one(15)} | BRESET | TERMINATE | START 1", "h")["relative_clock"] == 8
    text = (
        f"INTEGER &N | {SHOP} | {one(17)} | BLET &N=&N+1 | TEST L &N,3,ON | BCLEAR | ON TERMINATE"
    )
    out = gpss(f"{text} | START 1", "h")
    assert (out.clock, out.x, out["ampervariables"]) == (23, {"DONE": 1}, {"N": 3})


def test_initial_in_world(gpss):
    before = """A MATRIX ,2,2 | B MATRIX ,2,2 | INITIAL A,3 | INITIAL MX$A(1,2),40 | INITIAL B,A
    INITIAL X$ONE | INITIAL X2,(100#5) | INITIAL LS$ON"""
    assert gpss.value("MX$B(1,1)+MX$B(1,2)+X$ONE+X2+LS$ON", "world", before) == 545


def test_initial_in_v(gpss):
    before = "1 MATRIX MH,2,2 | INITIAL X1-X3,2/XH1,30/LS1-LS2/MH1(1-2,2),400"
    assert gpss.value("X1+X3+X4+XH1+LS2+MH1(1,2)+MH1(2,2)+MH1(2,1)", "v", before) == 835


def test_equ_changes_between_starts_in_world(gpss):
    text = "GAP EQU 2 | GENERATE GAP | TERMINATE 1 | START 3 | GAP EQU GAP#5 | CLEAR | START 3"
    assert [report["clock"] for report in gpss(text).reports] == [6, 30]


def test_start_may_stand_above_the_blocks(gpss, dialect):
    assert gpss(f"START 2 | {SHOP}", dialect).clock == 46


def test_blocks_are_redefined_by_their_labels(gpss, dialect):
    text = """KEY GENERATE 2 | WORK ADVANCE 1 | TERMINATE 1 | START 2
    KEY GENERATE 10 | WORK ADVANCE 3 | CLEAR | START 2"""
    assert [(r["clock"], len(r["blocks"])) for r in gpss(text, dialect).reports] == [
        (5, 3),
        (23, 3),
    ]


def test_a_segment_after_a_start_joins_in_from_then_in_h(gpss):
    text = "GENERATE 10 | TERMINATE 1 | START 1 | GENERATE 1 | TERMINATE 1 | START 1"
    assert [report["clock"] for report in gpss(text, "h").reports] == [10, 11]


def test_stop_step_and_continue(gpss):
    out = gpss(
        """GENERATE 2 | WORK ADVANCE 1 | TERMINATE 1 | STOP 2,WORK | START 5 | SHOW N$WORK
        STEP 2 | SHOW N3 | STOP ,,OFF | CONTINUE | HALT | START 5"""
    )
    assert out.output[:2] == [
        "Stopped at clock 4: transaction 2 before block 2 (WORK ADVANCE)",
        "1",
    ]
    assert (out.output[-1], out.clock, len(out.reports)) == ("2", 11, 1)


def test_job_tapes_carry_transactions_from_one_run_to_the_next(gpss):
    text = """KEY GENERATE 4,,,3 | ASSIGN 1,AC1 | WRITE JOBTA1 | TERMINATE 1
    AGAIN SAVEVALUE SUM+,P1 | TERMINATE 1 | START 3
    KEY GENERATE ,,,0 | CLEAR | REWIND JOBTA1 | JOBTAPE JOBTA1,AGAIN,5,2 | START 3"""
    out = gpss(text, "v")
    assert (out.clock, out.x) == (9, {"SUM": 24})


def test_the_count_may_come_from_the_user(gpss):
    assert "--start" in gpss.refusal(SHOP)
    assert gpss(SHOP, start=2).clock == 46
    assert gpss(f"{SHOP} | START 1,NP | START 1", start=3).clock == 92


@pytest.mark.parametrize("start", ["", "START 1", "START 99"])
def test_until_and_warmup(gpss, dialect, start):
    out = gpss(f"{SHOP} | {start}", dialect, until=55, warmup=35)
    assert (out.clock, out["relative_clock"], out.totals[0]) == (55, 20, 2)
    assert out["facilities"]["F"]["utilization"] == (1 + 6 + 5) / 20


def test_seeds_and_replications(gpss, dialect):
    settings = [{}, {"seed": 1}, {"seed": 2}, {"replication": 1}, {"antithetic": True}]
    vendors, *others = (gpss(f"{RANDOM} | START 99", dialect, **each).last for each in settings)
    assert [figures == vendors for figures in others] == [True, False, False, False]


def test_antithetic_numbers_mirror(gpss):
    assert gpss.value("FRN1", "h") + gpss.value("FRN1", "h", antithetic=True) == pytest.approx(1)


def test_the_user_sets_names_savevalues_and_capacities(gpss, dialect):
    text = """GAP EQU 2 | INITIAL X$BASE,1 | ROOM STORAGE 1 | GENERATE GAP
    SAVEVALUE SUM,(X$BASE+X$FREE+X7+R$ROOM) | TERMINATE 1 | START 1 | CLEAR | START 2"""
    params = {"gap": Setting("5"), "base": 10, "X$FREE": 200, "x7": 3000, "room": 4}
    out = gpss(text, dialect, params=params)
    assert (out.clock, out.x["SUM"], out["names"]) == (10, 3214, {"GAP": 5})


def test_the_user_sets_ampervariables_and_names_left_open(gpss):
    text = "REAL &GAP | LET &GAP=2 | GENERATE &GAP | TERMINATE 1 | START 2"
    assert gpss(text, "h", params={"&gap": 1.25}).clock == 2.5
    assert gpss("GENERATE GAP | TERMINATE 1 | START 2", params={"gap": 4}).clock == 8


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"params": {"dome": 1}}, "did you mean DONE"),
        ({"params": {"done": [1]}}, "give a finite number"),
        ({"params": {"done": "many"}}, "must be a number"),
        ({"dialect": "wrold"}, "did you mean world"),
        ({"start": 0}, "1 or more"),
        ({"strat": 1}, "no option strat"),
    ],
)
def test_bad_settings(gpss, options, words):
    with pytest.raises(UsageError, match=words):
        gpss(f"{SHOP} | START 1", **{"dialect": "h", **options})


def test_figures_can_be_read_and_pickled_after_the_run(gpss):
    result = pickle.loads(pickle.dumps(gpss(f"{SHOP} | START 2").result))
    assert (result.metrics["savevalues.DONE.value"], result.metrics["queues.L.entries"]) == (3, 4)


def test_help_calls_registered_functions(gpss, dialect):
    def price(model, amount):
        model["X$TAKINGS"] += amount * model["P1"]
        model["P1"] = 0
        model.write(f"sold at {model['AC1']}")

    text = f"{one(3, 4)} | HELP PRICE,25 | SAVEVALUE AFTER,P1 | TERMINATE 1 | START 1"
    out = gpss(text, dialect, helpers={"price": price})
    assert (out.x, out.output) == ({"TAKINGS": 100, "AFTER": 0}, ["sold at 3"])
    assert "--helpers" in gpss.refusal(text, dialect)


def test_an_exception_in_a_helper_is_the_users_own(gpss):
    with pytest.raises(ZeroDivisionError):
        gpss("GENERATE 1 | HELP F | TERMINATE 1 | START 1", helpers={"f": lambda model: 1 / 0})

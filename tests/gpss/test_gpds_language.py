"""What GPDS adds to V's language: its operators, `#`, curves, generators, and how it is told."""

import math
import statistics
from itertools import pairwise
from pathlib import Path

import pytest

from slxpy.layers.gpss.draws import curves
from slxpy.layers.gpss.language.detection import detect

EXAMPLES = Path(__file__).parents[2] / "examples" / "gpss"


def result_of(gpss, definitions):
    text = f"{definitions}\nGENERATE 1 | SAVEVALUE R,V1 | TERMINATE 1 | START 1"
    return gpss(text, "gpds").x["R"]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("2:10", 1024),
        ("2*3:2", 18),
        ("2:3:2", 512),
        ("-2:2", -4),
        ("(0-2):3", -8),
        ("2:(0-1)*10", 0),
        ("2:3/3*3", 6),
        ("|49", 7),
        ("|10*10", 30),
        ("1+|(3:2+4:2)", 6),
        ("2*|16:2", 32),
        ("||81", 3),
        ("1000|3", 10),
        ("999|3", 9),
        ("2*64|3", 8),
        ("(0-27)|3", -3),
        ("2:16|2", 16),
        ("60*2 + 75", 195),
        ("60 * 2 -75 A REMARK", 45),
        ("7    -5 IS A REMARK", 7),
        ("(" * 30 + "5" + ")" * 30, 5),
    ],
)
def test_a_variable_truncates_at_each_step(gpss, expression, value):
    assert result_of(gpss, f"1 VARIABLE {expression}") == value


@pytest.mark.parametrize(("expression", "value"), [("|10*10", 31), ("2:(0-1)*10", 5), ("9:.5", 3)])
def test_an_fvariable_truncates_at_the_end(gpss, expression, value):
    assert result_of(gpss, f"1 FVARIABLE {expression}") == value


@pytest.mark.parametrize(
    ("expression", "message"),
    [("|(0-4)", "-4 has no root of degree 2"), ("8|0", "degree 0"), ("9:999", "too large")],
)
def test_what_has_no_value_fails(gpss, expression, message):
    text = f"1 VARIABLE {expression}\nGENERATE 1 | ADVANCE V1 | TERMINATE 1 | START 1"
    assert message in gpss.failure(text, "gpds")


def test_indirect_addressing_follows_the_last_set_above(gpss):
    text = """INITIAL X4,6/X2,11/X7,12/XH3,40 | 1 VARIABLE 7 | 2 VARIABLE 1+1
    3 FUNCTION X4,D2 | 5,1/6,3
    GENERATE 1 | SEIZE #4 | SET V | SEIZE X#2 | QUEUE X#1 | SET FN | ADVANCE XH#3
    SET X | SAVEVALUE #4+,#2 | SAVEVALUE NAMED,9 | SAVEVALUE #$NAMED,(Q#7+1) | TERMINATE 1
    START 1"""
    out = gpss(text, "gpds")
    assert (list(out["facilities"]), list(out["queues"]), out.clock) == (["6", "11"], ["12"], 41)
    assert (out.x["6"], out.x["9"]) == (11, 2)


def test_indirection_is_read_afresh_and_wakes_a_waiter(gpss):
    text = """INITIAL X1,3 | GENERATE ,,1,1 | GATE LS #1 | TERMINATE 1
    GENERATE ,,5,1 | LOGIC S 4 | ADVANCE 5 | SAVEVALUE 1,4 | LOGIC S 9 | TERMINATE | START 1"""
    assert gpss(text, "gpds").clock == 10


def test_a_macro_takes_the_base_of_its_call(gpss):
    text = """M STARTMACRO | SAVEVALUE #A,#1 | ENDMACRO | INITIAL X1,5/XH1,6
    GENERATE 1 | M MACRO A | SET XH | M MACRO B | TERMINATE 1 | START 1"""
    out = gpss(text, "gpds")
    assert (out.x["A"], out.x["B"]) == (5, 6)


@pytest.mark.parametrize(("letters", "mean", "deviation"), [("BN", 0, 1), ("BE", 10, 10)])
def test_a_curve_has_28_points_and_the_moments_of_its_law(letters, mean, deviation):
    xs, ys = curves.points(letters)
    assert (len(xs), xs[0], xs[-1], sorted(xs), sorted(ys)) == (28, 0, 1, xs, ys)
    values, weights = [], []
    for (left, right), (low, high) in zip(pairwise(xs), pairwise(ys), strict=True):
        values += [low + (high - low) * (step + 0.5) / 200 for step in range(200)]
        weights += [right - left] * 200
    found = statistics.fmean(values, weights)
    spread = math.sqrt(statistics.fmean([(value - found) ** 2 for value in values], weights))
    assert (found, spread) == (pytest.approx(mean, abs=1e-6), pytest.approx(deviation, rel=0.005))
    law = statistics.NormalDist().cdf if letters == "BN" else lambda y: 1 - math.exp(-y / 10)
    assert [law(y) for y in ys] == pytest.approx(xs, abs=0.003)


def test_a_curve_keeps_its_fraction_in_a_variable(gpss):
    text = """NORM VARIABLE 60*FN1 + 75 | 1 FUNCTION RN1, BN | WAIT VARIABLE 75*FN*1/10
    2 FUNCTION RN99,BE | HALF VARIABLE 10*FN3 | 3 FUNCTION RN3,D1 | 1,2.5
    NORMS TABLE V$NORM,15,60,4 | WAITS TABLE V$WAIT,0,75,3
    GENERATE 1 | ASSIGN 1,2 | TABULATE NORMS | TABULATE WAITS | SAVEVALUE 1,V$HALF | TERMINATE 1
    START 10000"""
    out = gpss(text, "gpds")
    assert out.of("tables", "NORMS", "mean stdev") == pytest.approx((75, 60), abs=2)
    assert out.of("tables", "WAITS", "mean stdev") == pytest.approx((75, 75), abs=3)
    shares = [count / 10000 for count in out["tables"]["NORMS"]["counts"]]
    assert shares == pytest.approx([0.159, 0.341, 0.341, 0.159], abs=0.015)
    assert out.x["1"] == 20  # any other function is truncated first, as in V


def test_99_generators_do_not_disturb_each_other(gpss):
    def draws(order):
        blocks = " | ".join(f"SAVEVALUE {n},(X{n}@1000*1000+RN{n})" for n in order)
        return gpss(
            f"REALLOCATE RND,99,BLO,500 | GENERATE 1 | {blocks} | TERMINATE 1 | START 2", "gpds"
        ).x

    forwards = draws(range(1, 100))
    assert (len(set(forwards.values())), draws(range(99, 0, -1))) == (99, forwards)


@pytest.mark.parametrize("name", ["shop1", "shop2"])
def test_a_deck_of_v_gives_the_same_figures(gpss, name):
    text = (EXAMPLES / f"{name}.gps").read_text()
    v, gpds = (gpss.verbatim(text, dialect=dialect).last for dialect in ("v", "gpds"))
    assert gpds == v | {"dialect": "gpds"}


@pytest.mark.parametrize("verb", ["HELP", "HELPF", "HELPC"])
def test_a_helper_alters_the_model_and_writes_in_the_report(gpss, verb):
    def post(model, amount, absent, row):
        model["X#1"] += amount
        model[f"MH$BOOK({row},2)"] = model["P1"] + absent
        model["P2"] = 2 * amount
        model.write(f"posted {amount} at {model['C1']}")

    text = f"""BOOK MATRIX H,2,2 | INITIAL X1,5 | GENERATE 10 | ASSIGN 1,7 | {verb} POST,C1,,XN1
    SAVEVALUE 6+,P2 | TERMINATE 1 | START 2 | REPORT X5"""
    out = gpss(text, "gpds", helpers={"post": post})
    assert (out.x["5"], out.x["6"], out["matrices"]["BOOK"]["cells"]) == (30, 60, [[0, 7], [0, 7]])
    assert "posted 10 at 10\nposted 20 at 20" in out.text


@pytest.mark.parametrize(
    ("line", "dialect", "message"),
    [
        ("ADVANCE RN100", "gpds", "there is no stream 100: give a number from 1 to 99"),
        ("REALLOCATE RND,100", "gpds", "there is no stream 100"),
        ("SET V1", "gpds", "write, say, SET V"),
        ("SET MX", "gpds", "not of a matrix"),
        ("HERE SET V", "gpds", "SET is no block"),
        ("SEIZE #", "gpds", "expected a name or a number"),
        ("SEIZE #0", "gpds", "numbers begin at 1"),
        ("1 FUNCTION P1,BN", "gpds", "write FUNCTION RN1,BN"),
        ("1 FUNCTION RN1,BX", "gpds", "or else BN or BE"),
        ("1 BVARIABLE F1|F2", "gpds", "join conditions with + for OR"),
        ("1 VARIABLE 2   : 3", "gpds", "remove the blanks"),
        ("HELPF NOBODY", "gpds", "register it with --helpers"),
        ("SEIZE #4", "v", "--dialect gpds"),
        ("1 VARIABLE 2:3", "h", "--dialect gpds"),
        ("1 FUNCTION RN1,BE", "v", "--dialect gpds"),
        ("LOCATE 1,P,1", "world", "--dialect gpds"),
    ],
)
def test_refusals(gpss, line, dialect, message):
    refusal = gpss.refusal(f"GENERATE 1\n{line}\nTERMINATE 1 | START 1", dialect)
    assert (refusal[:3], message in refusal, "\n" in refusal) == ("2: ", True, False), refusal


def test_a_time_that_loses_its_fraction_is_warned_of(gpss):
    text = "1 FUNCTION RN1,D1 | 1,4 | GENERATE 2.5 | ADVANCE 1.5,FN1 | TERMINATE 1 | START 4"
    out = gpss(f"SET V | {text}", None)
    assert (out.clock, len(out.warnings)) == (14, 1)
    assert "4: the clock of GPDS is whole" in out.warnings[0]


def detected(*lines):
    return detect(["  GENERATE 5", *lines, "  TERMINATE 1", "  START 1"]).name


@pytest.mark.parametrize(
    "line",
    [
        "  SSTATE Q1,0,5,100",
        "LOCATE P2,P,5 ; where is it?",
        "AAA USING X1,2,P,5",
        "  HELPF FIT,1",
        "  SET V",
        "  SEIZE #4",
        "1 VARIABLE X1:2",
        "1 VARIABLE 3*|X1",
        "1 FUNCTION RN1,BN",
        "  GET MX1,'a.lib'",
        "  DUMP MX$AB,'a.lib'",
        "  REALLOCATE RND,20",
        "  SIMULATE\n  SEIZE X#2",
        "  SIMULATE\n1 VARIABLE X1|3",
        "  SIMULATE\n  REPORT Q,F",
    ],
)
def test_a_feature_of_its_own_tells_the_dialect(line):
    assert detected(*line.split("\n")) == "gpds"


@pytest.mark.parametrize(
    ("line", "dialect"),
    [
        ("Set ASSIGN 1,2", "world"),
        ("  SEIZE Get", "world"),
        ("  ADVANCE (P1#2)", "world"),
        ("  SEIZE P#2", "world"),
        ("Any VARIABLE F1|F2", "world"),
        ('  SAVEVALUE 1,"at 10:30"', "world"),
        ("  ADVANCE 5 ; 10:30, using #4", "world"),
        ("PROCEDURE Put(A) BEGIN\n  Get (A);\nEND;", "world"),
        ("  SIMULATE\n  HELPC FIT,1", "h"),
        ("  SIMULATE\n  PUTPIC (C1)\n SET UP AT **", "h"),
        ("  SIMULATE\n1 BVARIABLE F1|F2", "h"),
    ],
)
def test_look_alikes_do_not(line, dialect):
    assert detected(*line.split("\n")) == dialect

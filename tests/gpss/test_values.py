"""Operands: attributes, expressions, variables, functions, and the blocks that set values."""

import math

import pytest

from .conftest import one, stop


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("2+3#4", 14), ("2+3*4", 14), ("7/2", 3.5), ("7\\2", 3), ("(0-7)\\2", -3), ("2^3^2", 512),
        ("-2^2", -4), ("7@2#2", 3), ("1+7@4", 4), ("1<2=1", 1), ("3'GE'4", 0), ("1/=2", 1),
        ("1|0&0", 1), ("(1'OR'0)'AND'0", 0), ("'NOT'5", 0), ("1e2+.5", 100.5), ('"2"+3', 5),
        ('"abc"<"abd"', 1), ("Abs(-3)+Int(2.9)+Sqr(16)", 9), ("Log(Exp(2))", 2),
        ("Sin(0)+Cos(0)+Tan(0)+Atn(1)", 1 + math.pi / 4),
    ],
)  # fmt: skip
def test_expressions_of_world(gpss, expression, value):
    assert gpss.value(expression) == pytest.approx(value)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("7/2", 3), ("7./2", 3.5), ("7@2*2", 2), ("AC1/2", 0.5), ("FIX(2.5)/4", 0),
        ("FLT(1)/4", 0.25), ("(1<2)AND(2<>2)", 0), ("(1'L'2)OR(2=3)", 1), ("SQRT(2**4)", 4),
    ],
)  # fmt: skip
def test_expressions_of_h(gpss, expression, value):
    assert gpss.value(expression, "h") == value


@pytest.mark.parametrize(
    ("dialect", "values"), [("world", (7.5, 7.5)), ("h", (6, 7.5)), ("v", (6, 7))]
)
def test_variables_truncate_by_dialect(gpss, dialect, values):
    before = "WHOLE VARIABLE 5/2*3 | PARTS FVARIABLE 5/2*3"
    assert tuple(gpss.value(f"V${name}", dialect, before) for name in ("WHOLE", "PARTS")) == values


def test_division_by_zero_is_zero_only_in_v(gpss):
    assert gpss.value("K5/X1+1", "v") == 1
    assert "division by zero" in gpss.failure("GENERATE 1 | ADVANCE (1/X1) | TERMINATE 1 | START 1")


def test_boolean_variables_of_v(gpss):
    before = "1 BVARIABLE FU1*LR1+(X1'G'5) | 2 BVARIABLE FNU1+SF1 | SEIZE 1"
    assert gpss.value("10*BV1+BV2", "v", before) == 10


POINTS = {"C3": "2,10/4,20/8,0", "D3": "2,10/4,20/8,0", "E3": "2,10/4,X1/8,0"}


@pytest.mark.parametrize(
    ("kind", "values"),
    [("C3", [10, 10, 15, 10, 0]), ("D3", [10, 10, 20, 0, 0]), ("E3", [10, 10, 7, 0, 0])],
)
def test_functions(gpss, dialect, kind, values):
    before = f"INITIAL X1,7 | F FUNCTION P1,{kind} | {POINTS[kind]} | ASSIGN 1,"
    assert [gpss.value("FN$F", dialect, f"{before}{x}") for x in (1, 2, 3, 6, 9)] == values


def test_list_functions(gpss, dialect):
    before = "L FUNCTION P1,L3 | ,5/,6/,7 | M FUNCTION P1,M2 | 1,AC1/2,FN$L | ASSIGN 1,"
    assert gpss.value("FN$M", dialect, f"{before}2") == 6
    text = f"GENERATE 1 | {before}3 | ADVANCE FN$M | TERMINATE 1 | START 1"
    assert "asked for point 3" in gpss.failure(text, dialect)


def test_points_in_card_columns(gpss):
    cards = " 1     FUNCTION   AC1,D2\n1     10    5     20\n"
    cards += (
        "       GENERATE   3\n       ADVANCE    FN1\n       TERMINATE  1\n       START      1\n"
    )
    assert gpss.verbatim(cards, dialect="v").clock == 23


@pytest.mark.parametrize(
    ("function", "counts"),
    [
        ("D4 | .1,1/.3,2/.9,3/1,4", [400, 800, 2400, 400]),
        ("C4 | 0,0/.5,1/.6,3/1,4", [2000, 200, 200, 1600]),
    ],
)
@pytest.mark.parametrize("dialect", ["world", "h"])
def test_random_functions_have_their_distribution(gpss, dialect, function, counts):
    text = f"F FUNCTION RN2,{function} | T TABLE FN$F,1,1,4 | GENERATE 1 | TABULATE T | TERMINATE 1"
    assert gpss(f"{text} | START 4000", dialect)["tables"]["T"]["counts"] == pytest.approx(
        counts, abs=95
    )


def test_world_scales_chances_that_stop_short_of_one(gpss):
    text = "F FUNCTION RN2,C3 | 0,0/.2,1/.8,2 | T TABLE FN$F,1,.999,3 | GENERATE 1 | TABULATE T"
    counts = gpss(f"{text} | TERMINATE 1 | START 4000")["tables"]["T"]["counts"]
    assert counts == pytest.approx([1000, 3000, 0], abs=95)


def test_rn_alone_is_in_thousandths(gpss):
    assert gpss.value("RN1", "h") == int(580455086 / (2**31 - 1) * 1000)
    assert gpss.value("FRN1", "h") == 580455086 / (2**31 - 1)


# At time 10, each entity has held 2 from 2 to 6, and 1 since then. The facility was taken twice.
SCENE = f"""R STORAGE 4 | T TABLE P1,0,1,5 | {one(2, 1)} | TABULATE T | QUEUE L | DEPART L
QUEUE L | ENTER R | SEIZE F | LINK C,FIFO | OUT RELEASE F | LEAVE R | DEPART L | TERMINATE
{one(2, 3)} | TABULATE T | QUEUE L | ENTER R | HERE LINK C,FIFO
{one(6)} | UNLINK C,OUT,1 | ADVANCE 1 | PREEMPT F | ADVANCE 99 | TERMINATE
{one(4, 5, 7)} | ADVANCE 3 | MARK 2 | ADVANCE 3"""
ATTRIBUTES = {
    "F$F": 1, "FI$F": 1, "FV$F": 1, "FC$F": 2, "FR$F": 700, "FT$F": 3.5,
    "S$R": 1, "R$R": 3, "SA$R": 1.2, "SC$R": 2, "SM$R": 2, "SR$R": 300, "ST$R": 6, "SE$R": 0,
    "SF$R": 0, "SV$R": 1,
    "Q$L": 1, "QA$L": 1.2, "QC$L": 3, "QM$L": 2, "QZ$L": 1, "QT$L": 4, "QX$L": 6,
    "CH$C": 1, "CA$C": 1.2, "CC$C": 2, "CM$C": 2, "CT$C": 6,
    "TB$T": 2, "TC$T": 2, "TD$T": 2**0.5, "N$OUT": 1, "W$OUT": 0, "W$HERE": 1,
    "AC1": 10, "C1": 10, "M1": 6, "MP2": 3, "P1": 5, "PR": 7, "XN1": 4, "TG1": 1,
}  # fmt: skip


def test_standard_attributes(gpss, dialect):
    kind = ",XL" * (dialect != "world")
    saves = " | ".join(f"SAVEVALUE {n},{each}{kind}" for n, each in enumerate(ATTRIBUTES, 1))
    out = gpss(f"{SCENE} | {saves} | TERMINATE 1 | START 1".replace("HERE", "SPOT"), dialect)
    wanted = {key: int(value) if dialect == "v" else value for key, value in ATTRIBUTES.items()}
    assert dict(zip(ATTRIBUTES, out.x.values(), strict=True)) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("dialect", "forms"),
    [
        ("world", ["X3", "X*1", "X*WHICH", "X*$WHICH", "X*P1", "X*P$WHICH", "X$THREE", "X(P1)"]),
        ("h", ["X3", "XF3", "X*1", "X(PH1)", "X(PH(WHICH))", "X*PH1", "X$THREE", "X(THREE)"]),
        ("v", ["X3", "X*1", "*1+39", "K42"]),
    ],
)
def test_ways_to_address_an_entity(gpss, dialect, forms):
    before = "THREE EQU 3 | ASSIGN 1,3 | ASSIGN WHICH,3 | SAVEVALUE 3,42"
    assert {gpss.value(form, dialect, before) for form in forms} == {42}


def test_a_stored_name_stands_for_its_entity(gpss, dialect):
    text = "GENERATE 1 | SEIZE FIRST | ASSIGN 1,DISK | SEIZE P1 | TERMINATE 1 | START 1"
    assert list(gpss(text, dialect)["facilities"]) == ["FIRST", "DISK"]


def test_names_do_not_take_numbers_that_are_in_use(gpss):
    text = "GENERATE 1 | QUEUE NAMED | QUEUE 1,5 | TERMINATE 1 | START 1"
    assert {name: row["content"] for name, row in gpss(text, "h")["queues"].items()} == {
        "1": 5,
        "NAMED": 1,
    }


def test_entities_named_like_attributes(gpss, dialect):
    text = """S2 STORAGE 9 | GENERATE 1 | QUEUE Q1 | ENTER S2,2 | SEIZE C1 | TEST E Q1,S2,X1
    X1 TERMINATE 1"""
    out = gpss(f"{text} | SAVEVALUE A,0 | START 1", dialect)
    assert (out["queues"]["Q1"]["content"], out["storages"]["S2"]["content"]) == (1, 2)
    assert gpss.value("Q$Q1+Q1", dialect, "QUEUE Q1,4") == 8
    assert gpss.value("S$S2+S2", dialect, "S2 STORAGE 9 | ENTER S2,4") == 8


@pytest.mark.parametrize(
    ("blocks", "expression", "value"),
    [
        ("ASSIGN 1,5 | ASSIGN 1+,3 | ASSIGN 1-,1 | ASSIGN 2+,4", "P1*10+P2", 74),
        ("F FUNCTION AC1,D1 | 0,2.5 | ASSIGN 1,4,F", "P1", 10),
        ("SAVEVALUE A,5 | SAVEVALUE A+,3 | SAVEVALUE A-,1", "X$A", 7),
        ("ASSIGN 3,5 | INDEX 3,10", "P1*10+P3", 155),
        ("ADVANCE 4 | MARK | ADVANCE 2", "M1", 2),
        ("""M MATRIX ,2,3 | MSAVEVALUE M,2,3,5 | MSAVEVALUE M+,2,3,4
        MSAVEVALUE M-,1,3,1""", "MX$M(2,3)+MX$M(1,3)", 8),
        ("QUEUE 1,2 | QUEUE 3,5 | QUEUE 4,5 | COUNT GE 1,1,4,2,Q", "P1", 3),
        ("SEIZE 2 | COUNT NU 1,1,4", "P1", 3),
        ("QUEUE 1,2 | QUEUE 3,5 | QUEUE 4,5 | SELECT MAX 1,1,4,,Q", "P1", 3),
        ("QUEUE 1,2 | QUEUE 3,5 | SELECT MIN 1,1,4,,Q", "P1", 2),
        ("SAVEVALUE 3,8 | SELECT E 1,1,4,8,X", "P1", 3),
        ("LOGIC S 4 | SELECT LS 1,1,4", "P1", 4),
        ("ASSIGN 1,9 | SELECT U 1,1,4,,,NONE | ASSIGN 1,7 | NONE ADVANCE", "P1", 0),
    ],
)  # fmt: skip
def test_blocks_that_set_values(gpss, dialect, blocks, expression, value):
    assert gpss.value(expression, dialect, blocks) == value


def test_types_keep_apart_and_truncate(gpss):
    before = "ASSIGN 1,2.5,PL | ASSIGN 1,3.5,PF | ASSIGN 1,4 | SAVEVALUE 1,5.5,XH | SAVEVALUE 1,6.5"
    assert gpss.value("PL1+10*PF1+100*P1+1000*XH1+10000*X1+PB1", "h", before) == 65432.5
    assert (
        gpss.value(
            "MH$M(1,2)+ML(R,1,1)",
            "h",
            "M MATRIX MH,1,2 | R MATRIX ML,1,1 | MSAVEVALUE M,1,2,3.7,MH | BLET ML(R,1,1)=.5",
        )
        == 3.5
    )


def test_ranges(gpss):
    before = "1 MATRIX MX,2,2 | ASSIGN 1-3,2 | SAVEVALUE 2-3+,5 | MSAVEVALUE 1,1-2,2,7"
    assert gpss.value("P1+P3+X1+X2+X3+MX1(1,2)+MX1(2,2)+MX1(2,1)", "v", before) == 28


def test_a_value_too_wide_for_its_type_wraps_and_warns(gpss):
    out = gpss("GENERATE 1 | ASSIGN 1,40000 | SAVEVALUE 1,P1 | TERMINATE 1 | START 1", "h")
    assert out.x == {"1": 40000 - 65536}
    assert ":2: a value did not fit in 16 bits" in out.warnings[0]


def test_an_unset_parameter_is_an_error_only_in_world(gpss):
    assert gpss.value("P4", "h") == 0
    assert "has no parameter 4" in gpss.failure("GENERATE 1 | ADVANCE P4 | TERMINATE 1 | START 1")


def test_execute_does_another_blocks_work_and_waits_as_that_would(gpss, dialect):
    text = f"""{one(1)} | TAKE SEIZE F | ADVANCE 5 | RELEASE F | ADD SAVEVALUE N+,1 | TERMINATE
    {one(2)} | EXECUTE TAKE | EXECUTE ADD | TERMINATE 1 | START 1"""
    out = gpss(text, dialect)
    assert (out.clock, out.x, out.totals[2], out["facilities"]["F"]["entries"]) == (
        6,
        {"N": 2},
        1,
        2,
    )


def test_change_makes_one_block_a_copy_of_another(gpss):
    text = f"""GENERATE 1 | STEP SAVEVALUE N+,1 | TERMINATE 1 | LEAP SAVEVALUE N+,10
    TERMINATE | {one(3, 0, 1)} | CHANGE STEP,LEAP | TERMINATE | START 4"""
    assert gpss(text, "v").x == {"N": 22}


def test_displace(gpss):
    text = f"""{one(1)} | ADVANCE 10 | TERMINATE | MOVED SAVEVALUE LEFT,P2 | TERMINATE
    {one(4)} | DISPLACE 1,MOVED,2,NONE | DISPLACE 99,MOVED,,NONE | TERMINATE
    NONE SAVEVALUE MISSED+,1 | TERMINATE | {stop(20)}"""
    out = gpss(text)
    assert (out.x, out.totals[3]) == ({"LEFT": 7, "MISSED": 1}, 0)


def test_a_displaced_waiter_leaves_its_line(gpss):
    text = f"""GENERATE 1,,,3 | SEIZE F | ADVANCE 10 | RELEASE F | SAVEVALUE LAST,AC1
    OUT TERMINATE
    {one(5)} | DISPLACE 4,OUT | TERMINATE | {stop(99)}"""
    assert gpss(text).x == {"LAST": 21}

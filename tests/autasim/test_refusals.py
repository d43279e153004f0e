"""Each fault is named with its line, before anything runs."""

import random
import re
from pathlib import Path

import pytest

from slxpy import run
from slxpy.extension import SourceRefused
from tests.autasim.conftest import EXAMPLES

DESCRIPTIONS = {
    "B. DELAI (P = 1)": "there is no verb DELAI: did you mean DELAY?",
    "B. A": "there is no verb A: to go to that node, write *A",
    "B. *AA": "there is no node AA",
    "B. ISSUE (3 = END)": "ISSUE has no slot 3: it has 1 (the review",
    "B. END (1 = END)": "END has no slot 1: it has none",
    "V: **2 $ B. V (1 = END)": "V has no slot 1: it has 2",
    "B. ISSUE (1 = END $ 1 = END)": "slot 1 of ISSUE is filled twice",
    "B. ISSUE (0 = END)": "expected P, or a slot's number from 1 to 99",
    "B. ISSUE (1 = END, 2 = END)": "write $, not a comma",
    "B. ISSUE (1 = END": "the ) that closes ISSUE of line 2",
    "B. END END": "expected a comma before the next verb",
    "B. END; END": "';' has no meaning here",
    "B. *A, END": "nothing after *A is reached",
    "B. **1": "**1 belongs in a nonsimple verb",
    "V: V": "V is circular (V > V)",
    "V: SPLIT (1 = W) $ W: X $ X: V": "is circular",
    "ISSUE: SPARES": "is circular",
    "V: END $ V: END": "V is defined at m.aut:2 too",
    "A. END": "node A is defined on line 1 too",
    "B. *C $ C. *B": "go round for ever",
    "B. DELAY": "DELAY needs the time to wait",
    "B. DELAY (P = 2.5)": "write a name, which stands for the time to wait",
    "B. DELAY (P = 1, 2)": "DELAY takes at most 1",
    "B. CHANCE (P = 1.5)": "it must be at most 1",
    "B. END, DEMAND": "DEMAND is a source: put it first",
    "B. MINMAX": "MINMAX is a reorder policy: put it in a slot",
    "B. ORDER (2 = END)": "ORDER needs slot 1",
    "B. ORDER (1 = END)": "needs a reorder policy: use BASESTOCK or MINMAX or FIXEDLOT",
    "B. ORDER (1 = MINMAX, *A)": "a reorder policy cannot transfer",
    "B. START (P = PUMP), IFKIND (P = PUMPS)": "no item is of the kind PUMPS: did you mean PUMP?",
    "B. START, ISSUE": "ISSUE at B needs `stock`, the units on hand at the start",
    "B. START, SPARES": "ISSUE at B needs `stock`",
    "B. START, DELAY (P = 3)": "DELAY at B needs `3`",
    "B. " + "SPLIT (1 = " * 5000: "slots nest over 100 deep",
    "B. " + "X" * 65: "over 64 characters",
    "V0: END $ B. V40 $" + "".join(f"V{n + 1}: V{n}, V{n} $" for n in range(40)): "over 50,000",
}
DATA = {
    "gap = -1": "gap cannot be -1: times and quantities are 0 or more",
    "gap = nan": "gap cannot be nan",
    "gap = true": "gap cannot be True",
    'gap = "1,5"': "gap cannot be '1,5'",
    "gap = exponential(2)": "this is not TOML",
    'gap = "expo(2)"': "choose among exponential",
    'gap = "exponential(2,5)"': "write exponential(mean)",
    'gap = "uniform(3, 1)"': "gap cannot be 'uniform(3, 1)'",
    'gap = "normal(3, 1)"': "use lognormal",
    "gap = " + "[" * 2000: "this is not TOML",
    'quantity = "uniform(1, 3)"': "whole numbers",
    "count = 2.5": "write a whole number",
    "cuont = 2": "no verb reads A.cuont: did you mean A.count?",
    "until = 2": "move it to the top of the file",
    "a." * 3000 + "b = 1": "too long",
}


@pytest.mark.parametrize("text", DESCRIPTIONS, ids=lambda text: text[:40])
def test_a_fault_in_the_description(bench, text):
    message = bench.refusal(f"A. START, NOTE $\n{text}")
    assert message.startswith("m.aut:2: ")
    assert DESCRIPTIONS[text] in message
    assert bench.notes == []


@pytest.mark.parametrize("text", DATA, ids=lambda text: text[:30])
def test_a_fault_in_the_data(bench, text):
    message = bench.refusal("A. DEMAND, NOTE", f"[shared]\ngap = 1\n[nodes.A]\n{text}\n")
    assert message.startswith("m.toml:4: ")
    assert DATA[text] in message
    assert bench.notes == []


def test_all_faults_are_told_at_once(bench):
    lines = bench.refusal("A. START,\n ONE,\n END (4 = TWO)").split("\n")
    assert [line.split(": ")[0] for line in lines] == ["m.aut:2", "m.aut:3", "m.aut:3"]


def test_data_that_do_not_go_together(bench):
    data = "[shared]\nstock = 1\nreorder_point = 5\nlevel = 5"
    message = bench.refusal("A. START,\nORDER (1 = MINMAX)", data)
    assert message == "m.aut:2: at A, reorder_point is 5: it must be below level, 5"


def test_a_model_needs_a_source_and_an_end(bench):
    assert "m.aut:1: nothing would ever happen" in bench.refusal("A. END")
    assert "m.aut:1: DEMAND never stops" in bench.refusal("A. DEMAND", "shared.gap=1", until=None)


def test_a_later_format_is_refused(bench):
    assert "m.toml:1: this slxpy reads format 1, not 2" in bench.refusal("A. START", "format = 2")


def test_a_file_past_the_limit_is_refused(bench):
    assert "limit on a file is 1 MiB" in bench.refusal("A. START" + " " * 2**20)


def test_a_setting_that_would_do_nothing_is_refused(bench):
    data = "[nodes.A]\ngap = 1"
    assert "did you mean A.gap?" in bench.refusal("A. DEMAND", data, params={"A.gaps": 2})
    assert "own value hides it" in bench.refusal("A. DEMAND", data, params={"gap": 2})


@pytest.mark.parametrize(
    "text", ["A. START, NOTE, *A", "A. START, SPLIT (1 = *A), SPLIT (1 = *A)", "A. DEMAND"]
)
def test_a_flow_that_never_lets_time_pass_is_stopped(bench, text):
    data = "max_steps = 500\n" + ("shared.gap = 0" if "DEMAND" in text else "")
    assert "over 500 transfers and new items while no time passed" in bench.refusal(text, data)


def test_what_no_item_reaches_or_leaves_is_warned_of(bench):
    data = "[shared]\ngap = 1\ncount = 2\nstock = 1"
    with pytest.warns(RuntimeWarning, match="no item reaches|never go on"):
        result = bench("A. DEMAND, ISSUE $\nB. END", data, until=None)
    assert result.warnings == [
        "m.aut:2: no item reaches the verbs of B: transfer to it with *B",
        "the run ended with items that can never go on: 1 at A",
    ]


def test_data_are_not_read_through_a_link_out_of_the_folder(bench):
    Path("inner").mkdir()
    bench.write("", "shared.gap = 1")
    Path("inner/m.aut").write_text("A. DEMAND")
    Path("inner/m.toml").symlink_to(Path("m.toml").resolve())
    with pytest.raises(SourceRefused, match="links outside"):
        run("inner/m.aut", until=5)
    assert run("inner/m.aut", until=5, data="m.toml").metrics["nodes.A.entries"] == 5


def mutated(text, chance):
    """With a few of its words and marks dropped, doubled or swapped for others."""
    pieces = re.findall(r"\w+|\*\*|\S|\s+", re.sub("#.*", "", text))
    for _ in range(chance.randint(1, 2)):
        at = chance.randrange(len(pieces))
        others = chance.choices(
            [*pieces, "\0", "\u0149", "1e999", "-", "**1"], k=chance.randint(0, 2)
        )
        pieces[at : at + chance.randint(0, 1)] = others
    return "".join(pieces)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["spares", "logistics"])
def test_a_damaged_model_runs_or_is_refused_at_a_line(bench, name):
    chance, refusals = random.Random(name), []
    for attempt in range(120):
        texts = [(EXAMPLES / f"{name}.{kind}").read_text() for kind in ("aut", "toml")]
        texts[attempt % 2] = mutated(texts[attempt % 2], chance)
        try:
            bench(*texts, until=5)
        except SourceRefused as error:
            refusals.append(str(error))
    assert 60 < len(refusals) < 120
    for line in "\n".join(refusals).split("\n"):
        assert re.match(r"m\.(aut|toml):[1-9]\d*: ", line)


@pytest.mark.parametrize(
    ("verb", "data", "said"),
    [
        ("END", "quantity = 1e101", "m.toml:3: quantity cannot be 1e+101: times and quantities"),
        ("END", "count = 0x" + "f" * 5000, "m.toml:3: count cannot be so long a number"),
        ("DELAY (P = X)", 'x = "weibull(0.003, 1e90)"', "gave a value too large"),
        ("DELAY (P = X)", 'x = "gamma(1e-320, 1e99)"', "gave a value too large"),
        ("REPAIR", "quantity = 1e15\nrepair_time = 1", "REPAIR takes up to 1,000,000 units"),
        (
            "SHIP",
            "quantity = 1e15\nvehicles = 1\ncapacity = 2\ntrip_time = 0\nreturn_time = 0",
            "need over 1,000,000 trips",
        ),
    ],
    ids=["large", "long", "overflow", "nan", "repair", "ship"],
)
def test_vast_numbers_neither_crash_nor_hang(bench, verb, data, said):
    assert said in bench.refusal(f"A. DEMAND, {verb}", f"[shared]\ngap = 1\n{data}")

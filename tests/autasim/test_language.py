"""What AUTASCRIP means."""

import shutil
from pathlib import Path

import pytest

from slxpy import now, run
from slxpy.layers.autasim import verb
from slxpy.layers.autasim.runtime import read_verbs
from tests.autasim.conftest import EXAMPLES


@verb(slots={1: "first", 2: "second"})
def both(visit):
    visit.slot(1)
    visit.slot(2)


def test_verbs_run_in_order_and_slots_return(bench):
    bench(
        "A. START, NOTE(P=a), BOTH(2 = NOTE(P=d) $ 1 = BOTH(1 = NOTE(P=b)), NOTE(P=c)), NOTE(P=e)",
        library=[both],
    )
    assert bench.words == "A B C D E"


def test_a_transfer_does_not_return_from_any_depth(bench):
    bench(
        """
        A. START, BOTH(1 = BOTH(1 = *B $ 2 = NOTE) $ 2 = NOTE), NOTE $
        B. NOTE, *7 $
        7. NOTE $
        """,
        library=[both],
    )
    assert bench.words == "B 7"


def test_a_transfer_gives_back_what_the_verbs_held(bench):
    data = "[shared]\ncrews = 1\nrepair_time = 5\nwait = 2"
    bench("A. START, START, REPAIR(1 = DELAY(P=wait), *B) $ B. NOTE", data)
    assert bench.times == [2, 4]


def test_an_item_that_is_transferred_passes_the_sources_by(bench):
    bench("A. START, *B $ B. START, NOTE")
    assert bench.words == "B B"


def test_a_loop_of_nodes_needs_no_stack(bench):
    result = bench("A. START, *B $ B. DELAY(P=1), *A", "[shared]\n1 = 1", until=3000)
    assert result.metrics["nodes.B.entries"] == 3001


def test_the_papers_node_and_its_nonsimple_form_have_one_flow(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    ends = {"FIRST": [], "SECOND": []}

    @verb
    def measure(visit):
        ends[visit.item.kind].append((now(), visit.node, visit.item.path))

    run(tmp_path / "paper.aut", library=[EXAMPLES / "paper_verbs.py", measure], params={"keep": []})
    within = ["A", "B", "C", "B", "end of C"]
    # Items come at 10, 20, 30 and 40. Those of 20 and 40 take slot 3, and never return to VERBA.
    assert ends["FIRST"] == [
        (20 + 30, "NODE3", within),
        (10 + 50, "NODE2", [*within, "end of A"]),
        (40 + 30, "NODE3", within),
        (30 + 50, "NODE2", [*within, "end of A"]),
    ]
    assert ends["SECOND"] == ends["FIRST"]


def test_a_slot_handed_down_belongs_to_the_verb_that_wrote_it(bench):
    bench(
        """
        INNER: NOTE(P=in), **1, **2, **1 $
        OUTER: INNER(1 = **2 $ 2 = INNER(2 = **1)) $
        A. START, OUTER(1 = NOTE(P=one) $ 2 = NOTE(P=two)) $
        """
    )
    assert bench.words == "IN TWO IN ONE TWO"


def test_a_verb_within_its_own_slot_is_not_circular(bench):
    bench("TWICE: **1, **1 $ A. START, TWICE(1 = TWICE(1 = NOTE))")
    assert bench.words == "A A A A"


def test_nonsimple_verbs_build_on_each_other_to_any_depth(bench):
    chain = "\n".join(f"V{n}: V{n - 1}(P = **1 $ 1 = **1) $" for n in range(1, 2001))
    bench(f"V0: NOTE(P = **1), **1 $ {chain} A. START, V2000(P = deep $ 1 = NOTE)")
    assert bench.words == "DEEP A"


def test_slots_nest_as_deep_as_the_limit(bench):
    bench(f"A. START, {'BOTH(1 = ' * 100}NOTE{')' * 100}", library=[both])
    assert bench.words == "A"


def test_a_parameter_that_is_not_handed_down_takes_its_default(bench):
    bench("SAY: NOTE(P = **1) $ A. START, SAY, SAY(P = hello)")
    assert bench.words == "A HELLO"


def test_a_library_file_may_hold_nonsimple_verbs(bench):
    Path("ours.aut").write_text("TWICE: **1, **1 $")
    bench("A. START, TWICE(1 = NOTE)", library=["ours.aut"])
    assert bench.words == "A A"


def test_a_python_library_gives_its_verbs_by_name():
    assert list(read_verbs(EXAMPLES / "paper_verbs.py")) == ["VERBA", "VERBB", "VERBC"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("ending", "case"), [("\r\n", str.upper), ("\r", str.lower)])
def test_encoding_line_ending_and_case_do_not_count(bench, encoding, ending, case):
    description = "Dépôt. Demand, # à côté\n\xa0Delay (P = Trip) $\n"
    data = '[Nodes."Dépôt"]\nGap = 2\nCount = 3\nTrip = \u201cUniform(5, 5)\u201d\n'
    for name, text in (("m.aut", description), ("M.TOML", data)):
        Path(name).write_bytes(case(text).replace("\n", ending).encode(encoding))
    result = run("m.aut")
    assert (result.clock, result.metrics["nodes.DÉPÔT.entries"]) == (11, 3)

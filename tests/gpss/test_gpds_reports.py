"""REPORT, and the listing that is sent apart from it."""

import pytest

from slxpy import replicate
from slxpy.extension import UsageError

MODEL = """GENERATE 10 | QUEUE LINE | SEIZE CPU | DEPART LINE | QUEUE SPOOL | WORK ADVANCE 4
RELEASE CPU | SAVEVALUE 1,11 | SAVEVALUE 2,22 | SAVEVALUE 3,33 | TERMINATE 1 | START 3"""


def words(text):
    return " ".join(text.split())


def test_only_the_chosen_parts_are_printed_in_their_order(gpss):
    out = gpss(f"{MODEL} | REPORT 'It''s, in brief',X2-X3 | REPORT Q$SPOOL,B$WORK,C", "gpds")
    title, remark, values, queue, block, clock = map(words, out.text.split("\n\n"))
    assert (title, remark) == ("GPDS Simulation Report - model.gps", "It's, in brief")
    assert values.endswith("VALUE) 2: 22, 3: 33")
    assert ("SPOOL 3" in queue, "LINE" in queue) == (True, False)
    assert (block, clock) == ("BLOCK CURRENT TOTAL 6 0 3", "RELATIVE CLOCK 34 ABSOLUTE CLOCK 34")
    assert out.last == gpss(MODEL, "gpds").last


def test_the_listing_has_all_that_would_have_been_printed(gpss, dialect):
    file, text = gpss.folder / "all.txt", f"{MODEL} | RESET | START 2"
    whole = gpss(text, dialect)
    brief = gpss(text, dialect, listing=file)
    assert (file.read_text(), brief.reports) == (whole.text + "\n", whole.reports)
    assert brief.text == whole.text.split("\n")[0]


def test_a_listing_beside_a_report_and_through_a_checkpoint(gpss):
    file, saved = gpss.folder / "all.txt", gpss.folder / "saved.json"
    out = gpss(f"{MODEL} | START 3 | REPORT F", "gpds", listing=file, save=saved, save_at=45)
    listing = file.read_text()
    assert (out.text.count("CPU"), "LINE" in out.text, listing.count("ABSOLUTE")) == (2, False, 2)
    file.unlink()
    assert (gpss.run(restore=saved).text, file.exists()) == (out.text, False)
    assert (gpss.run(restore=saved, listing=file).text, file.read_text()) == (out.text, listing)


def test_a_failed_run_still_gets_its_listing(command):
    command.write("slip.gps", "GENERATE 10\nRELEASE CPU\nTERMINATE 1\nSTART 1")
    done = command("run", "slip.gps", "--listing", "all.txt")
    assert (done.returncode, "RELEASE" in (command.folder / "all.txt").read_text()) == (1, True)


def test_a_listing_replaces_nothing_else(gpss):
    gpss.write(MODEL)
    for target, message in [
        (gpss.path, "would be lost"),
        (gpss.folder / "a" / "b", "cannot write"),
    ]:
        with pytest.raises(UsageError, match=message):
            gpss.run(listing=target)
    with pytest.raises(UsageError, match="listing is for a single run"):
        replicate(gpss.path, 2, listing=gpss.folder / "all.txt")


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ("", "REPORT lists what to print: write"),
        ("QUEUES", "and cannot print 'QUEUES'"),
        ("Q$LNE", "the model has no queue LNE: did you mean LINE?"),
        ("F$LINE", "the model has no facility LINE"),
        ("X3-X1", "a range goes upwards"),
        ("C1", "write C alone"),
    ],
)
def test_refusals(gpss, parts, message):
    refusal = gpss.refusal(f"{MODEL} | REPORT {parts}", "gpds")
    assert (refusal[:4], message in refusal) == ("13: ", True)

"""Files as people save and type them, and the dialect that each is taken for."""

import struct

import pytest

PLAIN = """GENERATE 5
QUEUE LINE
SEIZE DESK
DEPART LINE
WORK ADVANCE 7
RELEASE DESK
TERMINATE 1
START 3
"""
LINE = "\u043e\u0447\u0435\u0440\u0435\u0434\u044c"  # a queue, in Russian
RUSSIAN = PLAIN.replace("LINE", LINE)


def rtf(text):
    body = "".join(f"\\'{byte:02x}" if byte > 127 else chr(byte) for byte in text.encode("cp1251"))
    fonts = r"{\fonttbl{\f0\fcharset0 Courier;}{\f1\fcharset204 Courier;}}{\*\generator x;}"
    return (
        r"{\rtf1\ansi\ansicpg1252\deff0" + fonts + r"\f1 " + body.replace("\n", "\\par\r\n") + "}"
    ).encode()


def container(text):
    settings = (struct.pack("<I", 0x07D3) + bytes(600) + rtf("START 99\n")).ljust(9616, b"\0")
    return settings + struct.pack("<IIHB", 1, 3, 4, 5) + b"wrong" + rtf(text) + b"\0"


SAVED = {
    **{
        name: RUSSIAN.encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866")
    },
    "crlf": RUSSIAN.replace("\n", "\r\n").encode() + b"\x1a",
    "cr": RUSSIAN.replace("\n", "\r").encode(),
    "rtf": rtf(RUSSIAN),
    "rtf with unicode": rtf(PLAIN).replace(
        b"LINE", "".join(f"\\u{ord(c)}?" for c in LINE).encode()
    ),
    "container": container(RUSSIAN),
    "container through an editor": container(RUSSIAN).replace(b"\0", b" "),
}


@pytest.mark.parametrize("form", SAVED)
def test_as_saved(gpss, form):
    out = gpss.verbatim(SAVED[form])
    assert (out.clock, list(out["queues"]), out["blocks"][4]["line"]) == (26, [LINE.upper()], 5)


def test_western_accents(gpss):
    out = gpss.verbatim(PLAIN.replace("LINE", "entr\xe9e").encode("cp1252"))
    assert list(out["queues"]) == ["ENTR\xc9E"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (PLAIN, PLAIN.lower()),
        (" ", "\t"),
        (" ", "\xa0"),
        ("\n", " ; remark, 'with' \"quotes\n"),
        ("\n", "  a remark with no mark\n"),
        ("\n", "\n\n* remark\n  ; remark\n"),
        ("\nQUEUE", "\n020 QUEUE"),
        ("WORK", "30.5   WORK"),
        ("WORK", "WORK:"),
        ("WORK ", "WORK:\n  "),
        ("GENERATE 5", "GENERATE 5, 0 ,5"),
        ("GENERATE 5", "GENERATE 5 0"),
        ("ADVANCE 7", "ADVANCE ( 3 + 4 )"),
        ("ADVANCE 7", "ADVANCE Uniform (2, 7, 7)"),
        ("RELEASE", "R\u0415L\u0415\u0410SE"),
        ("WORK", "TRANSFER,WORK\nWORK"),
        ("WORK ADVANCE 7", "WORK ADVANCE FN$WORK\nWORK FUNCTION AC1,D2\n  0,7 / ; first\n\n  1, 7"),
        ("WORK ADVANCE 7", "ADVANCE V1\n1 VARIABLE 3 + 4 minutes"),
        ("DESK", "QUEUE"),
    ],
)
def test_as_typed(gpss, old, new):
    out = gpss.verbatim(PLAIN.replace(old, new))
    assert (out["dialect"], out.clock, out.totals[:3]) == ("world", 26, [5, 5, 4])


CARDS = """       SIMULATE
       GENERATE   5          PARTS ARRIVE
       SEIZE      DESK
 WORK  ADVANCE    7          WORK, SLOWLY
       RELEASE    DESK
       TRANSFER   .0,,OUT
       TERMINATE  1
 OUT   TERMINATE             NEVER USED
       START      3
       END
"""


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        (CARDS, "v"),
        (CARDS.lower(), "v"),
        (CARDS.replace("       SIMULATE\n", "").replace("       END\n", ""), "v"),
        (CARDS.replace("7  ", "7.0"), "h"),
        (CARDS.replace("DESK", "COUNTER"), "h"),
        (CARDS.replace("       ", "\t", 1), "h"),
        (CARDS.replace("   5  ", "   (5+Q(A))"), "h"),
        (" SIMULATE\n " + PLAIN.replace("\n", "\n ") + "END", "h"),
        (" INTEGER &I\n " + PLAIN.replace("\n", "\n "), "h"),
        (" " + PLAIN.replace("\n", "\n "), "world"),
        ("SIMULATE\n" + PLAIN + "END", "world"),
        (" SIMULATE\n " + PLAIN.replace("\n", "\n ").replace("7", "(Uniform(1,7,7))"), "world"),
    ],
)
def test_detection(gpss, text, dialect):
    out = gpss.verbatim(text)
    assert (out["dialect"], out.clock) == (dialect, 26)


def test_the_report_names_the_dialect_that_the_user_chose(gpss):
    titles = [gpss.verbatim(CARDS, dialect=name).text.split(" Simulation")[0] for name in "hV"]
    assert titles == ["GPSS/H", "GPSS V"]


def test_h_reads_four_letters_of_a_verb_and_says_so(gpss):
    out = gpss.verbatim(CARDS.replace("RELEASE", "RELESE "), dialect="h")
    assert out.warnings == [f"{gpss.path}:5: 'RELESE' is read as RELEASE"]


def test_what_follows_end_is_not_skipped_in_silence(gpss):
    assert ":11: this and all else after END" in gpss.verbatim(CARDS + " START 1\n").warnings[0]


def test_include_finds_its_file_in_any_case(gpss):
    (gpss.folder / "Parts").mkdir()
    (gpss.folder / "Parts" / "Work.txt").write_text("ADVANCE 7\nADVANCE NOTHING\n")
    text = 'GENERATE 5 | INCLUDE "parts\\WORK.TXT" | TERMINATE 1 | START 1'
    assert gpss(text, params={"nothing": 0}).clock == 12
    assert "Work.txt:2: NOTHING has no value" in gpss.refusal(text)


def test_the_layout_of_world(gpss):
    lines = gpss.verbatim(PLAIN).text.split("\n")
    # Waits of 0, 2, 4, 6 and 1 so far. The desk has been busy since 5.
    assert (
        " DESK                 4    0.808       5.250  1        4    0    0     0      1" in lines
    )
    assert " LINE                2    2      5      1     0.500      2.600      3.250   0" in lines
    assert "WORK                5    ADVANCE              3             0       0" in lines


def test_the_listings_of_h_and_v(gpss):
    assert "     4       3   WORK  ADVANCE    7 " in gpss.verbatim(CARDS, dialect="h").text
    card = next(line for line in gpss.verbatim(CARDS).text.split("\n") if "WORK  ADVANCE" in line)
    assert (card.split()[0], card.split()[-1]) == ("3", "4")


@pytest.mark.parametrize("dialect", ["world", "h", "v"])
def test_every_section_is_printed(gpss, dialect):
    text = """ROOM STORAGE 2 | GRID MATRIX ,1,2 | AGES TABLE M1,0,1,3 | GENERATE 1 | ENTER ROOM
    JOIN CLUB | LOGIC S FLAG | SAVEVALUE SUM,4321 | MSAVEVALUE GRID,1,2,8765 | TABULATE AGES
    LINK BENCH,FIFO | GENERATE 2 | TERMINATE 1 | START 1"""
    words = gpss(text, dialect).text.rpartition("START 1")[2].replace(".000", "").split()
    assert {"ROOM", "GRID", "AGES", "CLUB", "FLAG", "BENCH", "4321", "8765"} <= set(words)

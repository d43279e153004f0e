import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slxpy import Simulation
from slxpy.extension import Sheet, SourceRefused, per_simulation

COLUMNS = {"name": ["part"], "cost": []}
PLAIN = "name,cost\nCafé,1250.5\nb,2\n"


def read(folder, data, **options):
    path = folder / "data.csv"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    sheet = Sheet(path, **options)
    records = sheet.records(COLUMNS, COLUMNS) or []
    costs = sheet.numbers([record["cost"] for record in records], "the cost")
    return [(record["name"].text, cost) for record, cost in zip(records, costs, strict=True)]


@pytest.mark.parametrize(
    "data",
    [
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", ",\t"),
        "sep=;\r\nname;cost\r\nCafé;1.250,5\r\nb;2\r\n",
        "Costs, by part\n\n;PART;Cost (EUR);\n;Café;1\xa0250,5;\n;;;\n;b;2,0;\n",
        'cost, name, note\n"1,250.50", "Café", "two\nlines"\n# checked\n2e0,b',
    ],
)
def test_every_way_to_save_a_sheet_reads_alike(tmp_path, data):
    assert read(tmp_path, data) == [("Café", 1250.5), ("b", 2)]


def test_other_cells_or_the_caller_settle_a_number_that_reads_two_ways(tmp_path):
    assert read(tmp_path, "name;cost\na;1,250\nb;0,5")[0] == ("a", 1.25)
    assert read(tmp_path, "name;cost\na;1,250\nb;0.5")[0] == ("a", 1250)
    assert read(tmp_path, "name;cost\na;1.250", decimal=",") == [("a", 1250)]
    assert read(tmp_path, "name,cost\na,1.250") == [("a", 1.25)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("name;cost\n\na;1,250", ":3: '1,250' could be 1250 or 1.25"),
        ("name,cost\na,1,5", ":2: '5' is beyond the last heading"),
        ('name,cost\n"a\nb",1\nc,nan', ":4: the cost is 'nan'"),
        ("name,cost\na,1e999", ":2: the cost is '1e999'"),
        ("name,cost\na", ":2: the cost is missing"),
        ('name,cost\n"a,1\nb,2', ":2: a quote in this row is never closed"),
        ("name,part,cost", ":1: 'name' and 'part' both head"),
        (b"PK\x03\x04", ":1: this is a workbook"),
        pytest.param(b"1" * 2**18, ":1: a cell is too long", id="long"),
        pytest.param(b"1" * (2**24 + 1), ":1: this is past the limit", id="large"),
    ],
)
def test_faults_are_named_with_their_line(tmp_path, data, message):
    with pytest.raises(SourceRefused, match=f"data.csv{message}"):
        read(tmp_path, data)


@settings(max_examples=150)
@given(st.text(',;\t"\n\r 1.e-#=a\0', max_size=30))
def test_any_text_is_read_or_refused_at_a_line_that_it_has(tmp_path_factory, text):
    try:
        outcome = len(read(tmp_path_factory.getbasetemp(), "name,cost\n" + text))
    except SourceRefused as refusal:
        outcome = int(str(refusal).partition("data.csv:")[2].partition(":")[0])
    assert outcome <= 2 + text.count("\n") + text.count("\r")


def test_a_layers_state_belongs_to_one_simulation():
    with Simulation():
        per_simulation(list, "a list").append(1)
        with Simulation():
            assert per_simulation(list, "a list") == []
        assert per_simulation(list, "a list") == [1]


def test_reading_stops_at_the_limit_on_rows(tmp_path):
    assert len(read(tmp_path, PLAIN, most_rows=3)) == 2
    with pytest.raises(SourceRefused, match=r"data\.csv:3: the limit is 2 rows"):
        read(tmp_path, PLAIN + '"a fault that is never reached', most_rows=2)


def test_accents_are_composed_unless_they_pile_up(tmp_path):
    assert read(tmp_path, "name,cost\ne\u0301,1") == [("\xe9", 1)]
    pile = "e" + "\u0301\u0316" * 30_000
    assert read(tmp_path, f"name,cost\n{pile},1") == [(pile, 1)]

from pathlib import Path

import pytest

import slxpy
from slxpy.statements import to_python

EXAMPLES = Path(__file__).parents[2] / "examples"
TWINNED = sorted(path for path in EXAMPLES.rglob("*.slxpy") if path.parent.name != "simscript")
SHORT = {"reneging": {"closing": 2000}, "gearboxes": {"weeks": 1}}


@pytest.fixture
def factory(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES / "factory")


@pytest.mark.parametrize("path", TWINNED, ids=lambda path: path.stem)
def test_an_example_its_twin_and_its_expansion_agree(path, tmp_path, factory):
    expanded = tmp_path / "expanded.py"
    expanded.write_text(to_python(path.read_text("utf-8")), encoding="utf-8")
    results = [
        slxpy.run(each, params=SHORT.get(path.stem)).to_dict()
        for each in (path, path.with_suffix(".py"), expanded)
    ]
    assert results[0] == results[1] == results[2]


def test_the_barbershop_gives_slxs_published_figures():
    figures = slxpy.run(EXAMPLES / "barbershop.slxpy").metrics
    assert (figures["facilities.barber.entries"], round(figures["clock"], 4)) == (26, 488.0056)


def test_retrieve_finds_the_listed_half():
    assert slxpy.run(EXAMPLES / "retrieve.slxpy").value == 500


def test_factory_work_waits_for_a_machine_and_pauses_off_shift(project, factory):
    body = """
        station press with 2 machines
        shift 23 to 1 at press
        shift 6 to 7 at press
        route lid:
            visit press for 50 minutes
            log.append(now())
        for _ in range(5):
            activate lid.make_one
        operate for 1 days
        return log
    """
    # The second pair has 10 minutes before 1:00. The fifth has 20 before 7:00, and 30 from 23:00.
    assert project.main(body, "use factory") == [50, 50, 400, 400, 23 * 60 + 30]


def test_factory_breakdowns_cost_their_share_of_the_time(project, factory):
    body = """
        station press
        breakdowns at press every 1 hours for 20 minutes
        activate press.visit(200_000)
        operate for 100 days
        return press.machines[0].utilization
    """
    assert project.main(body, "use factory") == pytest.approx(60 / (60 + 20), abs=0.02)


def test_factory_refuses_an_hour_that_no_day_has(project, factory, underlined):
    assert underlined(project.refusal("use factory\nshift 6 to 25 at saw")) == "25"

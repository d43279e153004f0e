import re

import pytest

import slxpy
from slxpy import Deadlock, Histogram, Tally, TimeWeighted, advance, run
from slxpy.layers.gpss import Facility, Queue
from slxpy.observe import Page, Trace
from slxpy.observe.page import film
from tests.observe.models import random_shop
from tests.observe.replaying import stations_at

pytestmark = pytest.mark.either_speed
NASTY = ["</script><b>", "<img src=x onerror=alert(1)>", "\"'&amp; {{ 7*7 }} <!--"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "page.html"


def paged(model, path, settings=None, **options):
    records = []
    run(model, observers=[Page(path, **options), Trace(records)], **(settings or {}))
    return records


def test_the_page_shows_what_was_worked_out_by_hand(command, shop, open_tab):
    assert command("run", "shop.py", "--html", "out.html").returncode == 0
    tab = open_tab(command.folder / "out.html")
    assert tab.read(".cards .panel", "card => card.innerText.split('\\n')") == [
        ["Clock", "15", "simulated time"],
        ["Busiest resource", "barber", "100.0% utilized"],
        ["Longest mean wait", "4", "in line"],
        ["Longest queue", "2", "at its peak, in line"],
    ]
    rows = tab.read("tbody tr", "row => [...row.cells].map(cell => cell.textContent)")
    assert ["line", "0", "2", "3", "1", "0.800", "4.000"] in rows
    tab.seek(3)
    assert tab.stations() == {"barber": (1, 2), "line": (2, 0)}
    assert sorted(tab.read("#flow .puck", "dot => [dot.dataset.station, dot.title]")) == [
        ["0", "customer#2"],
        ["1", "customer#3"],
        ["1", "customer#4"],
    ]
    assert sorted(tab.blocks()) == [(1, 1), (1, 1), (2, 2)]  # main, the haircut, and the seize


def test_the_state_at_any_time_equals_the_trace(path, open_tab):
    records = paged(random_shop, path, {"warmup": 50})
    tab = open_tab(path)
    instants = [record["time"] for record in records[::97]]
    for time in [*instants, 199.5, 0.0, 120.25, 60.125]:
        tab.seek(time)
        assert (tab.time, tab.stations()) == (time, stations_at(records, time))


def test_the_controls(shop, path, open_tab):
    paged(shop, path)
    tab = open_tab(path)
    page = tab.page
    assert tab.time == 15
    assert [(page.click("#back"), tab.time)[1] for _ in range(3)] == [10, 5, 2]
    page.click("#forward")
    assert tab.time == 5
    page.focus("#slider"), page.keyboard.press("Home")
    assert tab.time == 0
    page.click("#slider")  # in the middle
    assert tab.time == pytest.approx(7.5, abs=0.2)
    assert tab.stations()["line"] == (1, 0)

    page.select_option("#speed", "0.01")
    page.click("#play")
    tab.until(f"time > {tab.time}")
    assert page.inner_text("#play") == "Pause"
    page.click("#play")
    paused = tab.time
    page.wait_for_timeout(100)
    assert tab.time == paused < 8.5
    page.select_option("#speed", "20")
    page.click("#play")
    tab.until("time === 15")
    assert page.inner_text("#play") == "Play"
    tab.seek("soon")
    assert tab.time == 15


def test_names_stay_text(path, open_tab):
    def main(note):
        slxpy.current().name = NASTY[0]
        Histogram(NASTY[0], 0, 1).record(0.5)
        Tally(NASTY[1]).record(1)
        random_shop(20, NASTY)  # </script><b>
        return {NASTY[0]: note}

    settings = {"params": {"note": NASTY[1]}}
    with pytest.warns(RuntimeWarning, match="layout"):
        paged(main, path, settings, title=NASTY[0], layout={NASTY[2] + "?": (0, 0)})
    tab = open_tab(path)
    assert list(tab.stations()) == NASTY
    assert tab.page.title() == tab.page.inner_text("h1") == NASTY[0]
    assert set(NASTY) <= set(tab.read("tbody th", "cell => cell.textContent"))
    assert tab.read("img, b:empty, b b, b section", "element => element.outerHTML") == []
    assert len(tab.read("script", "script => 0")) == 2


@pytest.mark.parametrize("start", [0, 250])
def test_beyond_the_reel_the_counts_are_still_exact(path, open_tab, monkeypatch, start):
    monkeypatch.setattr(film, "REEL_BYTES", 8000)
    monkeypatch.setattr(film, "MOST_STILLS", 40)
    records = paged(random_shop, path, {"params": {"closing": 600}}, playback_from=start)
    tab = open_tab(path)
    for time in (start + 1.5, 200.5, 420.5, 599.5, 600):
        tab.seek(time)
        assert time - 60 < tab.time <= time
        assert tab.stations() == stations_at(records, tab.time)
        is_on_reel = time == start + 1.5
        assert tab.page.is_visible("#notice") != is_on_reel
        assert (tab.time == time) == (is_on_reel or time == 600)


def test_a_long_run_keeps_its_peaks_and_stays_small(path):
    def main():
        stock = TimeWeighted("stock")
        for step in range(9000):
            stock.record({3501: 900, 8003: -40}.get(step, step % 7))
            slxpy.current().name = f"{step}" + "🙂" * 70  # in full, 7 MB of names alone
            advance(1)

    run(main, observers=[Page(path)])
    text = path.read_text(encoding="utf-8")
    assert path.stat().st_size < 5_000_000
    assert "peak 900 at 3,501" in text
    assert '<div class="scale"><span>900</span><span>-40</span>' in text
    assert "H389.0V0.0" in text  # the line reaches the top, 3,501/9,000 of the way along


def test_a_wide_model_stays_small(path):
    def main():
        for number in range(4000):
            Queue(f"{number}" + "<" * 300)
            Tally(f"{number}" + "<" * 300)
        advance(1)

    run(main, observers=[Page(path)])
    assert path.stat().st_size < 5_000_000
    assert re.search(r"\d,\d+ more are left out here", path.read_text(encoding="utf-8"))


def test_a_failed_run_has_its_page_and_says_so(path, open_tab):
    def main():
        Facility("tool").seize()
        advance(4)
        slxpy.wait()

    with pytest.raises(Deadlock):
        run(main, observers=[Page(path)])
    tab = open_tab(path)
    assert "The run failed at time 4" in tab.page.inner_text(".failure")
    assert "main waits to be reactivated" in tab.page.inner_text(".failure")
    assert tab.stations() == {"tool": (1, 0)}


def test_a_run_in_which_nothing_happens(path, open_tab):
    run(lambda: None, observers=[Page(path)])
    assert open_tab(path).page.is_hidden("#animation")


def corners(tab):
    return dict(tab.read(".station", "e => [e.dataset.name, [e.offsetLeft, e.offsetTop]]"))


def test_the_layout_follows_the_flow_or_the_user(path, tmp_path, open_tab):
    paged(random_shop, path)
    found = corners(open_tab(path))
    assert found["line"] < found["chairs"] < found["till"]
    assert {top for _, top in found.values()} == {0}

    (tmp_path / "plan.toml").write_text("till = [0, 0]\nqueues.line = [2, 1]\nchair = [1, 1]\n")
    with pytest.warns(RuntimeWarning, match="places chair, .*: did you mean chairs"):
        run(random_shop, observers=[Page(path, layout=tmp_path / "plan.toml")])
    found = corners(open_tab(path))
    assert found["till"] == [0, 0]
    assert found["line"][0] > 300
    assert found["chairs"][1] > found["line"][1] > 0


def test_a_shared_crew_does_not_scatter_the_route(path, open_tab):
    def job():
        *machines, crew = [Facility(name) for name in ("saw", "drill", "mill", "crew")]
        for machine in machines:
            for resource in (machine, crew):
                with resource:
                    advance(1)

    paged(job, path)
    found = corners(open_tab(path))
    assert sorted(found, key=found.get) == ["saw", "crew", "drill", "mill"]
    assert {top for _, top in found.values()} == {0}


def test_a_narrow_page_does_not_spill_over(path, open_tab):
    paged(random_shop, path)
    tab = open_tab(path, width=360)
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 360
    assert max(tab.read(".station", "card => card.getBoundingClientRect().right")) <= 360


@pytest.mark.parametrize("place", [[1], [1, -1], "left", [1, "2"], [float("nan"), 0]])
def test_a_bad_layout_is_refused_before_the_run(path, place):
    with pytest.raises(ValueError, match=r"barber needs \[column, row\]"):
        Page(path, layout={"barber": place})


def test_texts_are_shown_and_a_failing_report_costs_no_page(path):
    class Ledger(slxpy.Passive):
        sales = 0

        def report(self):
            return f"<b>\nper sale {10 / self.sales}"

    def main(sales):
        Ledger().sales = sales

    run(main, params={"sales": 4}, observers=[Page(path)])
    assert ">&lt;b&gt;\nper sale 2.5</pre>" in path.read_text(encoding="utf-8")
    with pytest.raises(ZeroDivisionError):
        run(main, params={"sales": 0}, observers=[Page(path)])
    assert "a report raised ZeroDivisionError" in path.read_text(encoding="utf-8")
    (model := path.with_suffix(".gps")).write_text(" SHOW 6#7\n")
    run(model, observers=[Page(path)])
    assert ">42</pre>" in path.read_text(encoding="utf-8")

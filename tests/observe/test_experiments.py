import matplotlib
import pytest

from slxpy import advance, compare, replicate, run
from slxpy.cli.main import main
from slxpy.layers.gpss import Facility
from slxpy.observe import Debugger, Trace
from tests.observe.models import random_shop

pytestmark = pytest.mark.either_speed

# Replication r gives r * size: 0, 1, 2 and 3 have the mean 1.5 and the standard deviation 1.291.
# With t = 3.182 for three degrees of freedom, the half-width is 2.054.
COUNTING = """
    from slxpy import advance
    from slxpy.extension import scheduler_for
    from slxpy.layers.gpss import Facility

    def main(size: int = 1, name: str = "</script><b>"):
        with Facility(name):
            advance(size)
        advance(10 - size)
        return scheduler_for("its number").replication * size
    """


def rows(tab):
    return tab.read("tbody tr", "row => [...row.cells].map(cell => cell.textContent)")


def test_the_page_of_replications_and_of_scenarios(command, open_tab, monkeypatch):
    command.write("m.py", COUNTING)
    monkeypatch.chdir(command.folder)
    arguments = ["run", "m.py", "--replications", "4", "--workers", "1", "--html", "page.html"]
    assert main(arguments) == 0
    tab = open_tab(command.folder / "page.html")
    assert ["value", "1.500", "2.054", "-0.554", "3.554", "4"] in rows(tab)
    assert tab.page.inner_text(".cards").split("\n")[1:] == [
        "</script><b>",
        "10.0% ± 0.0% utilized",
    ]

    assert main([*arguments, "--set", "size=1,3"]) == 0
    tab = open_tab(command.folder / "page.html", 380)
    assert ["value", "1.500 ± 2.054", "4.500 ± 6.163"] in rows(tab)
    assert ["value", "3.000 ± 4.109"] in rows(tab)
    assert ["facilities.</script><b>.utilization", "* 0.200 ± 0.000"] in rows(tab)
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 380
    means = tab.read("figure:first-child .mean", "mark => parseFloat(mark.style.left)")
    assert means[0] < means[1] == pytest.approx(50, abs=0.1)


def test_in_a_notebook(command):
    matplotlib.use("Agg")
    from matplotlib import pyplot

    study = compare(command.write("m.py", COUNTING), 4, {"size": [1, 3]}, workers=1)
    assert "<td>4.500 ± 6.163</td>" in study._repr_html_()
    assert "<td>2.054</td>" in study.scenarios[0]._repr_html_()
    (axes,) = study.plot("value").axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["size=1", "size=3"]
    assert [bars.lines[0].get_xdata()[0] for bars in axes.containers] == [1.5, 4.5]
    assert study.plot().axes[0].get_title("left") == "value"
    pyplot.close("all")
    with pytest.raises(ValueError, match="valu"):
        study.plot("valu")


def test_observers_are_for_one_run(command, shop, capsys):
    with pytest.raises(ValueError, match="a single run"):
        replicate(random_shop, 2, workers=1, observers=[Trace([])])
    assert main(["debug", str(shop), "--set", "cut=1,2"]) == 2
    assert "give cut one value" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_pilot_of_a_warm_up_is_not_observed():
    records, settings = [], {"until": 150, "warmup": "auto"}
    result = run(random_shop, observers=[Trace(records, pucks="main")], **settings)
    assert [record["event"] for record in records].count("start") == 1
    with Debugger(random_shop, **settings) as debugger:
        debugger.do("step 20")
        assert "Warning" not in debugger.do("back")
        debugger.do("continue")
        assert debugger.result.metrics == result.metrics


def work_off(jobs):
    print("begun")
    with Facility("lathe"):
        while jobs:
            advance(jobs.pop())


def test_a_pilot_and_a_replay_do_not_use_up_the_parameters(capsys):
    assert run(work_off, params={"jobs": [2, 3]}, warmup="auto").clock == 5
    assert capsys.readouterr().out == "begun\n"
    with Debugger(work_off, params={"jobs": [2, 3]}) as debugger:
        for command in ("continue", "restart", "continue"):
            debugger.do(command)
        assert debugger.result.clock == 5

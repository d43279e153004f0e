import pickle
import subprocess
import sys

import matplotlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slxpy import Histogram, SimulationError, run
from slxpy.layers.gpss import Queue
from slxpy.observe import History, history

pytestmark = pytest.mark.either_speed


@pytest.fixture
def pyplot():
    matplotlib.use("Agg")
    from matplotlib import pyplot

    yield pyplot
    pyplot.close("all")


def test_results_and_entities_are_tables(shop, sim):
    html = pickle.loads(pickle.dumps(run(shop)))._repr_html_()
    assert '<th scope="row">barber</th><td>3</td><td>1.000</td><td>5.000</td>' in html
    for shown in (Queue("<b>"), sim):
        assert '<th scope="row">&lt;b&gt;</th><td>0</td>' in shown._repr_html_()


def test_a_result_plots_its_figures_and_its_history(shop, pyplot):
    panels = run(shop).plot().axes
    assert [(axes.get_title("left"), axes.patches[0].get_width()) for axes in panels] == [
        ("Utilization", 1),
        ("Mean time in queue", 4),
    ]
    line = run(shop, observers=[History()]).plot().axes[-1]
    assert line.get_title("left") == "line"
    assert line.lines[0].get_xydata().tolist()[-5:] == [[1, 1], [2, 2], [5, 1], [10, 0], [15, 0]]
    with pytest.raises(SimulationError, match="nothing to plot"):
        run(lambda: None).plot()


def test_an_entity_plots_its_bins_and_a_name_is_no_formula(sim, pyplot):
    sizes = Histogram(r"$\frac{$", 0, 3, 3)
    for size in (0.5, 2.5, 2.6):
        sizes.record(size)
    axes = sizes.plot()
    assert [bar.get_height() for bar in axes.patches] == [1, 0, 2]
    axes.figure.canvas.draw()
    given_axes = pyplot.subplots()[1]
    assert Queue("line").plot(given_axes) is given_axes


@given(st.lists(st.tuples(st.sampled_from([0, 0, 1, 2.5]), st.integers(-9, 9)), min_size=1))
def test_thinning_keeps_the_extremes_the_last_value_and_the_mean(changes):
    series, time, area, before = history.Series(), 0, 0, 0
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(history, "SLICES", 1)
        series.add(0, 0)
        for gap, value in changes * 3:
            time, area, before = time + gap, area + gap * before, value
            series.add(time, value)
    kept, values = [point[1] for point in series.points], [0, *(value for _, value in changes)]
    assert (min(kept), max(kept), kept[-1]) == (min(values), max(values), values[-1])
    assert len(kept) <= 12
    assert series.means(time + 1, 1) == [(0, pytest.approx((area + before) / (time + 1)))]


CELLS = '''
import gc
from IPython.core.interactiveshell import InteractiveShell
from greenlet import greenlet

CELL = """
from slxpy import *
from slxpy.layers.gpss import Queue
sim, line = Simulation(), Queue("line")
def visit(ended=ended):
    try:
        with line:
            advance(Stream("stays").uniform(1, 2))
        wait()
    finally:
        ended.append(1)
for _ in range(3):
    activate(visit)
sim.run(until=5)
line
"""
shell = InteractiveShell.instance()
shell.user_ns["ended"] = ended = []
seen = []
for _ in range(3):
    line = shell.run_cell(CELL).result
    gc.collect()
    living = sum(bool(thing) for thing in gc.get_objects() if type(thing) is greenlet)
    seen.append((shell.display_formatter.format(line)[0], line.mean_time, living))
assert seen[0] == seen[1] == seen[2], seen
assert len(ended) == 6, ended
assert "<table>" in line._repr_html_()
assert [*line.plot().lines[0].get_ydata()][-5:] == [3, 2, 1, 0, 0]
'''


def test_running_a_cell_again_gives_the_same_and_frees_the_old_run(command):
    environment = {**command.environment, "MPLBACKEND": "Agg", "IPYTHONDIR": str(command.folder)}
    done = subprocess.run(
        [sys.executable, "-c", CELLS], env=environment, cwd=command.folder, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()

"""Results and entities as HTML tables, and what a simulation does differently under IPython."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

from slxpy.experiments.replications import Outcomes
from slxpy.experiments.studies import Study
from slxpy.kernel.entities import Entity
from slxpy.observe.history import History
from slxpy.observe.observer import Observer
from slxpy.observe.page.rendering import render
from slxpy.observe.tables import Figures, Table, cell, study_tables, tables_of, value_table
from slxpy.runs.figures import plain
from slxpy.runs.simulation import forget_displaced

MOST_ROWS = 100
MOST_REPORTS = 20


def default_observers() -> list[Observer]:
    """Under IPython, a history for `plot`; and a cell that is run again frees its old run."""
    get_ipython = getattr(sys.modules["IPython"], "get_ipython", None)
    shell = get_ipython and get_ipython()
    if shell is None:
        return []
    if _after_cell not in shell.events.callbacks["post_run_cell"]:
        shell.events.register("post_run_cell", _after_cell)
    return [History()]


def _after_cell(result: object = None) -> None:
    forget_displaced()


def tables_html(groups: Sequence[tuple[str, list[Table]]], warnings: Sequence[str] = ()) -> str:
    """Tables under headings, in the notebook's own style."""
    return render("notebook.html", groups=groups, warnings=warnings)


def figures_html(
    reports: Sequence[Figures], value: Any = None, warnings: Sequence[str] = ()
) -> str:
    """The reports of a run."""
    groups = [
        (f"Clock {cell(figures.get('clock'))}", tables_of(plain(figures, True), MOST_ROWS))
        for figures in reports[-MOST_REPORTS:]
    ]
    if table := value_table(value, MOST_ROWS):
        groups.append(("", [table]))
    return tables_html(groups, warnings)


def experiment_html(experiment: Outcomes) -> str:
    """An experiment's 95% intervals."""
    study = Study(experiment, 0.95)
    return tables_html([(study.heading, study_tables(study, MOST_ROWS))], study.notes)


def entity_html(entity: Entity) -> str:
    """One entity's figures."""
    figures = {entity.section: {entity.name: plain(entity.report(), True)}}
    return tables_html([("", tables_of(figures, 1))])

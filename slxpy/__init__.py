"""Discrete-event simulation in plain Python."""

import importlib as _importlib
import sys as _sys
import typing as _typing

from slxpy.experiments.branches import on_branch
from slxpy.experiments.budgets import OverBudget
from slxpy.experiments.single import run
from slxpy.experiments.stopping import SteadyState
from slxpy.kernel import scheduler as _scheduler
from slxpy.kernel.controls import Control, control
from slxpy.kernel.errors import Deadlock, SimulationError
from slxpy.kernel.objects import Active, Passive
from slxpy.kernel.pucks import Puck
from slxpy.kernel.ranking import FIFO, LIFO, ascending, descending
from slxpy.kernel.sets import RankedSet
from slxpy.kernel.steering import interrupt, reactivate, reschedule, resume, terminate, yield_turn
from slxpy.kernel.verbs import (
    activate,
    advance,
    current,
    drain,
    fork,
    now,
    schedule,
    wait,
    wait_until,
)
from slxpy.runs.results import Result
from slxpy.runs.simulation import Simulation
from slxpy.statements import importer as _importer
from slxpy.stats.histograms import Histogram
from slxpy.stats.intervals import Estimate
from slxpy.stats.tallies import Tally, TimeWeighted
from slxpy.streams.streams import Stream
from slxpy.streams.tables import ArrivalRates, Empirical
from slxpy.version import VERSION as _VERSION

if _typing.TYPE_CHECKING:
    from slxpy.experiments.calls import (
        ReplicationFailed,
        batch_means,
        compare,
        read_results,
        replicate,
    )
    from slxpy.experiments.replications import Comparison, Replications
    from slxpy.statements import expand, statement

__version__ = _VERSION

# A plain run does not pay for loading these.
_LATER = {
    "slxpy.statements": "expand statement",
    "slxpy.experiments.calls": "ReplicationFailed batch_means compare read_results replicate",
    "slxpy.experiments.replications": "Comparison Replications",
}

compiled: bool = not _scheduler.__file__.endswith((".py", ".pyc"))
"""Whether the compiled hot path is loaded. Results are the same either way."""

__all__ = [
    "FIFO",
    "LIFO",
    "Active",
    "ArrivalRates",
    "Comparison",
    "Control",
    "Deadlock",
    "Empirical",
    "Estimate",
    "Histogram",
    "OverBudget",
    "Passive",
    "Puck",
    "RankedSet",
    "ReplicationFailed",
    "Replications",
    "Result",
    "Simulation",
    "SimulationError",
    "SteadyState",
    "Stream",
    "Tally",
    "TimeWeighted",
    "activate",
    "advance",
    "ascending",
    "batch_means",
    "compare",
    "compiled",
    "control",
    "current",
    "descending",
    "drain",
    "expand",
    "fork",
    "interrupt",
    "now",
    "on_branch",
    "reactivate",
    "read_results",
    "replicate",
    "reschedule",
    "resume",
    "run",
    "schedule",
    "statement",
    "terminate",
    "wait",
    "wait_until",
    "yield_turn",
]


def load_ipython_extension(shell: object) -> None:
    """Add the `%%slxpy` cell magic. Importing slxpy in a notebook does this."""
    from slxpy.statements.notebook import add_magic

    add_magic(shell)


if not _typing.TYPE_CHECKING:

    def __getattr__(name):
        for module, names in _LATER.items():
            if name in names.split():
                return getattr(_importlib.import_module(module), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


_importer.install()
if _shell := getattr(_sys.modules.get("IPython"), "get_ipython", lambda: None)():
    load_ipython_extension(_shell)

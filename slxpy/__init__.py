"""Discrete-event simulation in plain Python."""

import sys as _sys
import typing as _typing

from slxpy import statements as _statements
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
from slxpy.runs.running import run
from slxpy.runs.simulation import Simulation
from slxpy.statements import importer as _importer
from slxpy.stats.histograms import Histogram
from slxpy.stats.tallies import Tally, TimeWeighted
from slxpy.streams.streams import Stream
from slxpy.streams.tables import ArrivalRates, Empirical

if _typing.TYPE_CHECKING:
    from slxpy.statements import expand, statement

__version__ = "0.1.0"

compiled: bool = not _scheduler.__file__.endswith((".py", ".pyc"))
"""Whether the compiled hot path is loaded. Results are the same either way."""

__all__ = [
    "FIFO",
    "LIFO",
    "Active",
    "ArrivalRates",
    "Control",
    "Deadlock",
    "Empirical",
    "Histogram",
    "Passive",
    "Puck",
    "RankedSet",
    "Result",
    "Simulation",
    "SimulationError",
    "Stream",
    "Tally",
    "TimeWeighted",
    "activate",
    "advance",
    "ascending",
    "compiled",
    "control",
    "current",
    "descending",
    "drain",
    "expand",
    "fork",
    "interrupt",
    "now",
    "reactivate",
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
        if name in ("expand", "statement"):  # plain Python models do not pay for these
            return getattr(_statements, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


_importer.install()
if _shell := getattr(_sys.modules.get("IPython"), "get_ipython", lambda: None)():
    load_ipython_extension(_shell)

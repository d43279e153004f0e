"""Discrete-event simulation in plain Python."""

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
from slxpy.stats.histograms import Histogram
from slxpy.stats.tallies import Tally, TimeWeighted
from slxpy.streams.streams import Stream
from slxpy.streams.tables import ArrivalRates, Empirical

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
    "fork",
    "interrupt",
    "now",
    "reactivate",
    "reschedule",
    "resume",
    "run",
    "schedule",
    "terminate",
    "wait",
    "wait_until",
    "yield_turn",
]

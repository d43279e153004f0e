"""What a layer may use beyond the public names. docs/extending.md describes it.

A compiled layer writes `import slxpy.extension as kernel`, and `cimport slxpy.extension as kernel`
in its `.pxd`.
"""

from slxpy.experiments.files import write_atomically
from slxpy.kernel.conditions import Signal
from slxpy.kernel.entities import Entity
from slxpy.kernel.errors import (
    BadType,
    BadValue,
    SourceRefused,
    UsageError,
    as_duration,
    as_finite,
    as_whole,
)
from slxpy.kernel.inspection import is_only_looking, live_pucks
from slxpy.kernel.listeners import Listener
from slxpy.kernel.lodgers import per_simulation
from slxpy.kernel.processes import Process
from slxpy.kernel.pucks import Claim, Line, Puck
from slxpy.kernel.scheduler import Scheduler
from slxpy.kernel.stackless import Stackless
from slxpy.kernel.verbs import cannot_wait, scheduler_for
from slxpy.runs.figures import keep_figures, standard_figures
from slxpy.runs.models import DiagramBlock, Model
from slxpy.runs.parameters import Setting, arguments_for
from slxpy.runs.report_text import format_table
from slxpy.runs.results import Report
from slxpy.runs.running import check_at_end
from slxpy.runs.sheets import Cell, Sheet
from slxpy.runs.text_files import read_text
from slxpy.stats.levels import Level
from slxpy.streams.sources import LEHMER_STRIDE, LehmerSource

__all__ = [
    "LEHMER_STRIDE",
    "BadType",
    "BadValue",
    "Cell",
    "Claim",
    "DiagramBlock",
    "Entity",
    "LehmerSource",
    "Level",
    "Line",
    "Listener",
    "Model",
    "Process",
    "Puck",
    "Report",
    "Scheduler",
    "Setting",
    "Sheet",
    "Signal",
    "SourceRefused",
    "Stackless",
    "UsageError",
    "arguments_for",
    "as_duration",
    "as_finite",
    "as_whole",
    "cannot_wait",
    "check_at_end",
    "format_table",
    "is_only_looking",
    "keep_figures",
    "live_pucks",
    "per_simulation",
    "read_text",
    "scheduler_for",
    "standard_figures",
    "write_atomically",
]

"""Ways to see what a model does. None of them changes its result.

Observers go in `run(model, observers=[...])` or `Simulation(observers=[...])`.
"""

from slxpy.observe.debugger.prompt import Debugger, debug
from slxpy.observe.history import History
from slxpy.observe.pace import Pace
from slxpy.observe.page.live import Live
from slxpy.observe.page.page import Page
from slxpy.observe.trace import Trace, read_trace

__all__ = ["Debugger", "History", "Live", "Pace", "Page", "Trace", "debug", "read_trace"]

"""What the programs that `slxpy assemble` writes import, beside their verbs."""

from ._running.binding import Use
from ._running.items import transfer
from ._running.simulating import Plan, simulate
from ._verbs import read_verbs

__all__ = ["Plan", "Use", "read_verbs", "simulate", "transfer"]

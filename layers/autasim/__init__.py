"""AUTASIM: models of node networks, assembled from a library of verbs. These names extend it."""

from ._distributions import Distribution
from ._fields import Datum, Kind, node_state
from ._running.items import Item, Visit
from ._verbs import Slot, verb

__all__ = ["Datum", "Distribution", "Item", "Kind", "Slot", "Visit", "node_state", "verb"]

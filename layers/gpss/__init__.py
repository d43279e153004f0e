"""The entities of GPSS, for Python models."""

from .entities.chains import UserChain
from .entities.facilities import Facility
from .entities.queues import Queue
from .entities.storages import Storage
from .entities.stores import Store
from .entities.switches import LogicSwitch
from .entities.tables import Table

__all__ = ["Facility", "LogicSwitch", "Queue", "Storage", "Store", "Table", "UserChain"]

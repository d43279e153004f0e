"""Each thread's current simulation, which is why no verb takes an `env` argument.

A thread-local is slow to read, so hot paths ask the scheduler instead: its `open_to` is the
identity of its thread while it is current there and tests no condition, and otherwise 0.
"""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from slxpy.kernel.scheduler import Scheduler


class _Tenancy:
    """Ends with its thread, whose identity a later thread may be given."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        scheduler.open_to = threading.get_ident() if scheduler.reads is None else 0

    def __del__(self) -> None:
        self._scheduler.open_to = 0


class _Thread(threading.local):
    scheduler: Scheduler | None = None
    tenancy: _Tenancy | None = None


thread = _Thread()


def make_current(scheduler: Scheduler | None) -> None:
    """Make a simulation, or none, this thread's current one."""
    thread.tenancy = None
    thread.scheduler = scheduler
    if scheduler is not None:
        thread.tenancy = _Tenancy(scheduler)

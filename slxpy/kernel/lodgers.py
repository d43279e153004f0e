"""Lets a layer keep state of its own in each simulation, so that none passes to the next run."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from slxpy.kernel.current import thread
from slxpy.kernel.errors import no_simulation

T = TypeVar("T")


def per_simulation(make: Callable[[], T], what: str) -> T:
    """What `make` gave when the current simulation first asked. A condition may ask too."""
    scheduler = thread.scheduler
    if scheduler is None:
        raise no_simulation(what)
    key = (make.__module__, make.__qualname__)
    if key not in scheduler.named:
        scheduler.named[key] = make()
    state: T = scheduler.named[key]
    return state

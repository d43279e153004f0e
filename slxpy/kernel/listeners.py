"""The one way by which traces, debuggers and pages learn what happens.

With no listener it costs next to nothing, because the tests are ones that the kernel makes anyway:
a simulation with a listener runs in a loop of its own, and a puck or an entity is followed through
the `Watch` that conditions use.
"""

from __future__ import annotations

from typing import Any


class Listener:
    """What `scheduler.listener` is told. It only looks, and raises nothing into the model."""

    follows_moves = True
    """If not, the fast loop runs, and `started`, `idle`, `moving` and `moved` are not called."""

    def started(self) -> None:
        """Pucks are about to move, for the first time or after a stop."""

    def idle(self, until: float) -> None:
        """Nothing will move before the time `until`."""

    def moving(self, puck: Any) -> None:
        """A puck is about to have its turn."""

    def moved(self, puck: Any) -> None:
        """Its turn is over."""

    def made(self, entity: Any) -> None:
        """An entity is being made, and may not be whole yet."""

    def changed(self, followed: Any) -> None:
        """A puck or an entity that it follows may have another state."""

    def passed(self, entity: Any, puck: Any, units: int) -> None:
        """A puck has brought `units` into an entity, or if they are negative, taken them out."""

    def entered(self, puck: Any, block: int, counts: bool = True) -> None:
        """A puck has entered the block of that number. It adds to the total only if it `counts`."""

    def restarting(self) -> None:
        """The model is about to be emptied and its clock put back to 0. `cleared` will follow."""

    def cleared(self) -> None:
        """The statistics were reset."""

    def voice_doubts(self) -> None:
        """The run is at its end: now is the time to warn."""

    def close(self) -> None:
        """The simulation is about to close, and is still whole."""

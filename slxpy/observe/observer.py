"""What the witness asks of each observer."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slxpy.experiments.files import check_writable
from slxpy.kernel.errors import BadType, UsageError
from slxpy.kernel.pucks import Puck

if TYPE_CHECKING:
    from slxpy.observe.witness import Witness

Record = dict[str, Any]
"""One thing that happened, as a line of a JSON trace has it."""


class Observer:
    """Looks on at a run. Used again, it starts afresh."""

    _follows_moves = True  # if not, it hears only of entities, and the run stays fast
    _needs_the_past = True  # if so, a restored run is replayed even where its state was saved

    def _begin(self, witness: Witness) -> None:
        """The run is about to start."""

    def _started(self) -> None:
        """The scheduler's loop is entered, for the first time or again."""

    def _record(self, record: Record) -> None:
        """Something happened. The record is shared, so leave it as it is."""

    def _moving(self, puck: Puck) -> None:
        """A puck is about to move."""

    def _entered(self, puck: Puck, block: int) -> None:
        """A puck has entered a block."""

    def _moved(self, puck: Puck) -> None:
        """A puck has moved."""

    def _idle(self, until: float) -> None:
        """No puck is moving, and none will before the time `until`."""

    def _doubts(self) -> Iterable[str]:
        """Warnings for the end of the run."""
        return ()

    def _end(self) -> None:
        """The simulation is about to close."""


class LastStretch(Observer):
    """For what has a time axis: where a model restarts its clock, only the last stretch is shown.

    A restart takes effect once the model moves again, so a closing CLEAR wipes nothing out.
    """

    _held: list[Record] | None = None  # the records since a restart that has yet to take effect
    _is_emptied = False

    def _record(self, record: Record) -> None:
        held, event = self._held, record["event"]
        if held is None and event != "restart":
            self._take(record)
        elif held is None or event == "restart":
            self._held, self._is_emptied = [*(held or ()), record], False
        elif self._is_emptied and (record["time"] > 0 or event == "block" or "units" in record):
            self._held = None
            for earlier in held:
                self._take({**earlier, "time": held[0]["time"]})
            self._restart()
            self._take(record)
        else:
            held.append(record)
            self._is_emptied = self._is_emptied or event == "reset"

    def _end_of(self, now: float) -> float:
        """The time at which the stretch that is shown ends."""
        return now if self._held is None else float(self._held[0]["time"])

    def _take(self, record: Record) -> None:
        raise NotImplementedError

    def _restart(self) -> None:
        raise NotImplementedError


def as_output(path: object, what: str) -> Path:
    """A path that can be written, checked before the run so that no run is wasted."""
    if not isinstance(path, str | os.PathLike):
        raise BadType(f"{what} needs the path of a file, not {path!r}")
    return check_writable(path)


def spare_the_model(file: Path, witness: Witness, what: str) -> None:
    """Refuse to write over the file that is being run."""
    source = None if witness.run is None else witness.run.source
    if isinstance(source, str | os.PathLike) and file.exists() and file.samefile(source):
        raise UsageError(f"{file} is the model itself: give another name for {what}")

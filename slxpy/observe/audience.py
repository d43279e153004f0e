"""The observers of one simulation: what they may ask about its run, and how records reach them."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Any

from slxpy.kernel.entities import Entity
from slxpy.kernel.inspection import place_of
from slxpy.kernel.listeners import Listener
from slxpy.kernel.places import Place, place_of_frame
from slxpy.kernel.pucks import Puck
from slxpy.kernel.scheduler import Scheduler
from slxpy.observe.observer import Observer, Record
from slxpy.runs.figures import standard_figures
from slxpy.runs.models import DiagramBlock
from slxpy.runs.results import Report, Result
from slxpy.runs.running import Run


class Audience(Listener):
    """`run` is None for a simulation that is driven by hand, and once it has closed."""

    def __init__(self, scheduler: Scheduler, run: Run | None) -> None:
        self.scheduler = scheduler
        self.run = run
        self.observers: list[Observer] = []
        self.follows_moves = False
        self.is_listening = True
        self.is_aborted = False  # an observer could not begin, so there was no run
        self.is_paced = False
        self.history: Any = None
        self._last_event = ""
        self._diagram: list[DiagramBlock] = []

    @property
    def title(self) -> str:
        """The name of the model's file or function."""
        source = None if self.run is None else self.run.source
        if isinstance(source, str | os.PathLike):
            return Path(source).name
        return str(getattr(source, "__name__", "Simulation"))

    @property
    def needs_the_past(self) -> bool:
        """Whether an observer adds up what has happened, and so must see it all."""
        return any(observer._needs_the_past for observer in self.observers)

    def diagram(self, at_least: int = 0) -> list[DiagramBlock]:
        """The model's blocks. Some models have none until they run, and some add to them."""
        if len(self._diagram) < max(at_least, 1) and self.run is not None:
            self._diagram = self.run.model.diagram()
        return self._diagram

    def voice_doubts(self) -> None:
        """Put the observers' warnings with the model's own."""
        for observer in self.observers:
            for doubt in observer._doubts():
                self.scheduler.warn(doubt)

    def result(self) -> Result:
        """The figures so far. Before the end, a model's own `report` may fail to give any."""
        try:
            return self._result()
        except Exception as error:
            doubt = f"there are no figures, since a report raised {error!r}"
            return Result(None, self.scheduler.now, self.scheduler.seed, [], [doubt])

    def _result(self) -> Result:
        if self.run is not None:
            return self.run.result()
        scheduler = self.scheduler
        reports = [Report(standard_figures(scheduler))]
        warnings = [message for message, _ in scheduler.warnings]
        return Result(None, scheduler.now, scheduler.seed, reports, warnings)

    def place_of(self, puck: Puck) -> Place | None:
        """The model's line at which a puck stands, even if it is the one that is moving."""
        if puck is self.scheduler.moving and getattr(puck, "_worker", None) is not None:
            return place_of_frame(sys._getframe()) or place_of(puck)
        return place_of(puck)

    def close(self) -> None:
        self.voice_doubts()
        self.is_listening = False
        observers, self.observers = self.observers, []
        for observer in observers:
            try:
                observer._end()
            except Exception as error:
                self.scheduler.fail(error)
        self.run = None

    def _tell(
        self, event: str, puck: Puck | None, entity: Entity | None = None, /, **details: Any
    ) -> None:
        record: Record = {"time": self.scheduler.now, "event": event}
        if puck is not None and self.follows_moves:
            record["puck"], record["id"] = puck.name, puck._number
            if place := self.place_of(puck):
                record["file"], record["line"] = place[0], place[1]
            if getattr(puck, "traced", False):
                record["marked"] = True
        if entity is not None:
            record["entity"], record["section"] = entity.name, entity.section
        record.update(details)
        self._last_event = event
        for observer in self.observers:
            observer._record(record)

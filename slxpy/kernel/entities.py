"""The base of named things that keep statistics and can be read in conditions."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from numbers import Real
from types import FrameType, SimpleNamespace
from typing import Any

import slxpy.kernel.natives as natives
from slxpy.kernel.conditions import Watch
from slxpy.kernel.current import thread
from slxpy.kernel.display import observing
from slxpy.kernel.errors import BadType, BadValue, SimulationError, foreign, in_condition
from slxpy.kernel.objects import Passive
from slxpy.kernel.processes import Process
from slxpy.kernel.pucks import Claim, Puck
from slxpy.kernel.readings import watch_every_tick
from slxpy.kernel.scheduler import Scheduler
from slxpy.kernel.verbs import cannot_wait, scheduler_for

STATE = ("content", "capacity", "available", "value")


def modules_being_imported() -> set[str]:
    """The modules whose top level is running, on this stack."""
    names = set()
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        if frame.f_code.co_name == "<module>":
            spec = frame.f_globals.get("__spec__")
            if spec is not None and getattr(spec, "_initializing", False):
                names.add(spec.name)
        frame = frame.f_back
    return names


def refuse_at_import(what: str, scheduler: Scheduler) -> None:
    """Refuse a global that a cached module would carry from this run into the next."""
    for module in sorted(modules_being_imported() - scheduler.importing):
        raise SimulationError(
            f"{what} is made while {module} is imported, which happens once, so a second run "
            "would find it used: make it in a function, or in the model's own file"
        )


def as_name(name: object, kind: str) -> str:
    """Return the name of an entity or a stream as text."""
    if not isinstance(name, str | int) or isinstance(name, bool):
        raise BadType(f'a {kind} needs a name first, as in {kind}("teller"), not {name!r}')
    if name == "":
        raise BadValue(f"a {kind}'s name may not be empty")
    return str(name)


class Entity:
    """A passive object with a name that is unique within its `section` of the report."""

    __slots__ = ("__weakref__", "_scheduler", "_watch", "name")

    section = "objects"
    verbs = ("enter", "leave")
    """What a trace calls it when a puck brings units in, and when it takes them out."""
    holds_pucks = True
    """Whether its content stands for the pucks that brought it, and not for things they left."""
    _needs_simulation = True
    _scheduler: Scheduler

    def __init__(self, name: str | int) -> None:
        self.name = as_name(name, type(self).__name__)
        self._watch: Watch | None = None
        if thread.scheduler is None and not self._needs_simulation:
            self._scheduler = None  # type: ignore[assignment]
            return
        scheduler = scheduler_for(f"making {self}")
        refuse_at_import(str(self), scheduler)
        key = (self.section, self.name)
        if key in scheduler.named:
            raise BadValue(
                f"there is already a {scheduler.named[key]}: give each its own name, or make it "
                "once and share it"
            )
        self._scheduler = scheduler
        scheduler.named[key] = scheduler.objects[id(self)] = self
        if scheduler.listener is not None:
            scheduler.listener.made(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        """An entity cannot leave its simulation, so its figures travel in its place."""
        return SimpleNamespace, (), {"name": self.name, **self.report()}

    def _repr_html_(self) -> str:
        return str(observing("notebook").entity_html(self))

    def plot(self, axes: Any = None) -> Any:
        """Draw its histogram, or its content over time, and return the Matplotlib axes."""
        return observing("plots").plot_entity(self, axes)

    def __copy__(self) -> Entity:
        return self

    def __deepcopy__(self, memo: object) -> Entity:
        return self

    # Standard properties

    def report(self) -> Mapping[str, Any]:
        """Its figures, by name."""
        return {}

    def clear(self) -> None:
        """Forget the statistics, and keep the state."""

    def final(self) -> None:
        """Called when the simulation closes."""

    # What the kernel asks of it

    def line_changed(self) -> None:
        """A puck left one of its lines unserved, or moved within it."""

    def abandon(self, claim: Claim, forced: bool) -> str | None:
        """A puck ended with a claim on it. Return a complaint if that is the model's mistake."""
        return None

    def describe_wait(self, puck: Puck) -> str:
        """What a puck in its line waits for, to follow the words "waits for"."""
        return str(self)

    # What observers ask of it

    def snapshot(self) -> dict[str, Any]:
        """Its state now, as numbers: any `content`, `capacity`, `available` and `value`."""
        state = {name: getattr(self, name, None) for name in STATE}
        return {name: value for name, value in state.items() if isinstance(value, Real)}

    # For subclasses

    def _figures(self, attributes: str) -> dict[str, Any]:
        """A report made of the attributes named, with spaces between."""
        return {attribute: getattr(self, attribute) for attribute in attributes.split()}

    def _seen(self, attribute: str, value: Any) -> Any:
        """Return an attribute's value, telling the condition under test that it was read."""
        if self._scheduler is not None and self._scheduler.open_to == natives.get_ident():
            return value
        scheduler = thread.scheduler
        if scheduler is not None and scheduler.reads is not None:
            if scheduler is not self._scheduler:
                raise foreign(str(self))
            if self._watch is None:
                self._watch = Watch()
            self._watch.read(self, scheduler, attribute, value)
        return value

    def _seen_over_time(self, attribute: str, value: Any) -> Any:
        """As `_seen`, for a statistic that also moves with the clock."""
        if thread.scheduler is self._scheduler:
            watch_every_tick(self._scheduler)
        return self._seen(attribute, value)

    def _changed(self) -> None:
        """Wake the conditions that read an attribute which now has another value."""
        if self._watch is not None:
            self._watch = self._watch.refresh(self)

    def _passed(self, puck: Puck | None, units: int) -> None:
        """Tell observers whose `units` have just come in, or gone out. None is the moving puck."""
        if self._scheduler.listener is not None:
            self._scheduler.listener.passed(self, puck, units)

    def _check_change(self) -> None:
        """Refuse a change from a condition or from another simulation."""
        if self._scheduler is not None and self._scheduler.open_to == natives.get_ident():
            return
        if thread.scheduler is not self._scheduler:
            raise foreign(str(self))
        if self._scheduler is not None and self._scheduler.reads is not None:
            raise in_condition(f"changing {self}")

    def _process(self, verb: str) -> Process:
        """The moving puck, which must be able to wait."""
        scheduler = self._scheduler
        if scheduler.open_to != natives.get_ident():
            self._check_change()
        if type(scheduler.moving) is not Process:
            raise cannot_wait(f"{self}.{verb}()", scheduler.moving)
        process: Process = scheduler.moving
        return process


Passive.register(Entity)

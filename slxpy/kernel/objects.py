"""The base classes of a model's own objects, and when their standard properties are called."""

from __future__ import annotations

import weakref
from abc import ABCMeta
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from slxpy.kernel.current import thread
from slxpy.kernel.errors import SimulationError, foreign

if TYPE_CHECKING:
    from slxpy.kernel.scheduler import Scheduler

_STANDARD_PROPERTIES = ("report", "clear", "final")


class Passive(metaclass=ABCMeta):  # noqa: B024 (entities are registered as subclasses)
    """An object with no behaviour of its own. Define only the properties that you need."""

    _has_properties = False

    def __init_subclass__(cls, **options: Any) -> None:
        # Only objects with something to be called are kept, so a million plain ones cost nothing.
        super().__init_subclass__(**options)
        if not cls._has_properties and any(
            getattr(cls, name) is not getattr(Passive, name) for name in _STANDARD_PROPERTIES
        ):
            cls._has_properties = True
            _enrol_instances(cls)

    def report(self) -> Mapping[str, Any] | str | None:
        """Return figures by name, or a text, for the run's report."""
        return None

    def clear(self) -> None:  # noqa: B027
        """Forget the statistics gathered so far. Called at each reset, as after a warm-up."""

    def final(self) -> None:  # noqa: B027
        """Called once: when the object's last puck ends, or else when the simulation closes."""


class Active(Passive):
    """An object with behaviour. `activate(obj)` starts a puck on its `actions`."""

    def actions(self, *args: Any, **keywords: Any) -> Any:
        """What the object does."""
        raise SimulationError(f"{type(self).__name__} has nothing to do: define its actions(self)")


def _enrol_instances(cls: Any) -> None:
    make = cls.__new__

    def make_and_enrol(kind: type, *args: Any, **keywords: Any) -> Any:
        instance = make(kind) if make is object.__new__ else make(kind, *args, **keywords)
        if thread.scheduler is not None:
            thread.scheduler.objects[id(instance)] = instance
        return instance

    cls.__new__ = staticmethod(make_and_enrol)


class _Life:
    """An active object's time in a simulation. A copy of the object starts without one."""

    __slots__ = ("ended", "owner", "pucks", "scheduler")

    def __init__(self, owner: Active, scheduler: Scheduler) -> None:
        self.owner = weakref.ref(owner)
        self.scheduler = scheduler
        self.pucks = 0
        self.ended = False

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()


def _life_of(instance: object) -> _Life | None:
    life: _Life | None = getattr(instance, "_slxpy_life", None)
    return life if life is not None and life.owner() is instance else None


def puck_began(instance: Active, scheduler: Scheduler) -> None:
    """Count one more puck that acts for `instance`."""
    life = _life_of(instance)
    if life is None:
        life = _Life(instance, scheduler)
        object.__setattr__(instance, "_slxpy_life", life)
    elif life.scheduler is not scheduler:
        raise foreign(f"this {type(instance).__name__}")
    life.pucks += 1
    if instance._has_properties:
        scheduler.objects[id(instance)] = instance


def puck_ended(instance: Any, scheduler: Scheduler) -> None:
    """Count one puck less, and end the object with its last."""
    life = instance._slxpy_life
    life.pucks -= 1
    if life.pucks == 0 and instance._has_properties:
        if getattr(instance, "name", None) is None:
            scheduler.objects.pop(id(instance), None)
        finalize(instance)


def finalize(instance: Any) -> None:
    """Call an object's `final`, unless that was done."""
    life = _life_of(instance)
    if life is not None:
        if life.ended:
            return
        life.ended = True
    instance.final()

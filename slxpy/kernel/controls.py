"""Control variables: the state whose changes wake `wait_until`."""

from __future__ import annotations

import copy
import weakref
from types import GenericAlias
from typing import Any, NoReturn, TypeVar, cast

import slxpy.kernel.natives as natives
from slxpy.kernel.conditions import Signal
from slxpy.kernel.current import thread
from slxpy.kernel.errors import BadType, in_condition
from slxpy.kernel.scheduler import Scheduler, recent

T = TypeVar("T")

ATTACHED = "_slxpy_attached"
MISSING = object()


def _testing() -> Scheduler | None:
    """The current scheduler, if it is testing a condition."""
    scheduler = recent.scheduler
    if scheduler is not None and scheduler.open_to == natives.get_ident():
        return None
    scheduler = thread.scheduler
    return scheduler if scheduler is not None and scheduler.reads is not None else None


class NotAValue:
    """Refuses to be taken for the value that it holds, which would be silently wrong."""

    __slots__ = ()

    def _refuse(self) -> NoReturn:
        raise BadType("a Control is not itself a value: read and assign its .value")

    def __bool__(self) -> bool:
        self._refuse()

    def __eq__(self, other: object) -> bool:
        if other is None or isinstance(other, NotAValue):
            return self is other
        if isinstance(other, int | float | str):
            self._refuse()
        return NotImplemented

    def __hash__(self) -> int:
        return id(self) >> 4

    def __lt__(self, other: object) -> bool:
        self._refuse()

    def __le__(self, other: object) -> bool:
        self._refuse()

    def __gt__(self, other: object) -> bool:
        self._refuse()

    def __ge__(self, other: object) -> bool:
        self._refuse()

    def __add__(self, other: object) -> NoReturn:
        self._refuse()

    def __sub__(self, other: object) -> NoReturn:
        self._refuse()


class Control(NotAValue):
    """A free-standing control variable. Read and assign its `value`."""

    __slots__ = ("__weakref__", "_signal")

    def __init__(self, value: Any = None) -> None:
        self._signal = Signal(value, thread.scheduler)

    @classmethod
    def __class_getitem__(cls, kind: object) -> GenericAlias:
        return GenericAlias(cls, (kind,))

    @property
    def value(self) -> Any:
        """Assigning it wakes the pucks whose conditions read it."""
        self._signal.read("this Control")
        return self._signal.value

    @value.setter
    def value(self, value: Any) -> None:
        self._signal.check_change("a Control")
        self._signal.publish(value)

    def __repr__(self) -> str:
        return f"Control({self.value!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Control, (self.value,)


class Attached:
    """Who depends on one object's control attributes. A copy of the object starts with nobody."""

    __slots__ = ("owner", "sets", "signals")

    def __init__(self, owner: object) -> None:
        self.owner = weakref.ref(owner)
        self.signals: dict[str, Signal] = {}
        self.sets: list[Any] = []  # those that rank it by a control attribute

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()


def attached_to(instance: object) -> Attached:
    """The object's dependants, made at first need."""
    fields = instance.__dict__
    attached: Attached | None = fields.get(ATTACHED)
    if attached is None or attached.owner() is not instance:
        attached = fields[ATTACHED] = Attached(instance)
    return attached


def attached_signals(instance: object) -> dict[str, Signal]:
    """The signals of those of its control attributes that conditions have read."""
    attached: Attached | None = getattr(instance, "__dict__", {}).get(ATTACHED)
    return {} if attached is None else dict(attached.signals)


class ControlAttribute(NotAValue):
    """The descriptor that `control` makes. The plain value stays in the object's `__dict__`."""

    __slots__ = ("default", "name")

    def __init__(self, default: object, name: str = "") -> None:
        self.default = default
        self.name = name

    def __reduce__(self) -> tuple[Any, ...]:
        return ControlAttribute, (self.default, self.name)

    def _refuse(self) -> NoReturn:
        raise BadType(
            "control() declares an attribute in a class body, and is read through an object: "
            "anywhere else, use Control(value) and its .value"
        )

    def __set_name__(self, owner: type, name: str) -> None:
        if self.name and self.name != name:
            raise BadType(f"{name} and {self.name} each need a control() of their own")
        self.name = name

    def _fields(self, instance: object) -> dict[str, Any]:
        if not self.name:
            self._refuse()
        try:
            return instance.__dict__
        except AttributeError:
            raise BadType(
                f"the control attribute {self.name} needs a __dict__: remove the __slots__ of "
                f"{type(instance).__name__}"
            ) from None

    def _read(self, instance: object) -> Any:
        fields = self._fields(instance)
        value = fields.get(self.name, MISSING)
        if value is MISSING:
            value = fields[self.name] = self._fresh_default()
        scheduler = _testing()
        if scheduler is not None:
            signals = attached_to(instance).signals
            signal = signals.get(self.name)
            if signal is None:
                signal = signals[self.name] = Signal(value, scheduler)
            signal.read(self)
        return value

    def _fresh_default(self) -> object:
        mutable = isinstance(self.default, list | dict | set | bytearray)
        return copy.deepcopy(self.default) if mutable else self.default

    def _write(self, instance: object, value: object) -> None:
        fields = self._fields(instance)
        if _testing() is not None:
            raise in_condition(f"changing {self}")
        if value is self:  # a dataclass passes the default that it found on the class
            value = self._fresh_default()
        attached: Attached | None = fields.get(ATTACHED)
        if attached is None or attached.owner() is not instance:
            fields[self.name] = value
            return
        signal = attached.signals.get(self.name)
        if signal is not None:
            signal.check_change(self)
        before = fields.get(self.name)
        fields[self.name] = value
        try:
            self._rerank(instance, attached)
        except Exception:
            fields[self.name] = before
            self._rerank(instance, attached)
            raise
        if signal is not None:
            signal.publish(value)

    def _rerank(self, instance: object, attached: Attached) -> None:
        for reference in attached.sets:
            ranked_set = reference()
            if ranked_set is not None:
                ranked_set._key_assigned(instance, self.name)

    def __get__(self, instance: object, owner: type | None) -> Any:
        return self if instance is None else self._read(instance)

    def __set__(self, instance: object, value: object) -> None:
        self._write(instance, value)

    def __repr__(self) -> str:
        return f"the control attribute {self.name}"


def control(default: T) -> T:
    """Declare a control attribute in a class body. Each object has its own value."""
    return cast(T, ControlAttribute(default))

"""Temporary and permanent entities. Every assignment passes here, to be checked and measured."""

from __future__ import annotations

from abc import ABCMeta
from collections.abc import Iterator
from numbers import Real
from typing import Any, ClassVar

import slxpy.extension as kernel
from slxpy import Passive, SimulationError, Tally, TimeWeighted, control

from ._measures import Census, Measure
from ._sets import OwnedSet, Ownership

_CONTROL = type(control(0))


class _Population:
    """One simulation's entities. A class may come from an imported module, and outlive the run."""

    def __init__(self) -> None:
        self.permanent: dict[type, list[Permanent]] = {}
        self.censuses: dict[type, Census] = {}
        self.pooled: dict[tuple[type, str], Tally | TimeWeighted] = {}


def _population() -> _Population:
    return kernel.per_simulation(_Population, "a SIMSCRIPT entity")


def _declared(kind: type, what: type) -> dict[str, Any]:
    members = {name: value for base in kind.__mro__[::-1] for name, value in vars(base).items()}
    return {name: value for name, value in members.items() if isinstance(value, what)}


class Thing(Passive):
    """What the three kinds have in common: attributes, owned sets and measures."""

    _attributes: ClassVar[dict[str, Any]]
    _ownerships: ClassVar[dict[str, Ownership]]
    _measures: ClassVar[dict[str, Measure]]

    _label: str
    _home: _Population
    _memberships: list[OwnedSet]
    _statistics: dict[str, list[Tally | TimeWeighted]]
    _is_destroyed = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._attributes = _declared(cls, _CONTROL)
        cls._ownerships = _declared(cls, Ownership)
        cls._measures = _declared(cls, Measure)
        for measure in cls._measures.values():
            if measure.attribute not in cls._attributes | cls._ownerships:
                raise SimulationError(
                    f"{cls.__name__} has no attribute or set {measure.attribute} to {measure.verb}"
                    f": declare it with `has {measure.attribute}`"
                )
            if measure.over_time and not hasattr(cls, "_stays"):
                raise SimulationError(
                    f"a {cls.__name__} is temporary, so it cannot accumulate {measure.attribute}: "
                    "keep a total in the system or in a permanent entity, and accumulate that"
                )

    def _begin(self, label: str, values: dict[str, Any]) -> None:
        kernel.scheduler_for(f"creating {label}")
        vars(self).update(_label=label, _home=_population(), _memberships=[], _statistics={})
        is_lasting = not isinstance(self, Temporary)
        for name, ownership in self._ownerships.items():
            vars(self)[name] = OwnedSet(self, name, ownership, is_reported=is_lasting)
        for measure in self._measures.values():
            self._statistics.setdefault(measure.attribute, []).append(self._measuring(measure))
        for name, value in values.items():
            setattr(self, name, value)

    def _measuring(self, measure: Measure) -> Tally | TimeWeighted:
        value = getattr(self, measure.attribute)
        initial = len(value) if isinstance(value, OwnedSet) else value
        return measure.start(self._title(measure.attribute), initial)

    def _title(self, name: str) -> str:
        """What the report calls an attribute or a set of this entity."""
        return f"{self._label}.{name}"

    def _check_usable(self, doing: str) -> None:
        if self._is_destroyed:
            raise SimulationError(f"cannot {doing}, for {self} is destroyed: destroy it later")
        if self._home is not _population():
            raise SimulationError(
                f"{self} belongs to another simulation: create it in the model's own file or in a "
                "function, not in a module that is imported"
            )

    def _record(self, name: str, value: Any) -> None:
        for statistic in self._statistics.get(name, ()):
            statistic.record(value)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in self._attributes and not name.startswith("_"):
            if name in self._ownerships:
                raise SimulationError(f"{name} is a set: change it with `file` and `remove`")
            member = getattr(type(self), name, None)
            if getattr(member, "fset", None) is None:
                raise SimulationError(
                    f"{type(self).__name__} has no attribute {name} to assign: it has "
                    f"{', '.join(self._attributes) or 'none'}, and `has {name}` declares one"
                )
        self._check_usable(f"assign {name}")
        self._record(name, value)
        object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return self._label


class Temporary(Thing):
    """An entity that is created and destroyed as the run goes."""

    def __init__(self, /, **values: Any) -> None:
        kind, censuses = type(self), _population().censuses
        if kind not in censuses:
            censuses[kind] = Census(kind.__name__)
        self._begin(f"{kind.__name__}#{censuses[kind].count_in()}", values)

    def _measuring(self, measure: Measure) -> Tally | TimeWeighted:
        return _pooled(type(self), measure)


def _pooled(kind: type, measure: Measure) -> Tally | TimeWeighted:
    """All the entities of a temporary kind share one tally."""
    pooled, key = _population().pooled, (kind, measure.attribute)
    if key not in pooled:
        pooled[key] = measure.start(f"{kind.__name__}.{measure.attribute}", 0)
    return pooled[key]


class _Lasting(Thing):
    """It stays to the end, so the report shows its numbers."""

    _stays = True

    def report(self) -> dict[str, Any] | None:
        values = {name: getattr(self, name) for name in self._attributes}
        return {
            name: value
            for name, value in values.items()
            if isinstance(value, Real) and name not in self._statistics
        } or None

    @property
    def name(self) -> str:
        """What the report calls it, unless it has an attribute `name`."""
        return self._label


class System(_Lasting):
    """The one entity that holds what belongs to no other."""

    def __init__(self) -> None:
        self._begin("system", {})

    def _title(self, name: str) -> str:
        return name


class _Numbered(ABCMeta):
    """Lets a permanent kind stand for its entities, which are numbered from 1."""

    def _all(cls) -> list[Permanent]:
        made = _population().permanent.get(cls)
        if made is None:
            name = cls.__name__
            raise SimulationError(f"there is no {name} yet: `create every {name}(COUNT)` first")
        return made

    def __iter__(cls) -> Iterator[Permanent]:
        return iter(cls._all())

    def __len__(cls) -> int:
        return len(cls._all())

    def __bool__(cls) -> bool:
        return True

    def __getitem__(cls, number: int) -> Permanent:
        made, index = cls._all(), kernel.as_whole(number, f"a {cls.__name__}'s number")
        if not 1 <= index <= len(made):
            raise kernel.BadValue(
                f"there is no {cls.__name__}[{index}]: they are numbered from 1 to {len(made)}"
            )
        return made[index - 1]


class Permanent(_Lasting, metaclass=_Numbered):
    """One of a fixed number of entities, which are created together."""

    def __init__(self, *_: object, **__: object) -> None:
        name = type(self).__name__
        raise SimulationError(f"a {name} is permanent: write `create every {name}(COUNT)`")

    @property
    def number(self) -> int:
        """Its place among its kind, from 1."""
        return int(vars(self)["_number"])


def create(kind: Any, /, **values: Any) -> Thing:
    if not (isinstance(kind, type) and issubclass(kind, Temporary | Permanent)):
        raise kernel.BadType(f"{kind!r} is no kind of entity: declare it with `temporary entity`")
    return kind(**values)


def create_every(kind: Any, count: int, /, **values: Any) -> None:
    if not isinstance(kind, _Numbered):
        name = getattr(kind, "__name__", kind)
        raise kernel.BadType(f"{name} is not permanent: declare it with `permanent entity`")
    total, permanent = kernel.as_whole(count, "the count", 0), _population().permanent
    if kind in permanent:
        raise SimulationError(f"every {kind.__name__} is already created: do that only once")
    permanent[kind] = []
    make: Any = kind.__new__  # calling the kind is refused
    for number in range(1, total + 1):
        entity = make(kind)
        vars(entity)["_number"] = number
        entity._begin(f"{kind.__name__}[{number}]", values)
        permanent[kind].append(entity)


def destroy(entity: Any) -> None:
    if not isinstance(entity, Temporary):
        raise kernel.BadType(f"only a temporary entity can be destroyed, not {entity!r}")
    if entity._is_destroyed:
        raise SimulationError(f"{entity} is already destroyed: destroy it only once")
    entity._check_usable("destroy it")
    for members in entity._memberships:
        raise SimulationError(f"{entity} is still in {members}: remove it before you destroy it")
    for members in (getattr(entity, name) for name in entity._ownerships):
        if members:
            raise SimulationError(f"{members} is not empty: empty it before you destroy its owner")
    entity._home.censuses[type(entity)].count_out()
    vars(entity)["_is_destroyed"] = True


def statistics(owner: Any, attribute: str, over_time: bool | None = None) -> Any:
    """The `Tally`, `Histogram` or `TimeWeighted` that measures an attribute of an entity.

    `owner` may be a temporary kind. For an attribute with both, `over_time` says which.
    """
    is_kind = isinstance(owner, type) and issubclass(owner, Temporary)
    if not (is_kind or isinstance(owner, Thing)):
        raise kernel.BadType(f"statistics() takes an entity or a temporary kind, not {owner!r}")
    measures = [each for each in owner._measures.values() if each.attribute == attribute]
    fitting = [each for each in measures if over_time in (None, each.over_time)]
    if not fitting:
        raise kernel.BadValue(f"{attribute} is not measured so: `tally` it or `accumulate` it")
    if len(fitting) > 1:
        raise kernel.BadValue(f"{attribute} is measured both ways: give over_time=True or False")
    if is_kind:
        return _pooled(owner, fitting[0])
    return owner._statistics[attribute][measures.index(fitting[0])]


def figure(attribute: str, over_time: bool, name: str) -> property:
    """A read-only attribute that gives one figure of another."""
    return property(lambda owner: getattr(statistics(owner, attribute, over_time), name))

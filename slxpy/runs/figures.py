"""Gathers a simulation's figures as plain data, as the JSON document has them."""

from __future__ import annotations

import dataclasses
import math
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from enum import Enum
from numbers import Integral, Real
from typing import Any

from slxpy.kernel.entities import Entity
from slxpy.kernel.errors import BadType
from slxpy.kernel.scheduler import Scheduler
from slxpy.kernel.verbs import scheduler_for

_ALWAYS_PRESENT = ("facilities", "storages", "queues", "tables", "savevalues")
_DEEPEST = 20
_CHOICE = ("handlers", "figures")


def standard_figures(scheduler: Scheduler) -> dict[str, Any]:
    """The clock, and what each entity and object reports, by section and name."""
    figures: dict[str, Any] = {"clock": scheduler.now, "blocks": []}
    figures.update({section: {} for section in _ALWAYS_PRESENT})
    seen: Counter[tuple[str, str]] = Counter()
    for instance in list(scheduler.objects.values()):
        report = instance.report()
        if report is None:
            continue
        if not isinstance(report, str | Mapping):
            kind = type(instance).__name__
            raise BadType(f"{kind}.report() must return a dict, a text or None, not {report!r}")
        section = instance.section if isinstance(instance, Entity) else "objects"
        name = str(getattr(instance, "name", None) or type(instance).__name__)
        seen[section, name] += 1
        if seen[section, name] > 1:
            name = f"{name}#{seen[section, name]}"
        fields = {"text": report} if isinstance(report, str) else dict(report)
        figures.setdefault(section, {})[name] = fields
    return figures


def keep_figures(is_wanted: Callable[[str], bool]) -> None:
    """Have the run's result hold only the figures whose names, as `metrics` has them, pass."""
    scheduler_for("keep_figures()").named[_CHOICE] = is_wanted


def kept_figures(scheduler: Scheduler) -> dict[str, Any]:
    """The standard figures, less those that the model has chosen to leave out."""
    figures, is_wanted = standard_figures(scheduler), scheduler.named.get(_CHOICE)
    for section, entries in figures.items():
        if is_wanted is not None and isinstance(entries, dict):
            chosen = {
                name: {k: v for k, v in fields.items() if is_wanted(f"{section}.{name}.{k}")}
                for name, fields in entries.items()
            }
            figures[section] = {name: fields for name, fields in chosen.items() if fields}
    return figures


def plain(value: Any, keep_nan: bool = False, within: tuple[int, ...] = ()) -> Any:
    """A copy that JSON can hold. NaN and infinity become None, and unknown objects their repr."""
    if isinstance(value, Enum):
        return value.name
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if keep_nan or math.isfinite(value) else None
    if id(value) in within or len(within) > _DEEPEST:
        return "..."
    within = (*within, id(value))
    if isinstance(value, Entity):
        value = value.report()
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    elif hasattr(value, "tolist"):
        return plain(value.tolist(), keep_nan, within)
    if isinstance(value, Mapping):
        return {str(key): plain(item, keep_nan, within) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, keep_nan, within) for item in value]
    if isinstance(value, set | frozenset):
        return sorted((plain(item, keep_nan, within) for item in value), key=repr)
    return repr(value)


def flatten(name: str, value: Any) -> Iterator[tuple[str, float]]:
    """Each number within nested dicts, under a dotted name."""
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from flatten(f"{name}.{key}" if name else str(key), item)
    elif isinstance(value, int) and abs(value) > sys.float_info.max:
        yield name, math.inf if value > 0 else -math.inf
    elif isinstance(value, int | float):
        yield name, int(value) if isinstance(value, bool) else value

"""What the kernel's statements call while the model runs."""

from __future__ import annotations

import dis
import functools
import itertools
from collections.abc import Callable, Mapping
from types import CodeType, FunctionType, MethodType
from typing import Any

from slxpy.kernel.errors import BadType
from slxpy.kernel.objects import Active
from slxpy.kernel.sets import RankedSet
from slxpy.kernel.verbs import scheduler_for
from slxpy.runs.figures import standard_figures
from slxpy.runs.report_text import format_figures, format_section


def startable(function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Any:
    """What `activate function(...)` starts: the call itself, unless the call makes something."""
    plain = function.__func__ if type(function) is MethodType else function
    while hasattr(plain, "__wrapped__"):
        plain = plain.__wrapped__
    if type(plain) is FunctionType and _returns_nothing(plain.__code__):
        return functools.partial(function, *args, **keywords)
    made = function(*args, **keywords)
    if not (isinstance(made, Active) or callable(made)):
        raise BadType(
            f"this call gave {made!r}, which cannot be activated: make its class an Active, or "
            "if the call is the new puck's work, let the function return nothing"
        )
    return made


@functools.lru_cache(maxsize=256)
def _returns_nothing(code: CodeType) -> bool:
    for before, step in itertools.pairwise(dis.get_instructions(code)):
        if step.opname == "RETURN_CONST" and step.argval is not None:
            return False
        if step.opname == "RETURN_VALUE" and (
            step.is_jump_target or before.opname != "LOAD_CONST" or before.argval is not None
        ):
            return False
    return True


def not_a_function(value: object) -> object:
    """Refuse `wait until is_ready`, which would never wait."""
    if type(value) is not bool and isinstance(value, FunctionType | MethodType):
        raise BadType(f"a function is always true: call it, as in `wait until {value.__name__}()`")
    return value


def retrieve(members: RankedSet[Any], kind: type, /, **wanted: Any) -> Any:
    """The first member of this type with these attribute values, or None."""
    if not isinstance(kind, type):
        raise BadType(f"retrieve needs a class before the parentheses, not {kind!r}")
    found = members.find(**wanted)
    while found is not None and not (
        isinstance(found, kind) and all(getattr(found, name) == wanted[name] for name in wanted)
    ):
        found = members.successor(found)
    return found


def report(*objects: Any) -> None:
    """Print what each object reports, or with none, the simulation's figures so far."""
    if not objects:
        print(format_figures(standard_figures(scheduler_for("report"))))
    for each in objects:
        if isinstance(each, type) or not hasattr(each, "report"):
            raise BadType(f"report takes objects that have a report method, not {each!r}")
        figures = each.report()
        name = str(getattr(each, "name", None) or type(each).__name__)
        if isinstance(figures, Mapping):
            print(*format_section(getattr(each, "section", "objects"), {name: figures}), sep="\n\n")
        elif figures is not None:
            print(figures)

"""What the kernel raises, and the checks on arguments that many verbs share."""

import math
from numbers import Integral
from typing import Any, SupportsFloat


class SimulationError(Exception):
    """The kernel was misused. The message names the mend."""

    place: tuple[str, int] | None = None
    """The file and line at fault, where the traceback cannot show them."""


class Deadlock(SimulationError):
    """A run cannot reach its end. The message lists each waiting puck."""


class BadValue(SimulationError, ValueError):
    """An argument has the right type and an impossible value."""


class BadType(SimulationError, TypeError):
    """An argument has the wrong type."""


class UsageError(BadValue, TypeError):
    """A run was asked for with settings that its model cannot take."""


class SourceRefused(SimulationError):
    """A model's file cannot be run. The message has a `file:line: what` line for each fault."""


class WaitRefused(SimulationError):
    """A puck tried to wait while it was being ended."""


class Terminated(BaseException):
    """Unwinds a puck. Not an `Exception`, so that `except Exception` lets it pass."""


def as_number(value: Any, what: str) -> float:
    """Return `value` as a float, refusing NaN and anything that is not a number."""
    if type(value) is not float:
        if type(value) is not int and not isinstance(value, SupportsFloat):
            raise BadType(f"{what} must be a number, not {value!r}")
        value = float(value)
    if value != value:
        raise BadValue(f"{what} is NaN; look at the calculation that gave it")
    number: float = value
    return number


def as_finite(value: object, what: str) -> float:
    """Return `value` as a float that is neither NaN nor infinite."""
    number = as_number(value, what)
    if math.isinf(number):
        raise BadValue(f"{what} must be finite, not {number}")
    return number


def as_duration(value: object, what: str) -> float:
    """Return `value` as a length of time: zero or more, possibly infinite."""
    number = as_number(value, what)
    if number < 0:
        raise BadValue(f"{what} must be 0 or more, not {value}: the clock never goes back")
    return number


def as_whole(value: object, what: str, least: int | None = None) -> int:
    """Return `value` as an int from `least` up to 2**53. A float such as 2.0 will do."""
    if isinstance(value, Integral):
        whole = int(value)
    elif as_finite(value, what).is_integer():
        whole = int(as_finite(value, what))
    else:
        raise BadValue(f"{what} must be a whole number, not {value}")
    if least is not None and whole < least:
        raise BadValue(f"{what} must be {least} or more, not {whole}")
    if abs(whole) > 2**53:
        raise BadValue(f"{what} must be at most 2**53 in size, not {whole}")
    return whole


def no_simulation(what: str) -> SimulationError:
    """The error for `what`, done where no simulation is current."""
    return SimulationError(
        f"{what} needs a simulation: put it in the function that you pass to run(), "
        "or inside `with Simulation():`"
    )


def foreign(what: str) -> SimulationError:
    """The error for using `what` in a simulation that did not make it."""
    return SimulationError(
        f"{what} belongs to another simulation, or to none: make it inside the run that uses it"
    )


def in_condition(what: str) -> SimulationError:
    """The error for `what`, done while a condition is being tested."""
    return SimulationError(
        f"{what} is not allowed inside a condition, which may be tested any number of times "
        "and must only read: move it before or after the wait_until"
    )


def misplaced(puck: object, has_ended: bool) -> SimulationError:
    """The error for arranging a wait for a puck that cannot take one."""
    return SimulationError(
        f"{puck} {'has ended' if has_ended else 'is in a wait already'}: a puck's delay, join, "
        "watch, sleep and wake are for layers, and a model calls advance(), wait() or reactivate()"
    )

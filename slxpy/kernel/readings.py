"""What `now()` returns inside a condition: a number that notices how it is used.

A comparison tells exactly when its answer will next change, so the waiter sleeps until then.
After any other use, the waiter is tested at each change of the clock. This is not a subclass of
float, because C code such as `math.sin` would read one of those unseen.
"""

from __future__ import annotations

import math
import operator
import struct
from collections.abc import Callable
from numbers import Real
from typing import Any

from slxpy.kernel.conditions import Signal
from slxpy.kernel.scheduler import END_OF_TIME, Scheduler

_Binary = Callable[[Any, Any], Any]
_Step = tuple[int, Any]  # the time so far is multiplied by the sign, then the number is added


def read_clock(scheduler: Scheduler) -> Any:
    """The present time, for the condition under test."""
    if math.isnan(scheduler.alarm):
        scheduler.alarm = math.inf
    return Reading(scheduler, scheduler.now, ())


def watch_every_tick(scheduler: Scheduler) -> None:
    """Have the condition under test, if any, tested again at each change of the clock."""
    if scheduler.reads is not None:
        if scheduler.ticker is None:
            scheduler.ticker = Signal(scheduler.now, scheduler)
        scheduler.ticker.read("the clock")


def _earliest(holds: Callable[[float], bool], after: float, guess: float) -> float:
    """The first float past `after` at which `holds` is true, given that it then stays true."""
    if after < guess < END_OF_TIME:
        below, above = math.nextafter(guess, 0), math.nextafter(guess, math.inf)
        if holds(guess):
            if not holds(below):
                return guess
        elif holds(above):
            return above
    if not holds(END_OF_TIME):
        return math.inf
    # Floats of one sign are ordered as their bits are.
    low, high = struct.unpack("2q", struct.pack("2d", after, END_OF_TIME))
    while high - low > 1:
        middle = (low + high) // 2
        if holds(_from_bits(middle)):
            high = middle
        else:
            low = middle
    return _from_bits(high)


def _from_bits(bits: int) -> float:
    number: float = struct.unpack("d", struct.pack("q", bits))[0]
    return number


def _is_plain(number: object) -> bool:
    return isinstance(number, int | float) or (
        isinstance(number, Real) and not isinstance(number, Reading)
    )


def _plain(number: Any) -> Any:
    return number._escape() if isinstance(number, Reading) else number


def _comparison(compare: _Binary) -> Callable[[Reading, Any], Any]:
    def method(self: Reading, other: Any) -> Any:
        if not _is_plain(other):
            return compare(self._escape(), _plain(other))
        if self._is_live():
            self._set_alarm(compare, other)
        return compare(self._value, other)

    return method


def _forward(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda self, *others: function(self._escape(), *map(_plain, others))


def _reflect(function: _Binary) -> Callable[[Reading, Any], Any]:
    return lambda self, other: function(other, self._escape())


@Real.register
class Reading:
    """The clock, plus or minus some numbers."""

    __slots__ = ("_scheduler", "_steps", "_test", "_value")
    __array_priority__ = 1000  # NumPy's scalars then leave `limit <= now()` to us

    def __init__(self, scheduler: Scheduler, value: Any, steps: tuple[_Step, ...]) -> None:
        self._scheduler = scheduler
        self._test = scheduler.tests
        self._value = value
        self._steps = steps

    def _is_live(self) -> bool:
        """False for a reading that was kept after its test: that is just a number."""
        return self._scheduler.reads is not None and self._test == self._scheduler.tests

    def _escape(self) -> Any:
        if self._is_live():
            watch_every_tick(self._scheduler)
        return self._value

    def _shift(self, sign: int, number: Any) -> Any:
        if not (_is_plain(number) and self._is_live()):
            return sign * self._escape() + _plain(number)
        return Reading(self._scheduler, sign * self._value + number, (*self._steps, (sign, number)))

    def _at(self, time: float) -> Any:
        for sign, number in self._steps:
            time = sign * time + number
        return time

    def _set_alarm(self, compare: _Binary, limit: Any) -> None:
        scheduler, guess = self._scheduler, limit
        for sign, number in reversed(self._steps):
            guess = sign * (guess - number)
        answer = compare(self._value, limit)
        if compare in (operator.eq, operator.ne) and self._value != limit:
            # Equality comes and goes, so look for where the limit is reached.
            compare, answer = (operator.lt if self._value < limit else operator.gt), True
        change = _earliest(
            lambda time: bool(compare(self._at(time), limit) != answer), scheduler.now, float(guess)
        )
        scheduler.alarm = min(scheduler.alarm, change)

    def __add__(self, other: Any) -> Any:
        return self._shift(1, other)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        if isinstance(other, int | float):
            return self._shift(1, -other)
        return self._shift(1, -float(other)) if _is_plain(other) else self._escape() - _plain(other)

    def __rsub__(self, other: Any) -> Any:
        return self._shift(-1, other)

    def __neg__(self) -> Any:
        return self._shift(-1, 0)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        return numpy.array(self._escape(), dtype)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._escape(), name)

    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __mul__, __rmul__ = _forward(operator.mul), _reflect(operator.mul)
    __truediv__, __rtruediv__ = _forward(operator.truediv), _reflect(operator.truediv)
    __floordiv__, __rfloordiv__ = _forward(operator.floordiv), _reflect(operator.floordiv)
    __mod__, __rmod__ = _forward(operator.mod), _reflect(operator.mod)
    __divmod__, __rdivmod__ = _forward(divmod), _reflect(divmod)
    __pow__, __rpow__ = _forward(pow), _reflect(pow)
    __float__, __int__, __bool__ = _forward(float), _forward(int), _forward(bool)
    __round__, __trunc__ = _forward(round), _forward(math.trunc)
    __floor__, __ceil__ = _forward(math.floor), _forward(math.ceil)
    __abs__, __pos__ = _forward(abs), _forward(operator.pos)
    __hash__, __format__, __repr__ = _forward(hash), _forward(format), _forward(repr)
    __reduce__ = _forward(lambda value: (float, (value,)))

"""Operands that hold values: parameters, savevalues, matrices, and a transaction's attributes."""

from __future__ import annotations

from typing import Any

from ..language.problems import Problem
from . import values
from .transactions import Flow, Numbered, Transaction
from .values import Reference, Value

MOST_CELLS = 10_000_000
MOST_DIMENSIONS = 6
ANY, REAL = _ANY, _REAL = 0, 1  # any other type is an integer of so many bits


def fitted(flow: Flow, bits: int, value: object) -> Any:
    """`value` as a holder of the given type keeps it."""
    if bits == _ANY:
        return value
    number = values.as_number(value)
    if bits == _REAL:
        return number
    number = values.truncated(number)
    half = 2147483648.0 if bits == 32 else float(1 << (bits - 1))
    if -half <= number < half:
        return number
    flow.warn(f"a value did not fit in {bits} bits and lost its top ones: use a wider type")
    return (number + half) % (2 * half) - half


def needed(moving: Transaction | None, what: str) -> Transaction:
    if moving is None:
        raise Problem(f"{what} belongs to a transaction, and none is moving: use a savevalue")
    return moving


class Slot(Numbered):
    """Where every transaction keeps one parameter."""

    __slots__ = ("bits", "index")

    def __init__(self, flow: Flow, number: int, name: str, index: int, bits: int) -> None:
        Numbered.__init__(self, flow, number, name)
        self.index = index
        self.bits = bits

    def peek(self, owner: Transaction) -> Any:
        """Its value, or None."""
        parameters = owner.parameters
        if parameters is None or self.index >= len(parameters):
            return None
        return parameters[self.index]

    def get(self, owner: Transaction) -> Any:
        value = self.peek(owner)
        if value is not None:
            return value
        if self.flow.dialect.unset_parameter_is_error:
            raise Problem(f"{owner} has no parameter {self.name}: ASSIGN it first")
        return 0.0

    def put(self, owner: Transaction, value: object) -> None:
        parameters = owner.parameters
        if parameters is None:
            owner.parameters = parameters = [None] * (self.index + 1)
        while self.index >= len(parameters):
            parameters.append(None)
        parameters[self.index] = fitted(self.flow, self.bits, value)


class Parameter(Value):
    __slots__ = ("flow", "reference")

    def __init__(self, reference: Reference, bits: int) -> None:
        Value.__init__(self, bits > REAL, bits == ANY)
        self.flow = reference.registry.flow
        self.reference = reference

    def slot(self, moving: Transaction | None) -> Slot:
        slot: Slot = self.reference.find(moving)
        return slot

    def value(self, moving: Transaction | None) -> Any:
        value = self.slot(moving).get(needed(moving, "a parameter"))
        self.flow.note(value)
        return value

    def store(self, moving: Transaction | None, value: Any) -> None:
        self.slot(moving).put(needed(moving, "a parameter"), value)

    def add(self, moving: Transaction, amount: float) -> float:
        """Add to it, counting one that is not set as 0, and return the sum."""
        slot = self.slot(moving)
        old = slot.peek(moving)
        total = amount if old is None else values.as_number(old) + amount
        slot.put(moving, total)
        return total


class Savevalue(Numbered):
    __slots__ = ("bits", "held")

    def __init__(self, flow: Flow, number: int, name: str, bits: int) -> None:
        Numbered.__init__(self, flow, number, name)
        self.bits = bits
        self.held: Any = 0.0

    def put(self, value: object) -> None:
        self.held = fitted(self.flow, self.bits, value)
        self.changed()

    def read(self, code: str) -> float:
        return values.as_number(self.held)

    def clear(self) -> None:
        self.held = 0.0

    def saved(self) -> Any:
        return self.held

    def load(self, saved: Any) -> None:
        self.held = saved

    def figures(self) -> dict[str, Any]:
        return {"value": plain(self.held)}


def plain(value: object) -> object:
    """A value as a report gives it: a whole number is an int."""
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return int(value) if whole else value  # type: ignore[call-overload]


class Saved(Value):
    __slots__ = ("flow", "reference")

    def __init__(self, reference: Reference, bits: int) -> None:
        Value.__init__(self, bits > REAL, bits == ANY)
        self.flow = reference.registry.flow
        self.reference = reference

    def value(self, moving: Transaction | None) -> Any:
        savevalue: Savevalue = self.reference.find(moving)
        self.flow.note(savevalue)
        return savevalue.held

    def store(self, moving: Transaction | None, value: Any) -> None:
        savevalue: Savevalue = self.reference.find(moving)
        savevalue.put(value)


class Matrix(Numbered):
    """Also an ampervariable, and a procedure's temporary matrix."""

    __slots__ = ("bits", "cells", "shape")

    def __init__(self, flow: Flow, number: int, name: str, bits: int) -> None:
        Numbered.__init__(self, flow, number, name)
        self.bits = bits
        self.shape: tuple[int, ...] = ()
        self.cells: list[Any] = [0.0]

    def reshape(self, shape: list[int]) -> None:
        size = 1.0
        for extent in shape:
            size *= extent
        if len(shape) > MOST_DIMENSIONS or size > MOST_CELLS or min(shape, default=1) < 1:
            raise Problem(
                f"{self.name} cannot have the size {' by '.join(map(str, shape))}: give at most "
                f"{MOST_DIMENSIONS} dimensions of 1 or more, and {MOST_CELLS:,} cells"
            )
        self.shape = tuple(shape)
        self.cells = [0.0] * int(size)

    def offset(self, indices: list[Value], moving: Transaction | None) -> int:
        """Where a cell is kept. Indices left out are 1."""
        if len(indices) > len(self.shape):
            raise Problem(f"{self.name} has {len(self.shape)} dimensions: give no more indices")
        offset = 0
        for axis in range(len(self.shape)):
            extent: int = self.shape[axis]
            index = 1
            if axis < len(indices):
                operand: Value = indices[axis]
                index = operand.integer(moving)
            if not 1 <= index <= extent:
                raise Problem(
                    f"index {index} is outside {self.name}, whose dimension {axis + 1} runs from "
                    f"1 to {extent}: mend the index, or make {self.name} larger"
                )
            offset = offset * extent + index - 1
        return offset

    def put(self, offset: int, value: object) -> None:
        self.cells[offset] = fitted(self.flow, self.bits, value)
        self.changed()

    def fill(self, value: object) -> None:
        self.cells = [fitted(self.flow, self.bits, value)] * len(self.cells)
        self.changed()

    def clear(self) -> None:
        self.fill(0.0)

    def saved(self) -> Any:
        return self.cells

    def load(self, saved: Any) -> None:
        self.cells = saved

    def figures(self) -> dict[str, Any]:
        nested: list[Any] = [plain(cell) for cell in self.cells]
        for extent in reversed(self.shape[1:]):
            nested = [nested[start : start + extent] for start in range(0, len(nested), extent)]
        return {"shape": list(self.shape), "cells": nested}


class Cell(Value):
    """One element of a matrix."""

    __slots__ = ("flow", "indices", "reference")

    def __init__(self, reference: Reference, indices: list[Value], bits: int) -> None:
        Value.__init__(self, bits > REAL, bits == ANY)
        self.flow = reference.registry.flow
        self.reference = reference
        self.indices = indices

    def value(self, moving: Transaction | None) -> Any:
        matrix: Matrix = self.reference.find(moving)
        self.flow.note(matrix)
        return matrix.cells[matrix.offset(self.indices, moving)]

    def store(self, moving: Transaction | None, value: Any) -> None:
        matrix: Matrix = self.reference.find(moving)
        matrix.put(matrix.offset(self.indices, moving), value)


class Clock(Value):
    """AC1, or if `relative`, C1."""

    __slots__ = ("flow", "relative")

    def __init__(self, flow: Flow, relative: bool) -> None:
        Value.__init__(self, flow.dialect.whole_numbers, False)
        self.flow = flow
        self.relative = relative

    def number(self, moving: Transaction | None) -> float:
        self.flow.note(self.flow.clock)
        now = self.flow.scheduler.now + self.flow.ahead
        return now - self.flow.reset_time if self.relative else now


class Own(Value):
    """An attribute of the moving transaction. For M1 it is the mark time."""

    __slots__ = ("code", "flow")

    def __init__(self, flow: Flow, code: str) -> None:
        Value.__init__(self, code != "M1" or flow.dialect.whole_numbers, False)
        self.flow = flow
        self.code = code

    def number(self, moving: Transaction | None) -> float:
        owner = needed(moving, self.code)
        if self.code == "M1":
            number = owner.mark
        elif self.code == "PR":
            number = owner._priority
        elif self.code == "A1":
            number = owner.number if owner.family is None else owner.family.number
        elif self.code == "AN1":
            number = 1 if owner.family is None else owner.family.size
            self.flow.note(self.flow.scan)
        else:
            number = owner.number
        if self.flow.recording:
            self.flow.note(number)
        return float(number)

    def store(self, moving: Transaction | None, value: Any) -> None:
        if self.code != "PR":
            Value.store(self, moving, value)
        needed(moving, self.code).requeue(as_priority(self.flow, values.as_number(value)))


def as_priority(flow: Flow, number: float) -> float:
    lowest, highest = flow.dialect.priorities
    if not lowest <= values.truncated(number) <= highest:
        raise Problem(f"{number:g} cannot be a priority: give one from {lowest} to {highest}")
    return values.truncated(number)

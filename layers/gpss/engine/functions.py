"""Operands that compute: variables, functions, and draws from the random number streams."""

from __future__ import annotations

from typing import Any

from ..draws.alias import alias_table
from ..draws.generators import Generator
from ..language.problems import Problem
from .transactions import Flow, Numbered, Transaction
from .values import Reference, Value

CALLS_PER_CHECK = 65536
DEEPEST_CALLS = 100
FRACTION, THOUSANDTHS, EXPONENTIAL, UNIFORM, NORMAL, SPREAD = 0, 1, 2, 3, 4, 5
DRAWS = {
    "FRN": FRACTION, "RN": THOUSANDTHS, "EXPONENTIAL": EXPONENTIAL, "RVEXPO": EXPONENTIAL,
    "UNIFORM": UNIFORM, "RVUNI": SPREAD, "NORMAL": NORMAL, "RVNORM": NORMAL,
}  # fmt: skip


class Defined(Numbered):
    """A variable or a function. A later statement may give it another body."""

    __slots__ = ("body",)

    body: Value

    def read(self, code: str) -> float:
        return self.body.number(self.flow.active)


def descend(flow: Flow, name: str) -> None:
    flow.calls = flow.calls + 1 if flow.depth else 0
    if flow.calls == CALLS_PER_CHECK:  # variables that each use the next twice would take for ever
        flow.calls = 0
        flow.count_steps(CALLS_PER_CHECK)
    flow.depth += 1
    if flow.depth > DEEPEST_CALLS:
        raise Problem(
            f"variables, functions and procedures call one another more than {DEEPEST_CALLS} "
            f"deep, at {name}: look for one that uses itself without end"
        )


class Evaluated(Value):
    __slots__ = ("flow", "reference")

    def __init__(self, reference: Reference, whole: bool, textual: bool) -> None:
        Value.__init__(self, whole, textual)
        self.flow = reference.registry.flow
        self.reference = reference

    def number(self, moving: Transaction | None) -> float:
        defined: Defined = self.reference.find(moving)
        descend(self.flow, defined.name)
        number = defined.body.number(moving)
        self.flow.depth -= 1
        return number

    def value(self, moving: Transaction | None) -> Any:
        defined: Defined = self.reference.find(moving)
        descend(self.flow, defined.name)
        value = defined.body.value(moving)
        self.flow.depth -= 1
        return value


class Stream(Numbered):
    __slots__ = ("generator",)

    generator: Generator

    def saved(self) -> Any:
        return self.generator.saved()

    def load(self, saved: Any) -> None:
        self.generator.load(saved)

    def source(self, moving: Transaction | None) -> Generator:
        """A test that draws has another outcome each time, and for each transaction."""
        if self.flow.recording:
            self.flow.note(self.flow.scan)
            self.flow.note(moving)
        return self.generator


class Draw(Value):
    """RN, or one of the usual distributions, with up to two arguments."""

    __slots__ = ("first", "kind", "reference", "second")

    def __init__(self, name: str, reference: Reference, first: Value, second: Value) -> None:
        Value.__init__(self, name == "RN", False)
        self.kind = DRAWS[name]
        self.reference = reference
        self.first = first
        self.second = second

    def number(self, moving: Transaction | None) -> float:
        stream: Stream = self.reference.find(moving)
        generator = stream.source(moving) if stream.flow.recording else stream.generator
        if self.kind == FRACTION:
            return generator.fraction()
        if self.kind == THOUSANDTHS:
            return float(generator.below(1000))
        first, second = self.first.constant, self.second.constant
        if first != first or second != second:
            first = self.first.number(moving)
            second = self.second.number(moving)
        if self.kind == UNIFORM:
            if second < first:
                raise Problem(f"UNIFORM's min, {first:g}, is above its max, {second:g}: swap them")
            return first + (second - first) * generator.fraction()
        if second < 0:
            raise Problem(f"a distribution's mean or spread is {second:g}: give 0 or more")
        if self.kind == EXPONENTIAL:
            return first + second * generator.exponential()
        if self.kind == NORMAL:
            return first + second * generator.normal()
        return first - second + 2.0 * second * generator.fraction()


class Lookup(Value):
    """A function of type D or E, or if `interpolates`, C."""

    __slots__ = ("argument", "interpolates", "xs", "ys")

    def __init__(self, argument: Value, xs: list[float], ys: list[Value], interpolates: bool):
        Value.__init__(self, False, False)
        self.argument = argument
        self.xs = xs
        self.ys = ys
        self.interpolates = interpolates

    def y(self, index: int, moving: Transaction | None) -> float:
        operand: Value = self.ys[index]
        return operand.number(moving)

    def number(self, moving: Transaction | None) -> float:
        argument = self.argument.number(moving)
        low, high = 0, len(self.xs) - 1
        while low < high:  # to the first x that is not below the argument, or else the last
            middle = (low + high) >> 1
            right: float = self.xs[middle]
            if right < argument:
                low = middle + 1
            else:
                high = middle
        right = self.xs[low]
        if not self.interpolates or low == 0 or right <= argument:
            return self.y(low, moving)
        left: float = self.xs[low - 1]
        start = self.y(low - 1, moving)
        return start + (self.y(low, moving) - start) * (argument - left) / (right - left)


class AliasLookup(Lookup):
    """World's function of a random number. Its cells are points, or for type C, segments."""

    __slots__ = ("aliases", "reference", "shares")

    def __init__(self, random: Draw, xs: list[float], ys: list[Value], interpolates: bool) -> None:
        Lookup.__init__(self, random, xs, ys, interpolates)
        self.reference = random.reference
        edges = [0.0, *(xs[1:] if interpolates else xs[:-1]), 1.0]
        if interpolates and len(xs) > 1 and xs[-1] > 0:  # chances that stop short of 1 are scaled
            edges = [min(1.0, edge / xs[-1]) for edge in edges]
        self.shares, self.aliases = alias_table([edges[i + 1] - edges[i] for i in range(len(xs))])

    def number(self, moving: Transaction | None) -> float:
        stream: Stream = self.reference.find(moving)
        generator = stream.source(moving)
        level = generator.below(1_000_000)
        cell = generator.below(len(self.xs))
        share: float = self.shares[cell]
        if level >= 1_000_000 * share:
            cell = self.aliases[cell]
        start = self.y(cell, moving)
        if not self.interpolates:
            return start
        end = self.y(min(cell + 1, len(self.xs) - 1), moving)
        return start + (end - start) * generator.fraction()


class ListLookup(Lookup):
    """A function of type L or M."""

    __slots__ = ()

    def number(self, moving: Transaction | None) -> float:
        index = self.argument.integer(moving)
        if not 1 <= index <= len(self.ys):
            raise Problem(
                f"a list function of {len(self.ys)} points was asked for point {index}: "
                "mend its argument, or add points"
            )
        return self.y(index - 1, moving)

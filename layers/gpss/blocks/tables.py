"""TABULATE, and the ways in which a table comes by its observations."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from ..engine.transactions import Block, Flow, Numbered, Transaction
from ..engine.values import Value
from ..entities.tables import Table
from ..language.problems import Problem

if TYPE_CHECKING:
    from ..translation.operands import Operands


class Tabulation(Numbered):
    """A table. With no `argument` it is a QTABLE, or counts arrivals in each `period`."""

    core: Table
    previous: float  # the last argument, where differences are taken
    arrivals: float
    period_start: float

    def __init__(self, flow: Flow, number: int, name: str) -> None:
        super().__init__(flow, number, name)
        self.argument: Value | None = None
        self.takes_differences = False
        self.period = 0.0
        self.clear()

    def add(self, observation: float, weight: int) -> None:
        if weight:
            self.core._add(observation, weight)
            self.changed()

    def tabulate(self, moving: Transaction, weight: int) -> None:
        if self.period:
            self._close_periods()
            self.arrivals += weight
        elif self.argument is None:
            raise Problem(f"{self.name} is a QTABLE, which DEPART fills: remove this TABULATE")
        elif self.takes_differences:
            previous, self.previous = self.previous, self.argument.number(moving)
            if not math.isnan(previous):
                self.add(self.previous - previous, weight)
        else:
            self.add(self.argument.number(moving), weight)

    def _close_periods(self) -> None:
        ended = int((self.flow.scheduler.now - self.period_start) // (self.period or math.inf))
        if ended:
            self.add(self.arrivals, 1)
            self.add(0.0, ended - 1)
            self.arrivals = 0.0
            self.period_start += ended * self.period

    def read(self, code: str) -> float:
        self._close_periods()
        number = getattr(self.core, {"TB": "mean", "TC": "count", "TD": "stdev"}[code])
        return 0.0 if math.isnan(number) else float(number)

    def reset(self) -> None:
        self._close_periods()
        self.core.clear()

    def clear(self) -> None:
        self.previous = math.nan
        self.arrivals = 0.0
        self.period_start = self.flow.scheduler.now

    def saved(self) -> Any:
        return [self.core._saved(), self.previous, self.arrivals, self.period_start]

    def load(self, saved: Any) -> None:
        self.core._load(saved[0])
        self.previous, self.arrivals, self.period_start = saved[1:]

    def figures(self) -> dict[str, Any]:
        summary = {"count": int(self.read("TC")), "mean": self.read("TB"), "stdev": self.read("TD")}
        return {**self.core.report(), **summary}


class Tabulate(Block):
    def __init__(self, operands: Operands) -> None:
        super().__init__(operands)
        self.table = operands.entity("A", "table")
        self.weight = operands.number("B", 1)

    def act(self, moving: Transaction) -> bool:
        weight = self.weight.integer(moving)
        if weight < 0:
            raise Problem(f"the weight is {weight}: give 0 or more")
        self.table.find(moving).tabulate(moving, weight)
        return True

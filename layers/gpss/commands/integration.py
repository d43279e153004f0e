"""World's INTEGRATE and INTEGRATION: variables that change continuously between events."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import slxpy.extension as kernel

from ..engine.transactions import Flow, Transaction
from ..engine.values import Reference, Symbol, Value
from ..language.problems import Place, Problem, suggestion
from .definitions import Command

if TYPE_CHECKING:
    from ..translation.operands import Operands

TOLERANCE = 1e-9
LONGEST_LEAP = 1e15  # with no event ahead, and no threshold met by then, nothing more will happen
_FIRST, _LAST = 2.0**61, -(2.0**61)  # priorities beyond any transaction's


@dataclass
class _Threshold:
    level: Value
    entrance: Reference
    side: float = 0.0  # 1 while the variable is above, and -1 while it is below
    is_resting: bool = True  # it began at the level or has just come to it: leaving is no crossing


@dataclass
class Equation:
    place: Place
    variable: Symbol
    derivative: Value
    thresholds: list[_Threshold] = field(default_factory=list)
    is_on: bool = True


class Integrator(kernel.Stackless):
    """Last in each instant, it integrates up to the next. First in that, it sets the values."""

    def __init__(self, flow: Flow, equations: dict[str, Equation], count_step: Any) -> None:
        super().__init__(flow.scheduler, _LAST)
        self.flow, self.equations, self.count_step = flow, equations, count_step
        self.results: list[tuple[Equation, float]] | None = None
        self.crossed: list[_Threshold] = []
        self.leap = 1.0
        self.delay(0.0)

    def step(self) -> None:
        try:
            if self.results is None:
                self._look_ahead([each for each in self.equations.values() if each.is_on])
            else:
                self._arrive(self.results)
        except (Problem, RecursionError) as problem:
            place = getattr(problem, "place", None) or next(iter(self.equations.values())).place
            problem.place = place  # type: ignore[union-attr]
            self.flow.fail(problem)

    def _arrive(self, results: list[tuple[Equation, float]]) -> None:
        for equation, value in results:
            equation.variable.held = value
        for equation, value in results:
            for threshold in equation.thresholds:
                level = threshold.level.number(self.flow.active)
                threshold.is_resting &= abs(value - level) <= TOLERANCE * (1 + abs(value))
        for threshold in self.crossed:
            threshold.is_resting = True
            made = Transaction.__new__(Transaction)
            made.begin(self.flow, 0.0, threshold.entrance.find(None))
            made.wake()
        self.results, self.crossed = None, []
        self.set_priority(_LAST)
        self.delay(0.0)

    def _look_ahead(self, equations: list[Equation]) -> None:
        span = self.scheduler.next_time() - self.scheduler.now
        if span > LONGEST_LEAP:
            if self.leap > LONGEST_LEAP or not any(each.thresholds for each in equations):
                return
            span, self.leap = self.leap, 2 * self.leap
        start = [each.variable.number(None) for each in equations]
        try:
            span, values = self._solve(equations, start, span) if equations else (span, [])
        finally:
            self.flow.ahead = 0.0
            for equation, value in zip(equations, start, strict=True):
                equation.variable.held = value
        self.results = list(zip(equations, values, strict=True))
        self.set_priority(_FIRST)
        now, due = self.scheduler.now, self.scheduler.next_time()
        while now + span > due:  # rounding must not put it after the event that it leads up to
            span = math.nextafter(span, 0)
        self.delay(span)

    def _solve(
        self, equations: list[Equation], start: list[float], span: float
    ) -> tuple[float, list[float]]:
        from scipy.integrate import solve_ivp

        def suppose(ahead: float, values: Any) -> None:
            self.flow.ahead = float(ahead)
            for equation, value in zip(equations, values, strict=True):
                equation.variable.held = float(value)

        def slopes(ahead: float, values: Any) -> list[float]:
            self.count_step(100)  # as costly as that many blocks
            suppose(ahead, values)
            return [equation.derivative.number(self.flow.active) for equation in equations]

        def crossing(index: int, threshold: _Threshold) -> Any:
            def gap(ahead: float, values: Any) -> float:
                suppose(ahead, values)
                level = threshold.level.number(self.flow.active)
                # A little past the level, so that resting on it is no crossing.
                return float(values[index] - level + threshold.side * 1e-12 * (1 + abs(level)))

            distance = start[index] - threshold.level.number(self.flow.active)
            if abs(distance) > TOLERANCE * (1 + abs(start[index])):
                threshold.side, threshold.is_resting = math.copysign(1, distance), False
            elif threshold.is_resting:
                threshold.side = math.copysign(1, slopes(0, start)[index])
            gap.terminal, gap.direction = True, -threshold.side  # type: ignore[attr-defined]
            return gap

        pairs = [
            (at, each) for at, equation in enumerate(equations) for each in equation.thresholds
        ]
        events = [crossing(*pair) for pair in pairs]
        solved = solve_ivp(slopes, (0, span), start, rtol=TOLERANCE, atol=TOLERANCE, events=events)
        if not solved.success:
            raise Problem(
                "the integration cannot go on: look for a variable that grows without limit"
            )
        end, values = float(solved.t[-1]), [float(value) for value in solved.y[:, -1]]
        if solved.status == 1:  # several may be crossed at once
            self.leap = 1.0
            self.crossed = [
                threshold
                for (_, threshold), gap, times in zip(pairs, events, solved.t_events, strict=True)
                if len(times) or gap(end, values) * threshold.side < 1e-13
            ]
        return end, values


def integrate(operands: Operands) -> Command:
    machine = operands.machine
    equation = Equation(
        operands.place, machine.names.symbol(operands.label or ""), operands.number("A")
    )
    for level, block in ("BC", "DE"):
        if operands.text(level) or operands.text(block):
            equation.thresholds.append(_Threshold(operands.number(level), operands.block(block)))
    machine.supervisor.entrances += operands.route.exits
    return lambda _: machine.session.equations.update({operands.label: equation})


def switch(operands: Operands) -> Command:
    """The INTEGRATION block."""
    name, is_on = operands.text("A").upper(), operands.word("B", "ON", "OFF") != "OFF"
    equations = operands.machine.session.equations

    def run(_: Transaction | None) -> None:
        if name not in equations:
            hint = suggestion(name, equations, f"put {name} INTEGRATE before the START")
            raise Problem(f"{name} is not integrated: {hint}")
        equations[name].is_on = is_on

    return run

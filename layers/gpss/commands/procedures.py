"""Runs PLUS procedures and experiments."""

from __future__ import annotations

from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

from ..engine.functions import descend
from ..engine.holders import ANY, Matrix
from ..engine.transactions import Transaction
from ..engine.values import Symbol, Value
from ..language import tree
from ..language.problems import Place, Problem, Problems
from ..translation.expressions import Translator

if TYPE_CHECKING:
    from ..translation.machine import Machine

_FIRST_TEMPORARY_MATRIX = 2**40  # far above any number that a model would give its own
_CELLS_PER_STEP = 200  # making so many takes as long as a step


class _Step(NamedTuple):
    place: Place
    kind: str
    value: Value | None
    subject: Value | None
    sizes: list[Value]
    target: int


def _no_value(symbol: Symbol) -> float:
    raise Problem(f"{symbol.name} has no value yet: assign to it first")


class Procedure:
    """Its arguments and temporaries are symbols, whose values are put aside during each call."""

    def __init__(self, machine: Machine, source: tree.Procedure, index: int) -> None:
        self.machine = machine
        self.source = source
        names = dict.fromkeys((*source.arguments, *source.temporaries))
        self.symbols = {name: Symbol(name, _no_value, False) for name in names}
        self.steps: list[_Step] = []
        self.matrix_numbers = count(_FIRST_TEMPORARY_MATRIX * (index + 1))

    def translate(self, problems: Problems) -> None:
        for step in self.source.steps:
            translator = Translator(self.machine, step.place, 0, self.symbols)
            subject: Value | None = None
            value, sizes = None, []
            with problems.at(step.place):
                if step.value is not None:
                    value = translator.value(step.value)
                if step.kind == "matrix" and isinstance(step.subject, tree.Element):
                    subject = self.symbols[step.subject.name]
                    sizes = [translator.value(size) for size in step.subject.indices]
                elif step.subject is not None:
                    subject = translator.holder(step.subject)
            self.steps.append(_Step(step.place, step.kind, value, subject, sizes, step.target))

    def call(self, arguments: list[Value]) -> Value:
        name, wanted = self.source.name, self.source.arguments
        if len(arguments) != len(wanted):
            raise Problem(f"{name} has {len(wanted)} arguments: write {name}({','.join(wanted)})")
        return _Call(self, arguments)

    def run(self, given: list[Any], moving: Transaction | None) -> Any:
        flow, symbols = self.machine.flow, list(self.symbols.values())
        descend(flow, self.source.name)
        outer = [symbol.held for symbol in symbols]
        for symbol in symbols:
            symbol.held = None
        for name, value in zip(self.source.arguments, given, strict=True):
            self.symbols[name].held = value
        matrices: list[int] = []
        result = self._follow(moving, matrices)
        for number in matrices:
            self.machine.allow_cells(self.machine.registry("matrix").entities.pop(number), 0)
        for symbol, value in zip(symbols, outer, strict=True):
            symbol.held = value
        flow.depth -= 1
        return result

    def _follow(self, moving: Transaction | None, matrices: list[int]) -> Any:
        flow, supervisor, counter = self.machine.flow, self.machine.supervisor, 0
        in_command = flow.scheduler.moving is flow.controller
        while counter < len(self.steps):
            place, kind, value, subject, sizes, target = self.steps[counter]
            counter += 1
            if in_command:
                moving = flow.active  # DoCommand may have run the model since the last step
            try:
                supervisor.count_step()
                if kind == "jump":
                    if value is None or value.number(moving) == 0:
                        counter = target
                elif kind == "return":
                    return 0.0 if value is None else value.value(moving)
                elif value is not None:
                    result = value.value(moving)
                    if subject is not None:
                        subject.store(moving, result)
                elif isinstance(subject, Symbol):
                    matrices.append(self._make_matrix(subject, [s.integer(moving) for s in sizes]))
            except Problem as problem:
                problem.place = problem.place or place
                raise
        return 0.0

    def _make_matrix(self, symbol: Symbol, shape: list[int]) -> int:
        number = next(self.matrix_numbers)
        matrix = Matrix(self.machine.flow, number, symbol.name, ANY)
        self.machine.reshape(matrix, shape)
        self.machine.supervisor.count_step(len(matrix.cells) // _CELLS_PER_STEP)
        self.machine.registry("matrix").entities[number] = matrix
        symbol.held = float(number)
        return number


class _Call(Value):
    def __init__(self, procedure: Procedure, arguments: list[Value]) -> None:
        super().__init__(False, True)
        self.procedure = procedure
        self.arguments = arguments

    def value(self, moving: Transaction | None) -> Any:
        return self.procedure.run([argument.value(moving) for argument in self.arguments], moving)

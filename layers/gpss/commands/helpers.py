"""Python functions that a model may call, because the user has registered them."""

from __future__ import annotations

from numbers import Real
from typing import TYPE_CHECKING, Any

from ..engine.holders import plain
from ..engine.transactions import Transaction
from ..engine.values import Value
from ..language.expressions import parse_expression
from ..language.problems import Problem, suggestion

if TYPE_CHECKING:
    from ..translation.expressions import Translator


def as_model_value(value: object, what: str) -> float | str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Real) and abs(value) <= 1e308:  # type: ignore[operator]
        return float(value)
    raise Problem(f"{what} is {value!r}: give a finite number or a text")


class HelpCall:
    """The running model, as a function called by a HELP block sees it.

    Index it with any GPSS operand: `model["Q$LINE"]` reads one, and `model["X$TOTAL"] = 5` sets
    a savevalue, a parameter, a matrix cell or a variable.
    """

    def __init__(self, translator: Translator) -> None:
        self._translator = translator
        self._moving: Transaction | None = None
        self._operands: dict[tuple[str, bool], Value] = {}

    def __getitem__(self, operand: str) -> Any:
        return plain(self._operand(operand, False).value(self._moving))

    def __setitem__(self, operand: str, value: float | str) -> None:
        self._operand(operand, True).store(self._moving, as_model_value(value, operand))

    def write(self, text: str) -> None:
        """Add a line to the report."""
        self._translator.machine.devices.show(str(text))

    def _operand(self, text: str, to_set: bool) -> Value:
        if (text, to_set) not in self._operands:
            translator = self._translator
            node = parse_expression(text, translator.dialect)
            operand = translator.holder(node) if to_set else translator.value(node)
            translator.machine.session.settle_names()
            self._operands[text, to_set] = operand
        return self._operands[text, to_set]


class _Helper(Value):
    def __init__(self, translator: Translator, name: str, arguments: list[Value]) -> None:
        super().__init__(False, True)
        self.name = name
        self.function = translator.machine.helpers[name]
        self.arguments = arguments
        self.view = HelpCall(translator)

    def value(self, moving: Transaction | None) -> Any:
        self.view._moving = moving
        result = self.function(self.view, *[plain(each.value(moving)) for each in self.arguments])
        return 0.0 if result is None else as_model_value(result, f"what {self.name} returned")


def helper_call(translator: Translator, name: str, arguments: list[Value]) -> Value:
    helpers = translator.machine.helpers
    if name not in helpers:
        hint = suggestion(name, helpers, "register it with --helpers FILE.py, or helpers= in run()")
        raise Problem(f"there is no Python function {name or 'named'} to call: {hint}")
    return _Helper(translator, name, arguments)

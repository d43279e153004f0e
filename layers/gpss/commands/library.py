"""Calls: of distributions, mathematics, strings, the system, and the model's own procedures."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..draws import distributions
from ..engine.functions import DRAWS, Draw
from ..engine.transactions import Flow, Transaction
from ..engine.values import Constant, Reference, Symbol, Value, as_number, as_text, truncated
from ..language.problems import Problem, suggestion
from ..language.signatures import DISTRIBUTIONS, MATHEMATICS, SIGNATURES, STRINGS
from .devices import StreamError
from .helpers import helper_call

if TYPE_CHECKING:
    from ..translation.expressions import Translator
    from ..translation.machine import Machine

LONGEST_TEXT = 1_000_000
_MATHEMATICS: dict[str, Callable[[float], float]] = {
    "ABS": abs, "ACOS": math.acos, "ASIN": math.asin, "ATAN": math.atan, "ATN": math.atan,
    "COS": math.cos, "EXP": math.exp, "FIX": truncated, "FLT": float, "INT": truncated,
    "LOG": math.log, "SIN": math.sin, "SQR": math.sqrt, "SQRT": math.sqrt, "TAN": math.tan,
}  # fmt: skip
# World's experiment generators write calls of these. Such a file runs, short of that call.
_NOT_PROVIDED = ("EFFECTS", "RSM_FITSURFACETODATA")


class Applied(Value):
    """A Python function of some operands' values."""

    def __init__(self, name: str, function: Callable[..., Any], arguments: list[Value]) -> None:
        super().__init__(name in ("FIX", "INT", "LEN"), name not in MATHEMATICS | DISTRIBUTIONS)
        self.name = name
        self.function = function
        self.arguments = arguments

    def value(self, moving: Transaction | None) -> Any:
        given = [argument.value(moving) for argument in self.arguments]
        try:
            result = self.function(*given)
            if isinstance(result, str):
                _check_length(len(result))
                return result
            if math.isfinite(result):
                return float(result)
        except (ArithmeticError, ValueError):
            pass
        shown = ", ".join(as_text(value)[:20] for value in given)
        raise Problem(f"{self.name}({shown}) has no finite value: test its arguments first")


class SystemAttribute(Value):
    """TG1, and Z1, which stands for free memory by the room left for transactions."""

    def __init__(self, flow: Flow, code: str) -> None:
        super().__init__(True, False)
        self.flow, self.code = flow, code

    def number(self, moving: Transaction | None) -> float:
        flow = self.flow
        flow.note(flow.scan)
        return float(flow.to_go if self.code == "TG1" else flow.most_live - flow.live)


class _Source(Value):
    """A distribution's first argument, which gives the generator itself."""

    def __init__(self, stream: Reference) -> None:
        super().__init__(False, False)
        self.stream = stream

    def value(self, moving: Transaction | None) -> Any:
        return self.stream.find(moving).source(moving)


class _DataType(Value):
    def __init__(self, subject: Value) -> None:
        super().__init__(False, True)
        self.subject = subject

    def value(self, moving: Transaction | None) -> Any:
        subject = self.subject
        value = subject.held if isinstance(subject, Symbol) else subject.value(moving)
        if isinstance(value, float):
            return "INTEGER" if value.is_integer() else "REAL"
        return "UNSPECIFIED" if value is None else "STRING"


def call(translator: Translator, name: str, arguments: list[Value]) -> Value:
    machine = translator.machine
    if name in machine.procedures:
        return machine.procedures[name].call(arguments)  # type: ignore[no-any-return]
    if name in _NOT_PROVIDED and name not in machine.helpers:
        return Applied(name, lambda *_: _refuse(name), [])
    if name not in SIGNATURES:
        if name in machine.helpers:
            return helper_call(translator, name, arguments)
        known = [*SIGNATURES, *machine.procedures, *machine.helpers]
        raise Problem(f"there is no procedure {name}: {suggestion(name, known, 'define it')}")
    wanted = SIGNATURES[name].split()
    if len(arguments) != len(wanted) and not wanted[-1].endswith("..."):
        raise Problem(f"{name} has {len(wanted)} arguments: write {name}({','.join(wanted)})")
    if name in DISTRIBUTIONS:
        return _distribution(machine, name, arguments)
    if name in MATHEMATICS:
        applied = Applied(name, lambda value: _MATHEMATICS[name](as_number(value)), arguments)
        applied.whole |= name == "ABS" and arguments[0].whole
        return applied
    if name == "DATATYPE":
        return _DataType(arguments[0])
    function = _STRINGS[name] if name in STRINGS else _system(machine, name)
    kinds = [_CONVERSIONS.get(word, _whole) for word in wanted * len(arguments)]
    return Applied(name, lambda *given: function(*map(lambda f, v: f(v), kinds, given)), arguments)


def _refuse(name: str) -> float:
    raise Problem(f"World's {name} is not provided: register a Python function of that name")


def _distribution(machine: Machine, name: str, arguments: list[Value]) -> Value:
    stream = Reference(machine.registry("stream"), arguments[0], None, False)
    if name in DRAWS:
        first, second = [Constant(0, True), *arguments[1:]][-2:]
        return Draw(name, stream, first, second)
    names, sampler = DISTRIBUTIONS[name].split()[1:], distributions.SAMPLERS[name]

    def sample(generator: Any, *given: object) -> float:
        numbers = [as_number(value) for value in given]
        distributions.check(names, numbers)
        return sampler(generator, *numbers)

    return Applied(name, sample, [_Source(stream), *arguments[1:]])


def _whole(value: object) -> int:
    return int(as_number(value))


def _check_length(length: int) -> int:
    if length > LONGEST_TEXT:
        raise Problem(f"a text would be longer than {LONGEST_TEXT:,} characters: make it shorter")
    return max(0, length)


def _place(insert: str, source: str, offset: int) -> str:
    """`source` with `insert` written over it from the character `offset` on."""
    start = _check_length(offset - 1)
    return source.ljust(start)[:start] + insert + source[start + len(insert) :]


def _align(insert: str, source: str, offset: int) -> str:
    """As `_place`, with `insert` ending at `offset`."""
    insert = insert[max(0, len(insert) - offset) :]
    return _place(insert, source, offset - len(insert) + 1)


def _substring(text: str, offset: int, count: int) -> str:
    return text[max(0, offset - 1) :][: max(0, count)]


_CONVERSIONS: dict[str, Callable[[Any], Any]] = dict.fromkeys(
    ["text", "text...", "insert", "source", "first", "second", "part", "value", "command", "file"],
    as_text,
)
_STRINGS: dict[str, Callable[..., Any]] = {
    "ALIGN": _align,
    "CATENATE": lambda first, second: first + second,
    "COPIES": lambda text, count: text * (_check_length(len(text) * count) and count),
    "FIND": lambda part, text: text.find(part) + 1,
    "LEFT": lambda text, count: text[: max(0, count)],
    "LEN": len,
    "LENGTH": len,
    "LOWERCASE": str.lower,
    "PLACE": _place,
    "POLYCATENATE": lambda *texts: "".join(texts),
    "RIGHT": lambda text, count: text[max(0, len(text) - count) :],
    "SSG": _substring,
    "STRING": str,
    "STRINGCOMPARE": lambda first, second: (first > second) - (first < second),
    "SUBSTRING": _substring,
    "TRIM": str.strip,
    "UPPERCASE": str.upper,
    "VALUE": as_number,
    "WORD": lambda text, number: "".join(text.split()[number - 1 : number]) if number > 0 else "",
}


def _system(machine: Machine, name: str) -> Callable[..., Any]:
    if name.startswith("QUERYXN"):
        if machine.flow.by_number is None:
            machine.flow.by_number = {
                each.number: each for each in machine.supervisor.transactions()
            }
        return lambda *numbers: _query(machine, name.removeprefix("QUERYXN"), *numbers)
    if name == "DOCOMMAND":
        machine.names.is_open = True
    if name in ("DOCOMMAND", "ANOVA", "EXIT"):
        return lambda *given: getattr(machine.session, name.lower())(*given) or 0
    return lambda *given: _use_stream(machine, name, *given)


def _query(machine: Machine, what: str, number: int, parameter: int = 0) -> Any:
    found = (machine.flow.by_number or {}).get(number)
    if what == "EXIST":
        return found is not None
    if found is None:
        raise Problem(f"there is no transaction {number}: test with QueryXNExist first")
    if what == "PARAMETER":
        return machine.registry("parameter").get(parameter, None).get(found)
    if what == "ASSEMBLYSET":
        return found.number if found.family is None else found.family.number
    return found._priority if what == "PRIORITY" else found.mark


def _use_stream(machine: Machine, name: str, number: int, *given: Any) -> Any:
    """The procedures of data streams return an error code, or READ the line."""
    streams = machine.devices.streams
    try:
        if name == "READ":
            return streams.read(number)
        if name == "CLOSE":
            return getattr(streams.close(number), "code", 0)
        getattr(streams, name.lower())(number, *given, *[True] * (name == "WRITE"))
    except StreamError as error:
        return "" if name == "READ" else error.code
    return 0

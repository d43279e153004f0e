"""The control statements, each translated to a command for the `Session`."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING

from ..draws.generators import MODULUS
from ..engine.transactions import Transaction
from ..engine.values import Constant, Literal, as_text
from ..language.problems import Problem
from . import definitions, formulas, initial, integration, matrices, steady, transput
from .definitions import Command, entity_range
from .formulas import whole_expression

if TYPE_CHECKING:
    from ..translation.operands import Operands


def start(operands: Operands) -> Command:
    session, count = operands.machine.session, operands.number("A")
    prints = operands.word("B", "NP") is None
    snap = operands.number("C", 0)
    operands.text("D")  # whether to print the chains
    if operands.dialect.free_form:
        snap = Constant(0, True)

    def run(moving: Transaction | None) -> None:
        session.start(
            session.count_for(prints) or count.integer(moving), prints, snap.integer(moving)
        )

    return run


def forget(operands: Operands) -> Command:
    """RESET and CLEAR. The entities that they list are spared."""
    session = operands.machine.session
    keeps_values = False
    if operands.dialect.free_form:
        keeps_values = operands.verb == "CLEAR" and operands.word("A", "ON", "OFF") == "OFF"
    texts = [] if operands.dialect.free_form else operands.rest()
    spared = [each[1] for text in texts if text for each in entity_range(operands, text)]
    if operands.verb.endswith("RESET"):
        return lambda moving: session.reset({each.find(moving) for each in spared})
    return lambda moving: session.clear({each.find(moving) for each in spared}, keeps_values)


def rmult(operands: Operands) -> Command:
    machine = operands.machine
    seeds = {
        number: operands.value(operands.parse(text))
        for number, text in enumerate(operands.rest(), 1)
        if text
    }
    machine.check_stream(max(seeds, default=1))
    least = 1 if operands.dialect.generator == "world" else 0

    def run(moving: Transaction | None) -> None:
        for number, operand in seeds.items():
            seed = operand.integer(moving)
            if not least <= seed < MODULUS:
                raise Problem(f"{seed} cannot start a stream: give {least} to {MODULUS - 1}")
            machine.registry("stream").get(number, None).generator.restart(seed, 0)

    return run


def let(operands: Operands) -> Command:
    holder, value = operands.assignment("A")
    key = ("ampervariable", operands.statement.text.partition("=")[0].upper().lstrip("&"))
    pinned = operands.machine.pinned if isinstance(value, Constant | Literal) else {}
    return lambda moving: holder.store(moving, pinned.get(key, value.value(moving)))


def show(operands: Operands) -> Command:
    value = operands.value(whole_expression(operands))
    return lambda moving: operands.machine.devices.show(as_text(value.value(moving)))


def conduct(operands: Operands) -> Command:
    procedures = operands.machine.procedures
    if not operands.text("A"):
        found = [name for name, each in procedures.items() if each.source.is_experiment]
        if len(found) != 1:
            raise Problem("CONDUCT needs an experiment: write CONDUCT Name(), with its arguments")
        operands.texts = [f"{found[0]}()"]
    elif operands.text("A").upper() in procedures:
        operands.texts[0] += "()"
    return operands.value(whole_expression(operands)).value


def stop(operands: Operands) -> Command:
    supervisor, which = operands.machine.supervisor, operands.optional("A")
    where, is_on = operands.optional_block("B"), operands.word("C", "ON", "OFF") != "OFF"

    def run(moving: Transaction | None) -> None:
        number = None if which is None else which.integer(moving)
        block = None if where is None else where.find(moving).number
        supervisor.watch_every_block()
        if is_on:
            supervisor.stops.add((number, block))
        else:
            kept = {
                s
                for s in supervisor.stops
                if number not in (None, s[0]) or block not in (None, s[1])
            }
            supervisor.stops = kept

    return run


def step(operands: Operands) -> Command:
    count = operands.number("A", 1)
    return lambda moving: operands.machine.session.step(count.integer(moving))


def jobtape(operands: Operands) -> Command:
    """Feeds a tape's transactions to block B, after a time C and with their gaps divided by D."""
    tape, flow = operands.machine.devices.tape(operands.text("A")), operands.flow
    if operands.verb == "REWIND":
        return lambda _: setattr(tape, "is_rewound", True)
    entrance, offset, scale = operands.block("B"), operands.number("C", 0), operands.number("D", 1)

    def run(moving: Transaction | None) -> None:
        first, divisor = offset.number(moving), scale.number(moving)
        if first < 0 or divisor <= 0 or not tape.records:
            raise Problem(
                "JOBTAPE needs C of 0 or more, D above 0, and a tape that WRITE has filled"
            )
        for time, age, priority, parameters in tape.records:
            delay = first + (time - tape.records[0][0]) / divisor
            delay = float(int(delay)) if flow.dialect.whole_numbers else delay
            made = Transaction.__new__(Transaction)
            made.begin(flow, priority, entrance.find(moving))
            made.mark += delay - age
            made.parameters = list(parameters)
            made.delay(delay)

    return run


def _of_session(method: str) -> Callable[[Operands], Command]:
    def translate(operands: Operands) -> Command:
        operands.rest()  # names of files and windows, and whether to save them
        return lambda _: getattr(operands.machine.session, method)()

    return translate


def without_effect(operands: Operands) -> Command:
    """What set the size of memory or the look of the listing."""
    operands.rest()
    return lambda _: None


def reallocate(operands: Operands) -> Command:
    """Nothing needs room set aside, but there are only so many generators to ask for."""
    for what, count in pairwise(operands.rest()):
        if what.upper() == "RND" and count.isdecimal():
            operands.machine.check_stream(float(count))
    return without_effect(operands)


def report(operands: Operands) -> Command:
    """World's makes a report now. GPDS's chooses the parts of them all."""
    if operands.dialect.free_form:
        return _of_session("report_now")(operands)
    operands.machine.session.chosen.add(operands)
    return without_effect(operands)


COMMANDS: dict[str, Callable[[Operands], Command]] = {
    "BVARIABLE": formulas.variable,
    "CLEAR": forget,
    "CLOSE": transput.close,
    "CONDUCT": conduct,
    "CONTINUE": _of_session("resume"),
    "EQU": initial.equate,
    "EXIT": _of_session("exit"),
    "FILEDEF": transput.filedef,
    "FUNCTION": formulas.function,
    "FVARIABLE": formulas.variable,
    "GET": matrices.get,
    "HALT": _of_session("exit"),
    "INITIAL": initial.initial,
    "INTEGRATE": integration.integrate,
    "JOBTAPE": jobtape,
    "LET": let,
    "MATRIX": definitions.matrix,
    "PUT": matrices.put,
    "PUTPIC": transput.putpic,
    "PUTSTRING": transput.putstring,
    "QTABLE": definitions.table,
    "REALLOCATE": reallocate,
    "REPORT": report,
    "RESET": forget,
    "REWIND": jobtape,
    "RMULT": rmult,
    "SHOW": show,
    "SSTATE": steady.sstate,
    "START": start,
    "STEP": step,
    "STOP": stop,
    "STORAGE": definitions.storage,
    "TABLE": definitions.table,
    "VARIABLE": formulas.variable,
    **dict.fromkeys(["HERE", "LIST", "NOXREF", "SIMULATE", "UNLIST"], without_effect),
}

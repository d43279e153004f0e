"""Translates a whole source: its blocks into a chain, and its other statements into commands."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..blocks.steering import Beyond, Proxy
from ..blocks.timing import Generate
from ..commands import transput
from ..commands.control import COMMANDS
from ..commands.definitions import Command
from ..commands.procedures import Procedure
from ..engine.supervisor import Route
from ..engine.transactions import Block, Transaction
from ..language.attributes import attribute_classes
from ..language.lines import Statement
from ..language.problems import Place, Problem, Problems, suggestion
from ..language.reader import Source
from . import declarations
from .blocks import MAKERS
from .machine import Machine
from .operands import Operands

_DEFINITIONS = ("FUNCTION", "VARIABLE", "FVARIABLE", "BVARIABLE", "MATRIX", "TABLE", "QTABLE")


@dataclass
class Target:
    """A place among the commands, which may not be known yet."""

    index: int = -1


@dataclass
class _Open:
    """A DO or an IF whose end is yet to come."""

    place: Place
    verb: str
    end: Target = field(default_factory=Target)
    other: Target | None = None  # a loop's body, or where an IF goes if its test fails
    counter: transput.Counter | None = None


def _warn_of_fractions(operands: Operands) -> None:
    """One statement of GPDS in a model written for a real clock is enough to bring it here."""
    stated = [operands.constant(letter) for letter in "ABC" if operands.text(letter)]
    if any(time and time % 1 for time in stated) and not operands.is_attribute("B", "FN"):
        operands.warn(
            f"the clock of {operands.dialect.title} is whole, so this time loses its fraction: "
            "use a smaller unit of time"
        )


class Program:
    """The commands are flat, with jumps for DO, IF and GOTO, so a counter is all their state."""

    def __init__(self, machine: Machine, problems: Problems) -> None:
        self.machine = machine
        self.problems = problems
        self.commands: list[tuple[Place, Command]] = []
        self.counter = 0
        self.locations: dict[int, int] = {}  # of block statements, by their id
        self.later_generators: set[Block] = set()  # not yet reached by the commands
        self.loops: list[transput.Counter] = []
        self.defining: set[int] = set()  # the commands that change what the model is
        self._open: list[_Open] = []
        self._labels: dict[str, Target] = {}
        self._gotos: list[tuple[Place, str]] = []
        self._redefinitions: set[int] = set()

    def translate(self, source: Source, params: Mapping[str, Any]) -> None:
        machine, problems = self.machine, self.problems
        machine.names.excused = source.unread_names
        statements = self._declare(source, params)
        for index, procedure in enumerate(source.procedures):
            if procedure.name in machine.procedures or procedure.name in attribute_classes(False):
                taken = f"{procedure.name} is already a procedure or an attribute: rename this"
                problems.add(procedure.place, taken)
            machine.procedures[procedure.name] = Procedure(machine, procedure, index)
        changeable = {self.locations[each] for each in self._redefinitions}
        if any(statement.verb == "CHANGE" for statement in statements):
            changeable = set(self.locations.values())
        has_run, defined = False, set()
        for statement in statements:
            with problems.at(statement.place):
                if id(statement) in self.locations:
                    self._add_block(statement, changeable, has_run)
                    continue
                self._add_command(statement)
                has_run |= statement.verb == "START" and bool(machine.blocks)
                # V and H compile a definition wherever it stands, and World only obeys it.
                is_first = (statement.verb, statement.label) not in defined
                defined.add((statement.verb, statement.label))
                if (
                    has_run
                    and is_first
                    and statement.verb in _DEFINITIONS[:4]
                    and machine.dialect.typed
                ):
                    self.early.append(self.commands[-1])
        for procedure in machine.procedures.values():
            procedure.translate(problems)
        self._close()

    def _declare(self, source: Source, params: Mapping[str, Any]) -> list[Statement]:
        machine, kept = self.machine, []
        self.early: list[tuple[Place, Command]] = []
        machine.usual_parameter = declarations.usual_parameter_type(source.statements)
        count, has_run, labelled = 0, False, dict[str, Statement]()
        for statement in source.statements:
            has_run |= statement.verb == "START" and count > 0
            with self.problems.at(statement.place):
                if not declarations.is_block(statement, machine):
                    declarations.declare(machine, statement, params)
                    if not declarations.is_settled_early(statement, machine):
                        kept.append(statement)
                    continue
                kept.append(statement)
                label = statement.label or ""
                earlier = machine.names.labels.get(label)
                if label.isdecimal() and has_run and 0 < int(label[:9]) <= count:
                    earlier = int(label)
                if earlier is not None and has_run:
                    self.locations[id(statement)] = earlier
                    self._redefinitions.add(id(statement))
                    continue
                self.locations[id(statement)] = count = count + 1
                if earlier is not None:
                    line = labelled[label].place.line
                    raise Problem(f"the block of line {line} has the label {label} too: rename one")
                if label and not label.isdecimal():
                    labelled[label] = statement
                    machine.names.label_block(label, count)
        return kept

    def _operands(self, statement: Statement) -> Operands:
        machine = self.machine
        if machine.dialect.free_form and declarations.with_blank_separators(statement, machine):
            machine.warn(f"the operands are read as {statement.text}", statement.place)
        return Operands(machine, statement, self.locations.get(id(statement), 0))

    # Blocks

    def _add_block(self, statement: Statement, changeable: set[int], has_run: bool) -> None:
        machine, operands = self.machine, self._operands(statement)
        block = MAKERS[statement.verb](operands)
        operands.refuse_unread()
        if machine.dialect.whole_numbers and statement.verb in ("GENERATE", "ADVANCE"):
            _warn_of_fractions(operands)
        if id(statement) in self._redefinitions:
            self.defining.add(len(self.commands))
            self._add(statement.place, lambda _: self._redefine(block, operands.route))
            return
        if isinstance(block, Generate) and has_run and machine.dialect.typed:
            self.later_generators.add(block)
            self._add(statement.place, lambda _: self.later_generators.discard(block))
        placed = block
        if block.number in changeable and not isinstance(block, Generate):
            placed = Proxy(operands, block)
        machine.blocks.append(placed)
        machine.registry("block").entities[block.number] = placed
        machine.supervisor.routes[placed] = operands.route

    def _redefine(self, block: Block, route: Route) -> None:
        placed = self.machine.blocks[block.number - 1]
        if isinstance(placed, Proxy):
            placed.become(block)
        elif isinstance(placed, Generate) and isinstance(block, Generate):
            placed.redefine(block)
        else:
            raise Problem("a GENERATE can be redefined only as a GENERATE: use another label")
        self.machine.supervisor.routes[placed] = route

    def _close(self) -> None:
        machine = self.machine
        for unclosed in self._open:
            self.problems.add(
                unclosed.place, f"this {unclosed.verb} is never closed: add END{unclosed.verb}"
            )
        placed = [name for name, target in self._labels.items() if target.index >= 0]
        for place, label in self._gotos:
            if label not in placed:
                hint = suggestion(label, placed, f"add {label} HERE")
                self.problems.add(place, f"no control statement has the label {label}: {hint}")
        for block, after in zip(machine.blocks, [*machine.blocks[1:], None], strict=False):
            if after is None:
                last = Statement(block.place, block.verb, block.name)
                after = Beyond(Operands(machine, last, block.number))
                after.may_refuse = True
            block.after = after
        for block, route in machine.supervisor.routes.items():
            for each in route.exits:
                if each.fixed and each.name is None and not self.problems.found:
                    with self.problems.at(block.place):
                        each.find(None)

    # Commands

    def _add(self, place: Place, command: Command) -> None:
        self.commands.append((place, command))

    def command(self, statement: Statement) -> Command:
        """Translate one statement that makes no jump."""
        if statement.verb not in COMMANDS or declarations.is_block(statement, self.machine):
            raise Problem(
                f"{statement.verb} cannot be carried out here: give a command, such as START"
            )
        operands = self._operands(statement)
        command = COMMANDS[statement.verb](operands)
        operands.refuse_unread()
        return command

    def _add_command(self, statement: Statement) -> None:
        place, verb = statement.place, statement.verb
        if statement.label is not None and verb not in _DEFINITIONS:
            self._labels.setdefault(statement.label, Target()).index = len(self.commands)
        if verb in (*_DEFINITIONS, "INTEGRATE", "JOBTAPE", "SSTATE", "STEP", "STOP"):
            self.defining.add(len(self.commands))
        operands = Operands(self.machine, statement)
        if verb in ("DO", "ENDDO", "IF", "ELSEIF", "ELSE", "ENDIF"):
            self._add_structure(operands)
        elif verb == "GOTO":
            self._add(place, self._goto(place, operands.text("A").upper()))
        elif verb == "GETLIST":
            self._add(place, transput.getlist(operands, lambda label: self._goto(place, label)))
        elif verb == "JOB":
            if self.machine.blocks:
                raise Problem("JOB begins another model: put each in a file of its own")
        else:
            self._add(place, self.command(statement))

    def _goto(self, place: Place, label: str) -> Command:
        self._gotos.append((place, label))
        return self._jump(self._labels.setdefault(label, Target()))

    def _jump(self, target: Target, unless: Command | None = None) -> Command:
        def jump(moving: Transaction | None) -> None:
            if unless is None or not unless(moving):
                self.machine.supervisor.count_step()
                self.counter = target.index

        return jump

    def _add_structure(self, operands: Operands) -> None:
        place, verb = operands.place, operands.verb
        if verb in ("DO", "IF"):
            self._open.append(_Open(place, verb))
        wanted = "DO" if verb.endswith("DO") else "IF"
        if not self._open or self._open[-1].verb != wanted:
            raise Problem(f"this {verb} has no {wanted} of its own: add one, or close what is open")
        current = self._open[-1]
        if verb == "DO":
            current.counter = transput.Counter.of(operands, operands.rest())
            self.loops.append(current.counter)
            self._add(place, self._jump(current.end, current.counter.begin))
            current.other = Target(len(self.commands))
        elif verb == "ENDDO" and (counter := current.counter) and current.other:
            self._add(place, self._jump(current.other, lambda moving: not counter.advance(moving)))
        elif wanted == "IF":
            self._add_branch(operands, current)
        if verb.startswith("END"):
            self._open.pop().end.index = len(self.commands)

    def _add_branch(self, operands: Operands, current: _Open) -> None:
        if operands.verb in ("ELSEIF", "ELSE"):
            if current.other is None:
                raise Problem(f"{operands.verb} cannot follow ELSE: move it up, or add an ENDIF")
            self._add(operands.place, self._jump(current.end))
        if current.other is not None:
            current.other.index, current.other = len(self.commands), None
        if operands.verb in ("IF", "ELSEIF"):
            current.other = Target()
            self._add(operands.place, self._jump(current.other, operands.number("A").number))

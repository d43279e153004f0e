"""Carries out a model's commands. It runs as the main puck, ahead of every transaction."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any

import slxpy.extension as kernel
from slxpy import Passive, current, drain

from ..blocks.timing import Generate
from ..language import tree
from ..language.lines import parse_line
from ..language.problems import Place, Problem
from ..language.reader import Source
from ..reports import layouts
from ..reports.chosen import Chosen
from ..reports.columns import joined
from ..reports.figures import figures_of, part_of, warn_of_overlap
from ..translation import declarations
from ..translation.expressions import Translator
from ..translation.machine import Machine
from ..translation.program import Program
from .integration import Equation, Integrator
from .steady import Band, Lookout

_ABOVE_ALL = 2**53
_ENDLESS = 2**62  # a termination count that is never reached
_HOLDERS = ("savevalue", "matrix", "switch")


class Exit(Exception):
    """The model has asked for no more commands to be carried out."""


class _WarmUp(Passive):
    """Makes the kernel's reset of statistics a RESET."""

    def __init__(self, session: Session) -> None:
        self.session = session

    def clear(self) -> None:
        self.session.reset()


class Session:
    def __init__(self, program: Program, source: Source, start: int | None, until: float | None):
        self.program, self.source, self.given_count, self.until = program, source, start, until
        self.machine: Machine = program.machine
        self.flow, self.supervisor = self.machine.flow, self.machine.supervisor
        self.machine.session = self
        self.equations: dict[str, Equation] = {}
        self.integrator: Integrator | None = None
        self.band: Band | None = None  # of the last SSTATE
        self.lookout: Lookout | None = None  # over that, during the last START
        self.chosen = Chosen(self.machine)
        self.lists_apart = False  # whether the full listing goes to a file
        self.listings: list[str] = []  # the full text of each report
        self.is_restoring = False
        self.reports: list[kernel.Report] = []
        self.is_unreported = False  # whether the model has run since a START last ended
        self.prints = True
        self.count = self.snap = self.commands_done = 0
        self.is_in_start = False
        self.set_up_by: int | None = None  # how many commands came before the model first ran
        self.is_redefined = False  # since then
        self.after_clear: Any = None  # what BCLEAR asked for
        self.lines_reported = 0
        starts = [each for each in source.statements if each.verb == "START"]
        self.has_start = bool(starts)
        self._any_prints = any(each.operands[1:2] not in (["NP"], ["np"]) for each in starts)
        _WarmUp(self)

    def run(self, restore: Callable[[Session], None] | None = None) -> None:
        """Carry out the commands; or `restore` a saved state, and go on from that."""
        flow, program = self.flow, self.program
        flow.controller = current()
        flow.controller.priority = _ABOVE_ALL
        try:
            self.apply_pinned()
            for self.supervisor.place, command in program.early:
                command(None)
            if restore is not None:
                self.is_restoring = True
                restore(self)
                self.is_restoring = False
                if self.is_in_start:
                    self._finish_start(flow.floor)
            self.obey()
            if self.given_count is not None and not (self.has_start or self.count):
                self.start(self.given_count, True, 0)
        except Exit:
            program.counter, self.is_in_start = len(program.commands), False
        if self.until is not None:
            if flow.to_go <= _ABOVE_ALL:  # not if it was restored in this very state
                self._prepare(_ENDLESS)
            self.is_unreported = flow.scheduler.now < self.until or not self.reports
        else:
            self.close()

    def close(self) -> None:
        """Finish every file."""
        try:
            self.machine.libraries.write()
        finally:
            self.machine.devices.close()

    def obey(self, end: int | None = None) -> None:
        """Carry out the commands, or only until `end` of them have been done."""
        program = self.program
        while program.counter < len(program.commands) and self.commands_done != end:
            self.supervisor.place, command = program.commands[program.counter]
            self.is_redefined |= self.set_up_by is not None and program.counter in program.defining
            self.commands_done += 1
            program.counter += 1
            command(self.flow.active)

    def settle_names(self) -> None:
        """For text that is translated while the model runs."""

        def complain(place: Place, message: str) -> None:
            raise Problem(message)

        self.machine.names.settle(complain, False)

    def change(self, params: Mapping[str, Any]) -> None:
        """Take new values from the user while the model is paused."""
        machine = self.machine
        for stated, value in declarations.checked_params(params).items():
            kind, name = declarations.pin(machine, stated, value)
            if kind == "storage":
                self._entity(kind, name).resize(kernel.as_whole(value, stated, 0))
            self.apply_pinned([(kind, name)])
        self.flow.rescan = True
        self.flow.end_turn()
        if params:
            self.alert_lookout()

    def alert_lookout(self) -> None:
        """SSTATE's attribute may have changed, though no transaction has moved."""
        if self.lookout is not None:
            self.lookout.look_now()

    def _entity(self, kind: str, name: str) -> Any:
        node = tree.Number(float(name)) if name.isdecimal() else tree.Name(name)
        return Translator(self.machine, self.supervisor.place).reference(kind, node).find(None)

    def apply_pinned(self, which: Collection[tuple[str, str]] = ()) -> None:
        machine = self.machine
        for kind, name in which or machine.pinned:
            value = machine.pinned[kind, name]
            if kind == "ampervariable":
                machine.ampervariables[name].fill(value)
            elif kind.startswith("savevalue"):
                self._entity(kind, name).put(value)

    # Running

    def count_for(self, prints: bool) -> int | None:
        """The user's count stands in for that of each START that prints, or of all if none does."""
        return self.given_count if self.has_start and (prints or not self._any_prints) else None

    def _prepare(self, count: int) -> None:
        flow = self.flow
        flow.to_go, flow.progress = count, flow.entries
        if self.set_up_by is None:
            self.set_up_by = self.commands_done - (self.has_start and count != _ENDLESS)
        for block in self.machine.blocks:
            waits = block in self.program.later_generators
            if isinstance(block, Generate) and not (block.is_primed or waits):
                try:
                    block.prime()
                except Problem as problem:
                    problem.place = problem.place or block.place
                    raise
        if self.equations and (self.integrator is None or self.integrator.done):
            self.integrator = Integrator(flow, self.equations, self.supervisor.count_step)
        flow.rescan = True
        flow.end_turn()

    def start(self, count: int, prints: bool, snap: int) -> None:
        if count < 1:
            raise Problem(f"START cannot count down from {count}: give 1 or more")
        self.prints, self.count, self.snap = prints, count, snap
        self._prepare(count)
        self.lookout = None if self.band is None else Lookout(self.flow, self.band)
        self.alert_lookout()
        self._finish_start(max(0, count - snap) if snap > 0 else 0)

    def _finish_start(self, next_snap: int) -> None:
        self.is_in_start = True
        while next_snap and self._proceed(next_snap) and self.flow.to_go > 0:
            self.report_now()
            next_snap = max(0, self.flow.to_go - self.snap)
        self.resume(True)
        self.is_in_start = False

    def resume(self, ends_start: bool = False) -> None:
        """Go on to the end of the present START."""
        if (self.flow.to_go > 0 and self._proceed(0)) or (ends_start and self.flow.to_go <= 0):
            self.is_unreported = False
            if self.lookout is not None:
                self.machine.devices.show(self.lookout.conclude())
            self.machine.libraries.write()
            if self.prints:
                self.report_now()

    def step(self, entries: int) -> None:
        was_running = self.flow.to_go > 0
        self._prepare(self.flow.to_go if was_running else _ENDLESS)
        self.supervisor.stop_at = self.flow.entries + entries
        self.supervisor.watch_every_block()
        self.resume()
        self.supervisor.stop_at = None
        self.flow.to_go *= was_running

    def _proceed(self, floor: int) -> bool:
        """Let transactions move until the count is down to `floor`. False if they were stopped."""
        flow, supervisor = self.flow, self.supervisor
        if flow.scheduler.moving is not flow.controller:
            raise Problem("only an experiment may run the model: move this call out of the blocks")
        supervisor.must_end = self.until is None and supervisor.stop_at is None and not self.band
        supervisor.is_halted, flow.floor, self.is_unreported = False, floor, True
        depth, flow.depth = flow.depth, 0
        while flow.to_go > floor and not supervisor.is_halted:
            if supervisor.must_end and not supervisor.stops:
                supervisor.check_can_end()
            self.after_clear = None
            drain()
            if self.after_clear is not None:
                self.clear(*self.after_clear)
                self._prepare(flow.to_go)
            elif flow.to_go > floor and not supervisor.is_halted:
                if self.until is not None:
                    raise Exit
                raise supervisor.standstill()
        flow.depth = depth
        return not supervisor.is_halted

    def exit(self, code: int = 0) -> None:
        if self.flow.scheduler.moving is not self.flow.controller:
            raise Problem(
                "only an experiment may end the session: move this call out of the blocks"
            )
        raise Exit

    def docommand(self, text: str) -> None:
        machine = self.machine
        statement = parse_line(text, self.supervisor.place, machine.dialect)
        if statement is not None:
            declarations.declare(machine, statement, {})
            command = self.program.command(statement)
            self.settle_names()
            command(self.flow.active)

    def anova(self, matrix: int, replicates: int, limit: int) -> float:
        from .anova import anova

        results = self.machine.registry("matrix").get(matrix, None)
        return anova(results, replicates, limit, self.machine.devices.show)

    # Forgetting

    def reset(self, spared: Collection[object] = ()) -> None:
        self.flow.reset_time = self.flow.scheduler.now
        for _, entity in self.machine.entities():
            if entity not in spared:
                entity.reset()
                entity.changed()
        if self.flow.scheduler.listener is not None:
            self.flow.scheduler.listener.cleared()

    def clear(self, spared: Collection[object], keeps_values: bool) -> None:
        flow, machine = self.flow, self.machine
        moving = flow.scheduler.moving
        if moving is not flow.controller:
            if machine.dialect.free_form:
                raise Problem("only an experiment may CLEAR: move this call out of the blocks")
            self.after_clear = (spared, keeps_values)
            moving.sleep()
            flow.halt()
            return
        if flow.scheduler.listener is not None:
            flow.scheduler.listener.restarting()
        for _, entity in machine.entities():
            entity.rooms = None
        transactions = self.supervisor.transactions()
        for each in transactions:  # first all leave their lines, so that none is served
            each.withdraw()
        for each in transactions:
            each.discard()
        if self.integrator is not None:
            self.integrator.end()
        machine.meetings.clear()
        flow.restart()
        for kind, entity in machine.entities():
            if not (entity in spared or (keeps_values and kind in _HOLDERS)):
                entity.clear()
        flow.scheduler.restart_clock()
        for _, table in machine.entities("table"):
            table.clear()
        self.reset()
        if not keeps_values:
            self.apply_pinned()

    # Reports

    def _take_output(self) -> list[str]:
        lines = self.machine.devices.shown[self.lines_reported :]
        self.lines_reported += len(lines)
        return lines

    def _report(self, output: list[str], prints: bool = True) -> tuple[kernel.Report, str]:
        """The report, and its part of the listing if that is kept apart."""
        machine, written = self.machine, "\n".join(output)
        figures = figures_of(machine) | {"output": output}
        if self.lookout is not None:
            figures["steady"] = int(self.lookout.is_met)
        warn_of_overlap(machine)
        title = "" if self.reports else layouts.title(machine)
        source = "" if self.reports else layouts.listing(machine, self.source, self.program)
        full = joined([title, source, written, layouts.report(machine, figures) if prints else ""])
        if not (self.lists_apart or self.chosen.parts):
            return kernel.Report(figures, full), ""
        text = joined([title, written, self.chosen.text() if prints else ""])
        return kernel.Report(figures, text), full * self.lists_apart

    def report_now(self) -> None:
        report, listing = self._report(self._take_output())
        self.machine.devices.spend(len(report.text or "") + len(listing) + self.machine.cells)
        self.reports.append(report)
        self.listings.append(listing)
        self.is_unreported = False

    def print_part(self, kind: str, numbers: range) -> None:
        for line in layouts.report(self.machine, part_of(self.machine, kind, numbers)).split("\n"):
            self.machine.devices.show(line)

    def all_reports(self) -> tuple[list[kernel.Report], str]:
        """Those made, and one of now if the run was cut short or made none; and the listing."""
        output = self.machine.devices.shown[self.lines_reported :]
        if self.is_unreported or not self.reports:
            report, listing = self._report(output, self.is_unreported or self.prints)
            return [*self.reports, report], joined([*self.listings, listing])
        *earlier, last = self.reports
        figures = {**last.figures, "output": [*last.figures["output"], *output]}
        written = "\n".join(output)
        text = joined([last.text or "", written])
        return [*earlier, kernel.Report(figures, text)], joined([*self.listings, written])

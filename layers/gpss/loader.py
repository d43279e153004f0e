"""Makes a GPSS file a model that `run` can run."""

from __future__ import annotations

import os
import runpy
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import slxpy.extension as kernel
from slxpy import SimulationError

from . import observing
from .commands.session import Session
from .language.detection import detect
from .language.dialects import DIALECTS, WORLD, Dialect
from .language.files import is_container, lines_of, read_bytes
from .language.folder import Folder
from .language.problems import Place, Problem, Problems, Refused, suggestion
from .language.reader import Reader, Source
from .reports.listing import Listing
from .translation import declarations, slips
from .translation.machine import Machine
from .translation.program import Program

MOST_TRANSACTIONS = 2_000_000
MOST_STEPS = 10_000_000
_OPTIONS = ("dialect", "start", "helpers", "allow", "listing", "max_transactions", "max_steps")


def load(path: Path, options: Mapping[str, Any]) -> kernel.Model:
    """The entry point for every file that no other loader claims."""
    for name in options:
        if name not in _OPTIONS:
            raise kernel.UsageError(
                f"a GPSS file has no option {name}: it has {', '.join(_OPTIONS)}"
            )
    return GpssFile(path, options)


def _dialect(name: object) -> Dialect | None:
    if name is not None and str(name).lower() not in DIALECTS:
        hint = suggestion(str(name), map(str.upper, DIALECTS), f"choose {', '.join(DIALECTS)}")
        raise kernel.UsageError(f"there is no dialect {name}: {hint.lower()}")
    return None if name is None else DIALECTS[str(name).lower()]


def _count(options: Mapping[str, Any], name: str) -> int | None:
    try:
        return kernel.as_whole(options[name], name, 1) if name in options else None
    except (kernel.BadType, kernel.BadValue) as error:
        raise kernel.UsageError(str(error)) from None


def _helpers(given: Any) -> dict[str, Callable[..., Any]]:
    """From a dict of functions, or a Python file of them."""
    if isinstance(given, str | os.PathLike):
        found = runpy.run_path(os.fspath(given), run_name="helpers").items()
        given = {
            n: f for n, f in found if getattr(f, "__module__", "") == "helpers" and n[0] != "_"
        }
    if not (isinstance(given, Mapping) and all(map(callable, given.values()))):
        raise kernel.UsageError(f"helpers is a dict of functions or a Python file, not {given!r}")
    return {str(name).upper(): function for name, function in given.items()}


class GpssFile(kernel.Model):
    sets_up_first = True

    def __init__(self, path: Path, options: Mapping[str, Any]) -> None:
        self.path = path
        self.dialect = _dialect(options.get("dialect"))
        self.start = _count(options, "start")
        self.most_live = _count(options, "max_transactions") or MOST_TRANSACTIONS
        self.most_steps = _count(options, "max_steps") or MOST_STEPS
        self.helpers = _helpers(options.get("helpers", {}))
        allowed = options.get("allow", ())
        self.folder = Folder(path, [allowed] if isinstance(allowed, str | os.PathLike) else allowed)
        self.listing = Listing(options["listing"]) if "listing" in options else None
        self.session: Session | None = None
        self.restore: Callable[[Session], None] | None = None

    def main(self, params: Mapping[str, Any]) -> None:
        try:
            self.session = session = self._translate(declarations.checked_params(params))
        except Refused as refused:
            raise kernel.SourceRefused(str(refused)) from None
        self.reports_failure = True
        try:
            session.run(self.restore)
        except (Problem, RecursionError) as problem:
            session.is_unreported = True
            session.supervisor.fail(problem)

    def _read(self, problems: Problems) -> Source:
        name, data, lines = str(self.path), b"", list[str]()
        with problems.at(Place(name, 1)):
            data = read_bytes(self.path)
            lines = lines_of(data)
        problems.refuse_if_any()
        dialect = self.dialect or (WORLD if is_container(data) else detect(lines))
        source = Reader(dialect, self.folder, problems).read(name, lines)
        source.end = Place(name, max(1, len(lines)))
        return source

    def _translate(self, params: Mapping[str, Any]) -> Session:
        problems = Problems()
        source = self._read(problems)
        dialect = source.dialect
        machine = Machine(dialect, self.folder, self.helpers, self.most_live, self.most_steps)
        for place, message in source.warnings:
            machine.warn(message, place)
        program = Program(machine, problems)
        session = Session(program, source, self.start, self.until)
        session.lists_apart = self.listing is not None
        program.translate(source, params)
        for stated, value in params.items() if not problems.found else ():
            declarations.pin(machine, stated, value)
        slips.check(machine, source.statements, self.start is not None, problems)
        machine.names.settle(problems.add, dialect.undefined_capacity is None)
        session.chosen.check(problems)
        end = machine.supervisor.place = source.end
        verbs = {statement.verb for statement in source.statements}
        if not (
            problems.found or machine.blocks or verbs & {"SHOW", "CONDUCT", "PUTPIC", "PUTSTRING"}
        ):
            problems.add(end, "there are no blocks in this file: a model begins with a GENERATE")
        runs = verbs & {"START", "STEP", "CONDUCT"} or self.start or self.until is not None
        if machine.blocks and not runs:
            problems.add(end, "the model has no START: add one, or give its count with --start N")
        problems.refuse_if_any()
        return session

    def reports(self, figures: dict[str, Any]) -> list[kernel.Report]:
        if self.session is None:
            return []
        reports, full = self.session.all_reports()
        if self.listing is not None:
            self.listing.text = full
        return reports

    def diagram(self) -> list[kernel.DiagramBlock]:
        return [] if self.session is None else observing.diagram(self.session)

    def variables(self, puck: Any) -> dict[str, Any] | None:
        return None if self.session is None else observing.variables(self.session, puck)

    def evaluate(self, text: str, puck: Any) -> Any:
        if self.session is None:
            return NotImplemented
        return observing.evaluate(self.session, text, puck)

    def assign(self, target: str, text: str, puck: Any) -> bool:
        return self.session is not None and observing.assign(self.session, target, text, puck)

    def save_state(self) -> Any:
        from . import saving

        return None if self.session is None else saving.save(self.session)

    def resume(self, state: Any) -> bool:
        from . import saving

        try:
            source = self._read(Problems())
        except Refused:
            return False
        if saving.fits(state, source, self.start, self.listing is not None):
            self.restore = lambda session: saving.restore(session, state)
        return self.restore is not None

    def change(self, params: dict[str, Any]) -> dict[str, Any]:
        assert self.session is not None
        try:
            self.session.change(params)
        except Problem as problem:
            raise kernel.UsageError(str(problem)) from None
        return {}

    def retune(self) -> None:
        if self.session is not None:
            self.session.machine.retune()

    def progress(self) -> float | None:
        session = self.session
        if session is None or not 0 < session.flow.to_go <= session.count:
            return None
        return 1 - session.flow.to_go / session.count

    def remaining(self) -> str:
        session = self.session
        if session is None or self.progress() is None:
            return ""
        return f"terminations to go {session.flow.to_go:,}"

    def close(self) -> None:
        if self.listing is not None:
            self.listing.write()
        if self.session is not None:
            try:
                self.session.close()
            except Problem as problem:
                raise SimulationError(f"{self.session.supervisor.place}: {problem}") from None

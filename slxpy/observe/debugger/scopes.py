"""Finds pucks and their frames, and evaluates expressions among their variables."""

from __future__ import annotations

import ast
import builtins
import ctypes
import functools
import re
import sys
from types import CodeType, FrameType
from typing import Any

import slxpy
from slxpy.kernel.controls import Control
from slxpy.kernel.entities import Entity
from slxpy.kernel.errors import SimulationError, UsageError
from slxpy.kernel.inspection import from_outside, live_pucks, peek
from slxpy.kernel.pucks import Puck
from slxpy.kernel.readings import Reading
from slxpy.observe.debugger.session import Session, is_model_file
from slxpy.observe.trace import puck_aliases
from slxpy.observe.wording import listed, safe

LONGEST_VALUE = 2000
_NAME = re.compile(r"[^\W\d]\w*")


def find_puck(session: Session, name: str | int) -> Puck:
    """The one living puck that answers to `name`."""
    pucks = live_pucks(session.run.scheduler)
    found = [puck for puck in pucks if puck.name == str(name)]
    found = found or [puck for puck in pucks if str(name) in puck_aliases(puck.name)]
    found = found or [puck for puck in pucks if str(name) == f"#{puck._number}"]
    if len(found) == 1:
        return found[0]
    if found:
        names = listed([f"{p.name} (#{p._number})" if p.name == name else p.name for p in found])
        raise UsageError(f"{name} could be {names}: say which")
    there = f"there are {listed([puck.name for puck in pucks])}" if pucks else "all have ended"
    raise UsageError(f"there is no living puck {name}: {there}")


def _model_frames(frame: FrameType | None) -> list[FrameType]:
    frames = []
    while frame is not None:
        if is_model_file(frame.f_code.co_filename):
            frames.append(frame)
        frame = frame.f_back
    return frames


def has_statements(frame: FrameType) -> bool:
    """Whether a frame's code is from a `.slxpy` file."""
    return frame.f_code.co_filename.endswith(".slxpy")


def frames_of(session: Session, puck: Puck | None) -> list[tuple[FrameType, int]]:
    """The model's frames on a puck's stack, and the line of each, innermost first."""
    worker = getattr(puck, "_worker", None)
    if session.frame is not None and puck is session.point.puck:
        frames = _model_frames(session.frame)
    elif worker is not None:
        frames = _model_frames(worker.gr_frame)
    elif puck is not None and puck is session.failed and session.run.failure is not None:
        fallen, traceback = [], session.run.failure.__traceback__
        while traceback is not None:
            fallen.append((traceback.tb_frame, traceback.tb_lineno))
            traceback = traceback.tb_next
        return [pair for pair in fallen[::-1] if is_model_file(pair[0].f_code.co_filename)]
    else:
        frames = _model_frames(session.main_frame) if puck is session.run.main else []
    return [(frame, frame.f_lineno) for frame in frames]


def shown(value: Any) -> str:
    """A value on one line. An entity comes with its state."""
    try:
        text = repr(value)
        if isinstance(value, Entity) and (state := value.snapshot()):
            text += ": " + ", ".join(f"{name} {item}" for name, item in state.items())
    except Exception as error:
        text = f"<{type(value).__name__} whose repr raised {error!r}>"
    return safe(text)


def brief(value: Any, most: int = LONGEST_VALUE) -> str:
    """As `shown`, cut short."""
    text = shown(value)
    return text if len(text) <= most else text[:most] + " ..."


class _ThroughValue(ast.NodeTransformer):
    """Reads and assigns these control variables as a `.slxpy` file does, with no `.value`."""

    def __init__(self, controls: frozenset[str]) -> None:
        self._controls = controls

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        is_spelt_out = node.attr == "value" and isinstance(node.value, ast.Name)
        return node if is_spelt_out else self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        if node.id not in self._controls:
            return node
        return ast.Attribute(ast.Name(node.id, ast.Load()), "value", node.ctx)


@functools.lru_cache(256)
def _compiled(text: str, mode: str, controls: frozenset[str] = frozenset()) -> CodeType:
    tree = _ThroughValue(controls).visit(ast.parse(text.strip(), "<string>", mode))
    code: CodeType = compile(ast.fix_missing_locations(tree), "<string>", mode)
    return code


class Scope(dict[str, Any]):
    """Names as a puck sees them; then main's, then the entities', then slxpy's own."""

    def __init__(self, session: Session, puck: Puck | None, depth: int = 0) -> None:
        super().__init__()
        self.session, self.puck, self._depth = session, puck, depth

    @functools.cached_property
    def frames(self) -> list[FrameType]:
        own = frames_of(self.session, self.puck)[self._depth :]
        return [frame for frame, _ in (*own, *frames_of(self.session, self.session.run.main))]

    def __missing__(self, name: str) -> Any:
        for frame in self.frames:
            for names in (frame.f_locals, frame.f_globals):
                if name in names:
                    return names[name]
        if name == "self" and self.puck is not None and self.puck.object is not None:
            return self.puck.object
        if name == "puck":
            return functools.partial(find_puck, self.session)
        if name == "entity":
            return self._entity
        if name in slxpy.__all__:
            return getattr(slxpy, name)
        if not hasattr(builtins, name) and self._entities(name):
            return self._entity(name)
        raise KeyError(name)

    def _entities(self, name: str) -> list[Entity]:
        named = self.session.run.scheduler.named.items()
        return [e for key, e in named if isinstance(e, Entity) and name in (key[1], ".".join(key))]

    def _entity(self, name: str | int) -> Entity:
        found = self._entities(str(name))
        if len(found) != 1:
            names = [f'entity("{entity.section}.{entity.name}")' for entity in found]
            mend = f"write {' or '.join(names)}" if found else "`entities` lists them"
            raise UsageError(
                f"{'several entities are' if found else 'no entity is'} called {name}: {mend}"
            )
        return found[0]

    def _code(self, text: str, mode: str) -> CodeType:
        code = _compiled(text, mode)
        if not (self.frames and has_statements(self.frames[0])):
            return code
        names = [name for name in _NAME.findall(text) if self._is_control(name)]
        return _compiled(text, mode, frozenset(names))

    def _is_control(self, name: str) -> bool:
        try:
            return isinstance(self[name], Control)
        except (KeyError, UsageError):
            return False

    def evaluate(self, text: str) -> Any:
        """An expression's value. It is evaluated as a condition is, so it can change nothing."""
        values = []

        def look() -> None:
            value = self.session.run.model.evaluate(text, self.puck)
            value = eval(self._code(text, "eval"), self) if value is NotImplemented else value
            values.append(value._value if isinstance(value, Reading) else value)

        try:
            peek(look, self.session.run.scheduler, self.puck, [])
        except SimulationError as error:
            what, is_change, _ = str(error).partition(" is not allowed inside a condition")
            if not is_change:
                raise
            raise UsageError(f"{what} would change the run: use `set` if you mean to") from None
        return values[0]

    def carry_out(self, text: str) -> None:
        """An assignment, or any other statement that does not wait."""
        session = self.session
        target, equals, value = (part.strip() for part in text.partition("="))
        if equals and session.run.model.assign(target, value, self.puck):
            return
        code = self._code(text, "exec")
        try:
            from_outside(lambda: exec(code, self), session.run.scheduler)
        except SimulationError as error:
            what, needs_puck, _ = str(error).partition(" is for a puck, and none is moving")
            if not needs_puck:
                raise
            raise UsageError(f"{what} is for a puck: write `set activate(lambda: ...)`") from None
        finally:
            if session.frame is not None:  # Python puts back this frame's copy of its locals
                session.frame.f_locals  # noqa: B018 (reading it brings the copy up to date)

    def __setitem__(self, name: str, value: Any) -> None:
        for frame in self.frames:
            for names in (frame.f_locals, frame.f_globals):
                if name not in names:
                    continue
                if isinstance(names[name], Control) and not isinstance(value, Control):
                    names[name].value = value
                    return
                names[name] = value
                if sys.version_info < (3, 13):  # until then, f_locals was only a copy
                    ctypes.pythonapi.PyFrame_LocalsToFast(ctypes.py_object(frame), ctypes.c_int(0))
                return
        raise UsageError(f"there is no variable {name} here: `locals` lists them")

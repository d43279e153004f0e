"""A simulation's one listener. It turns what the kernel tells it into records for the observers.

The trace, the page and the debugger all read these same records, so they cannot disagree.
"""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from typing import Any

from slxpy.kernel.entities import Entity
from slxpy.kernel.errors import BadType
from slxpy.kernel.inspection import (
    awaited_entity,
    follow,
    held_by,
    may_time_out,
    standing_of,
)
from slxpy.kernel.pucks import Puck
from slxpy.kernel.scheduler import END_OF_TIME, Scheduler
from slxpy.kernel.states import DONE, DRAINING, IN_LINE, READY, SCHEDULED, WAITING, WATCHING
from slxpy.observe.audience import Audience
from slxpy.observe.observer import Observer, Record
from slxpy.runs.figures import plain
from slxpy.runs.running import Run

_WAITS = {WAITING: "reactivation", WATCHING: "condition", DRAINING: "drain", IN_LINE: "entity"}


def attach(observers: Any, scheduler: Scheduler, run: Run | None) -> None:
    """Let `observers` look on at a simulation that has yet to move."""
    listed = list(observers) if hasattr(observers, "__iter__") else None
    if listed is None or not all(isinstance(observer, Observer) for observer in listed):
        raise BadType(
            f"observers takes a list of observers from slxpy.observe, such as [Trace()], not "
            f"{observers!r}"
        )
    witness = Witness(scheduler, run)
    scheduler.listen(witness)
    try:
        for observer in listed:
            witness.add(observer)
    except BaseException:
        witness.run, witness.is_aborted = None, True
        raise


def awaited_entities(puck: Puck) -> list[Entity]:
    """The entities that a puck in a line waits for. A layer's own line may name them."""
    keeper = awaited_entity(puck)
    if isinstance(keeper, Entity):
        return [keeper]
    return list(keeper.awaited(puck)) if hasattr(keeper, "awaited") else []


def _shielded(method: Callable[..., None]) -> Callable[..., None]:
    """An observer's failure ends the run, and is not raised where the model could catch it."""

    @functools.wraps(method)
    def shielded(self: Witness, *args: Any) -> None:
        if self.is_listening:
            try:
                method(self, *args)
            except Exception as error:
                self.is_listening = False
                self.scheduler.fail(error)
            except KeyboardInterrupt as interrupt:
                if self.scheduler.moving is not None:
                    raise
                self.scheduler.fail(interrupt)  # after this move, so that no puck is dropped

    return shielded


class _Followed:
    """What was last said of a puck."""

    __slots__ = ("due", "has_begun", "is_suspended", "may_time_out", "wait")

    def __init__(self) -> None:
        self.has_begun = False
        self.is_suspended = False
        self.may_time_out = False
        self.wait: str | None = None
        self.due: float | None = None


class Witness(Audience):
    """Follows every puck from its first move, and every entity from its making."""

    def __init__(self, scheduler: Scheduler, run: Run | None) -> None:
        super().__init__(scheduler, run)
        self._pucks: dict[Puck, _Followed] = {}
        self._states: dict[int, dict[str, Any]] = {}  # by the entity's id
        self._unseen: dict[int, Entity] = {}  # made, and perhaps not whole yet
        self.in_its_turn: Puck | None = None

    def add(self, observer: Observer) -> None:
        """Tell one more observer what happens."""
        observer._begin(self)
        self.observers.append(observer)
        self.follows_moves = self.follows_moves or observer._follows_moves

    @_shielded
    def started(self) -> None:
        for observer in self.observers:
            observer._started()

    @_shielded
    def idle(self, until: float) -> None:
        self._introduce_entities()
        for observer in self.observers:
            observer._idle(until)

    @_shielded
    def moving(self, puck: Puck) -> None:
        self._introduce_entities()
        if getattr(puck, "is_lookout", False):
            return
        self.in_its_turn = puck
        for observer in self.observers:
            observer._moving(puck)
        followed = self._follow(puck)
        if not followed.has_begun:
            event = "start"
        elif standing_of(puck)[3]:
            event = "exception"
        else:
            timed_out = followed.may_time_out and followed.wait and not puck.served
            event = "timeout" if timed_out else "resume"
        followed.has_begun, followed.wait, followed.due = True, None, None
        self._tell(event, puck)

    @_shielded
    def moved(self, puck: Puck) -> None:
        self._introduce_entities()
        if puck in self._pucks:
            self._tell_of_wait(puck, self._pucks[puck])
        for observer in self.observers:
            observer._moved(puck)

    def _tell_of_wait(self, puck: Puck, followed: _Followed) -> None:
        state, due, is_suspended, _ = standing_of(puck)
        if state == SCHEDULED and not is_suspended:
            followed.due = due
            self._tell("advance", puck, until=due if due <= END_OF_TIME else None)
        elif state == READY:
            self._tell("yield", puck)
        elif state in _WAITS:
            followed.wait, followed.may_time_out = _WAITS[state], may_time_out(puck)
            awaited = awaited_entities(puck) if state == IN_LINE else []
            details = {"for": followed.wait}
            if state == IN_LINE and len(awaited) != 1:
                details["what"] = awaited_entity(puck).describe_wait(puck)
            self._tell("wait", puck, awaited[0] if len(awaited) == 1 else None, **details)

    @_shielded
    def made(self, entity: Entity) -> None:
        self._unseen[id(entity)] = entity
        follow(entity, self)

    @_shielded
    def changed(self, followed: Any) -> None:
        if isinstance(followed, Puck):
            self._puck_changed(followed)
        elif id(followed) in self._unseen:
            self._introduce_entities()
        elif known := self._states.get(id(followed)):
            state = followed.snapshot()
            if news := {key: value for key, value in state.items() if known.get(key) != value}:
                known.update(news)
                self._tell("change", self.scheduler.moving, followed, **plain(news))

    @_shielded
    def passed(self, entity: Entity, puck: Puck | None, units: int) -> None:
        if units == 0:
            return
        self._introduce_entities(entity, units)
        content = plain(entity.snapshot().get("content"))
        self._states.setdefault(id(entity), {})["content"] = content
        puck = puck or self.scheduler.moving
        details: Record = {"units": units, "content": content}
        if not entity.holds_pucks:
            details["items"] = True
        if puck is not None and self.follows_moves:
            if puck in self._pucks and entity in awaited_entities(puck):
                self._pucks[puck].wait = None
            if units < 0 and content == 0 and entity in held_by(puck):
                details["preempted"] = True
        self._tell(entity.verbs[units < 0], puck, entity, **details)

    @_shielded
    def entered(self, puck: Puck, block: int, counts: bool = True) -> None:
        if self.follows_moves:
            self._introduce_entities()
            self._follow(puck).wait = None
            shown = self.diagram(block)[block - 1]
            label = {"label": shown.label} if shown.label else {}
            text = f"{shown.verb} {shown.operands}".strip()
            self._tell(
                "block",
                puck,
                block=block,
                **label,
                text=text,
                **({} if counts else {"counted": False}),
            )
            for observer in self.observers:
                observer._entered(puck, block)

    @_shielded
    def restarting(self) -> None:
        self._introduce_entities()
        self._tell("restart", None)

    @_shielded
    def cleared(self) -> None:
        self._introduce_entities()
        if self._last_event != "reset":  # the kernel and a layer may both say so
            self._tell("reset", None)

    def close(self) -> None:
        if self.is_listening:
            self._introduce_entities()
        super().close()
        self.in_its_turn = None
        self._pucks.clear()

    def _follow(self, puck: Puck) -> _Followed:
        followed = self._pucks.get(puck)
        if followed is None:
            followed = self._pucks[puck] = _Followed()
            follow(puck, self)
        return followed

    def _puck_changed(self, puck: Puck) -> None:
        followed = self._pucks.get(puck)
        if followed is None:
            return
        state, due, is_suspended, _ = standing_of(puck)
        mover = self.scheduler.moving
        mover = self.in_its_turn if mover is puck else mover  # it may be unwinding for another
        by = {} if mover is None or mover is puck else {"by": mover.name}
        if state == DONE:
            self._introduce_entities()
            self._pucks.pop(puck)
            self._tell("end", puck, **by)
        elif is_suspended != followed.is_suspended:
            followed.is_suspended = is_suspended
            followed.due = due if state == SCHEDULED and not is_suspended else None
            until = {} if followed.due is None else {"until": plain(due)}
            self._tell("suspend" if is_suspended else "restore", puck, **by, **until)
        elif followed.wait is not None and state == READY and (by or is_suspended):
            followed.wait = None
            self._tell("wake", puck, **by)
        elif followed.due is not None and state in (READY, SCHEDULED) and due != followed.due:
            followed.due = due
            self._tell("reschedule", puck, **by, until=plain(due))

    def _introduce_entities(self, changed: Entity | None = None, units: int = 0) -> None:
        """Tell of new entities, as they were before `changed` took in `units`."""
        for key, entity in list(self._unseen.items()) if self._unseen else ():
            if not _is_whole(entity):
                continue
            del self._unseen[key]
            state = self._states[key] = entity.snapshot()
            if entity is changed and "content" in state:
                state["content"] -= units
            if state:
                self._tell("create", None, entity, **plain(state))


def _is_whole(entity: Entity) -> bool:
    """Whether its `__init__` is over. One that reports a change from there is told of later."""
    frame = sys._getframe().f_back
    while frame is not None:
        if frame.f_code.co_name == "__init__" and frame.f_locals.get("self") is entity:
            return False
        frame = frame.f_back
    try:
        entity.snapshot()
    except (AttributeError, TypeError):  # compiled, so with no frame to go by
        return False
    return True

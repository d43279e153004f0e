"""A paused model's whole state as JSON data, so that restoring it replays no simulated time.

To restore, the commands that came before the model first ran are carried out again, which defines
its functions, tables and matrices. Everything else is then loaded. A state that this would not
bring back is not saved, and the checkpoint falls back on replay.
"""

from __future__ import annotations

import hashlib
import json
import math
from typing import Any

import slxpy.extension as kernel

from . import soundness
from .blocks.assemblies import Meeting
from .blocks.facilities import PREEMPTED
from .blocks.storages import Pool
from .blocks.transfers import Choice
from .commands.session import Session
from .commands.steady import Lookout
from .engine.scheduling import ChainFlow, ScanFlow
from .engine.transactions import Numbered, Transaction
from .language.problems import Place
from .language.reader import Source

VERSION = 1
_FLOW = ("made", "to_go", "floor", "reset_time", "instant", "entries", "progress")
_SESSION = (
    "is_unreported", "prints", "count", "snap", "commands_done", "is_in_start", "set_up_by",
    "lines_reported",
)  # fmt: skip
_TRANSACTION = (
    "block", "next", "mark", "parameters", "queue", "queued_at", "interrupts", "claiming",
    "delayed", "traced",
)  # fmt: skip


def _identity(source: Source, start: int | None, lists_apart: bool) -> str:
    options = [source.dialect.name, str(start), *["listing"] * lists_apart]
    text = "\n".join([*options, *(line for _, line, _ in source.listing)])
    return f"{VERSION} {hashlib.sha256(text.encode()).hexdigest()}"


def fits(state: Any, source: Source, start: int | None, lists_apart: bool) -> bool:
    """Whether `state` is of this very model."""
    return isinstance(state, dict) and state.get("model") == _identity(source, start, lists_apart)


def _can_be_saved(session: Session) -> bool:
    machine = session.machine
    owners = [server.owner() for _, server in machine.entities("facility")]
    owners += [claim.puck for _, server in machine.entities("facility") for claim in server.victims]
    return not (
        session.set_up_by is None
        or session.is_redefined
        or session.equations
        or session.supervisor.stops
        or machine.helpers
        or machine.names.is_open
        or machine.devices.is_in_use()
        or machine.libraries.has_renamed()
        or any(each.verb in ("CHANGE", "STEP") for each in session.source.statements)
        or any(owner is not None and owner.done for owner in owners)
    )


def save(session: Session) -> Any:
    if not _can_be_saved(session):
        return None
    machine, flow, program = session.machine, session.flow, session.program
    machine.libraries.write()  # the restored run will not dump these again
    # Parameters go in the order of their places in a transaction.
    entities = sorted(machine.entities(), key=lambda pair: getattr(pair[1], "index", -1))
    keys: dict[int, Any] = {id(each): {"entity": at} for at, (_, each) in enumerate(entities)}
    keys |= {id(block.after): {"beyond": True} for block in machine.blocks[-1:]}
    keys |= {id(flow.clock): {"entity": -2}, id(flow.scan): {"entity": -1}}
    transactions = sorted(session.supervisor.transactions(), key=Transaction.ticket)
    passed = flow.passed if isinstance(flow, ScanFlow) else {}
    state = {
        "clock": flow.scheduler.now,
        "tickets": max((each.ticket() for each in transactions), default=0),
        "flow": [getattr(flow, name) for name in _FLOW] + [getattr(flow, "refusals", 0)],
        "session": [getattr(session, name) for name in _SESSION],
        "commands": [program.counter, [[loop.end, loop.stride] for loop in program.loops]],
        "later": list(program.later_generators),
        "names": [[name, each.held, each.pinned] for name, each in machine.names.values.items()],
        "given": list(machine.names.given.items()),
        "pinned": [[*key, value] for key, value in machine.pinned.items()],
        "ampervariables": [each.saved() for each in machine.ampervariables.values()],
        "entities": [entity.saved() for _, entity in entities],
        "transactions": [_transaction(each) for each in transactions],
        "rooms": [[key, room.saved(), room in passed] for key, room in flow.rooms.items()],
        "meetings": [meeting.saved() for meeting in machine.meetings.values()],
        "shown": machine.devices.shown,
        "warnings": flow.scheduler.warnings,
        "listings": session.listings,
        "lookout": None if session.lookout is None else session.lookout.saved(),
        "reports": [[report.figures, report.text] for report in session.reports],
    }
    try:
        soundness.check(state, [entity for _, entity in entities], transactions)
    except ValueError:  # so that no checkpoint is written that would be refused
        return None
    return {
        "model": _identity(session.source, session.given_count, session.lists_apart),
        "set_up_by": session.set_up_by,
        "entities": [[kind, entity.number, entity.name] for kind, entity in entities],
        "transactions": [[each.number, each._priority] for each in transactions],
        "state": _encoded(state, keys),
    }


def _transaction(each: Transaction) -> list[Any]:
    time = each.time_left() if each.frozen else each.due() if each.state == "scheduled" else -1.0
    family = None if each.family is None else each.family.number
    memberships = list((each.memberships or {}).items())
    return [each.frozen, time, family, memberships, *(getattr(each, n) for n in _TRANSACTION)]


def _encoded(value: Any, keys: dict[int, Any]) -> Any:
    """Whatever is not plain JSON becomes a dict with one key, which says what it was."""
    if isinstance(value, list | tuple):
        return [_encoded(item, keys) for item in value]
    if isinstance(value, dict):
        return {"dict": [[key, _encoded(item, keys)] for key, item in value.items()]}
    if isinstance(value, Transaction):
        return {"transaction": value.number}
    if isinstance(value, Choice):
        return {"choice": value.numbers()}
    if isinstance(value, Numbered):
        return keys[id(value)]
    is_special = isinstance(value, float) and not math.isfinite(value)
    return {"float": str(value)} if is_special else value


class _Decoder:
    def __init__(self, session: Session, saved: Any) -> None:
        machine, flow = session.machine, session.flow
        self.blocks = machine.blocks
        self.entities = []
        for kind, number, name in saved["entities"]:
            registry = machine.registry(kind)
            if kind == "storage" and number not in registry.entities:
                registry.entities[number] = Pool(flow, number, name, 0)
            self.entities.append(registry.get(number, name))
        self.specials = [flow.clock, flow.scan]
        self.transactions: dict[int, Transaction] = {}
        for number, priority in saved["transactions"]:
            flow.made = number - 1
            made = self.transactions[number] = Transaction.__new__(Transaction)
            made.begin(flow, priority, machine.blocks[0])

    def decoded(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self.decoded(item) for item in value]
        if not isinstance(value, dict):
            return value
        ((what, inner),) = value.items()
        if what == "dict":
            return {key: self.decoded(item) for key, item in inner}
        if what == "choice":
            transfer, *candidates = (self.blocks[number - 1] for number in inner)
            acting: Any = getattr(transfer, "inner", transfer)
            return acting.choice_of(candidates)
        if what == "beyond":
            return self.blocks[-1].after
        if what == "entity":
            return (self.entities if inner >= 0 else self.specials)[inner]
        return self.transactions[inner] if what == "transaction" else float(inner)


def restore(session: Session, saved: Any) -> None:
    machine, flow, program = session.machine, session.flow, session.program
    json.dumps(saved, ensure_ascii=False).encode(errors="surrogateescape")  # all can be printed
    session.obey(saved["set_up_by"])
    decoder = _Decoder(session, saved)
    state = decoder.decoded(saved["state"])
    soundness.check(state, decoder.entities, list(decoder.transactions.values()))
    flow.scheduler.take_tickets(state["tickets"])
    # The clock is still at 0, so a delay of `time` ends at exactly that time.
    for each, fields in zip(decoder.transactions.values(), state["transactions"], strict=True):
        each.frozen, time, family, memberships, *plain = fields
        for name, value in zip(_TRANSACTION, plain, strict=True):
            setattr(each, name, value)
        each.memberships, each.request = dict(memberships) or None, PREEMPTED
        if family is not None:
            each.family = flow.family(family)
            each.family.size += 1
        if each.frozen:
            each.suspend()
        if time >= 0:
            each.delay(time)
    if state["lookout"] is not None and session.band is not None:
        session.lookout = Lookout(flow, session.band)
        session.lookout.load(state["lookout"])
    flow.scheduler.set_clock(state["clock"])
    for entity, fields in zip(decoder.entities, state["entities"], strict=True):
        entity.load(fields)
    for key, waiters, is_passed in state["rooms"]:
        room = flow.room_for(tuple(key))
        room.load(waiters)
        if is_passed and isinstance(flow, ScanFlow):
            flow.passed[room] = None
    for block, family, needed, members in state["meetings"]:
        Meeting(machine.meetings, (block, family), needed).load(members)
    for owner, names, key in ((flow, _FLOW, "flow"), (session, _SESSION, "session")):
        for name, value in zip(names, state[key], strict=False):
            setattr(owner, name, value)
    if isinstance(flow, ChainFlow):
        flow.refusals = state["flow"][-1]
    flow.rescan = False
    program.counter, loops = state["commands"]
    for loop, (end, stride) in zip(program.loops, loops, strict=True):
        loop.end, loop.stride = end, stride
    program.later_generators = set(state["later"])
    if 0 < program.counter <= len(program.commands) and session.has_start:
        session.supervisor.place = program.commands[program.counter - 1][0]
    _restore_values(session, state)


def _restore_values(session: Session, state: Any) -> None:
    machine = session.machine
    for name, held, pinned in state["names"]:
        symbol = machine.names.symbol(name)
        if held != symbol.held:
            symbol.store(None, held)
        symbol.pinned = pinned
    machine.names.given = dict(state["given"])
    machine.pinned.update({(kind, name): value for kind, name, value in state["pinned"]})
    for variable, cells in zip(
        machine.ampervariables.values(), state["ampervariables"], strict=True
    ):
        variable.load(cells)
    machine.devices.shown[:] = state["shown"]
    for message, place in state["warnings"]:
        machine.scheduler.warn(message, place and Place(*place))
    session.reports = [kernel.Report(figures, text) for figures, text in state["reports"]]
    session.listings = state["listings"]
    if any(each.traced for each in session.supervisor.transactions()):
        session.supervisor.watch_every_block()

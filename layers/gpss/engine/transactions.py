# cython: nonecheck=False
"""Transactions, the blocks that they pass through, and the loop that moves them.

A transaction is a stackless puck, and all its state is plain data. A block first `admit`s it or
refuses, and then `act`s. What a refusal means, and who moves next, is up to the `Flow`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import slxpy.extension as kernel

from ..language.dialects import Dialect
from ..language.problems import Place, Problem

ENTRIES_PER_CHECK = 65536
MOST_SPARES = 256


class Numbered:
    """An entity of a GPSS file. Refused transactions wait in `rooms` for it to change."""

    __slots__ = ("flow", "name", "number", "rooms")

    def __init__(self, flow: Flow, number: int, name: str) -> None:
        self.flow = flow
        self.number = number
        self.name = name
        self.rooms: dict[Any, None] | None = None

    def read(self, code: str) -> float:
        """One of its standard numerical attributes."""
        raise NotImplementedError

    def changed(self) -> None:
        if self.rooms is not None:
            self.flow.notice(self)

    def reset(self) -> None:
        """Forget the statistics, and keep the state."""

    def clear(self) -> None:
        """Forget the state too. Every transaction is already gone."""

    def figures(self) -> dict[str, Any]:
        """Its row of the report."""
        return {}

    def saved(self) -> Any:
        """Its state for a checkpoint, in lists that may hold transactions and entities."""
        return None

    def load(self, saved: Any) -> None:
        """Take the state that `saved` gave."""

    def reading(self) -> Any:
        """How it stands, for the debugger."""
        if self is self.flow.clock:
            return self.flow.scheduler.now
        figures = self.figures()
        return figures.get("value", figures or None)


class Block(Numbered):
    """One block. A family's module says what it does."""

    __slots__ = ("after", "current", "may_refuse", "place", "stalls", "total", "verb")

    def __init__(self, operands: Any) -> None:
        Numbered.__init__(self, operands.flow, operands.location, operands.label or "")
        self.verb: str = operands.verb
        self.place: Place = operands.place
        self.after: Any = None  # the next sequential block
        self.total = 0
        self.current = 0
        self.may_refuse = False
        self.stalls = False  # whether `left` is to be called

    def admit(self, moving: Transaction) -> Block | None:
        """The block to enter, or None. What it reads towards a refusal is in `flow.reads`."""
        return self

    def refuse(self, moving: Transaction) -> None:
        """Make the transaction wait until it may be admitted."""
        self.flow.await_change(moving)

    def act(self, moving: Transaction) -> bool:
        """Do the block's work. Return whether the transaction goes on."""
        return True

    def left(self) -> None:
        """A transaction has left."""

    def read(self, code: str) -> float:
        return self.total if code == "N" else self.current

    def reading(self) -> Any:
        return {"block": self.number, "total": self.total, "current": self.current}

    def reset(self) -> None:
        self.total = self.current

    def clear(self) -> None:
        self.total = self.current = 0

    def saved(self) -> Any:
        return [self.total, self.current]

    def load(self, saved: Any) -> None:
        self.total, self.current = saved

    def __repr__(self) -> str:
        return f"block {self.number} ({self.name + ' ' if self.name else ''}{self.verb})"


class Family:
    """An assembly set. A transaction has none until it needs one."""

    __slots__ = ("number", "size")

    def __init__(self, number: int) -> None:
        self.number = number
        self.size = 0


class Transaction(kernel.Stackless):
    """It stands in `block`, and will try `next`."""

    __slots__ = (
        "block",
        "claiming",
        "delayed",
        "family",
        "flow",
        "frozen",
        "interrupts",
        "mark",
        "memberships",
        "next",
        "number",
        "parameters",
        "queue",
        "queued_at",
        "room",
        "traced",
    )

    def begin(self, flow: Flow, priority: float, first: Block) -> None:
        """Stands in for `__init__`, whose call would cost more than all the rest."""
        self._enrol(flow.scheduler, priority)
        self.flow = flow
        self.block: Block | None = None
        self.next = first
        self.number = flow.made = flow.made + 1
        self.mark = flow.scheduler.now
        self.parameters: list[Any] | None = None
        self.family: Family | None = None
        self.room: Any = None
        self.queue: Any = None  # the first queue that it is in; any others are in `memberships`
        self.queued_at = 0.0
        self.memberships: dict[Any, Any] | None = None
        self.claiming = False  # in a line where being woken means being served
        self.interrupts = 0
        self.frozen = False  # whether an interrupt has stopped its clock
        self.delayed = False
        self.traced = False
        flow.live += 1
        if flow.by_number is not None:
            flow.by_number[self.number] = self
        if flow.live > flow.most_live:
            raise Problem(
                f"there are more than {flow.most_live:,} live transactions, the limit: look for a "
                "place where they pile up, or raise --max-transactions"
            )

    def usual_name(self) -> str:
        return f"transaction#{self.number}"

    @property
    def place(self) -> Place:
        return self.next.place if self.block is None else self.block.place

    def __repr__(self) -> str:
        return f"transaction {self.number}"

    def step(self) -> None:
        flow = self.flow
        going = flow.begin_turn(self)
        while going:
            block: Any = self.next
            flow.at = block.number
            watched = flow.entries >= flow.next_check
            if watched and not flow.before_block(self):
                self.wake_at(self._ticket)
                break
            if block.may_refuse:
                block = block.admit(self)
                if block is None:
                    self.delayed = True
                    self.next.refuse(self)
                    break
            self.enter(block)
            flow.at = block.number
            if watched:
                flow.after_entry(self)
            going = block.act(self)
            if going and flow.stirred:
                going = flow.keeps_turn(self)
        if flow.scans:
            flow.end_turn()

    def catch(self, error: BaseException) -> bool:
        if not isinstance(error, Problem | RecursionError):
            return False
        self.flow.fail(error, self)
        self.withdraw()
        return True

    def enter(self, block: Block) -> None:
        """Leave the present block for `block`, which has admitted it."""
        if self.room is not None:
            self.flow.release(self)
        previous = self.block
        self.block = block
        self.next = block.after
        self.flow.entries += 1
        block.total += 1
        block.current += 1
        if block.rooms is not None:
            self.flow.notice(block)
        if previous is not None:
            previous.current -= 1
            if previous.rooms is not None:
                self.flow.notice(previous)
            if previous.stalls:
                previous.left()
        if self._watch is not None and self.scheduler.listener is not None:
            self.scheduler.listener.entered(self, block.number)

    def wake(self) -> None:
        """Put it on the current events chain, behind its peers."""
        kernel.Puck.wake(self)
        self.flow.stirred = True
        if self.claiming:
            self.claiming = False
            self.enter(self.next)

    def requeue(self, priority: float) -> None:
        """Give it a priority, and a place behind its new peers."""
        if self.room is not None:
            self.flow.recall(self)
        self.set_priority(priority)
        if self.scheduler.moving is self:
            self._ticket = self.scheduler.take_ticket()
        self.flow.stirred = self.flow.rescan = True

    def withdraw(self) -> None:
        """Leave whatever line or event chain it is on, and wait for nothing."""
        self.claiming = False
        self._withdraw()
        self.sleep()

    def divert(self, destination: Block) -> None:
        """Take it from whatever it waits for, and send it to `destination` in this instant."""
        if self.room is not None:
            self.flow.release(self)
        self.next = destination
        if self.frozen:
            self.frozen = False
            self.restore()
        if self.scheduler.moving is not self:
            self.withdraw()
            self.wake()

    def interrupt(self) -> None:
        """It has lost a facility. It may go on moving, but no time passes for it."""
        self.interrupts += 1
        if self.time_left() > 0:
            self.freeze()

    def freeze(self) -> None:
        """Hold it where it is, if it has lost a facility."""
        if self.interrupts and not self.frozen:
            self.frozen = True
            self.suspend()

    def reinstate(self) -> None:
        """Undo one `interrupt`."""
        self.interrupts -= 1
        if self.interrupts == 0 and self.frozen:
            self.frozen = False
            self.restore()
            self.flow.stirred = True

    def ticket(self) -> int:
        """Its place among its peers."""
        return self._ticket

    def due(self) -> float:
        """When its delay ends, or its key on a user chain."""
        return self._due

    def has_claims(self) -> bool:
        """Whether it owns a facility, or has been preempted from one."""
        return self._claims is not None

    def relatives(self) -> Family:
        """Its assembly set."""
        family = self.family
        if family is None:
            self.family = family = self.flow.family(self.number)
            family.size += 1
        return family

    def disown(self) -> None:
        """Leave its assembly set."""
        family = self.family
        if family is not None:
            family.size -= 1
            if family.size == 0:
                self.flow.families.pop(family.number, None)

    def destroy(self) -> None:
        """Take the moving transaction out of the model."""
        flow = self.flow
        flow.live -= 1
        if self.block is not None:
            self.block.current -= 1
        if self.family is not None:
            self.disown()
        if flow.by_number is not None:
            del flow.by_number[self.number]
        if self._claims is not None or self.memberships is not None:
            flow.on_loose_ends(self)
            self._claims = None  # what it owns stays owned
        elif flow.spares < MOST_SPARES and self._watch is None and flow.scheduler.listener is None:
            self.room = flow.spare  # making and freeing one costs a fifth of its life
            flow.spare = self
            flow.spares += 1

    def discard(self) -> None:
        """End it with no word to any entity, for CLEAR."""
        self._claims = None
        self.end()


def _nothing(*_: object) -> bool:
    return True


class Flow:
    """The state that a model's blocks share. A subclass has one dialect's scheduling."""

    __slots__ = (
        "active", "after_entry", "ahead", "at",
        "before_block", "by_number", "calls", "clock", "controller", "count_steps",
        "depth", "dialect", "entries", "fail", "families", "floor", "instant", "live", "made",
        "most_live", "next_check", "on_loose_ends", "progress", "reads",
        "recording", "rescan", "reset_time", "scan", "scans",
        "scheduler", "spare", "spares",
        "stirred", "to_go", "warn",
    )  # fmt: skip

    def __init__(self, scheduler: kernel.Scheduler, dialect: Dialect, most_live: int) -> None:
        self.scheduler = scheduler
        self.dialect = dialect
        self.most_live = most_live
        self.live = 0
        self.made = 0
        self.spare: Any = None  # ended transactions to use again, linked by their `room`
        self.spares = 0
        self.by_number: dict[int, Transaction] | None = None  # kept only for a model that asks
        self.families: dict[int, Family] = {}
        self.active: Transaction | None = None
        self.controller: Any = None  # the puck that carries out the commands
        self.to_go = 0
        self.floor = 0  # the termination count at which the commands take over
        self.reset_time = 0.0
        self.ahead = 0.0  # of the clock, while an integration looks forward
        self.instant = -1.0
        self.entries = 0
        self.at = 0  # the number of the block that is at work
        self.scans = not dialect.hands_over
        self.progress = 0  # `entries` when the clock or the termination count last moved
        self.next_check = ENTRIES_PER_CHECK
        self.depth = 0  # of variables, functions and procedures within one another
        self.calls = 0  # of those, since the outermost began
        self.stirred = False  # someone may now outrank the mover
        self.rescan = False  # the status change flag
        self.recording = False
        self.reads: list[Any] = []
        self.clock = Numbered(self, 0, "the clock")
        self.scan = Numbered(self, 0, "a random number")

        # The slow and the rare are left to the run's supervisor.
        self.before_block: Callable[..., bool] = _nothing
        self.after_entry: Callable[..., object] = _nothing
        self.on_loose_ends: Callable[..., object] = _nothing
        self.count_steps: Callable[..., object] = _nothing
        self.fail: Callable[..., object] = _nothing
        self.warn: Callable[..., object] = _nothing

    def restart(self) -> None:
        """Every transaction has been ended."""
        self.live = self.made = 0
        self.instant = -1.0
        self.active = None
        self.families.clear()
        self.clock.rooms = self.scan.rooms = None
        if self.by_number is not None:
            self.by_number.clear()

    def blank(self) -> Transaction:
        """A transaction that is yet to `begin`."""
        blank: Transaction = self.spare
        if blank is None:
            blank = Transaction.__new__(Transaction)
        else:
            self.spare = blank.room
            self.spares -= 1
        return blank

    def family(self, number: int) -> Family:
        family = self.families.get(number)
        if family is None:
            self.families[number] = family = Family(number)
        return family

    def note(self, read: object) -> None:
        """A test has read this entity, or this value of the transaction's own."""
        if self.recording:
            self.reads.append(read)

    def halt(self) -> None:
        """Give the turn to the commands, before any other transaction moves."""
        self.controller.wake()

    def begin_turn(self, moving: Transaction) -> bool:
        """Return False if the transaction has given way, and will have another turn."""
        raise NotImplementedError

    def keeps_turn(self, moving: Transaction) -> bool:
        """As `begin_turn`, between two blocks."""
        raise NotImplementedError

    def end_turn(self) -> None:
        """If it `scans`: the mover has stopped."""

    def give_way(self, moving: Transaction) -> None:
        """Let others move first, as BUFFER does."""
        raise NotImplementedError

    def await_change(self, moving: Transaction) -> None:
        """Make a refused transaction wait for one of `reads` to change."""
        raise NotImplementedError

    def notice(self, entity: Numbered) -> None:
        """An entity that someone waits on has changed."""
        raise NotImplementedError

    def release(self, waiter: Transaction) -> None:
        """A transaction is done with its room."""
        raise NotImplementedError

    def recall(self, waiter: Transaction) -> None:
        """Something of a waiter's own has changed, so it must be tested by itself."""
        raise NotImplementedError

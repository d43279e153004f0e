# cython: nonecheck=False
"""The two ways in which GPSS chooses the next transaction.

Both real systems test every blocked transaction again and again. Here those who were refused for
the same reason share a `Room`. When something that they read changes, only the first is tested: if
it fails so would the rest, and if it passes the next is offered its turn. The order of events is
the same, and a hand-over costs the same however many wait.
"""

from __future__ import annotations

from typing import Any

import slxpy.extension as kernel

from ..language.dialects import Dialect
from .transactions import Flow, Numbered, Transaction


class Room:
    """Transactions that asked the same question and were refused. `key` is what they read."""

    __slots__ = ("base", "key", "line", "next_changed", "out", "single", "stale")

    def __init__(self, key: tuple[Any, ...], single: bool) -> None:
        self.key = key
        self.single = single  # a facility's own room, where one who passes shuts out the rest
        self.line = kernel.Line(self)
        self.out = 0  # how many have been offered a turn and are yet to take it
        self.base = 0  # added to a waiter's place in the room, gives its place among the ready
        self.stale = False
        self.next_changed: Room | None = None

    def offer(self, waiter: Transaction) -> None:
        self.out += 1
        waiter.wake_at(self.base + waiter._ticket)

    def seat(self, waiter: Transaction, place: int) -> None:
        waiter.room = self
        waiter.join_in_place(self.line, place)

    def saved(self) -> list[Any]:
        return [[waiter, waiter.ticket()] for waiter in self.line.in_order()]

    def load(self, saved: list[Any]) -> None:
        for waiter, place in saved:
            self.seat(waiter, place)

    def line_changed(self) -> None:
        pass

    def describe_wait(self, waiter: Transaction) -> str:
        return f"{waiter.next} to admit it"

    def awaited(self, waiter: Transaction) -> list[kernel.Entity]:
        """For observers: the facility or storage that it is waiting to get."""
        asks = self.single or waiter.next.verb in ("SEIZE", "PREEMPT", "ENTER")
        return [read.core for read in self.key if asks and hasattr(read, "core")]

    def readings(self, waiter: Transaction) -> list[tuple[str, Any]]:
        """For the debugger: what was read on the way to its refusal, and how each stands now."""
        return [
            (read.name, read.core if hasattr(read, "core") else read.reading())
            for read in self.key[0 if self.single else 1 :]
            if isinstance(read, Numbered)
        ]


class RoomFlow(Flow):
    """What the two ways share."""

    __slots__ = ("rooms",)

    def __init__(self, scheduler: kernel.Scheduler, dialect: Dialect, most_live: int) -> None:
        Flow.__init__(self, scheduler, dialect, most_live)
        self.rooms: dict[tuple[Any, ...], Room] = {}

    def restart(self) -> None:
        Flow.restart(self)
        self.rooms.clear()

    def first_place(self, refused: Transaction) -> int:
        raise NotImplementedError

    def pass_on(self, room: Room) -> None:
        """One has left the room, so the next may be able to."""
        raise NotImplementedError

    def await_change(self, moving: Transaction) -> None:
        self.wait_in(self.room_for((moving.next, *self.reads)), moving)

    def room_for(self, key: tuple[Any, ...]) -> Room:
        room = self.rooms.get(key)
        if room is None:
            self.rooms[key] = room = Room(key, False)
            for read in key[1:]:
                if isinstance(read, Numbered):
                    entity: Numbered = read
                    if entity.rooms is None:
                        entity.rooms = {}
                    entity.rooms[room] = None
        return room

    def wait_in(self, room: Room, moving: Transaction) -> None:
        earlier: Room | None = moving.room
        if earlier is None:
            place = self.first_place(moving)
        else:
            place = moving._ticket - earlier.base
            if earlier is room:
                room.out -= 1
            else:
                self.vacate(earlier, True)
        room.seat(moving, place)

    def release(self, waiter: Transaction) -> None:
        room: Room = waiter.room
        waiter.room = None
        if waiter._agenda is room.line:
            waiter._withdraw()
            room.out += 1
        self.vacate(room, not room.single or self.scheduler.moving is not waiter)

    def vacate(self, room: Room, others_may_pass: bool) -> None:
        room.out -= 1
        if room.line.size:
            if others_may_pass:
                self.pass_on(room)
        elif room.out == 0 and not room.single:
            del self.rooms[room.key]
            for read in room.key[1:]:
                if isinstance(read, Numbered):
                    entity: Numbered = read
                    if entity.rooms is not None:
                        entity.rooms.pop(room, None)
                        entity.rooms = entity.rooms or None

    def recall(self, waiter: Transaction) -> None:
        self.release(waiter)
        waiter.wake()


class ChainFlow(RoomFlow):
    """GPSS World: a change puts the waiters behind their peers, and priority wins at each block."""

    __slots__ = ("refusals",)

    def __init__(self, scheduler: kernel.Scheduler, dialect: Dialect, most_live: int) -> None:
        RoomFlow.__init__(self, scheduler, dialect, most_live)
        self.refusals = 0

    def begin_turn(self, moving: Transaction) -> bool:
        self.active = moving
        self.stirred = False
        if self.instant != self.scheduler.now:
            self.instant = self.scheduler.now
            self.progress = self.entries
            moving.gather_ties()
        return True

    def keeps_turn(self, moving: Transaction) -> bool:
        self.stirred = False
        if moving.is_outranked():
            moving.wake_at(-self.scheduler.take_ticket())  # ahead of its peers
            return False
        return True

    def give_way(self, moving: Transaction) -> None:
        moving.wake()

    def first_place(self, refused: Transaction) -> int:
        self.refusals += 1
        return self.refusals

    def notice(self, entity: Numbered) -> None:
        assert entity.rooms is not None
        # One ticket for each refusal so far keeps the waiters of all its rooms in their order.
        base = self.scheduler.take_tickets(self.refusals)
        for room in entity.rooms:
            if room.line.size:
                if room.out == 0:
                    room.base = base
                self.pass_on(room)

    def pass_on(self, room: Room) -> None:
        room.offer(room.line.first)
        self.stirred = True


class ScanFlow(RoomFlow):
    """GPSS V and H: a blocked transaction keeps its place, and is tried when the scan reaches it.

    The scan starts again from the front when the clock moves, and when a transaction stops after
    setting `rescan`. Otherwise it goes on, and those that it has passed must wait for the next.
    """

    __slots__ = ("at_priority", "at_ticket", "changed", "passed")

    def __init__(self, scheduler: kernel.Scheduler, dialect: Dialect, most_live: int) -> None:
        RoomFlow.__init__(self, scheduler, dialect, most_live)
        self.changed: Room | None = None  # during this turn, the first of a linked list
        self.passed: dict[Room, None] = {}  # changed, with waiters that the scan has passed
        self.at_priority = 0.0
        self.at_ticket = 0

    def begin_turn(self, moving: Transaction) -> bool:
        self.active = moving
        if self.instant != self.scheduler.now:
            self.instant = self.scheduler.now
            self.progress = self.entries
            moving.gather_ties()
            if self.clock.rooms is not None:
                self.notice(self.clock)
            if self.changed is not None or self.passed or self.scan.rooms is not None:
                self.rescan = True
                moving.wake_at(moving._ticket)
                return False
        self.at_priority = moving._priority
        self.at_ticket = moving._ticket
        return True

    def keeps_turn(self, moving: Transaction) -> bool:
        self.stirred = False
        return True

    def end_turn(self) -> None:
        if self.rescan:
            if self.scan.rooms is not None:
                self.notice(self.scan)
            if self.passed:
                for room in self.passed:
                    self.mark(room)
                self.passed.clear()
        while self.changed is not None:
            room = self.changed
            self.changed, room.next_changed = room.next_changed, None
            room.stale = False
            if room.line.size and self.rescan:
                room.offer(room.line.first)
            elif room.line.size:
                self.pass_on(room)
        self.rescan = False

    def give_way(self, moving: Transaction) -> None:
        self.rescan = True
        moving.wake_at(moving._ticket)

    def first_place(self, refused: Transaction) -> int:
        return refused._ticket

    def notice(self, entity: Numbered) -> None:
        assert entity.rooms is not None
        for room in entity.rooms:
            self.mark(room)

    def mark(self, room: Room) -> None:
        if not room.stale:
            room.stale = True
            room.next_changed, self.changed = self.changed, room

    def is_ahead(self, waiter: Transaction) -> bool:
        if waiter._priority != self.at_priority:
            return waiter._priority > self.at_priority
        return waiter._ticket <= self.at_ticket

    def pass_on(self, room: Room) -> None:
        waiter = room.line.first
        if self.is_ahead(waiter):
            self.passed[room] = None
            if self.is_ahead(room.line.last()):
                return
            for waiter in room.line.in_order():
                if not self.is_ahead(waiter):
                    break
        room.offer(waiter)

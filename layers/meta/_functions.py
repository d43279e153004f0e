"""The eight metafunctions, and the two that watch over a run."""

# ruff: noqa: N802 (the metalanguage's names)

from __future__ import annotations

import inspect
import math
import sys
import weakref
from collections.abc import Callable, Iterable, Mapping
from types import FrameType
from typing import Any

import slxpy.extension as kernel
from slxpy import Deadlock, Simulation, SimulationError, activate, reschedule, schedule, terminate

from ._columns import EXOGENOUS, Entity, Transaction, as_priority, filled, line_name
from ._tables import E, T
from ._world import Watch, World, world

Line = Callable[..., Any]
Rows = Mapping[str, Any] | Iterable[str]


class _Branch(BaseException):
    """Leaves a transaction's function for another. `except Exception` lets it pass."""


def INITIALIZE(transaction: Rows = (), entity: Rows = (), **settings: Any) -> Simulation | None:
    """Set up empty tables with these user rows: names, which start at 0, or a dict of defaults.

    Within a run it uses that run. At a prompt it returns a new `Simulation(**settings)`.
    """
    rows = _rows(transaction, Transaction, "at"), _rows(entity, Entity, "name")
    simulation = None
    if not _is_within_a_run():
        simulation = Simulation(**settings)
    elif settings:
        raise kernel.BadValue(f"give {', '.join(settings)} to the run, not to INITIALIZE within it")
    tables = kernel.per_simulation(World, "INITIALIZE")
    if tables.is_initialized:
        raise SimulationError("this run has its tables already: call INITIALIZE once")
    tables.transaction_rows, tables.entity_rows = rows
    tables.scheduler, tables.is_initialized = kernel.scheduler_for("INITIALIZE"), True
    kernel.check_at_end(tables.warn_if_never_run)
    tables.simulation = None if simulation is None else weakref.proxy(simulation)
    return simulation


def _is_within_a_run() -> bool:
    try:
        return kernel.scheduler_for("INITIALIZE").moving is not None
    except SimulationError:
        return False


def _rows(given: Rows, column: type, keyword: str) -> dict[str, Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise kernel.BadType(f'user rows go by name, as in ["weight"], not {given!r}')
    rows = dict(given) if isinstance(given, Mapping) else dict.fromkeys(given, 0)
    for name in rows:
        is_word = isinstance(name, str) and name.isidentifier() and not name.startswith("_")
        if not is_word or name == keyword or hasattr(column, name):
            raise kernel.BadValue(f"{name!r} cannot name a user row: choose another plain word")
    return rows


def _check_line(line: Any, verb: str) -> None:
    if not callable(line):
        raise kernel.BadType(f"{verb} needs a function as its line, not {line!r}: do not call it")
    if inspect.isgeneratorfunction(line) or inspect.iscoroutinefunction(line):
        raise kernel.BadType(f"{line_name(line)} must be a plain function: use DELAY, not yield")


def _as_time(time: object, tables: World) -> float:
    value, clock = kernel.as_finite(time, "a time"), tables.scheduler.now
    if value < clock:
        raise kernel.BadValue(
            f"the time {value:.10g} is past, for the clock is at {clock:.10g}: give C() + offset"
        )
    return value


def CREATE(
    line: Line, /, *args: Any, at: float | None = None, priority: float = 0, **rows: Any
) -> int:
    """Add a transaction that calls `line(*args)`, now or `at` a time. Returns its index."""
    tables = world("CREATE")
    _check_line(line, "CREATE")
    time = tables.scheduler.now if at is None else _as_time(at, tables)
    rank, values = as_priority(priority), filled(tables.transaction_rows, rows, "transaction")
    kernel.scheduler_for("CREATE")
    transaction = Transaction(tables.take_slot(), line, values)
    puck: Any = activate(_in_place_of(line, _live), tables, transaction, args, priority=rank)
    puck.name = f"{line_name(line)}#{transaction.index}"
    transaction._puck = puck
    tables.transactions[transaction.index] = tables.by_puck[puck] = transaction
    if at is not None:
        reschedule(puck, time)
    transaction._be_due(time)
    return transaction.index


def _in_place_of(line: Line, function: Line) -> Line:
    """`function`, under the name and at the source line of the model's own, for observers."""

    def stand_in(*args: Any) -> None:
        function(*args)

    stand_in.__name__ = stand_in.__qualname__ = line_name(line)
    vars(stand_in)["__wrapped__"] = line
    return stand_in


def _live(tables: World, transaction: Transaction, args: tuple[Any, ...]) -> None:
    tables.begin_event(transaction, transaction.line)
    try:
        while True:
            try:
                transaction._function(*args)
                return
            except _Branch:
                args = ()
    finally:
        is_its_turn = tables.latest is transaction and not transaction._is_waiting
        tables.remove(transaction)
        if is_its_turn:
            tables.end_event()


def _wait(tables: World, transaction: Transaction, is_branching: bool = False) -> None:
    """End its event, once its puck has been given a wait, and begin its next."""
    transaction._line_number = None if is_branching else _line_in_its_function()
    transaction._is_waiting = True
    tables.end_event()
    transaction._puck.block()
    transaction._is_waiting = False
    tables.begin_event(transaction, transaction.line)


def _line_in_its_function() -> int | None:
    """The line of the model, even if a command that is built on these stands between."""
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_back is not None:
        if frame.f_back.f_code is _live.__code__:
            return frame.f_lineno
        frame = frame.f_back
    return None


def DESTROY(*indices: int) -> None:
    """Remove these transactions, by default the current one. What they hold stays in use."""
    tables = world("DESTROY")
    doomed = [T[index] for index in indices] or [tables.current("DESTROY()")]
    # The caller goes last, since it does not come back.
    for transaction in sorted(doomed, key=lambda each: each._puck is tables.scheduler.moving):
        if transaction._puck in tables.by_puck:
            terminate(transaction._puck)
            tables.remove(transaction)  # one that has not begun has no `finally` to do it


def DELAY(offset: float, line: Line | None = None) -> None:
    """Let the current transaction go on after `offset`: from here, or else at `line`."""
    tables = world("DELAY")
    transaction, duration = tables.current("DELAY"), kernel.as_duration(offset, "a delay")
    if line is not None:
        _check_line(line, "DELAY")
        transaction._function = line
    transaction._puck.delay(duration)
    transaction._be_due(tables.scheduler.now + duration)
    _wait(tables, transaction, line is not None)
    if line is not None:
        raise _Branch


def GET(entity: str | int | Entity, amount: int = 1) -> None:
    """Take some of an entity. Blocks while there is too little, or a higher priority is blocked."""
    tables = world("GET")
    transaction, wanted = tables.current("GET"), E[entity]
    units = kernel.as_whole(amount, "the amount", 1)
    while not wanted._grant(transaction, units):
        _wait(tables, transaction)


def FREE(entity: str | int | Entity, amount: int = 1) -> None:
    """Give some back, and make active all that it blocks; or if its size is 1, the first."""
    E[entity]._free(kernel.as_whole(amount, "the amount", 1))


def EXEVENT(time: float, line: Line, /, *args: Any) -> None:
    """Call `line(*args)` at `time`, before any transaction that is due then. It may not wait."""
    tables = world("EXEVENT")
    _check_line(line, "EXEVENT")
    due, name = _as_time(time, tables), line_name(line)

    def happen() -> None:
        del tables.exogenous[puck]
        tables.begin_event(None, name)
        line(*args)
        tables.end_event()

    puck = schedule(0, _in_place_of(line, happen), priority=EXOGENOUS)
    reschedule(puck, due)
    tables.exogenous[puck] = due, name


def NEXTEVENT() -> str | None:
    """Carry out the next event, and return the line that it began at; or None if there is none.

    Within a transaction it is `DELAY(0)`: whichever is next by the rules becomes current.
    """
    tables = world("NEXTEVENT")
    if tables.scheduler.moving in tables.by_puck:
        DELAY(0)
    elif not _watched(tables, None, lambda: True).is_met:
        return None
    return tables.latest_line


def RUN(until: float | Callable[[], object] | None = None) -> None:
    """Carry out events until none is left, up to a time, or until a condition holds after one."""
    tables = world("RUN")
    if isinstance(until, bool):
        raise kernel.BadType("RUN needs a condition to test again and again: write lambda: ...")
    if not callable(until):
        _watched(tables, None if until is None else _as_time(until, tables), None)
    elif not _watched(tables, None, until).is_met:
        blocked = sum(transaction.status is not None for transaction in T)
        raise Deadlock(
            f"no event is left at time {tables.scheduler.now:.10g}, and the condition never held: "
            f"look at it, and at T, where {blocked} transactions are blocked"
        )


def _watched(tables: World, time: float | None, condition: Callable[[], object] | None) -> Watch:
    mover = kernel.scheduler_for("RUN").moving
    can_wait = isinstance(mover, kernel.Process) and mover not in tables.by_puck
    if tables.watch or not (can_wait or (mover is None and tables.simulation is not None)):
        raise SimulationError("RUN and NEXTEVENT drive the model: call them in main or at a prompt")
    watch = tables.watch = Watch(tables, condition)
    try:
        watch.run(time)
    finally:
        tables.watch = None
    if watch.failure is not None:
        raise watch.failure
    return watch


def LIMIT(
    *, events: int | None = None, seconds: float | None = None, transactions: int | None = None
) -> None:
    """Bound each RUN's events and wall time, and the size of T. One that is left out is lifted."""
    tables = world("LIMIT")
    tables.most_events, tables.most_seconds, tables.most_transactions = (
        math.inf if events is None else kernel.as_whole(events, "events", 1),
        math.inf if seconds is None else kernel.as_duration(seconds, "seconds"),
        math.inf if transactions is None else kernel.as_whole(transactions, "transactions", 1),
    )

"""The statements that `use slxpy.layers.gpss` brings."""

from __future__ import annotations

import itertools

from slxpy.statements import Argument, Block, expand, fresh, own, refuse, scope, statement

_TIMED = "[within #timeout [@as #served | @else: #late]]"
_UNITS = "[{ units | , } #units]"


def _call(entity: Argument, verb: str, *arguments: str | None, **options: str | None) -> str:
    if entity.endswith(("'", '"')) or entity.isdigit():
        refuse(f"`{verb}` takes the entity, not its name: keep it in a variable", at=entity)
    named = [f"{name}={value}" for name, value in options.items() if value is not None]
    return f"{entity}.{verb}({', '.join([*filter(None, arguments), *named])})"


def _expand_outcome(call: str, result: Argument | None, late: Block | None = None) -> None:
    if late:
        expand(f"if not {call}:\n    {late}")
    else:
        expand(f"{result} = {call}" if result else call)


@statement(f"{{ seize | preempt }} #facility {_TIMED}")
def _take(
    seize: str | None,
    facility: Argument,
    timeout: Argument | None,
    served: Argument | None,
    late: Block | None,
) -> None:
    _expand_outcome(_call(facility, seize or "preempt", timeout=timeout), served, late)


@statement("release #facility")
def _release(facility: Argument) -> None:
    expand(_call(facility, "release"))


@statement(f"enter #storage {_UNITS} {_TIMED}")
def _enter(
    storage: Argument,
    units: Argument | None,
    timeout: Argument | None,
    served: Argument | None,
    late: Block | None,
) -> None:
    _expand_outcome(_call(storage, "enter", units, timeout=timeout), served, late)


@statement(f"leave #storage {_UNITS}")
def _leave(storage: Argument, units: Argument | None) -> None:
    expand(_call(storage, "leave", units))


@statement(f"enqueue #queue {_UNITS}")
def _enqueue(queue: Argument, units: Argument | None) -> None:
    expand(_call(queue, "enqueue", units))


@statement(f"depart #queue {_UNITS}")
def _depart(queue: Argument, units: Argument | None) -> None:
    expand(_call(queue, "depart", units))


@statement("tabulate #value { @in | into } #table [weight #weight]")
def _tabulate(value: Argument, table: Argument, weight: Argument | None) -> None:
    expand(_call(table, "tabulate", value, weight=weight))


@statement("link [to] #chain [by #order]")
def _link(chain: Argument, order: Argument | None) -> None:
    expand(_call(chain, "link", order))


@statement("unlink [all | #count] @from [back of] #chain [where #test] [@as #freed]")
def _unlink(
    all: str | None,
    count: Argument | None,
    back: str | None,
    chain: Argument,
    test: Argument | None,
    freed: Argument | None,
) -> None:
    most = "None" if all else count
    _expand_outcome(_call(chain, "unlink", most, where=test, back=back and "True"), freed)


@statement(
    "arrivals #what every #gap [first #first] [until #closing] [count #count] [priority #priority]"
)
def _arrivals(
    what: Argument,
    gap: Argument,
    first: Argument | None,
    closing: Argument | None,
    count: Argument | None,
    priority: Argument | None,
) -> None:
    if scope() == "class":
        refuse("a class body cannot start arrivals: put this in a method")
    if count is None and getattr(gap.node, "value", None) == 0:
        refuse("with a gap of 0 the clock would never move: add a `count`", at=gap)
    number, door = fresh("number"), fresh("arrivals")
    numbers = f"{own('range')}({count})" if count else f"{own(itertools)}.count()"
    expand("activate:" if scope() == "function" else f"def {door}():")
    expand(f"    for {number} in {numbers}:")
    expand(f"        advance {f'{gap} if {number} else {first}' if first else gap}")
    if closing:
        expand(f"        if {own('now')}() >= {closing}:\n            break")
    expand(f"        activate {what}{f' priority {priority}' if priority else ''}")
    if scope() == "module":
        expand(f"activate {door}")

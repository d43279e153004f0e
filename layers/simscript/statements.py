"""The statements that `use slxpy.layers.simscript` brings."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from slxpy import control
from slxpy.statements import Argument, Block, expand, own, refuse, rewrite, scope, statement

from . import _entities, _events, _externals, _measures, _sets

__all__: list[str] = []

_WITH = "[@with { #attribute = #value },...]"
_ARGUMENTS = "[( [{ [#key =] #value },...] )]"
_FIGURES = "[{ #name @as [the] #figure },... of]"
_FIGURE_NAMES = {name: name for name in ("count", "mean", "stdev", "minimum", "maximum")}
_FIGURE_NAMES |= {"number": "count", "average": "mean", "sum": "total", "total": "total"}
_TAKEN = ("number", "report", "clear", "final")


def _word(name: Argument, what: str) -> Argument:
    if not isinstance(name.node, ast.Name):
        refuse(f"{what} needs a plain name, not `{name.text}`", at=name)
    return name


def _member(name: Argument, what: str) -> Argument:
    if _word(name, what) in _TAKEN or name.startswith("_"):
        refuse(f"an entity keeps `{name}` for itself: choose another name", at=name)
    return name


def _in_an_entity(verb: str) -> None:
    if scope() != "class":
        refuse(f"`{verb}` belongs in the block of an entity, or of `the system:`")
    rewrite(_refuse_repeats)


def _refuse_repeats(tree: ast.Module, uses: list[list[ast.stmt]]) -> None:
    """In a class body, the second declaration would silently replace the first."""
    declarations = {node for use in uses for node in use}
    for owner in (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)):
        names = set()
        for node in (each for each in owner.body if each in declarations):
            name = vars(node)["targets"][0].id
            if name in names:
                what = name.lstrip("_").replace("_", " ", name.startswith("_"))
                refuse(f"`{what}` is declared twice: keep one", at=node)
            names.add(name)


def _assigned(target: Argument | None) -> str:
    if target and not isinstance(target.node, ast.Name | ast.Attribute | ast.Subscript):
        refuse(f"this needs a variable to assign, not `{target.text}`", at=target)
    return f"{target} = " if target else ""


def _passed(keys: Sequence[Argument | None] | None, values: Sequence[Argument] | None) -> str:
    """Arguments, each with a comma before it."""
    return "".join(
        f", {_word(key, 'a keyword')}={value}" if key else f", {value}"
        for key, value in zip(keys or (), values or (), strict=True)
    )


# Entities


@statement("{ temporary | permanent } entity #kind [: #body]")
def _entity(temporary: str | None, kind: Argument, body: Block | None) -> None:
    base = f"{own(_entities)}.{'Temporary' if temporary else 'Permanent'}"
    expand(f"class {_word(kind, 'a kind of entity')}({base}):\n    {body or 'pass'}")


@statement("the system: #body")
def _system(body: Block) -> None:
    expand(f"class system({own(_entities)}.System):\n    {body}\nsystem = system()")


@statement("has { #attribute [= #default] },...")
def _has(attribute: list[Argument], default: list[Argument | None]) -> None:
    _in_an_entity("has")
    for name, value in zip(attribute, default, strict=True):
        expand(f"{_member(name, 'an attribute')} = {own(control)}({value or 0})")


@statement("owns #name [of #kind] [fifo | lifo | ranked by { { high | low } #key },...]")
def _owns(
    name: Argument,
    kind: Argument | None,
    lifo: str | None,
    high: list[str | None] | None,
    key: list[Argument] | None,
) -> None:
    _in_an_entity("owns")
    ranks = zip(key or (), high or (), strict=True)
    order = tuple((str(_word(each, "a rank")), bool(is_high)) for each, is_high in ranks)
    members = kind and str(_word(kind, "a kind of entity"))
    expand(f"{_member(name, 'a set')} = {own(_sets)}.Ownership({members!r}, {bool(lifo)}, {order})")


def _measure(
    verb: str,
    attribute: Argument,
    names: list[Argument] | None,
    figures: list[Argument] | None,
    bins: str | None = None,
) -> None:
    _in_an_entity(verb)
    measured = f"{str(_word(attribute, 'an attribute'))!r}, {verb == 'accumulate'}"
    expand(f"_{verb}_{attribute} = {own(_measures)}.Measure({measured}, {bins})")
    known = {k: v for k, v in _FIGURE_NAMES.items() if verb == "tally" or v != "total"}
    for name, figure in zip(names or (), figures or (), strict=True):
        if figure not in known:
            refuse(f"`{verb}` has no `{figure.text}`: choose from {', '.join(known)}", at=figure)
        reader = f"{own(_entities)}.figure({measured}, {known[figure]!r})"
        expand(f"{_member(name, 'a figure')} = {reader}")


@statement(f"tally {_FIGURES} #attribute [@in #count bins @from #low to #high]")
def _tally(
    name: list[Argument] | None,
    figure: list[Argument] | None,
    attribute: Argument,
    count: Argument | None,
    low: Argument | None,
    high: Argument | None,
) -> None:
    _measure("tally", attribute, name, figure, count and f"({low}, {high}, {count})")


@statement(f"accumulate {_FIGURES} #attribute")
def _accumulate(
    name: list[Argument] | None, figure: list[Argument] | None, attribute: Argument
) -> None:
    _measure("accumulate", attribute, name, figure)


@statement(f"create [a | an] #kind called #target {_WITH}")
def _create(
    kind: Argument, target: Argument, attribute: list[Argument] | None, value: list[Argument] | None
) -> None:
    expand(f"{_assigned(target)}{own(_entities)}.create({kind}{_passed(attribute, value)})")


@statement(f"create every #kind ( #count ) {_WITH}")
def _create_every(
    kind: Argument, count: Argument, attribute: list[Argument] | None, value: list[Argument] | None
) -> None:
    expand(f"{own(_entities)}.create_every({kind}, {count}{_passed(attribute, value)})")


@statement("destroy #entity")
def _destroy(entity: Argument) -> None:
    expand(f"{own(_entities)}.destroy({entity})")


# Sets


@statement("file #member [first | last | { before | after } #other] @in #members")
def _file(
    member: Argument,
    first: str | None,
    last: str | None,
    before: str | None,
    after: str | None,
    other: Argument | None,
    members: Argument,
) -> None:
    where = first or last or before or after
    expand(f"{own(_sets)}.file({member}, {members}{f', {where!r}, {other}' if where else ''})")


@statement("remove [the] { first | last } [#target] @from #members")
def _remove(first: str | None, target: Argument | None, members: Argument) -> None:
    expand(f"{_assigned(target)}{own(_sets)}.take({members}, {first or 'last'!r})")


# Events


@statement(
    "event #name [( [{ #parameter [: #kind] [= #default] },...] )] [priority #priority]: #body"
)
def _event(
    name: Argument,
    parameter: list[Argument] | None,
    kind: list[Argument | None] | None,
    default: list[Argument | None] | None,
    priority: Argument | None,
    body: Block,
) -> None:
    if scope() == "class":
        refuse("an event belongs to no entity: move it out, and pass it the entity")
    parameters = ", ".join(
        _word(each, "a parameter") + (f": {hint}" if hint else "") + (f"={value}" if value else "")
        for each, hint, value in zip(parameter or (), kind or (), default or (), strict=True)
    )
    expand(f"@{own(_events)}.declare({priority or ''})")
    expand(f"def {_word(name, 'an event')}({parameters}):\n    {body}")


@statement(
    f"schedule [a | an] #event {_ARGUMENTS} [called #notice] {{ @in #delay | at #time | now }}"
)
def _schedule(
    event: Argument,
    key: list[Argument | None] | None,
    value: list[Argument] | None,
    notice: Argument | None,
    delay: Argument | None,
    time: Argument | None,
) -> None:
    when = f"'at', {time}" if time else f"'in', {delay or 0}"
    expand(f"{_assigned(notice)}{own(_events)}.schedule({event}, {when}{_passed(key, value)})")


@statement(f"cancel [the | every] #event {_ARGUMENTS}")
def _cancel(
    every: str | None,
    event: Argument,
    key: list[Argument | None] | None,
    value: list[Argument] | None,
) -> None:
    expand(f"{own(_events)}.cancel({event}, {bool(every)}{_passed(key, value)})")


@statement("external #event,... @from #file,...")
def _external(event: list[Argument], file: list[Argument]) -> None:
    model = f"{own('globals')}().get('__file__')"
    expand(f"{own(_externals)}.external([{', '.join(event)}], [{', '.join(file)}], {model})")


@statement("{ start | stop } simulation")
def _simulation(start: str | None) -> None:
    expand(f"{own(_events)}.{start or 'stop'}()")

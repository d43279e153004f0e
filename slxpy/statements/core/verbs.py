"""The kernel's statements. They are defined as a user would define them."""

from __future__ import annotations

import ast

from slxpy.statements import Argument, Block, expand, own, refuse, rewrite, scope, statement
from slxpy.statements.core import runtime
from slxpy.statements.core.controls import refuse_lost_assignments, rewrite_controls
from slxpy.statements.core.forks import rewrite_forks
from slxpy.statements.trees import all_blocks, expression_at


def _options(**given: str | None) -> str:
    return "".join(f", {name}={value}" for name, value in given.items() if value is not None)


def _assigned(target: Argument | None) -> str:
    if target is None:
        return ""
    if not isinstance(target.node, ast.Name | ast.Attribute | ast.Subscript):
        refuse(f"`{target.text}` cannot be assigned to: give a variable here", at=target)
    return f"{target} = "


def _call(verb: str, *arguments: str | None) -> None:
    expand(f"{own(verb)}({', '.join(filter(None, arguments))})")


@statement("activate [new] #what [priority #priority] [after #delay] [@as #puck]")
def _activate(
    new: str | None,
    what: Argument,
    priority: Argument | None,
    delay: Argument | None,
    puck: Argument | None,
) -> None:
    started: str = what
    if isinstance(what.node, ast.Call):
        if not new:
            rewrite(_start_calls)
    elif new:
        started += "()"
    options = _options(priority=priority, delay=delay)
    expand(f"{_assigned(puck)}{own('activate')}({started}{options})")


@statement("activate [priority #priority] [after #delay]: #actions")
def _activate_block(priority: Argument | None, delay: Argument | None, actions: Block) -> None:
    if scope() != "function":
        refuse("`activate:` must stand in a function, whose locals it copies: put it in main")
    expand(f"if {own('activate')}({_options(priority=priority, delay=delay)[2:]}):")
    expand(f"    {actions}\n    return")
    rewrite(rewrite_forks, last=True)


def _start_calls(tree: ast.Module, uses: list[list[ast.stmt]]) -> None:
    """In `activate customer(3)`, the call is for the new puck to make."""
    bound = [node for block in all_blocks(tree.body) for node in block]
    classes = {node.name for node in bound if isinstance(node, ast.ClassDef)}
    classes -= {node.name for node in bound if isinstance(node, ast.FunctionDef)}
    for (node,) in uses:
        call = node.value.args[0]  # type: ignore[attr-defined]
        if isinstance(call, ast.Call) and getattr(call.func, "id", None) not in classes:
            call.args.insert(0, call.func)
            call.func = expression_at(f"{own(runtime)}.startable", call)


@statement("advance #delay")
def _advance(delay: Argument) -> None:
    _call("advance", delay)


@statement("wait")
def _wait() -> None:
    _call("wait")


@statement("wait until #condition [within #timeout [@as #held | @else: #late]]")
def _wait_until(
    condition: Argument, timeout: Argument | None, held: Argument | None, late: Block | None
) -> None:
    if isinstance(condition.node, ast.Lambda):
        refuse("a lambda is always true: write the condition itself", at=condition)
    if scope() == "class":
        refuse("a class body cannot wait: put this in a method, such as actions")
    test: str = condition
    if isinstance(condition.node, ast.Name | ast.Attribute):
        test = f"{own(runtime)}.not_a_function({condition})"
    call = f"{own('wait_until')}(lambda: {test}{_options(timeout=timeout)})"
    expand(f"if not {call}:\n    {late}" if late else _assigned(held) + call)


@statement("reactivate #puck")
def _reactivate(puck: Argument) -> None:
    _call("reactivate", puck)


@statement("terminate [#puck]")
def _terminate(puck: Argument | None) -> None:
    _call("terminate", puck)


@statement("interrupt #puck")
def _interrupt(puck: Argument) -> None:
    _call("interrupt", puck)


@statement("resume #puck")
def _resume(puck: Argument) -> None:
    _call("resume", puck)


@statement("reschedule #puck at #time")
def _reschedule(puck: Argument, time: Argument) -> None:
    _call("reschedule", puck, time)


@statement("yield_turn [to #puck]")
@statement("@yield to #puck")
def _yield(puck: Argument | None) -> None:
    _call("yield_turn", puck)


@statement("drain")
def _drain() -> None:
    _call("drain")


@statement("fork [priority #priority]: #offspring [parent: #parent]")
def _fork(priority: Argument | None, offspring: Block, parent: Block | None) -> None:
    if scope() != "function":
        refuse("`fork:` must stand in a function, where its offspring can end: put it in main")
    # The rewrite gives this `if` its meaning: the offspring takes one way, the parent the other.
    expand(f"if {own('fork')}({_options(priority=priority)[2:]}):\n    {offspring}")
    if parent:
        expand(f"else:\n    {parent}")
    rewrite(rewrite_forks, last=True)


@statement("control #name [: #kind] = #value")
def _control(name: Argument, kind: Argument | None, value: Argument) -> None:
    if not name.isidentifier():
        refuse(
            "a control variable needs a plain name; for an attribute, declare it in the class body",
            at=name,
        )
    if scope() == "class":
        expand(f"{name}{f': {kind}' if kind else ''} = {own('control')}({value})")
        rewrite(refuse_lost_assignments)
    else:
        expand(f"{name} = {own('Control')}({value})")
        rewrite(rewrite_controls)


@statement("place #member into #members")
def _place(member: Argument, members: Argument) -> None:
    expand(f"{members}.place({member})")


@statement("remove #member @from #members")
def _remove(member: Argument, members: Argument) -> None:
    expand(f"{members}.remove({member})")


@statement("retrieve #target = #kind ( { #key = #value },... ) @from #members")
def _retrieve(
    target: Argument, kind: Argument, key: list[Argument], value: list[Argument], members: Argument
) -> None:
    for index, name in enumerate(key):
        if not name.isidentifier():
            refuse(f"`{name.text}` is not the name of an attribute", at=name)
        if name in key[:index]:
            refuse(f"`{name}` is given twice", at=name)
    wanted = ", ".join(f"{name}={each}" for name, each in zip(key, value, strict=True))
    expand(f"{_assigned(target)}{own(runtime)}.retrieve({members}, {kind}, {wanted})")


@statement("report [#what,...]")
def _report(what: list[Argument] | None) -> None:
    expand(f"{own(runtime)}.report({', '.join(what or [])})")

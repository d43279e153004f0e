"""Which class or function makes each block."""

from __future__ import annotations

from collections.abc import Callable

from ..blocks import (
    assemblies,
    branching,
    chains,
    communication,
    data,
    facilities,
    groups,
    outside,
    preemption,
    queues,
    searches,
    steering,
    storages,
    tables,
    timing,
    transfers,
)
from ..commands import control, definitions, integration, matrices, transput
from ..commands.definitions import Command
from ..engine.transactions import Block, Transaction
from .operands import Operands

Maker = Callable[[Operands], Block]


def _block_form(translate: Callable[[Operands], Command]) -> Maker:
    return lambda operands: outside.Doing(operands, translate(operands))


def _getlist(operands: Operands) -> Command:
    def jump_to(label: str) -> Command:
        reference = operands.reference("block", operands.parse(label))
        operands.route.exits.append(reference)

        def jump(moving: Transaction | None) -> None:
            assert moving is not None
            moving.next = reference.find(moving)

        return jump

    return transput.getlist(operands, jump_to)


MAKERS: dict[str, Maker] = {
    "ADOPT": assemblies.Adopt,
    "ADVANCE": timing.Advance,
    "ALTER": groups.Alter,
    "ASSEMBLE": assemblies.Gather,
    "ASSIGN": data.Assign,
    "BCLEAR": _block_form(control.forget),
    "BCLOSE": _block_form(transput.close),
    "BGETLIST": _block_form(_getlist),
    "BLET": data.Let,
    "BPUTPIC": _block_form(transput.putpic),
    "BPUTSTRING": _block_form(transput.putstring),
    "BRESET": _block_form(control.forget),
    "BRMULT": _block_form(control.rmult),
    "BSTORAGE": _block_form(definitions.storage),
    "BUFFER": steering.Buffer,
    "CHANGE": steering.Change,
    "CLOSE": outside.DataStreamBlock,
    "COUNT": searches.Count,
    "DEPART": queues.Depart,
    "DISPLACE": steering.Displace,
    "DUMP": _block_form(matrices.put),
    "ENTER": storages.Enter,
    "EXAMINE": groups.Examine,
    "EXECUTE": steering.Execute,
    "FAVAIL": preemption.Favail,
    "FUNAVAIL": preemption.Funavail,
    "GATE": branching.Test,
    "GATHER": assemblies.Gather,
    "GENERATE": timing.Generate,
    "HELP": outside.help_block,
    "HELPC": outside.help_block,
    "HELPF": outside.help_block,
    "INDEX": data.Let,
    "INTEGRATION": _block_form(integration.switch),
    "JOIN": groups.Join,
    "LEAVE": storages.Leave,
    "LINK": chains.Link,
    "LOCATE": communication.Locate,
    "LOGIC": branching.Logic,
    "LOOP": branching.Loop,
    "MARK": data.mark,
    "MATCH": assemblies.Match,
    "MSAVEVALUE": data.SaveInMatrix,
    "OPEN": outside.DataStreamBlock,
    "PLUS": outside.plus,
    "PREEMPT": preemption.Preempt,
    "PRINT": outside.print_block,
    "PRIORITY": data.Priority,
    "QUEUE": queues.Enqueue,
    "READ": outside.DataStreamBlock,
    "RELEASE": facilities.Release,
    "REMOVE": groups.Remove,
    "RETURN": preemption.Return,
    "SAVAIL": storages.Savail,
    "SAVEVALUE": data.Save,
    "SCAN": groups.Scan,
    "SEEK": outside.DataStreamBlock,
    "SEIZE": facilities.Seize,
    "SELECT": searches.Select,
    "SPLIT": assemblies.Split,
    "SUNAVAIL": storages.Savail,
    "TABULATE": tables.Tabulate,
    "TERMINATE": timing.Terminate,
    "TEST": branching.Test,
    "TRACE": steering.Trace,
    "TRANSFER": transfers.transfer,
    "UNLINK": chains.Unlink,
    "UNTRACE": steering.Trace,
    "USING": communication.Using,
    "WRITE": outside.write,
}

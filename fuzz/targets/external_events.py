"""A data file of SIMSCRIPT's `external`, as CSV or as words."""

from __future__ import annotations

from pathlib import Path

from slxpy import run
from slxpy.layers.simscript import _events, _externals

from ._checks import EXAMPLES, refusal_in, show

SEEDS = [
    (EXAMPLES / "simscript" / "orders.csv").read_bytes(),
    (EXAMPLES / "simscript" / "breakdowns.txt").read_bytes(),
    b'sep=;\nOrders\nTime (h);Event;Customer;Machine;Work\n1,5;ORDER;="007";2,0;1.250,5\n',
    b'order 2 "A B" 1 2.5 7 *\nbreakdown\t1\t2\t3\n',
    "at\tevent\tnumber\trepair time\n1\tbreakdown\t1\t2\n".encode("utf-16"),
]


@_events.declare()
def order(customer: str, machine: int, work: float, urgency=0):  # type: ignore[no-untyped-def]
    assert (type(customer), type(machine), type(work)) == (str, int, float)


@_events.declare()
def breakdown(number, repair_time=1.0):  # type: ignore[no-untyped-def]
    pass


def main() -> None:
    _externals.external([order, breakdown], ["events.csv"], None)
    _events.start()


def check(data: bytes) -> None:
    Path("events.csv").write_bytes(data)
    with refusal_in("events.csv"):
        show(run(main))

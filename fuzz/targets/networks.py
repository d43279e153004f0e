"""A CSV sheet, read as a PERT network and run for two trials."""

from __future__ import annotations

from pathlib import Path

from slxpy import run

from ._checks import EXAMPLES, refusal_in, show

SEEDS = [
    (EXAMPLES / "meta" / "house.csv").read_bytes(),
    b'activity,predecessors,o,m,p\nA,,2,4,9\nB,a,5,8,14\nC,-,0,0,0\nD,"B, C",1,1,1.5\n',
    b'sep=;\nPlan\nID;Name;After;Min (d);Mode;Max\n1;x;;1,5;2;1.250,5\n2;="07";1,0;1;2;3\n',
    "i\tj\ta\tm\tb\r\n1\t2\t1\t2\t3\r\n".encode("utf-16"),
]


def check(data: bytes) -> None:
    Path("plan.csv").write_bytes(data)
    settings = {"trials": 2, "deadline": 9, "distribution": ("beta", "triangular")[len(data) % 2]}
    with refusal_in("plan.csv"):
        show(run("plan.csv", params=settings))

"""An AUTASCRIP description and, after a line `---`, its data: assembled, and then run."""

from __future__ import annotations

import tomllib
from pathlib import Path

from slxpy import OverBudget, run
from slxpy.layers.autasim._assembler.assembly import Assembly

from ._checks import EXAMPLES, refusal_in, show

PARTING = b"\n---\n"
OTHERS = b"""TWICE: DELAY (P = **1), **1, **1 $
A. DEMAND (P = X), PRIORITY (P = 2), CHANCE (P = 0.5 $ 1 = SPLIT (P = Y $ 1 = *B) $ 2 = END),
   TWICE (P = 3 $ 1 = BATCH), ROUTE (1 = RECEIVE $ 2 = *B) $
B. IFKIND (P = Y $ 1 = REPAIR $ 2 = MEASURE)
---
keep = ["nodes.*", "tallies"]
max_steps = 100
[shared]
gap = "erlang(2, 1)"
quantity = "poisson(2)"
count = 9
3 = [1, 2]
cycle = 1
stock = 0
repair_time = "gamma(2, 1)"
[nodes.B.X]
histogram_to = 10
"""
SEEDS = [OTHERS] + [
    PARTING.join((EXAMPLES / "autasim" / f"{name}.{kind}").read_bytes() for kind in ("aut", "toml"))
    for name in ("logistics", "spares")
]


def check(data: bytes) -> None:
    description, _, numbers = data.partition(PARTING)
    Path("m.aut").write_bytes(description)
    Path("m.toml").write_bytes(numbers)
    with refusal_in("m.aut", "m.toml"):
        assembly = Assembly(Path("m.aut"))
        compile(assembly.program(Path(), Path("m.toml")), "m_model.py", "exec")
        tomllib.loads(assembly.template())
        try:
            show(run("m.aut", until=8, max_events=150))
        except OverBudget:
            return

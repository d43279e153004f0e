"""Ten lorries at one dock. The stored files are of this model, so it must not be edited."""

from slxpy import Stream, Tally, activate, advance, drain
from slxpy.layers.gpss import Queue, Storage


def main(gap: float = 4):
    docks, line, weights = Storage("docks", 1), Queue("line"), Tally("weight")

    def lorry():
        weights.record(Stream("weights").random())
        with line:
            docks.enter()
        advance(3)
        docks.leave()

    for _ in range(10):
        advance(gap)
        activate(lorry)
    drain()
    return {"lorries": 10, "hours": (6, 18)}

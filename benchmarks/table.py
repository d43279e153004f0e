"""Prints the table of docs/performance.md: slxpy beside SimPy, salabim and cimba."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import gpss
import greenlet
import kernel
import shops
from measuring import cpu_seconds, heading, peak_megabytes, seconds_alone

from slxpy import Stream, activate, advance, drain, run

EXAMPLES = Path(__file__).parents[1] / "examples"
SMALL_MODELS = ["barbershop.py", "barbershop.slxpy", "call_centre.py", "gpss/shop2.gps"]
STEPS = 500
SALABIM_SHARE = 10  # it runs a tenth of the size, and its time is scaled

CELL = """
 ASSIGN 1,FN$KIND
 QUEUE {n}
 TEST L Q{n},6,SKIP{n}
 LINK {n},FIFO,WORK{n}
WORK{n} SEIZE {n}
 ADVANCE 0.4,FN$SPREAD
 RELEASE {n}
 UNLINK {n},WORK{n},1
SKIP{n} DEPART {n}
"""
FIFTY_BLOCKS = (
    "KIND FUNCTION RN1,D3\n0.5,1/0.8,2/1,3\nSPREAD FUNCTION RN2,C3\n0,0/0.7,2/1,6\n"
    " GENERATE (Exponential(3,0,1))\n MARK\n"
    + "".join(CELL.format(n=number) for number in range(1, 6))
    + " SAVEVALUE KINDS+,P1\n SAVEVALUE TIME+,M1\n TERMINATE 1\n"
)


def fifty_blocks(customers):
    return gpss.run_text(FIFTY_BLOCKS, "world", customers)


def suspended(pucks):
    def sleeper(delay):
        advance(delay)

    def main():
        for _ in range(pucks):
            activate(sleeper, 1 + Stream("order").random())
        drain()

    run(main)


def bare_switches(pucks):
    """The greenlet switches of the second workload, with no scheduler: the most it can reach."""

    def walker(following):
        main.switch()
        for _ in range(STEPS):
            ring[following].switch()

    main, ring = greenlet.getcurrent(), [greenlet.greenlet(walker) for _ in range(pucks)]
    for at, member in enumerate(ring):
        member.switch((at + 1) % pucks)
    ring[0].switch()
    for member in ring:
        member.throw()


def beside_peers():
    import with_cimba as cimba
    import with_salabim as salabim

    queues = (kernel.mm1_simpy, salabim.mm1, cimba.mm1)
    walks = (kernel.advancing, kernel.advancing_simpy, salabim.advancing, cimba.advancing)
    walks = [partial(walk, steps=STEPS) for walk in walks]
    job_shops = (shops.job_shop, shops.job_shop_simpy, salabim.job_shop, cimba.job_shop)
    buffers = (shops.buffer, shops.buffer_simpy, salabim.buffer, cimba.buffer)
    rows = [
        ("M/M/1, a process per customer", 200_000, kernel.mm1, *queues),
        ("1,000 pucks that only advance", 1000, *walks),
        ("job shop", 50_000, *job_shops),
        ("bounded buffer", 200_000, *buffers),
        ("M/M/1 as a GPSS file", 500_000, partial(gpss.mm1, "world"), *queues),
    ]
    print("| Workload | slxpy | salabim | cimba | slxpy's cost at ten times the size |")
    print("|---|---|---|---|---|")
    for name, size, ours, simpy, with_salabim, with_cimba in rows:
        base, mine, slow, fast, larger = cpu_seconds(
            partial(simpy, size),
            partial(ours, size),
            partial(with_salabim, size // SALABIM_SHARE),
            partial(with_cimba, size),
            partial(ours, 10 * size),
        )
        speeds = f"{base / mine:.1f}x | {base / slow / SALABIM_SHARE:.2f}x | {base / fast:.1f}x"
        print(f"| {name} | {speeds} | {larger / mine / 10:.2f}x |", flush=True)
    base, bare = cpu_seconds(partial(walks[1], 1000), partial(bare_switches, 1000))
    print(f"\nThe second row's greenlet switches alone: {base / bare:.1f}x")


def cost_per_block(workload, size):
    blocks = sum(block["total"] for block in workload(size).to_dict()["reports"][0]["blocks"])
    return cpu_seconds(partial(workload, size), rounds=2)[0] / blocks


def start_to_finish(model):
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, "-P", "-m", "slxpy", "run", model], capture_output=True, check=True
    )
    return time.perf_counter() - began


def alone():
    print("| Workload | Measured |\n|---|---|")
    plain, rich = (
        cost_per_block(partial(gpss.mm1, "world"), 300_000),
        cost_per_block(fifty_blocks, 30_000),
    )
    growth = cost_per_block(fifty_blocks, 300_000) / rich
    print(
        f"| 50 GPSS blocks | {rich / plain:.1f}x M/M/1's cost a block; {growth:.2f}x at ten times |"
    )
    for name, workload, size, smaller in [
        ("live GPSS transactions", gpss.crowd, 1_000_000, 1_000_000),
        ("suspended Python pucks", suspended, 500_000, 50_000),  # five million would take 30 GB
    ]:
        peak, empty = peak_megabytes(workload, size), peak_megabytes(workload, 10)
        small, large = (seconds_alone(workload, each) for each in (smaller, 10 * smaller))
        print(
            f"| {size:,} {name} | {peak:,.0f} MB, {(peak - empty) * 1024 / size:.2f} KiB each; "
            f"{large / small / 10:.2f}x the cost each from {smaller:,} to ten times that |",
            flush=True,
        )
    peak = peak_megabytes(gpss.crowd, 1_000_000, "ASSIGN 1,AC1")
    print(f"| 1,000,000 live GPSS transactions with a parameter | {peak:,.0f} MB |")
    for model in SMALL_MODELS:
        seconds = min(start_to_finish(EXAMPLES / model) for _ in range(7))
        print(f"| `slxpy run examples/{model}` | {seconds:.2f} s |")


if __name__ == "__main__":
    print(heading(), end="\n\n")
    beside_peers()
    print()
    alone()

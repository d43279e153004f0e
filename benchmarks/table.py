"""Prints the table of docs/performance.md: slxpy beside SimPy, salabim and cimba."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import gpss
import kernel
import shops
from measuring import cpu_seconds, heading, peak_megabytes

from slxpy import Stream, activate, advance, drain, run

BARBERSHOP = Path(__file__).parents[1] / "examples" / "barbershop.py"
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


def walkers(advances):
    return kernel.advancing(1000, advances // 1000)


def beside_peers():
    import with_cimba as cimba
    import with_salabim as salabim

    def walk(function):
        return lambda advances: function(1000, advances // 1000)

    queues = (kernel.mm1_simpy, salabim.mm1, cimba.mm1)
    walks = map(walk, (kernel.advancing_simpy, salabim.advancing, cimba.advancing))
    rows = [
        ("M/M/1, a process per customer", 200_000, kernel.mm1, *queues),
        ("1,000 pucks that only advance", 500_000, walkers, *walks),
        ("job shop", 50_000, shops.job_shop, shops.job_shop_simpy, salabim.job_shop, None),
        ("bounded buffer", 200_000, shops.buffer, shops.buffer_simpy, salabim.buffer, cimba.buffer),
        ("M/M/1 as a GPSS file", 200_000, partial(gpss.mm1, "world"), *queues),
    ]
    print("| Workload | slxpy | salabim | cimba | slxpy's cost at ten times the size |")
    print("|---|---|---|---|---|")
    for name, size, ours, simpy, with_salabim, with_cimba in rows:
        runs = [partial(simpy, size), partial(ours, size)]
        runs += [partial(with_salabim, size // SALABIM_SHARE)]
        base, mine, slow, *fast = cpu_seconds(
            *runs, *[partial(with_cimba, size)] * bool(with_cimba)
        )
        [larger] = cpu_seconds(partial(ours, 10 * size), rounds=1)
        speeds = [f"{base / mine:.1f}x", f"{base / slow / SALABIM_SHARE:.2f}x"]
        speeds.append(f"{base / fast[0]:.0f}x" if fast else "not written")
        print(f"| {name} | {' | '.join(speeds)} | {larger / mine / 10:.2f}x |", flush=True)


def cost_per_block(workload, size):
    blocks = sum(block["total"] for block in workload(size).to_dict()["reports"][0]["blocks"])
    return cpu_seconds(partial(workload, size), rounds=2)[0] / blocks


def start_to_finish():
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "slxpy", "run", BARBERSHOP], capture_output=True, check=True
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
    for name, workload, size in [
        ("live GPSS transactions", gpss.crowd, 1_000_000),
        ("suspended Python pucks", suspended, 500_000),
    ]:
        peak, empty = peak_megabytes(workload, size), peak_megabytes(workload, 10)
        small, large = cpu_seconds(partial(workload, size // 10), partial(workload, size), rounds=1)
        print(
            f"| {size:,} {name} | {peak:,.0f} MB, {(peak - empty) * 1024 / size:.2f} KiB each; "
            f"{large / small / 10:.2f}x the cost each with a tenth as many |",
            flush=True,
        )
    print(f"| `slxpy run` of the barbershop | {min(start_to_finish() for _ in range(5)):.2f} s |")


if __name__ == "__main__":
    print(heading(), end="\n\n")
    beside_peers()
    print()
    alone()

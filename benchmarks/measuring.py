"""What the benchmarks share: CPU time beside a peer, and memory in a fresh process."""

import gc
import multiprocessing
import platform
import time
from concurrent.futures import ProcessPoolExecutor

import slxpy


def cpu_seconds(*workloads, rounds=3):
    """The least CPU time of each workload. They take turns, so a busy spell hits all alike."""
    best = [float("inf")] * len(workloads)
    for _ in range(rounds):
        for at, workload in enumerate(workloads):
            gc.collect()
            start = time.process_time()
            workload()
            best[at] = min(best[at], time.process_time() - start)
    return best


def _peak_after(workload, arguments):
    workload(*arguments)
    with open("/proc/self/status") as status:  # ru_maxrss would include the parent's peak
        peak = next(line for line in status if line.startswith("VmHWM"))
    return int(peak.split()[1]) / 1024


def peak_megabytes(workload, *arguments):
    """The peak resident memory of a new process that runs the workload. Needs Linux."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_peak_after, workload, arguments).result()


def heading():
    speed = "compiled" if slxpy.compiled else "not compiled"
    return f"slxpy {speed}, Python {platform.python_version()}, {platform.machine()}"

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


def _in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _seconds_of(workload, size):
    workload(10)  # for its imports
    return cpu_seconds(lambda: workload(size), rounds=1)[0]


def seconds_alone(workload, size):
    """The CPU time of a workload so large that it would slow whatever ran after it."""
    return _in_new_process(_seconds_of, workload, size)


def peak_megabytes(workload, *arguments):
    """The peak resident memory of a new process that runs the workload. Needs Linux."""
    return _in_new_process(_peak_after, workload, arguments)


def heading():
    speed = "compiled" if slxpy.compiled else "not compiled"
    return f"slxpy {speed}, Python {platform.python_version()}, {platform.machine()}"

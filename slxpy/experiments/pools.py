"""Spreads replications over workers, and carries on when one of them dies."""

from __future__ import annotations

import os
import pickle
import signal
import threading
import time
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from typing import Any

from slxpy.experiments.jobs import Job, Outcome, perform
from slxpy.experiments.journals import Key
from slxpy.kernel.errors import BadType, SimulationError, as_whole

SECONDS_A_TASK = 0.05  # quick replications travel together; a kill loses no more than this of them
TASKS_FOR_AN_EXECUTOR = 64
DEATHS_ALONE = 2  # before a replication itself is blamed

Batches = Generator[list[tuple[Key, Outcome]], None, None]


def local_cores() -> int:
    """How many cores this process may use."""
    import loky

    return int(loky.cpu_count())


def outcomes(job: Job, keys: Sequence[Key], workers: int | None, executor: Any) -> Batches:
    """Run replications, and give their outcomes as they end. Close it to give up the rest."""
    count = None if workers is None else as_whole(workers, "the number of workers", 1)
    if executor is None:
        count = count or local_cores()
        if count == 1 or not keys:
            return ([(key, job.run(key))] for key in keys)
        count = min(count, len(keys))
    elif hasattr(executor, "get_executor"):  # a Dask client
        count = count or sum(executor.nthreads().values()) or None
        executor = executor.get_executor(pure=False)
    elif not hasattr(executor, "submit"):
        raise BadType(f"executor= takes a concurrent.futures executor, not {executor!r}")
    return _Dispatcher(job, keys, count, executor).batches()


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to deal with
    for key in ("SIGQUIT", "SIGBREAK"):  # and so are the keys that ask how far it has got
        if hasattr(signal, key):
            signal.signal(getattr(signal, key), signal.SIG_IGN)

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _deaf_to_questions() -> Iterator[None]:
    """Ctrl-\\ reaches every process of the command, and would kill those started in here."""
    if os.name != "posix":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGQUIT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Dispatcher:
    def __init__(self, job: Job, keys: Sequence[Key], workers: int | None, executor: Any) -> None:
        self._job, self._workers = job, workers
        self._parcel = job.pack(with_files=executor is not None)
        self._is_local = executor is None
        self._executor = executor
        self._window = TASKS_FOR_AN_EXECUTOR if workers is None else 2 * workers
        self._waiting = deque(keys)
        self._suspects: deque[Key] = deque()  # were under way when a worker died
        self._deaths: Counter[Key] = Counter()
        self._tasks: dict[Future[Any], list[Key]] = {}
        self._seconds_each = SECONDS_A_TASK

    def batches(self) -> Batches:
        try:
            while self._waiting or self._suspects or self._tasks:
                self._submit()
                done, _ = wait(self._tasks, return_when=FIRST_COMPLETED)
                for task in sorted(done, key=self._tasks.__getitem__):
                    if task in self._tasks:
                        yield self._collect(task)
        finally:
            self._stop()

    def _stop(self) -> None:
        if not self._is_local:
            for task in self._tasks:
                task.cancel()
        elif self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=bool(self._tasks))
            self._executor = None
        self._tasks.clear()

    def _submit(self) -> None:
        if self._executor is None:
            import loky

            # New for each experiment, so that no worker holds an old import or working directory.
            with _deaf_to_questions():
                self._executor = loky.ProcessPoolExecutor(
                    self._workers, initializer=_start_worker, initargs=(os.getpid(),)
                )
        if self._suspects and not self._tasks:
            self._send([self._suspects.popleft()])  # alone, so that a death can be blamed
        elif not any(keys[0] in self._deaths for keys in self._tasks.values()):
            while self._waiting and not self._suspects and len(self._tasks) < self._window:
                size = min(SECONDS_A_TASK / self._seconds_each, len(self._waiting) / self._window)
                self._send([self._waiting.popleft() for _ in range(max(1, int(size)))])

    def _send(self, keys: list[Key]) -> None:
        try:
            with _deaf_to_questions():
                task = self._executor.submit(perform, self._parcel, keys)
        except BrokenExecutor as error:
            task = Future()
            task.set_exception(error)
        self._tasks[task] = keys

    def _collect(self, task: Future[Any]) -> list[tuple[Key, Outcome]]:
        error = task.exception()
        if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
            return self._recover(task, error)
        keys = self._tasks.pop(task)
        packed, seconds = task.result()
        self._seconds_each = max(seconds / len(keys), 1e-5)
        return list(zip(keys, map(pickle.loads, packed), strict=True))

    def _recover(self, task: Future[Any], error: BaseException | None) -> list[tuple[Key, Outcome]]:
        if isinstance(error, BrokenExecutor) and not self._is_local:
            raise SimulationError(
                f"the executor broke ({error}): give a new one, with out= to keep what is finished"
            ) from error
        lost, found = self._tasks.pop(task), []
        if self._is_local:  # the whole pool is gone
            for other in list(self._tasks):
                if other.done() and other.exception() is None:
                    found += self._collect(other)
                else:
                    lost += self._tasks[other]
            self._stop()
        for key in sorted(lost):
            self._deaths[key] += 1
            if self._deaths[key] <= DEATHS_ALONE:
                self._suspects.append(key)
            else:
                message = "its worker died each time: look for a crash, or for too much memory"
                found.append((key, self._job.failure(key, message)))
        return found

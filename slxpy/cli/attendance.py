"""Looks after the person who waits for a run: a progress bar, answers, and a gentle Ctrl-C."""

from __future__ import annotations

import os
import signal
import sys
import threading
from _thread import interrupt_main
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

QUIET_SECONDS = 1.0  # a shorter run shows no bar, and never loads rich
REFRESH_SECONDS = 0.1
GRACE_SECONDS = 1.0
_QUESTIONS = ("SIGUSR1", "SIGQUIT", "SIGINFO", "SIGBREAK")  # kill, Ctrl-\, Ctrl-T, Ctrl-Break

Status = Callable[[], tuple[str, float | None]]
"""Gives the words beside the bar, and the share that is done if that is known."""


@contextmanager
def progress_bar(status: Status) -> Iterator[None]:
    """Show progress on standard error while the block runs: at a terminal, and when asked."""
    with _answering(status):
        if not sys.stderr.isatty():
            yield
            return
        finished = threading.Event()
        painter = threading.Thread(target=_paint, args=(status, finished), daemon=True)
        painter.start()
        try:
            yield
        finally:
            finished.set()
            painter.join()


@contextmanager
def _answering(status: Status) -> Iterator[None]:
    def answer(number: int, frame: object) -> None:
        start = "\n" if os.isatty(2) else ""  # below the bar, which would wipe it out
        with suppress(OSError):  # not through sys.stderr, which may be in the middle of a write
            os.write(2, f"{start}{status()[0]}\n".encode())

    before = {}
    if threading.current_thread() is threading.main_thread():
        for number in [getattr(signal, name) for name in _QUESTIONS if hasattr(signal, name)]:
            if signal.getsignal(number) in (signal.SIG_DFL, signal.SIG_IGN):
                before[number] = signal.signal(number, answer)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _paint(status: Status, finished: threading.Event) -> None:
    if finished.wait(QUIET_SECONDS):
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ) as bar:
        task = bar.add_task("", total=None)
        while not finished.wait(REFRESH_SECONDS):
            words, share = status()
            total = None if share is None else 1.0
            bar.update(task, description=words, total=total, completed=share or 0, refresh=True)


@contextmanager
def stop_on_interrupt(stop: Callable[[], None]) -> Iterator[None]:
    """Make Ctrl-C call `stop`, so that the run ends between two moves with its figures whole.

    If a puck does not yield within a moment, or at a second Ctrl-C, it gets KeyboardInterrupt.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    timer = threading.Timer(GRACE_SECONDS, interrupt_main)
    timer.daemon = True

    def on_interrupt(number: int, frame: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop()
        timer.start()

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)

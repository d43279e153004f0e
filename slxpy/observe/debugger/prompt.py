"""The debugger as users hold it: from Python, or at a prompt."""

from __future__ import annotations

import contextlib
import difflib
import inspect
import re
import sys
import traceback
import weakref
from collections.abc import Iterator
from typing import Any, Self

from slxpy.experiments.courses import with_own_params
from slxpy.experiments.single import start
from slxpy.kernel.errors import SimulationError, UsageError
from slxpy.observe.debugger.commands import Commands
from slxpy.observe.debugger.scopes import Scope
from slxpy.observe.debugger.travel import Refused, Traveller
from slxpy.observe.observer import Observer
from slxpy.observe.wording import safe
from slxpy.runs.loaders import Source
from slxpy.runs.report_text import Text
from slxpy.runs.results import Result
from slxpy.runs.running import Run

PROMPT = "(slxpy) "
NAMES = [name[3:] for name in vars(Commands) if name.startswith("do_")]
_SHORT = {"s": "step", "n": "next", "c": "continue", "b": "break", "p": "print", "w": "where"}
_SHORT |= {"l": "list", "q": "quit", "exit": "quit", "h": "help", "?": "help", "run": "continue"}
_SHORT |= {"stack": "where", "bt": "where"}
_REPEATED = ("step", "next", "line", "block", "back", "undo", "continue")


def _split(command: str) -> tuple[str, str]:
    parts = re.fullmatch(r"\s*(\w+|\S?)\s*(.*?)\s*", command, re.DOTALL)
    assert parts is not None
    return _SHORT.get(parts[1], parts[1]), parts[2]


def _help(topic: str) -> Iterator[str]:
    topic = _SHORT.get(topic, topic)
    for name in [topic] if topic in NAMES else NAMES:
        form, _, words = (inspect.getdoc(getattr(Commands, f"do_{name}")) or name).partition("\n")
        yield f"{form:<31}{words}"
    if topic not in NAMES:
        yield f"{'quit':<31}Leave the debugger"
        yield "s, n, c, b, p, w, l and q are short forms. An empty line repeats the last move."


def _close(traveller: Traveller) -> None:
    traveller.session.close()


class Debugger:
    """A run, paused before its first event. It takes what `run` takes, but for observers.

    `do` carries out a command of the prompt, and `interact` is the prompt. Only `set` can change
    the run's result.
    """

    def __init__(self, model: Source, **settings: Any) -> None:
        if "observers" in settings:
            raise UsageError("a debugger takes no observers, since it replays: use run() for those")

        def make_run(session: Observer) -> Run:
            run = start(model, {**with_own_params(settings), "observers": [session]})
            if settings.get("warmup") == "auto":
                settings["warmup"] = run.warmup  # a replay needs no pilot
            return run

        traveller = Traveller(make_run)
        self._commands = Commands(traveller)
        self._closer = weakref.finalize(self, _close, traveller)

    @property
    def now(self) -> float:
        """The simulated time."""
        return self._commands.session.run.scheduler.now

    @property
    def result(self) -> Result | None:
        """The run's result once it has ended, and None before that or if it failed."""
        return self._commands.session.result

    @property
    def failure(self) -> BaseException | None:
        """The exception that ended the run, if one did."""
        return self._commands.session.run.failure

    def do(self, command: str) -> str:
        """Carry out one command, such as "step" or "why main", and return what it shows."""
        try:
            return self._do(*_split(command))
        except Refused as refusal:
            raise refusal.args[0] from None

    def _do(self, name: str, text: str) -> str:
        self._check_open()
        if name == "help":
            return Text("\n".join(_help(text)))
        if name not in NAMES:
            near = difflib.get_close_matches(name, [*NAMES, "help", "quit"], 1, 0.7)
            mend = (
                f"did you mean {near[0]}?" if near else "`help` lists them, and `print` evaluates"
            )
            raise UsageError(f"{name or 'that'} is no command: {mend}")
        return Text("\n".join(getattr(self._commands, f"do_{name}")(text)))

    def evaluate(self, expression: str) -> Any:
        """The value that `print` would show."""
        self._check_open()
        commands = self._commands
        scope = Scope(commands.session, commands.puck, commands.depth)
        return commands.session.call(lambda: scope.evaluate(expression))

    def interact(self) -> None:
        """Take commands from standard input, until `quit` or its end."""
        if sys.stdin.isatty():
            with contextlib.suppress(ImportError):
                import readline  # noqa: F401 (importing it gives input() editing and history)
        print("`help` lists the commands.")
        repeated = ("", "")
        while True:
            try:
                name, text = _split(self._read())
                name, text = (name, text) if name else repeated
                repeated = (name, text) if name in _REPEATED else ("", "")
                if name == "quit":
                    return
                if name and (shown := self._do(name, text)):
                    print(shown)
            except KeyboardInterrupt:
                print("\nInterrupted. `quit` leaves the debugger.")
            except Refused as refusal:
                raise refusal.args[0] from None
            except BrokenPipeError:
                raise
            except (Exception, SystemExit) as error:
                told = traceback.format_exception_only(error)
                last = told[-1] if isinstance(error, SyntaxError) else told[0]
                print(safe(error if isinstance(error, SimulationError) else last.strip()))

    def _read(self) -> str:
        try:
            command = input(PROMPT)
        except EOFError:
            print()
            return "quit"
        if not (sys.stdin.isatty() or "ipykernel" in sys.modules):
            print(safe(command))  # so that a script's output reads as a session does
        return command

    def _check_open(self) -> None:
        if not self._closer.alive:
            raise SimulationError("this debugger is closed: make a new one")

    def close(self) -> None:
        """Unwind the run and free it. Closing twice does nothing."""
        self._closer()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()


def debug(model: Source, **settings: Any) -> Result | None:
    """Debug a function or a file at the prompt. Returns the result if the run reached its end."""
    with Debugger(model, **settings) as debugger:
        debugger.interact()
        return debugger.result

"""What a run runs, whatever language it was written in."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from slxpy.kernel.places import Place
from slxpy.kernel.processes import check_outcome
from slxpy.kernel.verbs import check_function, current
from slxpy.runs.parameters import arguments_for
from slxpy.runs.results import Report


class DiagramBlock(NamedTuple):
    """One block of a model's diagram. Blocks are numbered from 1, in the diagram's order."""

    verb: str
    operands: str = ""
    label: str | None = None
    place: Place | None = None
    falls_through: bool = True  # whether pucks can go on to the next block
    jumps: tuple[int, ...] = ()  # the numbers of the other blocks that it is known to send them to
    shape: str = "step"  # or start, end, choice, delay, take or give


class Model:
    """One run's model. A loader returns a new one for each run."""

    reports_failure = False
    """Whether `slxpy run` prints the figures so far after the model has failed."""
    sets_up_first = False
    """Whether main's first move only builds the model, so that a debugger starts after it."""

    until: float | None = None
    """The time at which the run is to end, if one was given. Set before `main` is called."""

    def main(self, params: Mapping[str, Any]) -> Any:
        """Run as the main puck. Values from the command line arrive as `Setting` text."""
        raise NotImplementedError

    def reports(self, figures: dict[str, Any]) -> list[Report]:
        """The reports, given the standard figures of now: at the end, or after a failure."""
        return [Report(figures)]

    def diagram(self) -> list[DiagramBlock]:
        """Its blocks, if it is made of blocks. The layer then calls the listener's `entered`."""
        return []

    def variables(self, puck: Any) -> Mapping[str, Any] | None:
        """For the debugger: the variables of one of the layer's own pucks."""
        return None

    def evaluate(self, text: str, puck: Any) -> Any:
        """For the debugger: an expression in the model's own language, or else NotImplemented."""
        return NotImplemented

    def assign(self, target: str, text: str, puck: Any) -> bool:
        """For the debugger: an assignment in the model's own language. False if it is none."""
        return False

    def save_state(self) -> Any:
        """For a checkpoint: its whole state as JSON data, or None to be restored by replay."""
        return None

    def resume(self, state: Any) -> bool:
        """Have `main` begin by rebuilding that state, clock included. False asks for a replay."""
        return False

    def change(self, params: dict[str, Any]) -> dict[str, Any]:
        """For a branch: take new parameters in mid-run. Returns those that it cannot take."""
        return params

    def retune(self) -> None:
        """For a branch: make generators of its own follow the scheduler's new seed."""

    def progress(self) -> float | None:
        """The share of the run that is done, if that is known. Called from another thread."""
        return None

    def remaining(self) -> str:
        """What is left to do, in a few words, for one who asks. Called from another thread."""
        return ""

    def close(self) -> None:
        """Give back whatever `main` took, such as files. Called after the simulation closes."""


class FunctionModel(Model):
    """A Python function."""

    def __init__(self, function: Callable[..., Any]) -> None:
        check_function(function, "run()")
        self._function = function

    def main(self, params: Mapping[str, Any]) -> Any:
        process: Any = current()
        process._function = self._function  # so that messages about main point at its line
        value = self._function(**arguments_for(self._function, params))
        check_outcome(self._function, value)
        return value

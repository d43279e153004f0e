"""Chooses a dialect's layout."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..language.reader import Source
from . import decks, world
from .columns import Figures

if TYPE_CHECKING:
    from ..translation.machine import Machine
    from ..translation.program import Program

TITLE = "Simulation Report -"


def title(machine: Machine) -> str:
    """The first line: the dialect and the file."""
    margin = " " * 14 * (machine.dialect.layout == "world")
    return f"{margin}{machine.dialect.title} {TITLE} {machine.devices.folder.model.name}"


def listing(machine: Machine, source: Source, program: Program) -> str:
    """The source, which V and H print before the first report."""
    layout = machine.dialect.layout
    return "" if layout == "world" else decks.listing(source, program.locations, layout == "v")


def report(machine: Machine, figures: Figures) -> str:
    if machine.dialect.layout == "world":
        return world.report(machine, figures)
    return decks.report(machine, figures, machine.dialect.layout == "v")

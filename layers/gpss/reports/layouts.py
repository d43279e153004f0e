"""Chooses a dialect's layout."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..language.reader import Source
from . import decks, world
from .columns import Figures, joined

if TYPE_CHECKING:
    from ..translation.machine import Machine
    from ..translation.program import Program


def heading(machine: Machine, source: Source, program: Program) -> str:
    """What comes before the first report: the dialect, the file, and in V and H the listing."""
    dialect = machine.dialect
    title = f"{dialect.title} Simulation Report - {machine.devices.folder.model.name}"
    if dialect.layout == "world":
        return " " * 14 + title
    return joined([title, decks.listing(source, program.locations, dialect.layout == "v")])


def report(machine: Machine, figures: Figures) -> str:
    if machine.dialect.layout == "world":
        return world.report(machine, figures)
    return decks.report(machine, figures, machine.dialect.layout == "v")

"""Refuses statements of GPDS that are well formed, and would not do what was meant."""

from __future__ import annotations

from ..language.lines import Statement
from ..language.problems import Problems, suggestion
from ..language.verbs import BLOCKS
from .machine import Machine


def check(machine: Machine, cards: list[Statement], is_started: bool, problems: Problems) -> None:
    """Before the names are settled. `is_started` says that the user gave a count."""
    _check_sstates(cards, is_started, problems)
    _check_library(cards, problems)
    places = {card.place for card in cards if card.verb == "SSTATE" and not machine.helpers}
    for kind, name, place in machine.names.used_only_at(places) if places else ():
        others = machine.names.by_class[kind].keys() - {name}
        hint = suggestion(name, others, "check its name and its code")
        problems.add(place, f"nothing else uses {kind.split()[0]} {name}: {hint}")


def _check_sstates(cards: list[Statement], is_started: bool, problems: Problems) -> None:
    waiting = None
    for card in cards:
        if card.verb == "SSTATE" and waiting is not None:
            problems.add(
                card.place,
                f"a START has one SSTATE, and line {waiting.place.line} has given it: "
                "join the two conditions in a BVARIABLE, and watch that",
            )
        if card.verb in ("SSTATE", "START"):
            waiting = card if card.verb == "SSTATE" and card.operands else None
    if waiting is not None and (not is_started or any(card.verb == "START" for card in cards)):
        problems.add(waiting.place, "no START follows this SSTATE: put it before the one to end")


def _check_library(cards: list[Statement], problems: Problems) -> None:
    """A command and a block look alike, and the one cannot stand in for the other."""
    before = ""
    for card in cards:
        is_passed = before in BLOCKS - {"TERMINATE", "TRANSFER", "LINK"}
        if card.verb in ("GET", "PUT") and is_passed:
            mend = "write DUMP, or move it below the START" if card.verb == "PUT" else "move it up"
            problems.add(card.place, f"{card.verb} is no block, so no transaction does it: {mend}")
        elif card.verb == "DUMP" and before == "START" and card.label is None:
            problems.add(card.place, "DUMP is a block, and nothing comes to this one: write PUT")
        elif card.verb in BLOCKS or card.verb == "START":
            before = card.verb

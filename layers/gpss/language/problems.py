"""Places in the source, and the faults found there, gathered so that all are told at once."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

MOST_PROBLEMS = 100
_MOST_COMPARED = 2000


class Place(NamedTuple):
    """A line of a file."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Problem(Exception):
    """Something is wrong with the model. Whoever catches this knows the place, and adds it."""

    place: Place | None = None
    """Set where the catcher would name a worse place, as for a step of a procedure."""


class Refused(Exception):
    """The source cannot be run. `found` holds each place and what is wrong there."""

    def __init__(self, found: list[tuple[Place, str]]) -> None:
        super().__init__("\n".join(f"{place}: {message}" for place, message in found))
        self.found = found


class Problems:
    """All that is wrong with a source so far."""

    def __init__(self) -> None:
        self.found: dict[tuple[Place, str], None] = {}  # a macro may repeat a fault

    def add(self, place: Place, message: str) -> None:
        self.found[place, message] = None
        if len(self.found) >= MOST_PROBLEMS:
            last = (place, f"stopped after {MOST_PROBLEMS} errors: mend these first")
            raise Refused([*self._in_order(), last])

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """Note a `Problem` raised inside, and go on after the `with`."""
        try:
            yield
        except Problem as problem:
            self.add(place, str(problem))

    def refuse_if_any(self) -> None:
        if self.found:
            raise self.refusal()

    def refusal(self) -> Refused:
        return Refused(self._in_order())

    def _in_order(self) -> list[tuple[Place, str]]:
        return sorted(self.found, key=lambda item: item[0])


def suggestion(word: str, known: Iterable[str], otherwise: str) -> str:
    """Name the known word that `word` is nearest to, or else say `otherwise`."""
    words = sorted(each for each in islice(known, _MOST_COMPARED) if len(each) < 80)
    close = difflib.get_close_matches(word.upper()[:40], words, n=1, cutoff=0.7)
    return f"did you mean {close[0]}?" if close else otherwise


def likeness(word: str, known: str) -> float:
    return difflib.SequenceMatcher(None, word.upper()[:40], known).ratio()


def quoted(text: str) -> str:
    """A piece of the source, cut short and made safe to print."""
    return repr(text if len(text) <= 40 else text[:37] + "...")

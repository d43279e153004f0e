"""Reading the user's files, and gathering what is wrong with them so that all is told at once."""

from __future__ import annotations

import difflib
import linecache
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, NoReturn

from slxpy.extension import SourceRefused, read_text

LARGEST_FILE = 2**20
MOST_FAULTS = 50
# What word processors and web pages put in place of plain characters.
_PLAIN = str.maketrans(
    dict.fromkeys("\xad", "")
    | dict.fromkeys("\xa0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u2013\u2212", "-")
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\u201c\u201d", '"')
)


class Place(NamedTuple):
    """A line of a file. Line 0 stands for the whole of it."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


class Faults:
    """All that is wrong so far."""

    def __init__(self) -> None:
        self._found: set[tuple[Place, str]] = set()  # a nonsimple verb repeats its faults
        self._repeats = 0

    def add(self, place: Place, message: str) -> None:
        self._repeats += (place, message) in self._found
        self._found.add((place, message))
        if len(self._found) >= MOST_FAULTS or self._repeats >= MOST_FAULTS:
            last = f"{place}: stopped after too many errors: mend these first"
            raise SourceRefused(f"{self._text()}\n{last}")

    def stop(self, place: Place, message: str) -> NoReturn:
        """For a fault past which nothing can be checked."""
        self.add(place, message)
        raise SourceRefused(self._text())

    def refuse_if_any(self) -> None:
        if self._found:
            raise SourceRefused(self._text())

    def _text(self) -> str:
        return "\n".join(f"{place}: {message}" for place, message in sorted(self._found))


def read_file(path: Path) -> str:
    """A description or a data file, however it was saved."""
    if not path.is_file():
        raise SourceRefused(f"{path}: there is no such file: check its name")
    if path.stat().st_size > LARGEST_FILE:
        raise SourceRefused(f"{path}:1: the limit on a file is {LARGEST_FILE >> 20} MiB: split it")
    text = read_text(path).translate(_PLAIN)
    # The debugger and the page then quote the text that ran, whatever its encoding.
    lines = [f"{line}\n" for line in text.split("\n")]
    linecache.cache[str(path)] = (len(text), None, lines, str(path))
    return text


def folded(name: str) -> str:
    """A name as it is compared, and as Python would read it: letter case does not count."""
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).upper())


def quoted(value: object) -> str:
    """A piece of the user's text, cut short and made safe to print."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to write a number of thousands of digits
        text = "so long a number"
    return text if len(text) <= 50 else text[:47] + "..."


def suggestion(word: str, known: Iterable[str], otherwise: str) -> str:
    """Name the known word that `word` is nearest to, or else say `otherwise`."""
    close = difflib.get_close_matches(word[:40], sorted(known)[:2000], n=1, cutoff=0.7)
    return f"did you mean {close[0]}?" if close else otherwise

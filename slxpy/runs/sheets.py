"""Reads CSV as spreadsheets write it: any usual encoding, separator and decimal mark."""

from __future__ import annotations

import csv
import io
import itertools
import math
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from slxpy.kernel.errors import SourceRefused, UsageError
from slxpy.runs.text_files import read_text

_SEPARATORS = "\t;|,"  # a comma is last, since it may be a decimal mark
_ROWS_SAMPLED = 200
_LONGEST_NUMBER = 100
_HINT = re.compile(r'"?sep=([^\w\s"]|\t)"?[ ,;\t]*\n', re.IGNORECASE)
_PARTING_COMMA = re.compile(r"(?<!\d),|,(?!\d)")
_SPACERS = "[ '\xa0\u202f\u2009\u2019]"
_NUMBERS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:(?:{_SPACERS}|[{other}])\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


class Cell(NamedTuple):
    """A cell's text, trimmed, and the line on which its row begins."""

    text: str
    line: int

    @property
    def is_number(self) -> bool:
        """Whether it is a number, with one decimal mark or the other."""
        return bool(_readings(self.text))

    def __str__(self) -> str:
        return repr(self.text if len(self.text) <= 40 else self.text[:40] + "...")


def _readings(text: str) -> dict[str, float]:
    """Its value for each decimal mark with which it is a number."""
    text = text.replace("\u2212", "-")
    found = {}
    for mark, pattern in _NUMBERS.items() if len(text) <= _LONGEST_NUMBER else ():
        if pattern.fullmatch(text):
            value = float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
            if math.isfinite(value):
                found[mark] = value
    return found


def _key(heading: str) -> str:
    """A heading less its case, its punctuation and a unit in brackets."""
    heading = unicodedata.normalize("NFKC", heading[:200])
    return re.sub(r"[\W_]", "", re.split(r"(?<=\S)\s?[(\[]", heading)[0]).casefold()


class Sheet:
    """The rows of a CSV file that have anything in them. Each fault raises `SourceRefused`.

    `decimal` is "." or ",", for a file whose numbers could be read either way. Reading stops
    after `most_rows`, with a refusal.
    """

    def __init__(
        self, path: str | os.PathLike[str], decimal: str | None = None, most_rows: int | None = None
    ) -> None:
        if decimal not in (None, ".", ","):
            raise UsageError(f'decimal must be "." or ",", not {decimal!r}')
        self.path, self._decimal = os.fspath(path), decimal
        text = read_text(path)
        if hint := _HINT.match(text):
            self._separator, text = hint[1], text[hint.end() - 1 :]
        else:
            self._separator = _separator_of(text)
        rows = self._split(text)
        self.rows: list[list[Cell]] = list(itertools.islice(rows, most_rows))
        for row in rows:
            raise self.refusal(row[0].line, f"the limit is {most_rows:,} rows: split the file")

    def refusal(self, line: int, message: str) -> SourceRefused:
        """The error for a fault at a line of this file."""
        return SourceRefused(f"{self.path}:{line}: {message}")

    def _split(self, text: str) -> Iterator[list[Cell]]:
        # The last row is ours: a quote that is never closed swallows it.
        source = io.StringIO(text + "\n\0")
        reader = csv.reader(source, delimiter=self._separator, skipinitialspace=True)
        line = 1
        try:
            for fields in reader:
                if fields == ["\0"]:
                    return
                if fields and fields[-1].endswith("\0"):
                    break
                texts = [field.strip() for field in fields]
                while texts and not texts[-1]:
                    texts.pop()
                if texts:
                    yield [Cell(_unwrapped(each), line) for each in texts]
                line = reader.line_num + 1
        except csv.Error:
            raise self.refusal(line, "a cell is too long: close its quote, or cut it") from None
        raise self.refusal(line, 'a quote in this row is never closed: add the closing "')

    def records(
        self, columns: Mapping[str, Iterable[str]], required: Iterable[str]
    ) -> list[dict[str, Cell]] | None:
        """The rows under the first header that has the `required` columns, or None.

        `columns` gives the other headings that each may have. A record has those that are there.
        """
        names = {_key(other): name for name, others in columns.items() for other in others}
        names |= {_key(name): name for name in columns}
        needed = set(required)
        for start, header in enumerate(self.rows[:_ROWS_SAMPLED]):
            found = [names.get(_key(cell.text)) for cell in header]
            if needed <= set(found):
                self._refuse_near_misses(header, found, columns)
                return self._records_under(start, found)
        return None

    def _refuse_near_misses(
        self, header: list[Cell], found: list[str | None], columns: Iterable[str]
    ) -> None:
        """Other columns are passed over, and so would a misspelt one be."""
        import difflib

        absent = {_key(name): name for name in columns if name not in found}
        for cell in [cell for cell, name in zip(header, found, strict=True) if name is None]:
            for close in difflib.get_close_matches(_key(cell.text), absent, 1, 0.8):
                mend = f"write {absent[close]}, or if it means another thing, a name unlike that"
                raise self.refusal(cell.line, f"the heading {cell} looks misspelt: {mend}")

    def _records_under(self, start: int, found: list[str | None]) -> list[dict[str, Cell]]:
        header, places = self.rows[start], dict[str, int]()
        for at, name in enumerate(found):
            if name is not None and places.setdefault(name, at) != at:
                both = f"{header[places[name]]} and {header[at]} both head the column {name}"
                raise self.refusal(header[at].line, f"{both}: rename one")
        headings, records = [cell.text for cell in header], []
        for row in self.rows[start + 1 :]:
            is_comment = row[0].text.startswith("#") and len(row) == 1
            if is_comment or [cell.text for cell in row] == headings:
                continue
            if len(row) > len(header):
                raise self.refusal(
                    row[0].line,
                    f"{row[-1]} is beyond the last heading: give its column one, or put quotes "
                    f"round a cell that holds {self._separator!r}",
                )
            empty = Cell("", row[0].line)
            records.append(
                {name: row[at] if at < len(row) else empty for name, at in places.items()}
            )
        return records

    def numbers(self, cells: Iterable[Cell], what: str) -> list[float]:
        """The values of cells. Give all at once: those that are plain settle what `1,250` is."""
        read = [(cell, _readings(cell.text)) for cell in cells]
        marks = {mark for _, found in read if len(found) == 1 for mark in found}
        if self._decimal is not None:
            marks = {self._decimal}
        values = []
        for cell, found in read:
            if self._decimal is not None:
                found = {mark: found[mark] for mark in marks if mark in found}
            if not found:
                given = f"is {cell}" if cell.text else "is missing"
                raise self.refusal(cell.line, f"{what} {given}: write a number, such as 12.5")
            values.append(self._settle(cell, found, marks))
        return values

    def _settle(self, cell: Cell, found: dict[str, float], marks: set[str]) -> float:
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if len(marks) == 1:
            return found[next(iter(marks))]
        if not marks and "." in cell.text and self._separator != ";":
            return found["."]
        raise self.refusal(
            cell.line,
            f"{cell} could be {found['.']:.15g} or {found[',']:.15g}: write it with no mark "
            "between thousands, or with a fourth decimal",
        )


def _unwrapped(text: str) -> str:
    """`="007"` is how an export keeps a spreadsheet from reading a name as a number."""
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _separator_of(text: str) -> str:
    """The one that splits most rows, leaving aside commas that may be decimal marks."""
    unquoted = re.sub(r'"[^"]*"', "x", text[: 2**18])
    votes = dict.fromkeys(_SEPARATORS, 0)
    for line in [line for line in unquoted.split("\n") if line.strip()][:_ROWS_SAMPLED]:
        line = line.rstrip()
        present = [mark for mark in _SEPARATORS if mark in line]
        if "," in present[1:] and not _PARTING_COMMA.search(line):
            present.pop()
        if "\t" in present and len(present) > 1 and not re.search(r"[^\t ,;|] *\t", line):
            present.remove("\t")  # it only pads
        for mark in present:
            votes[mark] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else ","

"""Reads a data file's text in whichever usual encoding it was saved."""

from __future__ import annotations

import codecs
import os
import re
import unicodedata
from pathlib import Path

from slxpy.kernel.errors import SourceRefused

LARGEST_FILE = 16 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")
_SIGNS = re.compile(r"[^\w\x00-\xff]{10,}")
_MOST_ACCENTS = 200
_HIGH_PAIR = re.compile(rb"[\xc0-\xff]{2}")
_MIXED_PAIR = re.compile(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]")


def read_text(path: str | os.PathLike[str]) -> str:
    """A data file's text, with `\\n` for each line's end. Raises `SourceRefused`."""
    file = Path(path)
    try:
        if file.exists() and not file.is_file():
            raise SourceRefused(f"{file}:1: this is not an ordinary file: name a data file")
        with file.open("rb") as stream:
            data = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise SourceRefused(f"{file}:1: {error.strerror}: check the path") from None
    if len(data) > LARGEST_FILE:
        raise SourceRefused(f"{file}:1: this is past the limit of 16 MiB: split it")
    if data.startswith(_WORKBOOKS):
        raise SourceRefused(f"{file}:1: this is a workbook or an archive: save the sheet as CSV")
    text = data.decode(_encoding(data), "replace").rstrip("\0")
    if "\0" in text:
        raise SourceRefused(f"{file}:1: this is not a text file: save it as CSV or as text")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = _INVISIBLE.sub("", text)
    # Composing takes quadratic time over a run of accents, and no real text has a long one.
    has_pile = any(len(run[0]) > _MOST_ACCENTS for run in _SIGNS.finditer(text))
    return text if has_pile else unicodedata.normalize("NFC", text)


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    fewer, more = sorted(nulls := [data[start::2].count(0) for start in (0, 1)])
    if more > max(len(data) / 8, 8 * fewer):
        return "utf-16-be" if nulls[0] == more else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:  # a code page, which can change only how a name is spelt
        is_cyrillic = len(_HIGH_PAIR.findall(data)) > len(_MIXED_PAIR.findall(data))
        return "cp1251" if is_cyrillic else "cp1252"
    return "utf-8"

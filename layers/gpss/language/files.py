"""Reads a model as it was saved: GPSS World's container, RTF, or text in any usual encoding."""

from __future__ import annotations

import codecs
import re
import unicodedata
from pathlib import Path

from .problems import Problem
from .rtf import rtf_text

LARGEST_FILE = 16 * 2**20
_MODEL_MARK = re.compile(rb"(?:\xef\xbb\xbf)?(?:[\xd3?]|[\xc2-\xef][\x80-\xbf]{1,2})\x07[\0 ]{2}")
_OTHER_MARKS = {b"\x43\x1f\0\0": "report (.gpr)", b"\x66\x1b\0\0": "saved simulation (.sim)"}
_SETTINGS_END = 9616  # before this a container holds leftover memory, old RTF among it
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile(r"(?<!\r)\r*\n|[\r\x85\u2028\u2029]")
_PILE_OF_ACCENTS = re.compile(r"([^\w\x00-\x7f]{64})")  # sorting one takes its length squared
# What word processors and web pages put in place of plain characters.
_PLAIN = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000\f\v", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\xad\x1a", "")
    | dict.fromkeys("\u2010\u2011\u2013\u2212", "-")
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\u201c\u201d", '"')
)
_COMMON_RUSSIAN = re.compile("[\u043e\u0435\u0430\u0438\u043d\u0442\u0441\u0440\u0432\u043b]", re.I)
_ACCENT_IN_WORD = re.compile(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]")
_FOREIGN_RUN = re.compile(rb"[\x80-\xff](?=[\x80-\xff])")


def read_lines(path: Path) -> list[str]:
    """Return the lines of a model or data file."""
    return lines_of(read_bytes(path))


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise Problem(f"{path.name} is not an ordinary file: name a model or data file")
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise Problem(f"cannot read {path.name} ({error.strerror}): check its name") from None
    if len(data) > LARGEST_FILE:
        raise Problem(f"{path.name} is larger than the limit of {LARGEST_FILE >> 20} MiB: split it")
    return data


def lines_of(data: bytes) -> list[str]:
    """Decode a whole file."""
    parts = _PILE_OF_ACCENTS.split(_text_of(data))
    text = "".join(unicodedata.normalize("NFC", part) for part in parts)
    text = text.translate(_PLAIN).rstrip("\0")
    if "\0" in text:
        raise Problem("this is a binary file, not a GPSS model: save the model as text or as .gps")
    lines = _LINE_END.split(text)
    return lines if lines[-1] else lines[:-1]


def is_container(data: bytes) -> bool:
    """Whether GPSS World saved this. An editor may have re-encoded it and blanked its NULs."""
    return _MODEL_MARK.match(data) is not None


def _text_of(data: bytes) -> str:
    if data[:4] in _OTHER_MARKS:
        raise Problem(
            f"this is a GPSS World {_OTHER_MARKS[data[:4]]}: run the model, its .gps file"
        )
    if is_container(data):
        start = data.find(b"{\\rtf", _SETTINGS_END)
        if start < 0:
            raise Problem("this GPSS World file is cut short and holds no text: save it again")
        return rtf_text(data[start:])
    if data.lstrip().startswith(b"{\\rtf"):
        return rtf_text(data)
    return data.decode(_encoding_of(data), "replace")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page_of(data)
    return "utf-8"


def _code_page_of(data: bytes) -> str:
    """Cyrillic words are runs of high bytes, while Western accents stand among ASCII letters."""
    if len(_FOREIGN_RUN.findall(data)) <= len(_ACCENT_IN_WORD.findall(data)):
        return "cp1252"
    return max(
        ("cp1251", "cp866"),
        key=lambda page: len(_COMMON_RUSSIAN.findall(data.decode(page, "replace"))),
    )

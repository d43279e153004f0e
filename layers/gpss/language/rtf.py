"""The text of an RTF document, line for line.

GPSS World's editor often states the wrong `\\ansicpg`, so bytes are decoded by the character set
of the font that they are written in, and by the document's code page only where that says nothing.
"""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass, replace

from .problems import Problem

DEEPEST_GROUPS = 256
_TOKEN = re.compile(
    rb"\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)"
    rb"|([{}])|[\r\n\0]+|([^\\{}\r\n\0]+)",
    re.DOTALL,
)
_CHARSETS = {
    0: "cp1252", 77: "mac_roman", 128: "cp932", 129: "cp949", 134: "cp936", 136: "cp950",
    161: "cp1253", 162: "cp1254", 163: "cp1258", 177: "cp1255", 178: "cp1256", 186: "cp1257",
    204: "cp1251", 222: "cp874", 238: "cp1250",
}  # fmt: skip
_UNSEEN = frozenset(
    {"fonttbl", "colortbl", "stylesheet", "info", "pict", "object", "header", "footer", "pntext"}
)
_CHARACTERS = {
    "par": "\n", "line": "\n", "row": "\n", "\n": "\n", "\r": "\n", "tab": "\t", "cell": "\t",
    "~": " ", "_": "-", "\\": "\\", "{": "{", "}": "}", "endash": "-", "emdash": "-",
    "lquote": "'", "rquote": "'", "ldblquote": '"', "rdblquote": '"', "bullet": "*",
}  # fmt: skip


@dataclass
class _Group:
    font: int | None = None
    unseen: bool = False
    in_font_table: bool = False
    fallback: int = 1  # how many bytes after \u stand in for the character


class _Reader:
    def __init__(self) -> None:
        self.groups = [_Group()]
        self.code_page = "cp1252"
        self.fonts: dict[int | None, str] = {}
        self.default_font = 0
        self.pending = bytearray()  # a character may take two bytes
        self.to_skip = 0
        self.text: list[str] = []

    def add_bytes(self, data: bytes) -> None:
        if not self.groups[-1].unseen:
            self.pending += data[self.to_skip :]
        self.to_skip = max(0, self.to_skip - len(data))

    def flush(self) -> None:
        font = self.groups[-1].font
        encoding = self.fonts.get(self.default_font if font is None else font, self.code_page)
        self.text.append(self.pending.decode(encoding, "replace"))
        self.pending.clear()

    def obey(self, word: str, number: int) -> None:
        group = self.groups[-1]
        if word in _UNSEEN or word == "*":
            group.unseen = True
            group.in_font_table |= word == "fonttbl"
        elif word == "f":
            group.font = number
        elif word == "plain":
            group.font = None
        elif word == "deff":
            self.default_font = number
        elif word == "fcharset" and group.in_font_table and number in _CHARSETS:
            self.fonts[group.font] = _CHARSETS[number]
        elif word == "ansicpg" and _is_known(f"cp{number}"):
            self.code_page = f"cp{number}"
        elif word == "uc":
            group.fallback = max(0, number)
        elif word == "u" and not group.unseen:
            self.text.append(chr(number % 0x10000))
            self.to_skip = group.fallback
        elif word in _CHARACTERS and not group.unseen:
            self.text.append(_CHARACTERS[word])


def _is_known(encoding: str) -> bool:
    try:
        codecs.lookup(encoding)
    except LookupError:
        return False
    return True


def rtf_text(document: bytes) -> str:
    """Return what the document shows, with a newline for each paragraph."""
    reader = _Reader()
    for token in _TOKEN.finditer(document):
        word, number, code, symbol, brace, plain = token.groups()
        if code or plain:
            reader.add_bytes(plain or bytes([int(code, 16)]))
            continue
        if word or symbol or brace:
            reader.flush()
        if brace == b"{":
            if len(reader.groups) > DEEPEST_GROUPS:
                raise Problem(f"this RTF nests more than {DEEPEST_GROUPS} deep: save it as text")
            reader.groups.append(replace(reader.groups[-1]))
        elif brace:
            if len(reader.groups) <= 2:
                break
            reader.groups.pop()
        elif word or symbol:
            reader.obey((word or symbol).decode("latin-1"), int(number or 0))
    reader.flush()
    # \u gives UTF-16 units, so a pair of them may be one character.
    return "".join(reader.text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")

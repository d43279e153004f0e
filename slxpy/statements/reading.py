"""Reads a `.slxpy` file in the encodings that Python allows, and UTF-16."""

from __future__ import annotations

import codecs
import io
import linecache
import re

from slxpy.statements.errors import StatementError

_UTF16 = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def decode(data: bytes, filename: str) -> str:
    """The text of a file, with every line ending in a line feed."""
    import tokenize  # not needed when the cache is warm

    data = data if data.startswith(_UTF16) else re.sub(b"\r\n?", b"\n", data)
    encoding = "utf-16" if data.startswith(_UTF16) else "utf-8"
    try:
        if encoding == "utf-8":
            encoding = tokenize.detect_encoding(io.BytesIO(data).readline)[0]
    except SyntaxError as error:
        if data.isascii() or "declaration" not in error.msg:
            message = f"{error.msg}: save the file as UTF-8, with no `coding:` comment"
            raise StatementError(message, (filename, 1, 1, "")) from None
    try:
        return re.sub("\r\n?", "\n", data.decode(encoding))
    except UnicodeDecodeError as error:
        *above, row = error.object[: error.start].decode(encoding, "replace").split("\n")
        line = data.decode(encoding, "replace").split("\n")[len(above)]
        raise StatementError(
            f"this line is not {encoding.upper()}: save the file as UTF-8, or name its encoding "
            "in the first line, as in `# coding: cp1252`",
            (filename, len(above) + 1, len(row) + 1, line + "\n"),
        ) from None


def show_in_tracebacks(data: bytes, filename: str) -> None:
    """Give `linecache` the lines of a file that it could not decode for itself."""
    if data.startswith(_UTF16):
        lines = io.StringIO(decode(data, filename)).readlines()
        linecache.cache[filename] = (len(data), None, lines, filename)

"""Explains a line that Python cannot parse, if it looks like an attempt at a statement."""

from __future__ import annotations

import contextlib
import difflib
import keyword
import pkgutil
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from slxpy.statements.scanning import NAME, NUMBER, STRING, Token
from slxpy.statements.sites import parse_alone
from slxpy.statements.text import Text, split_statements
from slxpy.statements.vocabulary import Vocabulary

_MOST_NEIGHBOURS = 200


def hint_for(error: SyntaxError, text: Text, vocabulary: Vocabulary) -> SyntaxError:
    """The error to raise in place of Python's."""
    row = min(error.lineno or 1, len(text.rows))
    start = text.row_starts[row - 1]
    offset = start + min(max((error.offset or 1) - 1, 0), len(text.rows[row - 1]))
    piece = None if isinstance(error, IndentationError) else _piece_at(text, offset)
    if piece and _looks_like_a_statement(piece):
        message = _hint(piece[0].text, text, vocabulary)
        if message:
            return text.error(message, piece[0].start, piece[0].end)
    if type(text) is not Text:
        return text.error(error.msg, offset, offset)
    error.text = text.rows[row - 1] + "\n"
    return error


def missing_use_above(error: SyntaxError, text: Text, vocabulary: Vocabulary) -> SyntaxError:
    """A statement may seem misused only because a module that overloads it is not in use."""
    code = text.code
    for _, tokens in text.lines if type(text) is Text else ():
        if text.locate(tokens[0].start)[0] >= (error.lineno or 0):
            break
        word = tokens[0].text
        is_foreign = word not in vocabulary.words and word != "use"
        if is_foreign and _looks_like_a_statement(tokens) and not parse_alone(tokens, code, ()):
            hint = _use_hint(word, text)
            return text.error(hint, tokens[0].start, tokens[0].end) if hint else error
    return error


def _piece_at(text: Text, offset: int) -> list[Token] | None:
    for line in text.lines:
        if line.tokens[0].start <= offset and text.locate(offset)[0] <= _last_row(
            text, line.tokens
        ):
            pieces = reversed(split_statements(line.tokens))
            return next((piece for piece in pieces if piece[0].start <= offset), None)
    return None


def _last_row(text: Text, tokens: list[Token]) -> int:
    return text.locate(tokens[-1].end)[0]


def _looks_like_a_statement(piece: list[Token]) -> bool:
    if len(piece) < 2 or piece[0].kind != NAME or keyword.iskeyword(piece[0].text):
        return False
    if piece[0].text in ("match", "case", "type", "print"):
        return False
    spaced_bracket = piece[1].text in "([{" and piece[1].start > piece[0].end
    return piece[1].kind in (NAME, NUMBER, STRING) or piece[-1].text == ":" or spaced_bracket


def _hint(word: str, text: Text, vocabulary: Vocabulary) -> str:
    if word == "use":
        return "write `use MODULE` on a line of its own at the top level, as in `use factory`"
    for definitions in vocabulary.statements.values():
        for definition in definitions:
            if word in definition.prototype.clauses:
                return (
                    f"`{word}` is a clause, and must come straight after the block before it, at "
                    f"the same indentation\n  the form is: {definition.prototype.text}"
                )
    if word in vocabulary.statements:
        return ""
    for number, row in enumerate(text.rows, 1):
        if _defines(row, word):
            return (
                f"`{word}` is not a statement here: its definition, at line {number}, must "
                "stand at the top level, above its first use"
            )
    if hint := slip_hint(word, text, vocabulary):
        return hint
    for guess in difflib.get_close_matches(word.lower(), keyword.kwlist, 1, cutoff=0.7):
        return f"`{word}` is not a statement: did you mean `{guess}`?"
    return (
        f"this is not Python, and `{word}` is not a statement in use: define it, or add its `use`"
    )


def slip_hint(word: str, text: Text, vocabulary: Vocabulary) -> str:
    """Name the `use` that is missing or the keyword that was meant, if there is one."""
    if hint := _use_hint(word, text):
        return hint
    known = [*vocabulary.statements, "use"]
    for definitions in vocabulary.statements.values():
        known += [clause for each in definitions for clause in each.prototype.clauses]
    for guess in difflib.get_close_matches(word.lower(), known, 1, cutoff=0.7):
        return f"`{word}` is not a statement: did you mean `{guess}`?"
    return ""


def _use_hint(word: str, text: Text) -> str:
    for module in _modules_defining(word, Path(text.filename)):
        return f"`{word}` is a statement of {module}: put `use {module}` above this line"
    return ""


def _defines(code: str, word: str) -> bool:
    return bool(re.search(rf"@(\w+\.)?statement\(\s*[\"']+\s*{re.escape(word)}\b", code))


def _modules_defining(word: str, file: Path) -> Iterator[str]:
    """Look beside the file (without running anything there), in the layers, and in memory."""
    with contextlib.suppress(OSError):
        beside = sorted(file.parent.glob("*py")) if file.is_file() else []
        for path in beside[:_MOST_NEIGHBOURS]:
            is_module = path.suffix in (".py", ".slxpy") and path.is_file()
            if is_module and _defines(path.read_text("utf-8", "replace"), word):
                yield path.stem
    import slxpy.layers

    for layer in pkgutil.iter_modules(slxpy.layers.__path__, "slxpy.layers."):
        offered = Vocabulary()
        with contextlib.suppress(ImportError):
            offered.use(layer.name)
        if word in offered.statements:
            yield layer.name
    for name, module in list(sys.modules.items()):
        definitions = getattr(module, "__dict__", {}).get("__statements__", ())
        if any(word in definition.prototype.keywords for definition in definitions):
            yield name.removesuffix(".statements")

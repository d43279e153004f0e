"""What a definition receives."""

from __future__ import annotations

import ast
import keyword
from collections.abc import Container
from functools import cached_property

from slxpy.statements.scanning import NAME, OPEN, Token
from slxpy.statements.text import closing, join

_SELF_CONTAINED = (ast.Name, ast.Constant, ast.JoinedStr, ast.Attribute, ast.Subscript, ast.Call)


class Argument(str):
    """An expression, as text that keeps its meaning wherever it is put.

    It is in parentheses unless it is a name, literal, attribute, subscript or call.
    """

    text: str
    """The expression as it was written."""

    _tokens: list[Token]
    _python: str

    @cached_property
    def node(self) -> ast.expr:
        """Its syntax tree. A macro in it shows as a call without arguments."""
        return ast.parse(f"({self._python})", mode="eval").body


class Block(str):
    """An indented block. Put it on a line of its own, at any indentation, any number of times."""

    __slots__ = ()


def read_argument(tokens: list[Token], code: str, macros: Container[str]) -> Argument | None:
    """The tokens as an argument, or None if they are not an expression."""
    text = join(tokens, code)
    python = without_macros(tokens, code, macros) if macros else text
    node = None
    if not _is_dotted_name(text):
        try:
            node = ast.parse(f"({python})", mode="eval").body
        except SyntaxError:
            return None
    bracketed = tokens[0].kind == OPEN and closing(tokens, 0) == len(tokens) - 1
    bare = node is None or bracketed or isinstance(node, _SELF_CONTAINED)
    argument = Argument(text if bare else f"({text})")
    argument.text, argument._tokens, argument._python = text, tokens, python
    if node is not None:
        argument.node = node
    return argument


def _is_dotted_name(text: str) -> bool:
    return all(part.isidentifier() and not keyword.iskeyword(part) for part in text.split("."))


def find_macros(tokens: list[Token], macros: Container[str]) -> list[tuple[int, int]]:
    """The first and last token of each outermost use of a macro."""
    found = []
    index = 0
    while index < len(tokens) - 1:
        if (
            tokens[index].text in macros
            and tokens[index + 1].text == "("
            and not (index and tokens[index - 1].text in (".", "def", "class"))
        ):
            found.append((index, closing(tokens, index + 1)))
            index = found[-1][1]
        index += 1
    return found


def without_macros(tokens: list[Token], code: str, macros: Container[str]) -> str:
    """The tokens as text that Python can parse: the parentheses of each macro are emptied."""
    kept = list(tokens)
    for first, last in reversed(find_macros(tokens, macros)):
        kept[first : last + 1] = [Token(NAME, f"{tokens[first].text}()", 0, 0)]
    if len(kept) == len(tokens):
        return join(tokens, code)
    return " ".join(token.text for token in kept)

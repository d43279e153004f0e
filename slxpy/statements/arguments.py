"""What a definition receives."""

from __future__ import annotations

import ast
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


def is_self_contained(tokens: list[Token], code: str, macros: Container[str]) -> bool | None:
    """Whether the expression needs no parentheses; None if the tokens are not an expression."""
    try:
        node = ast.parse(f"({without_macros(tokens, code, macros)})", mode="eval").body
    except SyntaxError:
        return None
    bracketed = tokens[0].kind == OPEN and closing(tokens, 0) == len(tokens) - 1
    return bracketed or isinstance(node, _SELF_CONTAINED)


def make_argument(tokens: list[Token], code: str, macros: Container[str], bare: bool) -> Argument:
    text = join(tokens, code)
    argument = Argument(text if bare else f"({text})")
    argument.text, argument._tokens = text, tokens
    argument._python = without_macros(tokens, code, macros) if macros else text
    return argument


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

"""Decides which parts of a text are statements and macros. The rest is Python's to judge."""

from __future__ import annotations

import ast
import keyword
import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass

from slxpy.statements.arguments import find_macros, without_macros
from slxpy.statements.definitions import Definition
from slxpy.statements.errors import StatementError, either
from slxpy.statements.matching import Match, Matcher, Taken, TooAmbiguous
from slxpy.statements.prototypes import State
from slxpy.statements.scanning import BLOCK, NAME, NUMBER, OPERATOR, STRING, Token
from slxpy.statements.text import Text, split_statements
from slxpy.statements.vocabulary import Vocabulary

_PLAIN_LITERAL = re.compile(r"""0|[1-9][0-9]{0,99}|[0-9]*\.[0-9]+|['"][^\\]*""")
# What a header needs round it, for Python to parse it alone.
_COMPLETED = {
    "elif": "if 0: pass\n{} pass",
    "else": "if 0: pass\n{} pass",
    "try": "{} pass\nfinally: pass",
    "except": "try: pass\n{} pass",
    "finally": "try: pass\n{} pass",
    "match": "{}\n case _: pass",
    "case": "match 0:\n {} pass",
}


@dataclass(eq=False)
class Site:
    """One use of a definition."""

    text: Text
    definition: Definition
    match: Match
    clauses: list[list[Token]]  # one, unless it has further clauses
    blocks: int

    @property
    def word(self) -> str:
        return self.clauses[0][0].text

    @property
    def span(self) -> tuple[int, int]:
        return self.clauses[0][0].start, self.clauses[0][-1].end

    def error(self, message: str) -> StatementError:
        return self.text.error(message, *self.span)


class SiteFinder:
    """Finds the sites in one text. `is_users` says whether the file binds a word itself."""

    def __init__(self, text: Text, vocabulary: Vocabulary, is_users: Callable[[str], bool]) -> None:
        self._text = text
        self._vocabulary = vocabulary
        self._statements = vocabulary.statements
        self._macros = vocabulary.macros
        self._is_users = is_users
        self._clauses: set[int] = set()  # lines that belong to a statement above them

    def find(self, numbers: range) -> Iterator[Site]:
        """The sites that start on these logical lines."""
        for number in numbers:
            if number in self._clauses:
                continue
            tokens = self._text.lines[number].tokens
            for piece in split_statements(tokens):
                site = None
                if piece[0].text in self._statements:
                    site = self._statement(piece, number if len(piece) == len(tokens) else None)
                if site is not None:
                    yield site
                elif self._macros:
                    for first, last in find_macros(piece, self._macros):
                        call = piece[first : last + 1]
                        yield self._must_match(self._macros[call[0].text], [call], call)

    def _statement(self, piece: list[Token], number: int | None) -> Site | None:
        word = piece[0].text
        definitions = self._statements[word]
        python = parse_alone(piece, self._text.code, self._macros)
        glued = len(piece) > 1 and piece[0].end == piece[1].start
        expected = len(piece) > 1 and any(piece[1].text in d.prototype.seconds for d in definitions)
        if python is None:
            if len(piece) > 1 and not expected:
                assigns = piece[1].kind == OPERATOR and (
                    piece[1].text == "." or piece[1].text[-1] == "="
                )
                if assigns or keyword.iskeyword(word):
                    return None  # faulty Python, and no attempt at the statement
            if number is None or not self._opens_block(number):
                return self._must_match(definitions, [piece], piece)
            return self._block_statement(definitions, number)
        if expected and self._is_block_on_one_line(python):
            return self._must_match(definitions, [piece], piece)
        if not isinstance(python, ast.Expr) or keyword.iskeyword(word) or (glued and not expected):
            return None
        if isinstance(python.value, ast.Call) and self._is_users(word):
            return None
        site = self._best(definitions, [piece], self._matcher(piece))
        if site is None and len(piece) == 1 and not self._is_users(word):
            return self._must_match(definitions, [piece], piece)  # as Python it would do nothing
        return site

    def _is_block_on_one_line(self, python: ast.stmt) -> bool:
        """To Python, `fork: f()` and `fork: terminate` are annotations, and would do nothing."""
        if not isinstance(python, ast.AnnAssign) or python.value or not python.simple:
            return False
        return isinstance(python.annotation, ast.Call) or (
            getattr(python.annotation, "id", "") in self._statements
        )

    def _opens_block(self, number: int) -> bool:
        lines = self._text.lines
        return (
            lines[number].tokens[-1].text == ":"
            and number + 1 < len(lines)
            and lines[number + 1].indent > lines[number].indent
        )

    def _block_statement(self, definitions: list[Definition], number: int) -> Site:
        lines, indent = self._text.lines, self._text.lines[number].indent
        words = set().union(*(definition.prototype.clauses for definition in definitions))
        numbers = [number]
        for later in range(number + 1, len(lines) if words else 0):
            if lines[later].indent <= indent:
                is_clause = lines[later].indent == indent and lines[later].tokens[0].text in words
                if not (is_clause and self._opens_block(later)):
                    if is_clause and [token.text for token in lines[later].tokens[1:2]] == [":"]:
                        colon = lines[later].tokens[1]
                        message = "this clause needs an indented block, from the next line on"
                        raise self._text.error(message, colon.end, colon.end)
                    break
                numbers.append(later)
        clauses = [lines[index].tokens for index in numbers]
        tokens = []
        for index, clause in enumerate(clauses):
            tokens += [*clause, Token(BLOCK, str(index), clause[-1].start, clause[-1].end)]
        self._clauses.update(numbers[1:])
        return self._must_match(definitions, clauses, tokens)

    def _matcher(self, tokens: list[Token]) -> Matcher:
        return Matcher(tokens, self._text.code, self._macros)

    def _best(
        self, definitions: list[Definition], clauses: list[list[Token]], matcher: Matcher
    ) -> Site | None:
        tokens, vocabulary = matcher.tokens, self._vocabulary
        # Which name or number stands somewhere changes nothing, and a file has few such shapes.
        words = vocabulary.words
        shape = tuple([t.kind if t.text not in words and _is_sound(t) else t.text for t in tokens])
        key = definitions[0].is_macro, shape
        if key not in vocabulary.matches:
            try:
                vocabulary.matches[key] = _choose(definitions, matcher)
            except TooAmbiguous:
                raise self._too_ambiguous(clauses[0]) from None
        if (chosen := vocabulary.matches[key]) is None:
            return None
        blocks = len(clauses) if tokens[-1].kind == BLOCK else 0
        return Site(self._text, chosen[0], matcher.collect(chosen[1]), clauses, blocks)

    def _must_match(
        self, definitions: list[Definition], clauses: list[list[Token]], tokens: list[Token]
    ) -> Site:
        matcher = self._matcher(tokens)
        site = self._best(definitions, clauses, matcher)
        if site is not None:
            return site
        try:
            attempts = [matcher.explain(definition.prototype) for definition in definitions]
        except TooAmbiguous:
            raise self._too_ambiguous(clauses[0]) from None
        furthest = max(position for position, _ in attempts)
        wanted = [_describe(s) for at, states in attempts if at == furthest for s in states]
        if furthest < len(tokens):
            kind, found, start, end = tokens[furthest]
            found = "an indented block" if kind == BLOCK else f"`{found[:40]}`"
        else:
            found, start, end = "the end of the line", tokens[-1].end, tokens[-1].end
        forms = "".join(f"\n  the form is: {each.prototype.text}" for each in definitions)
        message = f"expected {either(list(dict.fromkeys(wanted)))}, but found {found}{forms}"
        raise self._text.error(message, start, end)

    def _too_ambiguous(self, tokens: list[Token]) -> StatementError:
        message = "this can be read in too many ways: put parentheses round its long arguments"
        return self._text.error(message, tokens[0].start, tokens[-1].end)


def _is_sound(token: Token) -> bool:
    """Whether it is a name or a literal that Python is sure to take, unlike `08` or `f"{"`."""
    if token.kind == NAME:
        return token.text.isidentifier()
    return token.kind <= NUMBER and _PLAIN_LITERAL.fullmatch(token.text) is not None


def _choose(
    definitions: list[Definition], matcher: Matcher
) -> tuple[Definition, list[Taken]] | None:
    """Of the forms that match, the one with most keywords, and of those the latest."""
    matches = [(each, matcher.match(each.prototype)) for each in reversed(definitions)]
    return max(
        [(definition, taken) for definition, taken in matches if taken],
        key=lambda match: sum(step[0].action == "literal" for step in match[1]),
        default=None,
    )


def _describe(state: State) -> str:
    return {
        "literal": f"`{state.text}`",
        "expression": f"an expression for #{state.text}",
        "block": "an indented block on the next line",
        "end": "the end of the statement",
    }[state.action]


def parse_alone(piece: list[Token], code: str, macros: Container[str]) -> ast.stmt | None:
    """The piece as a Python statement, or None if it is not one."""
    word = piece[0].text
    reserved = keyword.iskeyword(word) or word in ("match", "case", "type")
    if (
        not reserved
        and piece[1:]
        and piece[1].kind in (NAME, NUMBER, STRING)
        and not keyword.iskeyword(piece[1].text)
    ):
        return None
    if not reserved and len(piece) == 1:
        return ast.Expr(ast.Name(word, ast.Load()))
    if not reserved and piece[-1].text == ":":
        return None
    written = without_macros(piece, code, macros)
    if piece[-1].text == ":":
        written = _COMPLETED.get(word, "{} pass").format(written)
    try:
        return ast.parse(written).body[0]
    except SyntaxError:
        return None

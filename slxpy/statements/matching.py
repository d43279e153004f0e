"""Matches a statement's tokens against a prototype.

The search backtracks, but never enters one state at one token twice, so no prototype can make it
exponential. It keeps its own stack, so a list may be of any length.
"""

from __future__ import annotations

import keyword
from collections.abc import Container, Iterator
from typing import Any, NamedTuple

from slxpy.statements.arguments import Argument, read_argument
from slxpy.statements.prototypes import Prototype, State
from slxpy.statements.scanning import BLOCK, CLOSERS, NAME, NUMBER, OPEN, STRING, Token
from slxpy.statements.text import closing

MOST_STEPS = 1_000_000

_OPERATORS = frozenset(["and", "or", "not", "in", "is", "if", "else", "lambda", "await"])
_STOPS = (frozenset(keyword.kwlist) - _OPERATORS - {"True", "False", "None"}) | CLOSERS | {";"}

_Trail = tuple[State, Any, "_Trail"] | None  # what was taken, latest first
_Step = tuple[State, int, _Trail]


class TooAmbiguous(Exception):
    """Matching took more than `MOST_STEPS`."""


class Match(NamedTuple):
    values: dict[str, Any]  # a block is given as its number
    arguments: list[Argument]
    literals: int


class Matcher:
    """One statement's tokens, to be tried against each prototype of its keyword."""

    def __init__(self, tokens: list[Token], code: str, macros: Container[str]) -> None:
        self.tokens = tokens
        self._code = code
        self._macros = macros
        self._arguments: dict[tuple[int, int], Argument | None] = {}
        self._steps = 0

    def match(self, prototype: Prototype) -> Match | None:
        for _, position, trail in self._search(prototype, look_ahead=True):
            if position == len(self.tokens):
                return _collect(trail)
        return None

    def explain(self, prototype: Prototype) -> tuple[int, list[State]]:
        """How far a match gets, and what could have come there."""
        steps = [step[:2] for step in self._search(prototype, look_ahead=False)]
        furthest = max(position for _, position in steps)
        there = [state for state, position in steps if position == furthest]
        return furthest, [state for state in there if state.firsts() == [state]]

    def _search(self, prototype: Prototype, look_ahead: bool) -> Iterator[_Step]:
        """Yields each step; or with `look_ahead`, which skips hopeless ones, only the ends."""
        tokens = self.tokens
        seen: set[tuple[State, int]] = set()
        stack: list[_Step | Iterator[_Step]] = [(prototype.start, 0, None)]
        while stack:
            top = stack.pop()
            step = top if isinstance(top, tuple) else next(top, None)
            if step is None:
                continue
            if step is not top:
                stack.append(top)
            state, position, trail = step
            if (state, position) in seen:
                continue
            seen.add((state, position))
            action = state.action
            if action == "end" or not look_ahead:
                yield step
            if action == "branch":
                stack += [(then, position, trail) for then in reversed(state.after)]
            elif action == "expression":
                stack.append(self._expressions(step, seen, look_ahead))
            elif action in ("open", "item", "close"):
                stack.append((state.after[0], position, (state, None, trail)))
            elif action != "end" and self._fits(state, position):
                stack.append((state.after[0], position + 1, (state, tokens[position].text, trail)))

    def _fits(self, state: State, position: int) -> bool:
        if position == len(self.tokens):
            return state.action == "end"
        token = self.tokens[position]
        if token.kind == BLOCK:
            return state.action == "block"
        return state.action == "expression" or (
            state.action == "literal" and state.text == token.text
        )

    def _may_follow(self, state: State, position: int) -> bool:
        for first in state.firsts():  # noqa: SIM110 (a generator is slower, and this is hot)
            if self._fits(first, position):
                return True
        return False

    def _expressions(
        self, step: _Step, seen: set[tuple[State, int]], look_ahead: bool
    ) -> Iterator[_Step]:
        state, start, trail = step
        then = state.after[0]
        for end in self._ends(start):
            self._spend(1)
            if (then, end) in seen:
                continue
            if look_ahead and not self._may_follow(then, end):
                continue
            if (start, end) not in self._arguments:
                self._spend(end - start)
                tokens = self.tokens[start:end]
                self._arguments[start, end] = read_argument(tokens, self._code, self._macros)
            if (argument := self._arguments[start, end]) is not None:
                yield then, end, (state, argument, trail)

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise TooAmbiguous

    def _ends(self, index: int) -> Iterator[int]:
        """Where an expression that starts at `index` might end, nearest first."""
        tokens = self.tokens
        lambdas, complete = 0, False
        while index < len(tokens):
            kind, text, _, _ = tokens[index]
            if kind == BLOCK or text in _STOPS:
                return
            if kind == OPEN:
                index, complete = closing(tokens, index), True
            elif text in (",", "=", ":"):
                if not lambdas:
                    return
                lambdas -= text == ":"
                complete = False
            elif (kind in (NAME, NUMBER, STRING) and text not in _OPERATORS) or text == "...":
                if complete and not kind == STRING == tokens[index - 1].kind:
                    return
                complete = True
            else:
                lambdas += text == "lambda"
                complete = False
            index += 1
            if complete and not lambdas:
                yield index


def _collect(trail: _Trail) -> Match:
    taken = []
    while trail is not None:
        state, value, trail = trail
        taken.append((state, value))
    repeats: list[list[dict[str, Any]]] = [[{}]]  # the items so far of each open repetition
    arguments, literals = [], 0
    for state, value in reversed(taken):
        if state.action == "open":
            repeats.append([])
        elif state.action == "item":
            repeats[-1].append({})
        elif state.action == "close":
            items = repeats.pop()
            for name in state.names:
                repeats[-1][-1][name] = [item.get(name) for item in items]
        elif state.action == "literal":
            repeats[-1][-1]["@" + value] = value
            literals += 1
        elif state.action == "block":
            repeats[-1][-1][state.text] = int(value)
        else:
            repeats[-1][-1][state.text] = value
            arguments.append(value)
    return Match(repeats[0][0], arguments, literals)

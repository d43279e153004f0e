"""Matches a statement's tokens against a prototype.

The search backtracks, but never enters one state at one token twice, so no prototype can make it
exponential. It keeps its own stack, so a list may be of any length.
"""

from __future__ import annotations

import keyword
from collections.abc import Container, Iterator
from typing import Any, NamedTuple

from slxpy.statements.arguments import Argument, is_self_contained, make_argument
from slxpy.statements.prototypes import Prototype, State
from slxpy.statements.scanning import BLOCK, CLOSERS, NAME, NUMBER, OPEN, STRING, Token
from slxpy.statements.text import closing

MOST_STEPS = 1_000_000

_OPERATORS = frozenset(["and", "or", "not", "in", "is", "if", "else", "lambda", "await"])
_STOPS = (frozenset(keyword.kwlist) - _OPERATORS - {"True", "False", "None"}) | CLOSERS | {";"}

# The state that took some tokens, where they start and end, and whether they need no parentheses.
Taken = tuple[State, int, int, bool]
_Trail = tuple[Taken, "_Trail"] | None  # latest first
_Step = tuple[State, int, _Trail]


class TooAmbiguous(Exception):
    """Matching took more than `MOST_STEPS`."""


class Match(NamedTuple):
    values: dict[str, Any]  # a block is given as its number
    arguments: list[Argument]


class Matcher:
    """One statement's tokens, to be tried against each prototype of its keyword."""

    def __init__(self, tokens: list[Token], code: str, macros: Container[str]) -> None:
        self.tokens = tokens
        self._code = code
        self._macros = macros
        self._verdicts: dict[tuple[int, int], bool | None] = {}
        self._steps = 0

    def match(self, prototype: Prototype) -> list[Taken] | None:
        for _, position, trail in self._search(prototype, look_ahead=True):
            if position == len(self.tokens):
                taken = []
                while trail is not None:
                    step, trail = trail
                    taken.append(step)
                return taken[::-1]
        return None

    def explain(self, prototype: Prototype) -> tuple[int, list[State]]:
        """How far a match gets, and what could have come there."""
        steps = [step[:2] for step in self._search(prototype, look_ahead=False)]
        furthest = max(position for _, position in steps)
        there = [state for state, position in steps if position == furthest]
        return furthest, [state for state in there if state.firsts() == [state]]

    def _search(self, prototype: Prototype, look_ahead: bool) -> Iterator[_Step]:
        """Yields each step; or with `look_ahead`, which skips hopeless ones, only the ends."""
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
                stack.append((state.after[0], position, ((state, position, position, True), trail)))
            elif action != "end" and self._fits(state, position):
                end = position + 1
                stack.append((state.after[0], end, ((state, position, end, True), trail)))

    def _fits(self, state: State, position: int) -> bool:
        if position == len(self.tokens):
            return state.action == "end"
        token = self.tokens[position]
        if token.kind == BLOCK:
            return state.action == "block"
        return state.action == "expression" or (
            state.action == "literal" and state.text == token.text
        )

    def _expressions(
        self, step: _Step, seen: set[tuple[State, int]], look_ahead: bool
    ) -> Iterator[_Step]:
        state, start, trail = step
        then = state.after[0]
        for end in self._ends(start):
            self._spend(1)
            if (then, end) in seen:
                continue
            if look_ahead and not any(self._fits(first, end) for first in then.firsts()):
                continue
            if (start, end) not in self._verdicts:
                self._spend(end - start)
                tokens = self.tokens[start:end]
                self._verdicts[start, end] = is_self_contained(tokens, self._code, self._macros)
            if (bare := self._verdicts[start, end]) is not None:
                yield then, end, ((state, start, end, bare), trail)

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

    def collect(self, taken: list[Taken]) -> Match:
        """The values of a match, of these tokens or of others of the same shape."""
        repeats: list[list[dict[str, Any]]] = [[{}]]  # the items so far of each open repetition
        arguments = []
        for state, start, end, bare in taken:
            if state.action == "literal":
                repeats[-1][-1]["@" + state.text] = state.text
            elif state.action == "expression":
                argument = make_argument(self.tokens[start:end], self._code, self._macros, bare)
                repeats[-1][-1][state.text] = argument
                arguments.append(argument)
            elif state.action == "block":
                repeats[-1][-1][state.text] = int(self.tokens[start].text)
            elif state.action == "open":
                repeats.append([])
            elif state.action == "item":
                repeats[-1].append({})
            else:
                items = repeats.pop()
                for name in state.names:
                    repeats[-1][-1][name] = [item.get(name) for item in items]
        return Match(repeats[0][0], arguments)

"""Reads the notation in which a definition says what its statement looks like."""

from __future__ import annotations

import keyword
import re
from dataclasses import dataclass, field

LONGEST = 2000  # characters
DEEPEST = 40  # brackets within brackets

_PART = re.compile(
    r"""[\#@]? [\w\x80-\U0010ffff]+ | '[^'\s]+' | ,\s*\.\.\. | \.\.\.
      | \*\*=? | //=? | <<=? | >>=? | -> | [-+*/%&^<>=!:]= | \S""",
    re.VERBOSE,
)
_PUNCTUATION = re.compile(r"[-+*/%&^<>=!:~.,@()]+")


class BadPrototype(ValueError):
    """The notation was misused."""


@dataclass
class Literal:
    text: str


@dataclass
class Slot:
    name: str
    is_block: bool = False


@dataclass
class Choice:
    """A group: one of several sequences, or if it is optional, none."""

    branches: list[list[Part]]
    optional: bool = False


@dataclass
class Repeat:
    part: Part
    commas: bool


Part = Literal | Slot | Choice | Repeat


@dataclass(eq=False)
class State:
    """A step of the automaton that `matching` walks. Earlier successors are preferred."""

    action: str  # literal, expression, block, branch, end; open, item and close for repetition
    text: str = ""
    after: list[State] = field(default_factory=list)
    names: tuple[str, ...] = ()
    _firsts: list[State] | None = None

    def firsts(self) -> list[State]:
        """The states that can take the next token, from here."""
        if self._firsts is None:
            self._firsts, seen, stack = [], set(), [self]
            while stack:
                state = stack.pop()
                if state not in seen:
                    seen.add(state)
                    if state.action in ("literal", "expression", "block", "end"):
                        self._firsts.append(state)
                    else:
                        stack += reversed(state.after)
        return self._firsts


class Prototype:
    """A parsed prototype. In `names`, a slot is `name` and a keyword is `@word`."""

    def __init__(self, text: str) -> None:
        if len(text) > LONGEST:
            raise BadPrototype(f"it is longer than {LONGEST} characters: split the statement")
        self.text = " ".join(text.split())
        whole = _read_choice(_PART.findall(self.text)[::-1], "", 0)
        _mark_blocks(whole, closes=True, has_block=False)
        self.names = _names(whole)
        self.literals: set[str] = set()
        self._after_blocks: list[State] = []
        self.start = self._compile(whole, State("end"))
        firsts = self.start.firsts()
        if not all(state.action == "literal" and state.text.isidentifier() for state in firsts):
            raise BadPrototype("it must begin with a keyword")
        self.keywords = list(dict.fromkeys(state.text for state in firsts))
        self.has_block = bool(self._after_blocks)
        self.clauses = _literals(self._after_blocks)
        self.seconds = _literals([state.after[0] for state in firsts])

    def _compile(self, part: Part, then: State) -> State:
        if isinstance(part, Literal):
            self.literals.add(part.text)
            return State("literal", part.text, [then])
        if isinstance(part, Slot):
            if part.is_block:
                self._after_blocks.append(then)
            return State("block" if part.is_block else "expression", part.name, [then])
        if isinstance(part, Repeat):
            more = State("branch")
            item = State("item", after=[self._compile(part.part, more)])
            again = State("literal", ",", [item]) if part.commas else item
            more.after = [again, State("close", after=[then], names=tuple(_names(part)))]
            return State("open", after=[item])
        starts = []
        for branch in part.branches:
            state = then
            for member in reversed(branch):
                state = self._compile(member, state)
            starts.append(state)
        return State("branch", after=[*starts, then] if part.optional else starts)


def _literals(states: list[State]) -> set[str]:
    return {first.text for state in states for first in state.firsts() if first.action == "literal"}


def _read_choice(words: list[str], closer: str, depth: int) -> Choice:
    """Take words off the end of the list, up to `closer`."""
    if depth > DEEPEST:
        raise BadPrototype(f"its brackets are nested more than {DEEPEST} deep")
    branches: list[list[Part]] = [[]]
    while (word := words.pop() if words else "") != closer:
        branch = branches[-1]
        if not word:
            raise BadPrototype(f"a `{closer}` is missing")
        if word in ("}", "]"):
            raise BadPrototype(f"its `{word}` closes nothing; for the character, write '{word}'")
        if word == "|":
            branches.append([])
        elif word in ("{", "["):
            branch.append(_read_choice(words, "}" if word == "{" else "]", depth + 1))
        elif word.endswith("..."):
            if not branch or isinstance(branch[-1], Repeat):
                raise BadPrototype(f"`{word}` must follow the part that it repeats")
            branch.append(_repeat(branch.pop(), commas=word != "..."))
        else:
            branch.append(_read_word(word))
    if not all(branches):
        raise BadPrototype("it has an empty part; write an optional one in [ ]")
    return Choice(branches, optional=closer == "]")


def _repeat(part: Part, commas: bool) -> Part:
    if isinstance(part, Choice) and part.optional:
        return Choice([[Repeat(Choice(part.branches), commas)]], optional=True)
    return Repeat(part, commas)


def _read_word(word: str) -> Part:
    if word.startswith("#"):
        if not word[1:].isidentifier() or keyword.iskeyword(word[1:]):
            raise BadPrototype(f"`{word}` needs a name that a Python parameter could have")
        return Slot(word[1:])
    if word.startswith("'") and len(word) > 1:
        return Literal(word[1:-1])
    if word.lstrip("@").isidentifier() or word.isdigit():
        return Literal(word.lstrip("@"))
    if not _PUNCTUATION.fullmatch(word):
        raise BadPrototype(f"`{word}` cannot be part of a statement")
    return Literal(word)


def _mark_blocks(part: Part, closes: bool, has_block: bool) -> tuple[bool, bool]:
    """Find each `: #name` after which the statement may end or a further clause begins.

    This goes from right to left. It returns, for the left edge of `part`, whether a block could
    close there, and whether there is a block to the right.
    """
    if isinstance(part, Literal):
        return has_block and part.text.isidentifier(), has_block
    if isinstance(part, Slot):
        return False, has_block
    if isinstance(part, Repeat):
        return _mark_blocks(part.part, closes and not part.commas, has_block)
    edges = [(closes, has_block)] if part.optional else []
    for branch in part.branches:
        edge = closes, has_block
        for index in reversed(range(len(branch))):
            member = branch[index]
            if isinstance(member, Slot) and edge[0] and index and branch[index - 1] == Literal(":"):
                member.is_block = True
                edge = False, True
            else:
                edge = _mark_blocks(member, *edge)
        edges.append(edge)
    return any(edge[0] for edge in edges), any(edge[1] for edge in edges)


def _names(part: Part) -> list[str]:
    if isinstance(part, Literal):
        return ["@" + part.text] if part.text.isidentifier() else []
    if isinstance(part, Slot):
        return [part.name]
    if isinstance(part, Repeat):
        return _names(part.part)
    names: list[str] = []
    for branch in part.branches:
        found = [name for member in branch for name in _names(member)]
        for name in found:
            if not name.startswith("@") and found.count(name) > 1:
                raise BadPrototype(f"it has `#{name}` twice; for a list, write `#{name},...`")
        names += found
    return list(dict.fromkeys(names))

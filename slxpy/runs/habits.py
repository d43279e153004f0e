"""Finds, in a model's text, two habits from other tools that go wrong here without an error.

Neither can be seen as the model runs: an unused generator leaves no trace, and the global random
generators are shared with every library and thread.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

_TEXTS_AND_COMMENTS = re.compile(
    r"""#[^\n]*|'''.*?'''|\"\"\".*?\"\"\"|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*\"""", re.DOTALL
)
_YIELDED_WAIT = re.compile(r"\byield[ \t]+(?:advance|wait_until|wait|drain|[\w.]+\.timeout)\(")
_OWN_SEED = re.compile(
    r"\b(?:random\.seed|Random|RandomState|default_rng)\((?:seed *= *)?(\d\w*|[A-Z][A-Z_]*|seed)\)"
)


def _matches(pattern: re.Pattern[str], source: str) -> Iterator[tuple[int, re.Match[str]]]:
    if pattern.search(source):
        code = _TEXTS_AND_COMMENTS.sub(lambda found: "\n" * found[0].count("\n"), source)
        for found in pattern.finditer(code):
            yield code.count("\n", 0, found.start()) + 1, found


def yielded_waits(source: str) -> Iterator[tuple[int, str]]:
    """The line and a warning for each wait that is still yielded, as SimPy has it."""
    for line, _ in _matches(_YIELDED_WAIT, source) if "yield" in source else ():
        yield line, "`yield` makes this function a generator, so a call of it does nothing: drop it"


def own_seeds(source: str) -> Iterator[tuple[int, str]]:
    """The line and a warning for each generator that gets the same seed in every replication."""
    for line, found in _matches(_OWN_SEED, source):
        if not re.search(rf"^\s*{found[1]} *=.*\w\(", source, re.MULTILINE):  # else it is computed
            yield (
                line,
                f"{found[0]} gives every replication the same numbers, so the intervals leave out "
                "that chance: draw from a Stream",
            )

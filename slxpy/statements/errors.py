"""How source is refused."""

from __future__ import annotations


class StatementError(SyntaxError):
    """Source was refused. `filename`, `lineno`, `offset` and `text` say where."""


class Refusal(Exception):
    """Raised by `refuse`, and given its place by whoever called the definition."""

    def __init__(self, message: str, at: object) -> None:
        super().__init__(message)
        self.message = message
        self.at = at


def either(choices: list[str]) -> str:
    """The choices as English: `a, b or c`."""
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))

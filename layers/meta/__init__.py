"""A metalanguage for interactive simulation: eight functions, and tables that anyone may read."""

from ._functions import (
    CREATE,
    DELAY,
    DESTROY,
    EXEVENT,
    FREE,
    GET,
    INITIALIZE,
    LIMIT,
    NEXTEVENT,
    RUN,
)
from ._tables import ES, EX, C, E, I, T

__all__ = [
    "CREATE",
    "DELAY",
    "DESTROY",
    "ES",
    "EX",
    "EXEVENT",
    "FREE",
    "GET",
    "INITIALIZE",
    "LIMIT",
    "NEXTEVENT",
    "RUN",
    "C",
    "E",
    "I",
    "T",
]

"""What the parsers make: expressions, and the statements of PLUS procedures."""

from __future__ import annotations

from dataclasses import dataclass

from .problems import Place


@dataclass(frozen=True)
class Number:
    value: float
    whole: bool = True


@dataclass(frozen=True)
class Text:
    value: str


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Here:
    """`*`, the number of the block that it is written in."""


@dataclass(frozen=True)
class Attribute:
    """A standard numerical attribute. `spelling` is set if it could be a name too, as Q1 can."""

    code: str
    entity: Expression | None = None
    indices: tuple[Expression, ...] = ()
    spelling: str | None = None


@dataclass(frozen=True)
class Ampervariable:
    name: str
    index: Expression | None = None


@dataclass(frozen=True)
class Element:
    """A matrix element as PLUS writes it: Name[row, column]."""

    name: str
    indices: tuple[Expression, ...]


@dataclass(frozen=True)
class Call:
    name: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Operation:
    """`sign` is arithmetic, a relation such as LE, AND or OR; or with one value, NOT or NEG."""

    sign: str
    values: tuple[Expression, ...]
    depth: int = 1


Expression = Number | Text | Name | Here | Attribute | Ampervariable | Element | Call | Operation


@dataclass(frozen=True)
class Step:
    """One step of a procedure. IF, WHILE and GOTO have become jumps to the step `target`.

    Its `kind` is assign (`subject` := `value`), call, jump (unless `value` holds), return, or
    matrix (make the temporary matrix `subject`, whose indices give its size).
    """

    place: Place
    kind: str
    value: Expression | None = None
    subject: Name | Element | None = None
    target: int = 0


@dataclass(frozen=True)
class Procedure:
    place: Place
    name: str
    is_experiment: bool
    arguments: tuple[str, ...]
    temporaries: tuple[str, ...]
    steps: tuple[Step, ...]

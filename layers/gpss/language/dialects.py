"""Every way in which the dialects differ. Other code asks a `Dialect`, and never its name."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .verbs import GPDS_VERBS, H_VERBS, V_VERBS, WORLD_VERBS


@dataclass(frozen=True)
class Dialect:
    """One GPSS system's rules. A further dialect is `replace` of the nearest one."""

    name: str
    title: str
    verbs: frozenset[str]

    # The source
    free_form: bool
    """`;` comments, line numbers, blanks in expressions, PLUS. Else a blank ends the operands."""
    significant_letters: int | None
    """How many letters of a verb are looked at, if not all."""
    multiply_signs: str
    modulo_is_looser: bool
    """Whether `@` is done after multiplication and division."""
    constant_prefix: bool
    """Whether K10 is the number 10."""
    has_roots: bool
    """Whether `:` is a power and `|` a root, and a variable may have a blank beside an operator."""
    indirect_base: str | None
    """The attribute that `#` reads, until a SET names another. None if `#` reads nothing."""
    has_curves: bool
    """Whether the functions BN and BE are built in."""

    # Values
    shared_names: bool
    """A name has one value, given from 10000 at first use. Else each class counts from 1."""
    typed: bool
    """Parameters, savevalues and matrices come in types, and dividing integers truncates."""
    whole_numbers: bool
    """Times, statistics and function values are truncated, and dividing by zero gives zero."""
    unset_parameter_is_error: bool
    undefined_capacity: int | None
    """Of a storage with no STORAGE statement. None makes it an error."""
    priorities: tuple[int, int]

    # Scheduling
    hands_over: bool
    """A release serves a waiter at once. Otherwise blocked transactions retry in a scan."""
    stalls_arrivals: bool
    """A GENERATE schedules its next transaction only when the last has left the block."""
    earliest_arrival: float
    split_counts_copies: bool
    """Whether the copies add to a SPLIT block's total."""
    short_unlink_exits: bool
    """Whether UNLINK and REMOVE take their exit on finding too few, or only on finding none."""
    links_by_priority: bool
    """Whether LINK by PR puts the highest first. Any other attribute puts the lowest first."""

    # Random numbers and the report
    zero_spread_draws: bool
    draws_past_limit: bool
    """Whether a GENERATE draws an interval even after its last transaction."""
    generator: str
    most_streams: int
    layout: str


_WIDE = (-(2**31), 2**31 - 1)

WORLD = Dialect(
    name="world",
    title="GPSS World",
    verbs=WORLD_VERBS,
    free_form=True,
    significant_letters=None,
    multiply_signs="#*",
    modulo_is_looser=True,
    constant_prefix=False,
    has_roots=False,
    indirect_base=None,
    has_curves=False,
    shared_names=True,
    typed=False,
    whole_numbers=False,
    unset_parameter_is_error=True,
    undefined_capacity=None,
    priorities=_WIDE,
    hands_over=True,
    stalls_arrivals=False,
    earliest_arrival=0.0,
    split_counts_copies=False,
    short_unlink_exits=True,
    links_by_priority=True,
    zero_spread_draws=True,
    draws_past_limit=False,
    generator="world",
    most_streams=2**31 - 2,
    layout="world",
)
H = Dialect(
    name="h",
    title="GPSS/H",
    verbs=H_VERBS,
    free_form=False,
    significant_letters=4,
    multiply_signs="*",
    modulo_is_looser=False,
    constant_prefix=False,
    has_roots=False,
    indirect_base=None,
    has_curves=False,
    shared_names=False,
    typed=True,
    whole_numbers=False,
    unset_parameter_is_error=False,
    undefined_capacity=2**31 - 1,
    priorities=_WIDE,
    hands_over=False,
    stalls_arrivals=True,
    earliest_arrival=0.0,
    split_counts_copies=True,
    short_unlink_exits=False,
    links_by_priority=False,
    zero_spread_draws=False,
    draws_past_limit=True,
    generator="lehmer",
    most_streams=2**31 - 2,
    layout="h",
)
V = replace(
    H,
    name="v",
    title="GPSS V",
    verbs=V_VERBS,
    constant_prefix=True,
    whole_numbers=True,
    priorities=(0, 127),
    earliest_arrival=1.0,
    layout="v",
)
GPDS = replace(
    V,
    name="gpds",
    title="GPDS",
    verbs=GPDS_VERBS,
    has_roots=True,
    indirect_base="X",
    has_curves=True,
    most_streams=99,
)

DIALECTS = {dialect.name: dialect for dialect in (WORLD, H, V, GPDS)}

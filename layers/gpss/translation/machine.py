"""Everything that one run of a model has: its flow, names, entities, streams and files."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import count
from math import prod
from typing import Any

import slxpy.extension as kernel

from ..blocks.assemblies import Meetings
from ..blocks.branching import Switch
from ..blocks.chains import Chain
from ..blocks.facilities import Server
from ..blocks.groups import Group
from ..blocks.queues import Waiting
from ..blocks.storages import Pool
from ..commands.devices import Devices
from ..commands.matrix_files import Libraries
from ..draws.generators import H_SPACING, Generator, Lehmer, SplitMix, WorldGenerator
from ..engine.functions import Stream
from ..engine.holders import ANY, MOST_CELLS, REAL, Matrix, Savevalue, Slot
from ..engine.scheduling import ChainFlow, ScanFlow
from ..engine.supervisor import Supervisor
from ..engine.transactions import Block, Numbered
from ..engine.values import Registry
from ..language.dialects import Dialect
from ..language.folder import Folder
from ..language.problems import Place, Problem
from .names import Names

MOST_ENTITIES = 200_000  # of one class
MOST_IN_RANGES = 200_000  # entities and cells, over the whole source
MOST_WARNINGS = 100
_BITS = {"F": 32, "X": 32, "H": 16, "B": 8, "L": REAL}
_PLAIN: dict[str, Callable[..., Numbered]] = {
    "facility": Server,
    "queue": Waiting,
    "chain": Chain,
    "switch": Switch,
    "group": Group,
}


class Machine:
    def __init__(
        self,
        dialect: Dialect,
        folder: Folder,
        helpers: Mapping[str, Callable[..., Any]],
        most_live: int,
        most_steps: int,
    ) -> None:
        self.dialect = dialect
        self.helpers = helpers
        self.scheduler = kernel.scheduler_for("running a GPSS model")
        self.flow = (ChainFlow if dialect.hands_over else ScanFlow)(
            self.scheduler, dialect, most_live
        )
        self.names = Names(dialect.shared_names)
        self.devices = Devices(folder)
        self.libraries = Libraries(self.devices, self.scheduler)
        self.supervisor = Supervisor(self.flow, most_steps, self.devices.show)
        self.registries: dict[str, Registry] = {}
        self.blocks: list[Block] = []
        self.meetings: Meetings = {}
        self.ampervariables: dict[str, Matrix] = {}
        self.text_widths: dict[str, int] = {}
        self.procedures: dict[str, Any] = {}
        self.real_variables: set[str] = set()
        self.uses_curves = False
        self.usual_parameter = "H"  # the type of a parameter whose type is not stated
        self.pinned: dict[tuple[str, str], Any] = {}  # what the user has set, by class and name
        self.session: Any = None  # what carries out the commands
        self.cells = 0
        self._cells: dict[object, int] = {}
        self._in_ranges = 0
        self._titles: set[tuple[str, str]] = set()
        self._slots = count()

    def warn(self, message: str, place: Place) -> None:
        """Of the source, which could give one for each of its lines."""
        if len(self.scheduler.warnings) < MOST_WARNINGS:
            self.scheduler.warn(message, place)
        else:
            self.scheduler.warn(f"there are more than {MOST_WARNINGS} warnings: mend these first")

    def allow_range(self, size: int) -> None:
        self._in_ranges += size
        if self._in_ranges > MOST_IN_RANGES:
            raise Problem(
                f"the model's ranges name more than {MOST_IN_RANGES:,} entities and cells: "
                "set them in a loop of blocks"
            )

    def allow_cells(self, owner: object, count: int) -> None:
        """Note how many a matrix, an ampervariable or a table is to have."""
        total = self.cells + count - self._cells.pop(owner, 0)
        if total > MOST_CELLS:
            raise Problem(
                f"the matrices and tables would have more than {MOST_CELLS:,} cells in all: "
                "make them smaller"
            )
        self.cells = total
        if count:
            self._cells[owner] = count

    def reshape(self, matrix: Matrix, shape: list[int]) -> None:
        self.allow_cells(matrix, min(MOST_CELLS + 1, prod(max(0, extent) for extent in shape)))
        matrix.reshape(shape)

    def kind(self, noun: str, letter: str = "") -> str:
        """The class of a parameter, savevalue or matrix with the given type letter."""
        if not self.dialect.typed:
            return noun
        if noun == "parameter":
            return f"{noun} {letter or self.usual_parameter}"
        return noun if letter in ("", "F", "X") else f"{noun} {letter}"

    def bits(self, kind: str) -> int:
        return _BITS[kind.partition(" ")[2] or "F"] if self.dialect.typed else ANY

    def registry(self, kind: str) -> Registry:
        if kind not in self.registries:
            self.registries[kind] = Registry(self.flow, kind.split()[0], partial(self._make, kind))
        return self.registries[kind]

    def entities(self, noun: str | None = None) -> Iterator[tuple[str, Any]]:
        """Each entity of a class, or of all, with its kind, in the order of their numbers."""
        for kind, registry in list(self.registries.items()):
            if noun in (None, kind.split()[0]):
                yield from ((kind, registry.entities[n]) for n in sorted(registry.entities))

    def title(self, kind: str, number: int, name: str | None) -> str:
        """What to call an entity that is about to be made."""
        entities = self.registry(kind).entities
        if number in entities:
            return str(entities[number].name)
        if len(entities) >= MOST_ENTITIES:
            raise Problem(f"more than {MOST_ENTITIES:,} of one class of entity: use fewer numbers")
        name = name or self.names.name_of(kind, number)
        # A name may have had another value when an earlier entity took it.
        if name is None or (kind, name) in self._titles:
            return str(number)
        if not kernel.is_only_looking():
            self._titles.add((kind, name))
        return name

    def _make(self, kind: str, number: int, name: str | None) -> Numbered:
        noun, name = kind.split()[0], self.title(kind, number, name)
        if noun in _PLAIN:
            return _PLAIN[noun](self.flow, number, name)
        if noun == "parameter":
            return Slot(self.flow, number, name, next(self._slots), self.bits(kind))
        if noun == "savevalue":
            return Savevalue(self.flow, number, name, self.bits(kind))
        if noun == "stream":
            return self._stream(number)
        if noun == "storage" and self.dialect.undefined_capacity is not None:
            return Pool(self.flow, number, name, self.dialect.undefined_capacity)
        if noun == "block":
            raise Problem(f"there is no block {number}: they go from 1 to {len(self.blocks)}")
        raise Problem(f"{noun} {name} is not defined: define it before the START")

    def check_stream(self, number: float) -> None:
        most = self.dialect.most_streams
        if number > most:
            raise Problem(f"there is no stream {number:.15g}: give a number from 1 to {most}")

    def _stream(self, number: int) -> Stream:
        self.check_stream(number)
        stream = Stream(self.flow, number, str(number))
        is_worlds = self.dialect.generator == "world"
        stream.generator = self.generator(number if is_worlds else H_SPACING * number)
        return stream

    def generator(self, start: int, drawn: int = 0) -> Generator:
        """A generator for the run's seed and replication."""
        seed, replication = self.scheduler.seed, self.scheduler.replication
        if (seed, replication) != (1, 0):
            return SplitMix(start, drawn, self.scheduler.antithetic, f"{seed} {replication}")
        vendors = WorldGenerator if self.dialect.generator == "world" else Lehmer
        return vendors(start, drawn, self.scheduler.antithetic)

    def retune(self) -> None:
        """Go on in the numbers of the scheduler's new seed, replication or mirroring."""
        for _, stream in self.entities("stream"):
            old = stream.generator
            new = self.generator(old.start, old.drawn)
            if getattr(new, "key", None) == getattr(old, "key", None):
                old.mirrored = new.mirrored
            else:
                stream.generator = new

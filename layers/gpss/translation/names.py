"""What each name stands for, and the checks that can be made only when all are known."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from itertools import count

import slxpy.extension as kernel

from ..engine.values import Symbol, as_number
from ..language.problems import Place, Problem, suggestion

FIRST_GIVEN_NUMBER = 10_000
_DEFINED_BY = {
    "storage": "STORAGE",
    "table": "TABLE",
    "function": "FUNCTION",
    "variable": "VARIABLE",
    "bvariable": "BVARIABLE",
    "matrix": "MATRIX",
}


class Names:
    """With `shared`, a name has one value. Otherwise it has a number in each class of entity."""

    def __init__(self, shared: bool) -> None:
        self.shared = shared
        self.values: dict[str, Symbol] = {}
        self.by_class: dict[str, dict[str, Symbol]] = defaultdict(dict)
        self.numbers_used: dict[str, set[int]] = defaultdict(set)
        self.labels: dict[str, int] = {}  # of blocks
        self.assigned: set[str] = set()  # by EQU, by a procedure or by the user
        self.tokens: set[str] = set()  # stored somewhere, to stand for an entity later
        self.defined: dict[str, set[str]] = defaultdict(set)
        self.given: dict[int, str] = {}
        self.is_open = False  # whether DoCommand may define more while the model runs
        self.excused: set[str] = set()
        self.spellings: dict[tuple[str, int], str] = {}  # what blocks call each numbered entity
        self._uses: list[tuple[str, str, Place]] = []

    def symbol(self, name: str) -> Symbol:
        if name not in self.values:
            self.values[name] = Symbol(name, self._give_number, not self.shared)
        return self.values[name]

    def label_block(self, name: str, number: int) -> None:
        self.labels[name] = number
        if name not in self.assigned:
            self.symbol(name).held = float(number)

    def value(self, name: str, place: Place) -> Symbol:
        """A name used for its value."""
        self._uses.append(("value", name, place))
        return self.symbol(name)

    def entity(self, kind: str, name: str, place: Place) -> Symbol:
        """A name used for an entity of a class."""
        self._uses.append((kind, name, place))
        if self.shared or name in self.assigned or kind == "block":
            symbol = self.symbol(name)
        else:
            symbol = Symbol(name, self._give_number, True)
        return self.by_class[kind].setdefault(name, symbol)

    def numbered(self, kind: str, number: int, place: Place) -> None:
        self.numbers_used[kind].add(number)
        self._uses.append((kind, str(number), place))

    def used_only_at(self, places: set[Place]) -> list[tuple[str, str, Place]]:
        """The entities that are named in those places, and can be reached from no other."""
        others = {(kind, name) for kind, name, place in self._uses if place not in places}
        loose = {*self.labels, *self.assigned, *self.tokens, *self.excused}
        checked_later = {*_DEFINED_BY, "block", "value"} - {"storage"}
        return [
            (kind, name, place)
            for kind, name, place in self._uses
            if not (name.isdigit() or name in loose or (kind, name) in others)
            and kind.split()[0] not in checked_later
        ]

    def name_of(self, kind: str, number: int) -> str | None:
        if number in self.given:
            return self.given[number]
        named = self.by_class[kind].items()
        return next((name for name, symbol in named if symbol.held == number), None)

    def _give_number(self, symbol: Symbol) -> float:
        if symbol.name in self.assigned or not self.shared:
            raise Problem(f"{symbol.name} has no value yet: put its EQU before the START")
        if kernel.is_only_looking():
            raise Problem(f"the model has not used {symbol.name} yet")
        number = FIRST_GIVEN_NUMBER + len(self.given)
        self.given[number] = symbol.name
        return float(number)

    def settle(self, complain: Callable[[Place, str], None], needs_storages: bool) -> None:
        """Number the names used so far, and complain of those that stand for nothing."""
        if not self.shared:
            self._number_by_class()
        known = {*self.labels, *self.assigned, *self.tokens}
        known.update(
            name for kind, named in self.by_class.items() if kind != "block" for name in named
        )
        uses, self._uses = self._uses, []
        for kind, name, place in dict.fromkeys(uses):
            if name in self.excused:
                continue
            if kind == "value" and name not in known and not self.is_open:
                hint = suggestion(name, known, f"give it one, as in {name} EQU 5")
                complain(place, f"{name} has no value: {hint}")
            elif kind == "block" and not name.isdigit() and name not in self.labels:
                if name not in self.assigned:
                    hint = suggestion(
                        name, self.labels, f"put {name} before the block that is meant"
                    )
                    complain(place, f"no block has the label {name}: {hint}")
            elif (needs_storages or kind != "storage") and self._is_undefined(kind, name):
                noun = kind.split()[0]
                hint = suggestion(name, self.defined[kind], f"add {name} {_DEFINED_BY[noun]} ...")
                complain(place, f"{noun} {name} is not defined: {hint}")

    def _is_undefined(self, kind: str, name: str) -> bool:
        if kind.split()[0] not in _DEFINED_BY or name in self.defined[kind] or self.is_open:
            return False
        # A name with a value may be another way to say a number.
        if not name.isdigit():
            return name not in self.assigned
        defined = self.defined[kind]
        return defined.isdisjoint(self.assigned) and self.labels.keys().isdisjoint(defined)

    def _number_by_class(self) -> None:
        for kind, named in self.by_class.items():
            taken = self.numbers_used[kind] | {int(as_number(s.held or 0)) for s in named.values()}
            free = (number for number in count(1) if number not in taken)
            for name, symbol in named.items():
                if symbol.held is None and kind != "block" and name not in self.assigned:
                    symbol.held = float(next(free))
                if name in self.values and self.values[name].held is None:
                    self.values[name].held = symbol.held
        # A name that is only ever stored may end up in any class, so it must be free in all.
        taken = {int(as_number(s.held or 0)) for n in self.by_class.values() for s in n.values()}
        spare = count(1 + max(taken.union(self.given, *self.numbers_used.values()), default=0))
        for name, symbol in self.values.items():
            if symbol.held is None and name in self.tokens:
                self.given[number := next(spare)] = name
                symbol.held = float(number)

"""The three verbs of paper.aut. Each notes on the item that it was there."""

from slxpy.layers.autasim import Visit, verb


def note(visit: Visit, what: str) -> None:
    visit.item.path = [*getattr(visit.item, "path", []), what]


@verb(slots={1: "the first part", 2: "the second part", 3: "a part that some items skip"})
def verba(visit: Visit) -> None:
    note(visit, "A")
    visit.slot(1)
    visit.slot(2)
    if visit.item.born % 20 == 0:
        visit.slot(3)
    note(visit, "end of A")


@verb
def verbb(visit: Visit) -> None:
    note(visit, "B")


@verb(slots={1: "its middle"})
def verbc(visit: Visit) -> None:
    note(visit, "C")
    visit.slot(1)
    note(visit, "end of C")

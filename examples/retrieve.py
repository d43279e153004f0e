"""What retrieve.slxpy does, with the steps of its statement written out."""

from dataclasses import dataclass

from slxpy import RankedSet, ascending


@dataclass
class BookEntry:
    last_name: str = ""
    first_name: str = ""
    phone_number: int = 0


def main(lookups: int = 1000) -> int:
    phone_book = RankedSet(ascending("last_name"), ascending("first_name"), of=BookEntry)
    for number in range(100):
        phone_book.place(BookEntry(f"L{number // 10}", f"F{number % 10}", 555_0100 + number))

    found = 0
    for call in range(lookups):
        lname, fname = f"L{call % 20}", f"F{call % 7}"
        query = BookEntry()
        query.last_name, query.first_name = lname, fname
        phone_book.place(query)
        entry = phone_book.predecessor(query)
        phone_book.remove(query)
        found += entry is not None and entry.last_name == lname and entry.first_name == fname
    return found

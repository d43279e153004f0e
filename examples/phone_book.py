"""The same entries in two ranked sets, to look up by name and by number."""

from dataclasses import dataclass

from slxpy import RankedSet, ascending


@dataclass
class Entry:
    town: str
    office: str
    number: int


def main() -> None:
    by_name = RankedSet(ascending("town"), ascending("office"), of=Entry)
    by_number = RankedSet(ascending("number"), of=Entry)
    for entry in (
        Entry("Westport", "Library", 5550142),
        Entry("Eastport", "Station", 5550117),
        Entry("Westport", "Harbour", 5550190),
        Entry("Eastport", "Library", 5550163),
    ):
        by_name.place(entry)
        by_number.place(entry)

    for entry in by_name:
        print(f"{entry.town} {entry.office}: {entry.number}")
    print(by_name.find(town="Westport", office="Harbour"))
    print(by_number.find(number=5550117))
    print(by_name.find(town="Northport", office="Library"))

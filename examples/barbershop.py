"""SLX's barbershop, on SLX's own random numbers: 26 customers, and the last leaves at 488.0056."""

from slxpy import Stream, activate, advance, now, wait_until
from slxpy.layers.gpss import Facility, Queue


def main(closing: float = 480) -> None:
    barber, line = Facility("barber"), Queue("line")
    gaps, cuts = Stream.lehmer(100_000), Stream.lehmer(200_000)

    def customer() -> None:
        with line:
            barber.seize()
        advance(cuts.uniform(12, 18))
        barber.release()

    def door() -> None:
        advance(gaps.uniform(12, 24))
        while now() < closing:
            activate(customer)
            advance(gaps.uniform(12, 24))

    activate(door)
    # The door shuts at closing time, and whoever is inside is still served.
    wait_until(lambda: now() >= closing and line.content == 0 and not barber.busy)

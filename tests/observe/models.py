"""Models whose every event can be worked out by hand."""

import textwrap

from slxpy import Stream, activate, advance, now, wait_until
from slxpy.layers.gpss import Facility, Queue, Storage

# Customers come at 0, 1 and 2, and are served 0-5, 5-10 and 10-15.
SHOP = textwrap.dedent("""\
    from slxpy import Control, activate, advance, wait_until
    from slxpy.layers.gpss import Facility, Queue

    def main(cut: float = 5):
        barber, line, served = Facility("barber"), Queue("line"), Control(0)

        def haircut(minutes):
            advance(minutes)

        def customer(ticket):
            with line:
                barber.seize()
            haircut(cut)
            barber.release()
            served.value += 1

        for ticket in range(3):
            activate(customer, ticket, delay=ticket)
        wait_until(lambda: served.value == 3)
        return served.value
    """)


def random_shop(closing=200, names=("line", "chairs", "till")):
    line, chairs, till = Queue(names[0]), Storage(names[1], 3), Facility(names[2])
    times = Stream("times")

    def customer():
        with line:
            chairs.enter()
        advance(times.exponential(8))
        chairs.leave()
        if till.seize(timeout=3):
            advance(times.exponential(2))
            till.release()

    def door():
        while now() < closing:
            activate(customer)
            advance(times.exponential(3))

    activate(door)
    wait_until(lambda: now() >= closing)
    return times.random()

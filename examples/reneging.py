"""Bank customers who give up after two minutes: one object, two pucks, one control variable."""

from slxpy import Active, Stream, Tally, activate, advance, control, fork, wait_until
from slxpy.layers.gpss import Facility

teller, lost = Facility("teller"), Tally("lost")
gaps, service = Stream("arrivals"), Stream("service")


class Customer(Active):
    reneged = control(False)

    def actions(self) -> None:
        fork(self.lose_patience)
        wait_until(lambda: self.reneged or not teller.busy)
        lost.record(self.reneged)
        if not self.reneged:
            with teller:
                advance(service.exponential(3))

    def lose_patience(self) -> None:
        advance(2.0)
        self.reneged = True


def main(closing: float = 50_000) -> None:
    def door() -> None:
        while True:
            advance(gaps.exponential(4))
            activate(Customer())

    activate(door)
    advance(closing)

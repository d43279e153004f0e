"""The plant of gearboxes.slxpy, without the dialect."""

from plant import DAY, HOUR, Route, Station

from slxpy import Stream, activate, advance


def main(lathes: int = 2, weeks: int = 4) -> None:
    saw, lathe = Station("saw"), Station("lathe", lathes)
    hobber, inspection = Station("hobber", 2), Station("inspection")
    for start, end in [(6, 14), (14, 22)]:
        for station in (saw, lathe, hobber, inspection):
            station.add_shift(start, end)
    hobber.add_shift(22, 6)
    lathe.add_breakdowns(20 * HOUR, 45)
    hobber.add_breakdowns(60 * HOUR, 120)
    faults = Stream("faults")

    def shaft() -> None:
        saw.visit(4)
        lathe.visit(15, 25)
        inspection.visit(3)
        while faults.bernoulli(0.08):
            lathe.visit(5, 10)
            inspection.visit(3)

    def gear() -> None:
        saw.visit(3)
        lathe.visit(6, 10)
        hobber.visit(25, 35)
        inspection.visit(5)

    def take_orders(route: Route, mean_gap: float) -> None:
        while True:
            advance(route.orders.exponential(mean_gap))
            activate(route.make_one)

    activate(take_orders, Route("shaft", shaft), 30)
    activate(take_orders, Route("gear", gear), 20)
    advance(7 * weeks * DAY)

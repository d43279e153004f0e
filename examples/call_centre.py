"""A call centre whose calls and staff both vary through the day, and whose callers hang up."""

from slxpy import ArrivalRates, Histogram, Stream, Tally, activate, advance, now
from slxpy.layers.gpss import Storage

HOUR, DAY = 60, 24 * 60
CALLS_A_MINUTE = ArrivalRates({0: 0.2, 8 * HOUR: 1.5, 12 * HOUR: 2, 18 * HOUR: 0.6}, period=DAY)


def main(days: int = 7, night: int = 2, day: int = 9, evening: int = 5) -> None:
    agents = Storage("agents", night)
    waits, hung_up = Histogram("wait", 0, 5, bins=10), Tally("hung up")

    def caller() -> None:
        # Drawn on arrival, so that each caller is the same whatever the staffing.
        patience = Stream("patience").exponential(3)
        talk = Stream("talk").lognormal(mean=4, sd=3)
        since = now()
        answered = agents.enter(timeout=patience)
        hung_up.record(not answered)
        if answered:
            waits.record(now() - since)
            advance(talk)
            agents.leave()

    def calls() -> None:
        while True:
            advance(Stream("calls").arrival_gap(CALLS_A_MINUTE))
            activate(caller)

    activate(calls)
    for _ in range(days):
        for staff in (night, day, evening):
            agents.capacity = staff  # those going home finish their calls first
            advance(8 * HOUR)

"""An active server: a butcher who serves, cuts meat when the counter is quiet, and takes lunch."""

from collections import Counter

from slxpy import (
    FIFO,
    Active,
    Puck,
    RankedSet,
    Stream,
    activate,
    advance,
    current,
    now,
    reactivate,
    wait,
    wait_until,
)
from slxpy.layers.gpss import Queue

FULL_DISPLAY, PER_BATCH, LUNCH_AT = 12, 4, 240


class Butcher(Active):
    name = "butcher"

    def __init__(self) -> None:
        self.counter: RankedSet[Puck] = RankedSet(FIFO)
        self.on_display = FULL_DISPLAY
        self.minutes: Counter[str] = Counter()

    def actions(self) -> None:
        while True:
            customer = self.counter.first()
            if self.is_due_lunch():
                self.spend("lunch", 30)
            elif customer is not None and self.on_display:
                self.spend("serving", Stream("orders").triangular(1, 2, 6))
                self.on_display -= 1
                self.counter.remove(customer)
                reactivate(customer)
            elif self.on_display <= FULL_DISPLAY - PER_BATCH:
                self.spend("cutting", Stream("cutting").uniform(4, 8))
                self.on_display += PER_BATCH
            else:
                since = now()
                wait_until(lambda: len(self.counter) > 0 or self.is_due_lunch())
                self.minutes["idle"] += now() - since

    def is_due_lunch(self) -> bool:
        return "lunch" not in self.minutes and now() >= LUNCH_AT

    def spend(self, task: str, minutes: float) -> None:
        advance(minutes)
        self.minutes[task] += minutes

    def report(self) -> dict[str, float]:
        return {"on_display": self.on_display, **dict(sorted(self.minutes.items()))}

    def clear(self) -> None:
        self.minutes = Counter(dict.fromkeys(self.minutes, 0))


def main(closing: float = 480) -> None:
    butcher, shop = Butcher(), Queue("shop")

    def customer() -> None:
        with shop:
            butcher.counter.place(current())
            wait()

    activate(butcher)
    while now() < closing:
        activate(customer)
        advance(Stream("arrivals").exponential(6))
    wait_until(lambda: shop.content == 0)

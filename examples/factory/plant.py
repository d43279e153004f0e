"""What a factory is made of, in plain Python. Times are in minutes, from midnight."""

from collections.abc import Callable

from slxpy import Stream, Tally, activate, advance, now, wait_until
from slxpy.layers.gpss import Facility, Queue

HOUR, DAY = 60, 24 * 60


class Station:
    """Like machines behind one line. Work pauses off shift, and while its machine is down."""

    def __init__(self, name: str, machines: int = 1) -> None:
        self.name = name
        self.line, self.times = Queue(name), Stream(f"{name} work")
        self.machines = [Facility(f"{name} {number + 1}") for number in range(machines)]
        self.broken: set[Facility] = set()
        self.crews: int | None = None  # on shift now; a station with no shifts never stops

    def visit(self, shortest: float, longest: float | None = None) -> None:
        with self.line:
            wait_until(self._free_machine)
            machine = self._free_machine()
            machine.seize()
        advance(shortest if longest is None else self.times.uniform(shortest, longest))
        machine.release()

    def add_shift(self, start: float, end: float) -> None:
        """Staff it every day between these hours, which may span midnight."""
        length = (end - start) % 24 * HOUR or DAY
        since = (now() - start * HOUR) % DAY
        self._change_crews(int(since < length))
        activate(self._keep_shift, length, since)

    def add_breakdowns(self, mean_up: float, mean_down: float) -> None:
        """Have each machine fail and be mended at random, by the clock."""
        for machine in self.machines:
            activate(self._fail, machine, mean_up, mean_down)

    def _free_machine(self) -> Facility | None:
        return next((each for each in self.machines if each.available and not each.busy), None)

    def _keep_shift(self, length: float, since: float) -> None:
        while True:
            if since < length:
                advance(length - since)
                self._change_crews(-1)
            advance(DAY - max(since, length))
            self._change_crews(+1)
            since = 0

    def _change_crews(self, change: int) -> None:
        self.crews = (self.crews or 0) + change
        self._update()

    def _fail(self, machine: Facility, mean_up: float, mean_down: float) -> None:
        luck = Stream(f"{machine.name} breakdowns")
        while True:
            advance(luck.exponential(mean_up))
            self.broken.add(machine)
            self._update()
            advance(luck.exponential(mean_down))
            self.broken.remove(machine)
            self._update()

    def _update(self) -> None:
        for machine in self.machines:
            machine.available = self.crews != 0 and machine not in self.broken


class Route:
    """The way of one kind of part through the plant."""

    def __init__(self, name: str, steps: Callable[[], None]) -> None:
        self.steps = steps
        self.orders, self.lead_time = Stream(f"{name} orders"), Tally(f"{name} lead time")

    def make_one(self) -> None:
        ordered = now()
        self.steps()
        self.lead_time.record(now() - ordered)

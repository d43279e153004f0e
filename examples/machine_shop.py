"""Machines that break down, and one repairer who drops routine work to mend them."""

from slxpy import Stream, Tally, activate, advance, now
from slxpy.layers.gpss import Facility


def main(machines: int = 5, uptime: float = 300, repair: float = 30, weeks: float = 20) -> int:
    repairer, downtime = Facility("repairer"), Tally("downtime")
    parts = 0

    def produce(machine: Facility) -> None:
        nonlocal parts
        times = Stream(f"work at {machine.name}")
        while True:
            with machine:
                advance(times.triangular(8, 10, 12))  # stands still during a breakdown
            parts += 1

    def wear_out(machine: Facility) -> None:
        faults = Stream(f"faults of {machine.name}")
        while True:
            advance(faults.exponential(uptime))
            machine.available, since = False, now()
            repairer.preempt()
            advance(faults.exponential(repair))
            repairer.release()
            machine.available = True
            downtime.record(now() - since)

    def do_routine_work() -> None:
        stretched = Tally("routine job of 60")
        while True:
            since = now()
            with repairer:
                advance(60)  # goes on with what was left after each repair
            stretched.record(now() - since)

    for number in range(1, machines + 1):
        machine = Facility(f"machine {number}")
        activate(produce, machine)
        activate(wear_out, machine, priority=1)
    activate(do_routine_work)
    advance(weeks * 7 * 24 * 60)
    return parts

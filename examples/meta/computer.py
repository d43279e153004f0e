"""Jobs from six terminals share a channel, core, a processor and a printer."""

import commands as c

from slxpy import Stream

CHANNEL, PROCESSOR, PRINTER = "channel", "processor", "printer"


def main(jobs: int = 250, setup: float = 10) -> None:
    gaps, work = Stream("gaps"), Stream("work")

    def job() -> None:
        c.ASSIGN(1, f"terminal {work.integers(1, 6)}")
        c.QUEUE(c.P(1))
        c.SEIZE(c.P(1))
        c.DEPART(c.P(1))
        c.SEIZE(CHANNEL)
        c.ADVANCE(50)
        c.ENTER("core")
        c.PREEMPT(PROCESSOR)
        c.ADVANCE(setup)
        c.RETURN(PROCESSOR)
        c.RELEASE(CHANNEL)
        c.SEIZE(PROCESSOR)
        c.ADVANCE(work.uniform(150, 350))
        c.RELEASE(PROCESSOR)
        c.SEIZE(PRINTER)
        c.PREEMPT(PROCESSOR)
        c.ADVANCE(15)
        c.RETURN(PROCESSOR)
        c.LEAVE("core")
        c.ADVANCE(75)
        c.RELEASE(PRINTER)
        c.RELEASE(c.P(1))
        c.TERMINATE(1)

    c.SIMULATE()
    c.STORAGE("core", 10)
    c.GENERATE(lambda: max(0, gaps.normal(300, 100)), job)
    c.START(jobs)

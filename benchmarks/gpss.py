"""GPSS files beside SimPy, and the cost of a hand-over as the line grows."""

import tempfile
from pathlib import Path

from kernel import mm1_simpy
from measuring import cpu_seconds, heading

from slxpy import run

DRAWS = {"world": "(Exponential({},0,{}))", "h": "RVEXPO({},{})"}
MM1 = """
 GENERATE {gap}
 QUEUE LINE
 SEIZE SERVER
 DEPART LINE
 ADVANCE {service}
 RELEASE SERVER
 TERMINATE 1
"""
# Each goes round for ever, so all but one are always blocked.
ROUND = """
PLACES STORAGE 1
 GENERATE ,,,{crowd}
 ADVANCE 1
BACK {take}
 ADVANCE 1
 {give}
 ADVANCE 0.5
 TRANSFER ,BACK
 GENERATE {turns}
 TERMINATE 1
"""
WAYS = {
    "SEIZE": ("SEIZE DESK", "RELEASE DESK"),
    "ENTER": ("ENTER PLACES", "LEAVE PLACES"),
    "PREEMPT": ("PREEMPT DESK,PR", "RETURN DESK"),
    "GATE": ("GATE LR BUSY\n LOGIC S BUSY", "LOGIC R BUSY"),
    "TEST": ("TEST E X$BUSY,0\n SAVEVALUE BUSY,1", "SAVEVALUE BUSY,0"),
    "TRANSFER BOTH": ("TRANSFER BOTH,,TAKE\nTAKE SEIZE DESK", "RELEASE DESK"),
}
CROWD = " GENERATE 1\n {assign}\n QUEUE LINE\n ADVANCE 1e9\n GENERATE {size}\n TERMINATE 1\n"


def run_text(text, dialect, start, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.gps")
        path.write_text(text)
        return run(path, dialect=dialect, start=start, **options)


def mm1(dialect, customers):
    draw = DRAWS[dialect].format
    text = MM1.format(gap=draw(1, 1.0), service=draw(2, 0.9))
    return run_text(" RMULT 1,1000000000" * (dialect == "h") + text, dialect, customers)


def taking_turns(dialect, way, crowd, turns):
    take, give = WAYS[way]
    return run_text(ROUND.format(crowd=crowd, take=take, give=give, turns=turns), dialect, 1)


def crowd(size, assign=""):
    run_text(CROWD.format(size=size, assign=assign), "world", 1, max_transactions=2 * size)


def main():
    print(heading())
    for dialect in DRAWS:
        ours, theirs = cpu_seconds(lambda d=dialect: mm1(d, 300_000), lambda: mm1_simpy(300_000))
        print(f"{dialect}: M/M/1, 300,000 customers: {theirs / ours:.1f}x SimPy ({ours:.2f} s)")
    for dialect in DRAWS:
        ratios = []
        for way in WAYS:
            few, many = cpu_seconds(
                *(
                    lambda a=(dialect, way, size): taking_turns(*a, 500_000)
                    for size in (100, 10_000)
                )
            )
            ratios.append(f"{way} {many / few:.2f}x")
        print(f"{dialect}: a hand-over among 10,000 against 100: {', '.join(ratios)}")


if __name__ == "__main__":
    main()

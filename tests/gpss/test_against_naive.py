"""Random models full of ties move in the same order as under a scheduler that takes no shortcut."""

import random

import pytest

from tests.gpss import naive

SPELLINGS = {
    "GENERATE": "GENERATE {},,,,{}",
    "LOG": f"SAVEVALUE LOG,((X$LOG*31+XN1+AC1)@{naive.MODULUS})",
    "LINK": "LINK BENCH,FIFO",
    "UNLINK": "UNLINK BENCH,B{},1",
    "TRANSFER": "TRANSFER ,B{}",
    "BOTH": "TRANSFER BOTH,B{},B{}",
}


def add_steps(program, chance, depth):
    for _ in range(chance.randint(1, 3)):
        desk, at = chance.choice(["DESK", "TILL"]), len(program)
        units, pause = chance.randint(1, 3), ("ADVANCE", chance.randint(0, 3))
        around = {
            "seize": (("SEIZE", desk), ("RELEASE", desk)),
            "enter": (("ENTER", "ROOM", units), ("LEAVE", "ROOM", units)),
            "queue": (("QUEUE", "LINE"), ("DEPART", "LINE")),
        }
        either = [("BOTH", at + 1, at + 5), ("SEIZE", "DESK"), pause, ("RELEASE", "DESK")]
        either += [("TRANSFER", at + 8), ("SEIZE", "TILL"), pause, ("RELEASE", "TILL")]
        plain = [
            [pause],
            [("BUFFER",)],
            [("PRIORITY", chance.randint(0, 2))],
            [("SAVEVALUE", "FLAG", chance.randint(0, 2))],
            [("LOGIC", "DOOR", chance.randint(0, 1))],
        ]
        waits = [
            [("GATE LR", "DOOR"), ("LOGIC", "DOOR", 1), pause, ("LOGIC", "DOOR", 0)],
            [("GATE NU", desk)],
            [("TEST", chance.choice(["FLAG", "LINE"]), chance.choice([0, 1, None]))],
            either,
        ]
        if depth == 0 and chance.random() < 0.5:
            take, give = around[chance.choice(list(around))]
            program += [take, ("LOG",)]
            add_steps(program, chance, 1)
            program += [pause, give]
        else:
            program += chance.choice(plain + waits * (depth == 0))
        program.append(("LOG",))


def random_program(chance):
    program = [("GENERATE", 40, 0), ("TERMINATE", 1), ("LOG",), ("TERMINATE", 0)]
    for _ in range(chance.randint(2, 4)):
        program.append(("GENERATE", chance.randint(1, 4), chance.randint(0, 1)))
        add_steps(program, chance, 0)
        program += chance.choice([[("LINK",)], [("UNLINK", 2), ("LOG",)], []])
        program.append(("TERMINATE", 0))
    return program


def spelt(verb, *operands):
    if verb == "TEST":
        name, most = operands
        return (
            f"TEST LE {'X' if name == 'FLAG' else 'Q'}${name},{'(XN1@3)' if most is None else most}"
        )
    if verb == "LOGIC":
        return f"LOGIC {'RS'[operands[1]]} DOOR"
    if verb in SPELLINGS:
        return SPELLINGS[verb].format(*operands)
    return f"{verb} {','.join(map(str, operands))}"


def both_ways(gpss, dialect, seed):
    program = random_program(random.Random(seed))
    lines = [f"B{at} {spelt(*block)}" for at, block in enumerate(program)]
    ours = gpss("\n".join([f"ROOM STORAGE {naive.CAPACITY}", *lines, "START 1"]), dialect)
    scheduler = naive.Chained if dialect == "world" else naive.Scanning
    return (ours.totals, ours.x.get("LOG", 0)), scheduler(program).run()


@pytest.mark.parametrize("seed", range(60))
def test_same_counts_and_same_order(gpss, dialect, seed):
    ours, theirs = both_ways(gpss, dialect, seed)
    assert ours == theirs

"""Measures statements: `python benchmarks/statements.py [twins] [scaling] [library]`.

Times are CPU times. Exits with 1 if a module of the standard library does not keep its tree.
"""

import ast
import statistics
import sys
import sysconfig
import tokenize
import warnings
from functools import partial
from pathlib import Path

from measuring import cpu_seconds, heading

import slxpy
from slxpy.statements import to_python
from slxpy.statements.translation import Translation

EXAMPLES = Path(__file__).parents[1] / "examples"
TWINS = {
    "barbershop": {"closing": 100_000},
    "reneging": {"closing": 15_000},
    "retrieve": {"lookups": 10_000},
    "factory/gearboxes": {"weeks": 1},
}
PAIRS = 31

MODEL = """
class Customer{n}(Active):
    control reneged = False

    def actions(self):
        fork:
            advance 2.0 + {n}
            self.reneged = True
            terminate
        parent:
            wait until self.reneged or not teller.busy
            if self.reneged:
                terminate
        enqueue line
        seize teller
        depart line
        advance service.exponential(3)
        release teller
        total = sum(item.price for item in self.basket)
        tabulate total in takings
"""
SHAPES = {
    "a typical model": lambda lines: "".join(MODEL.format(n=n) for n in range(lines // 20)),
    "a statement on every line": lambda lines: (
        "def main():\n" + "".join(f"    advance gaps.uniform({n}, 2) * 3\n" for n in range(lines))
    ),
    "forks that go on, in one function": lambda lines: (
        "def main():\n" + "    fork:\n        x = 1\n    y = x + 1\n    print(y)\n" * (lines // 4)
    ),
}


def twins():
    print(f"Run time of each .slxpy example over its twin's, median of {PAIRS} pairs")
    for name, params in TWINS.items():
        ours, plain = (
            partial(slxpy.run, EXAMPLES / f"{name}.{ending}", params=params)
            for ending in ("slxpy", "py")
        )
        pairs = [cpu_seconds(ours, plain, rounds=1) for _ in range(PAIRS)]
        print(f"  {name:36}{statistics.median(a / b for a, b in pairs):6.3f}")


def scaling():
    print(f"{'Expanding 10,000 lines, best of 5':38}to code  to text  20,000 lines  ast.parse")

    def to_code(source):
        Translation(source, "model.slxpy").compile()

    for name, make in SHAPES.items():
        small, large = (f"use slxpy.layers.gpss\n{make(lines)}" for lines in (10_000, 20_000))
        code, text, doubled, parsed = cpu_seconds(
            partial(to_code, small),
            partial(to_python, small),
            partial(to_code, large),
            partial(ast.parse, to_python(small)),  # a yardstick for the machine
            rounds=5,
        )
        print(f"  {name:36}{code:5.2f} s{text:7.2f} s{doubled / code:13.2f}x{parsed:9.2f} s")


def library():
    same, differing = 0, []
    for path in sorted(Path(sysconfig.get_path("stdlib")).rglob("*.py")):
        if "site-packages" in path.parts:
            continue
        with warnings.catch_warnings(action="ignore"):
            try:
                with tokenize.open(path) as file:
                    source = file.read()
                expected = ast.dump(ast.parse(source))
            except (SyntaxError, ValueError):
                continue  # the library's tests keep some faulty files
            translation = Translation(source, str(path))
        if ast.dump(translation.tree) == expected:
            same += 1
        else:
            differing.append((path, translation.statements()))
    print(f"{same} modules of the standard library keep their trees; {len(differing)} do not")
    for path, statements in differing:
        print(f"  {path}: {statements or 'no statements'}")
    if not all(statements for _, statements in differing):
        sys.exit(1)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (twins, scaling, library)}
    print(heading())
    for name in sys.argv[1:] or parts:
        parts[name]()

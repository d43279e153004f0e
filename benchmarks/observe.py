"""What observing costs: the hooks when nobody looks on, and each observer when it is on.

For the first, a copy of the sources is made with the hooks cut out, and compiled if slxpy is.
Valgrind counts the instructions of both, since 2% is within the noise of a clock.
"""

import ast
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from gpss import DRAWS, MM1
from measuring import cpu_seconds, heading

import slxpy
from slxpy.observe import Debugger, History, Page, Trace

ROOT = Path(__file__).parents[1]
CUSTOMERS = 4000
WORKLOADS = {
    "M/M/1 in Python": "import kernel; kernel.mm1({})",
    "1,000 pucks that only advance": "import kernel; kernel.advancing(1000, {} // 250)",
    "taking turns on wait_until": "import kernel; kernel.taking_turns(10, {})",
    "M/M/1 in GPSS": "import gpss; gpss.mm1('world', {})",
}


class WithoutHooks(ast.NodeTransformer):
    """Removes each `if` that tests for a listener, or that guards a call of `_passed`."""

    removed = 0

    def visit_If(self, node):
        is_hook = "listener is not None" in ast.unparse(node.test)
        if is_hook or "._passed(" in ast.unparse(node.body[0]):
            self.removed += 1
            return ast.Pass()
        return self.generic_visit(node)


def copy_without_hooks(folder):
    for name in ("slxpy", "layers"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    for path in [*folder.glob("slxpy/kernel/*.py"), *folder.glob("layers/**/*.py")]:
        cutter = WithoutHooks()
        source = path.read_text()
        tree = cutter.visit(ast.parse(source))
        if cutter.removed:
            directives = re.findall(r"^# cython:.*\n", source, flags=re.MULTILINE)
            path.write_text("".join([*directives, ast.unparse(tree)]))
    if not slxpy.compiled:
        return folder
    install = ["-m", "pip", "install", "--quiet", "--no-deps", "--target", folder / "built", folder]
    subprocess.run([sys.executable, *install], check=True)
    return folder / "built"


def instructions(code, library, folder):
    path = os.pathsep.join(map(str, [library, ROOT / "benchmarks"]))
    counter = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]
    done = subprocess.run(
        [*counter, sys.executable, "-P", "-c", code],
        env={**os.environ, "PYTHONPATH": path, "PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"},
        cwd=folder,
        capture_output=True,
        text=True,
        check=True,
    )
    return int(re.search(r"I\s+refs:\s+([\d,]+)", done.stderr)[1].replace(",", ""))


def cost_when_off(folder):
    libraries = (Path(slxpy.__file__).parents[1], copy_without_hooks(folder))
    size = CUSTOMERS * (10 if slxpy.compiled else 1)
    for library in libraries:  # so that no measured run has bytecode to write
        instructions(WORKLOADS["M/M/1 in GPSS"].format(250), library, folder)
    for name, code in WORKLOADS.items():
        hooked, bare = (  # the difference of two sizes leaves out the start
            instructions(code.format(2 * size), library, folder)
            - instructions(code.format(size), library, folder)
            for library in libraries
        )
        print(f"off, {name}: {hooked / bare - 1:+.2%} instructions", flush=True)


def cost_when_on(folder):
    model, draw = folder / "mm1.gps", DRAWS["world"].format
    model.write_text(MM1.format(gap=draw(1, 1.0), service=draw(2, 0.9)))
    customers, page = 10_000, folder / "page.html"

    def debugged():
        with Debugger(model, start=customers) as debugger:
            debugger.do("continue")

    def observed(observer):
        return lambda: slxpy.run(model, start=customers, observers=[observer])

    ways = {
        "nothing": lambda: slxpy.run(model, start=customers),
        "History": observed(History()),
        "Trace, as JSON Lines": observed(Trace(folder / "trace.jsonl")),
        "Page": observed(Page(page)),
        "the debugger's continue": debugged,
    }
    for name, seconds in zip(ways, cpu_seconds(*ways.values(), rounds=2), strict=True):
        print(f"on, {name}: {customers / seconds:,.0f} M/M/1 customers a second", flush=True)
    slxpy.run(model, start=10 * customers, observers=[Page(page)])
    print(f"the page of {10 * customers:,} customers: {page.stat().st_size / 1e6:.1f} MB")


def main():
    print(heading())
    with tempfile.TemporaryDirectory() as folder:
        cost_when_on(Path(folder))
        if shutil.which("valgrind"):
            cost_when_off(Path(folder))
        else:
            print("install valgrind to measure the cost when off")


if __name__ == "__main__":
    main()

import ast
import random
import sys
import sysconfig
import tokenize
import warnings
from pathlib import Path

import pytest

from slxpy.statements import to_python
from slxpy.statements.translation import Translation

PYTHON = [
    "advance(3)",
    "advance(a + b) * 2",
    "release = 3",
    "wait.append(x)",
    "wait .append(x)",
    "wait [0] = 1",
    "wait[0]",
    "wait += 1",
    "wait, report = 1, 2",
    "report: int",
    "wait: Field(0)",
    "fork: int = 3",
    "class Tree:\n    fork: int\n    parent: 'Tree'",
    "resume if a else b",
    "report in done",
    "x = (\nwait\n)",
    "x = [\n    terminate\n]",
    "x = \\\n    wait",
    "x = '''\nadvance 3\nwait\n'''",
    "x = f'''\nadvance 3 {a}\nwait\n'''",
    "x = f'{a!r:>{b}}; wait'",
    "x = 'é; wait'  # advance 3",
    "x = {a: wait}",
    "f = lambda: wait",
    "if lambda: wait: pass",
    "case: wait",
    "terminat",
    "x = 0x_1F + 1_0.e-3j + .5 if a else 1..real",
    "def f():\n    yield to\n    yield to - 1\n    yield turn",
    "match wait:\n    case report: pass",
    "use = 3\nuse.x\nuse (x)\nuse",
    "def report(x): pass\nreport (3)",
    "def f(resume):\n    resume (3)",
    "from os import remove\nremove (path)",
    "from mine import statement\n@statement('select 1')\ndef query(): pass",
    "\x0c\nif a:\n\tpass",
    "",
    "# only a comment",
]
if sys.version_info >= (3, 12):
    PYTHON += ['x = f"{a["; wait"]}"', 'x = f"{\nwait\n}"', "type wait = int"]


def without_kernel_import(tree):
    tree.body = [node for node in tree.body if getattr(node, "module", "") != "slxpy"]
    return ast.dump(tree, include_attributes=True)


@pytest.mark.parametrize("code", PYTHON)
def test_python_keeps_its_tree_and_its_positions(code):
    tree = Translation(code, "file").tree
    assert without_kernel_import(tree) == ast.dump(ast.parse(code), include_attributes=True)


@pytest.mark.parametrize(
    ("code", "becomes"),
    [
        ("advance (a + b) * 2", "_advance((a + b) * 2)"),
        ("from slxpy import advance\nadvance (a + b) * 2", "_advance((a + b) * 2)"),
        ("advance (a)", "_advance(a)"),
        ("advance -a", "_advance(-a)"),
        ("place(a) into b", "b.place(a)"),
        ("wait", "_wait()"),
        ("if a: terminate", "    _terminate()"),
        ("x = 'é'; wait; y = 2", "_wait()\ny = 2"),
        ("match a:\n  case 1: advance 2", "        _advance(2)"),
        ("advance f(\n'é',\n2); y = 2", "_advance(f('é', 2))\ny = 2"),
    ],
)
def test_these_are_statements(code, becomes):
    assert to_python(code).endswith(f"\n{becomes}\n")


def test_plain_python_is_printed_as_it_was():
    code = "x  =  1  # spaced\n\n\nprint( x )\n"
    assert to_python(code) == code


@pytest.mark.either_speed
def test_the_standard_library_keeps_its_trees():
    """A sample, for time's sake. benchmarks/statements.py checks every module."""
    library = Path(sysconfig.get_path("stdlib"))
    paths = random.Random(1).sample(sorted(library.glob("*.py")), 12)
    for path in [*paths, library / "os.py", library / "asyncio" / "tasks.py"]:
        with tokenize.open(path) as file, warnings.catch_warnings(action="ignore"):
            code = file.read()
            assert ast.dump(Translation(code, str(path)).tree) == ast.dump(ast.parse(code)), path

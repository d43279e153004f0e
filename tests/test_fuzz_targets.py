"""The fuzzers run outside CI, so this keeps their targets in step with the code."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SCRIPT = """
import importlib, pkgutil, fuzz.targets
for module in pkgutil.iter_modules(fuzz.targets.__path__, "fuzz.targets."):
    target = importlib.import_module(module.name)
    if [target.check(seed) for seed in getattr(target, "SEEDS", ()) if hasattr(target, "check")]:
        print(module.name.rpartition(".")[2])
"""


@pytest.mark.either_speed
def test_each_listed_target_takes_its_seeds(command):
    environment = {**command.environment, "PYTHONPATH": str(ROOT)}
    printed = subprocess.check_output(
        [sys.executable, "-c", SCRIPT], cwd=command.folder, env=environment, text=True
    )
    rows = (ROOT / "fuzz" / "README.md").read_text().splitlines()
    assert sorted(printed.split()) == sorted(r.split("`")[1] for r in rows if r.startswith("| `"))

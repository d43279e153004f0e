"""Edits of a Python model's checkpoint and a GPSS model's, sealed with a true digest."""

from __future__ import annotations

import contextlib
import json
from pathlib import Path
from typing import Any

from slxpy import SimulationError, run
from slxpy.experiments.checkpoints import _digest

from . import _editing
from ._checks import STORED, show

FILE = Path("saved.json")
MODELS = [(STORED / "depot.py", {}), (STORED / "yard.gps", {"max_steps": 10_000})]
SEEDS = [bytes([model]) + seed for model in range(2) for seed in _editing.SEEDS]
_samples: dict[Path, Any] = {}


def _sample(model: Path) -> Any:
    """Saved afresh, since an older state would be passed over for a replay. It has a branch."""
    if model not in _samples:
        FILE.unlink(missing_ok=True)
        run(model, warmup=1, save=FILE, save_at=5)
        run(model, restore=FILE, seed=2, save=FILE, save_at=18.5)
        _samples[model] = json.loads(FILE.read_bytes())
    return _samples[model]


def check(data: bytes) -> None:
    model, options = MODELS[data[0] % 2 if data else 0]
    document = _editing.edited(_sample(model), data[1:])
    if "digest" in document:
        document["digest"] = _digest(document.get("run"))
    FILE.write_text(json.dumps(document))
    # A setting that was edited is refused as it would be on the command line.
    with contextlib.suppress(SimulationError):
        show(run(model, restore=FILE, max_events=200, **options))

"""Edits of the stored replications, opened with `read_results` and shown in every form."""

from __future__ import annotations

import json
from pathlib import Path

from slxpy import read_results

from . import _editing
from ._checks import STORED, refusal_in

SAMPLE = (STORED / "depot-replications-1.jsonl").read_bytes()
RECORDS = [json.loads(line) for line in SAMPLE.splitlines()]
SEEDS = [*_editing.SEEDS, b"".join(SAMPLE.splitlines(keepends=True)[:2])]


def check(data: bytes) -> None:
    if not data.startswith(b"{"):
        data = "".join(json.dumps(each) + "\n" for each in _editing.edited(RECORDS, data)).encode()
    Path("runs.jsonl").write_bytes(data)
    with refusal_in("runs.jsonl"):
        stored = read_results("runs.jsonl")
        stored.report()
        stored.to_csv("runs.csv")
        json.dumps(stored.to_dict(), allow_nan=False)
        for scenario in getattr(stored, "scenarios", [stored]):
            for result in scenario.results:
                result.report()

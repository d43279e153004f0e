"""A JSON Lines trace, opened with `read_trace`."""

from __future__ import annotations

from pathlib import Path

from slxpy.observe import read_trace

from ._checks import STORED, refusal_in

SEEDS = [(STORED / "depot-trace-1.jsonl").read_bytes()]


def check(data: bytes) -> None:
    Path("trace.jsonl").write_bytes(data)
    with refusal_in("trace.jsonl"):
        assert all(isinstance(record, dict) for record in read_trace("trace.jsonl"))

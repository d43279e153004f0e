"""Stores each replication as it ends, as a line of JSON, so that a kill loses none of them."""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, BinaryIO

from slxpy.experiments.files import MISFITS, PathName, check_writable, is_of_kind
from slxpy.experiments.fingerprints import DATA
from slxpy.kernel.errors import UsageError, as_whole
from slxpy.runs.figures import plain
from slxpy.runs.results import RECORD_FORMAT, Result
from slxpy.runs.running import as_time

KIND, FORMAT = "slxpy replications", 1
NAME_IN_A_FOLDER = "replications.jsonl"
SECONDS_BETWEEN_SYNCS = 1.0

Key = tuple[int, int]
"""A replication's number, and then its scenario's."""


def journal_path(out: PathName) -> Path:
    """The file for what was given as `out`, which may be a folder."""
    if Path(out).is_dir() or os.fspath(out).endswith(("/", os.sep)):
        return Path(out, NAME_IN_A_FOLDER)
    return Path(out)


class Contents:
    """What a journal holds. A last line that a kill cut short is left out."""

    def __init__(self, path: Path) -> None:
        data = path.read_bytes()
        self.whole = data.rfind(b"\n") + 1
        self.results: dict[Key, Result] = {}
        self.written: set[str] = set()  # parts that the model itself changes
        self.header: dict[str, Any] = {}
        if not is_of_kind(data[:100], KIND):
            raise UsageError(f"{path} does not hold replications: name another file")
        for number, line in enumerate(data[: self.whole].splitlines(), 1):
            try:
                if line.strip():
                    self._take(json.loads(line), path)
            except UsageError:
                raise
            except MISFITS:
                mend = "delete the line to run that replication again"
                raise UsageError(
                    f"{path}:{number}: damaged: {mend if self.header else 'use another file'}"
                ) from None

    def _take(self, record: dict[str, Any], path: Path) -> None:
        if not self.header:
            _refuse_later(record, FORMAT, path)
            if not record["scenarios"]:
                raise ValueError
            self.header = {
                "fingerprint": dict(record["fingerprint"]),
                "scenarios": [plain(dict(scenario)) for scenario in record["scenarios"]],
                "antithetic": bool(record["antithetic"]),
                "warmup": as_time(record["warmup"], "the warm-up"),
                "version": str(record["version"]),
            }
        elif "written" in record:
            self.written.update(record["written"])
        else:
            _refuse_later(record["result"], RECORD_FORMAT, path)
            number, scenario = (
                as_whole(record[key], key, 0) for key in ("replication", "scenario")
            )
            if scenario >= len(self.header["scenarios"]):
                raise ValueError
            self.results[number, scenario] = _result(record["result"])


def _refuse_later(record: Mapping[str, Any], latest: int, path: Path) -> None:
    if record["format"] > latest:
        raise UsageError(f"{path} was written by a later slxpy: upgrade to open it")


def _result(record: dict[str, Any]) -> Result:
    """Checked now, while its line is known, for all that a report takes on trust."""
    record["value"] = plain(record["value"], keep_nan=True)  # which bounds the depth
    record["reports"] = [plain(figures, keep_nan=True) for figures in record["reports"]]
    for figures, text in zip(record["reports"], record["texts"], strict=True):
        if text is None:
            as_time(figures["clock"], "the clock")
            sections = [part for part in figures.values() if isinstance(part, dict)]
            if not all(isinstance(row, dict) for part in sections for row in part.values()):
                raise ValueError
    return Result._from_record(record)


class Journal:
    """An open file of results. It refuses those of another model, or of other settings."""

    def __init__(
        self, path: Path, header: Mapping[str, Any], survey: Callable[[], dict[str, str]]
    ) -> None:
        if path.name == NAME_IN_A_FOLDER:
            path.parent.mkdir(parents=True, exist_ok=True)
        self._path, self._survey, self._parts = check_writable(path), survey, survey()
        self._synced_at, self._has_looked_again = 0.0, False
        self.results: dict[Key, Result] = {}
        self.version = header["version"]
        self._file: BinaryIO = path.open("ab")
        try:
            self._lock()
            self._open({"kind": KIND, "format": FORMAT, **header, "fingerprint": self._parts})
        except BaseException:
            self._file.close()
            raise

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise UsageError(f"{self._path} is in use: let the other run end first") from None

    def _open(self, header: Mapping[str, Any]) -> None:
        stored = Contents(self._path) if self._path.stat().st_size else None
        if stored is None or not stored.results:
            self._file.truncate(0)
            self._append([header])
            return
        was = stored.header["fingerprint"]
        changed = [part for part in was if self._parts.get(part) != was[part]]
        changed += [part for part in self._parts if part not in was and part.startswith("the set")]
        for part in changed:
            if part not in stored.written:
                raise UsageError(
                    f"{part} has changed since the {len(stored.results)} results in {self._path} "
                    "were made: undo that, or give --out another name"
                )
        self._file.truncate(stored.whole)
        self.results, self.version = stored.results, stored.header["version"]

    def add(self, results: Iterable[tuple[Key, Result]]) -> None:
        """Store results."""
        if not self._has_looked_again:
            self._note_what_the_model_writes()
        self._append(
            {"replication": replication, "scenario": scenario, "result": result._record()}
            for (replication, scenario), result in results
        )

    def _note_what_the_model_writes(self) -> None:
        """Data that the first replications changed is their output, and no part of the model."""
        self._has_looked_again = True
        now = self._survey()
        written = [p for p in self._parts if p.startswith(DATA) and now.get(p) != self._parts[p]]
        if written:
            self._append([{"written": written}])

    def _append(self, records: Iterable[Mapping[str, Any]]) -> None:
        self._file.write("".join(json.dumps(record) + "\n" for record in records).encode())
        self._file.flush()
        if time.monotonic() - self._synced_at > SECONDS_BETWEEN_SYNCS:
            os.fsync(self._file.fileno())
            self._synced_at = time.monotonic()

    def close(self) -> None:
        """Make sure that all of it is on the disk."""
        with self._file:
            os.fsync(self._file.fileno())

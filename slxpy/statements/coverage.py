"""A coverage.py plug-in, so that its reports can read `.slxpy` files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import coverage

from slxpy.runs.python_files import read_source
from slxpy.statements.cache import load
from slxpy.statements.importer import SUFFIX
from slxpy.statements.loader import as_module
from slxpy.statements.text import Text


class _Reporter(coverage.FileReporter):
    def source(self) -> str:
        return read_source(Path(self.filename))

    def _first_lines(self) -> dict[int, int]:
        text = Text(self.source(), self.filename)
        spans = [(text.locate(t[0].start)[0], text.locate(t[-1].end)[0]) for _, t in text.lines]
        return {row: first for first, last in spans for row in range(first, last + 1)}

    def translate_lines(self, lines: Iterable[int]) -> set[int]:
        first = self._first_lines()
        return {first[line] for line in lines if line in first}

    def lines(self) -> set[int]:
        with as_module(Path(self.filename)) as package:
            codes = [load(self.filename, package).code]
        rows = set()
        for code in codes:
            codes += [each for each in code.co_consts if isinstance(each, type(code))]
            rows |= {row for _, _, row in code.co_lines() if row}
        return self.translate_lines(rows)


class _Tracer(coverage.FileTracer):
    def __init__(self, filename: str) -> None:
        self._filename = filename

    def source_filename(self) -> str:
        return self._filename


class _Plugin(coverage.CoveragePlugin):
    def file_tracer(self, filename: str) -> _Tracer | None:
        return _Tracer(os.path.abspath(filename)) if filename.endswith(SUFFIX) else None

    def file_reporter(self, filename: str) -> _Reporter:
        return _Reporter(filename)

    def find_executable_files(self, src_dir: str) -> Iterator[str]:
        return map(str, Path(src_dir).rglob(f"*{SUFFIX}"))


def coverage_init(registry: Any, options: dict[str, Any]) -> None:
    """What coverage.py calls for `plugins = slxpy.statements.coverage`."""
    registry.add_file_tracer(_Plugin())

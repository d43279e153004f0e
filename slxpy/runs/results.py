"""What a run leaves behind."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from slxpy.kernel.display import observing
from slxpy.runs.figures import flatten, plain
from slxpy.runs.pickling import PACKAGE, check_format, pack_value, unpack_value
from slxpy.runs.report_text import Text, format_figures, format_value

FORMAT = 1
"""That of the JSON document."""
RECORD_FORMAT = 1
"""That of a result which is pickled, or stored with an experiment."""
_LONGEST_VALUE_SHOWN = 2000


@dataclass(frozen=True)
class Report:
    """The figures at one moment, and a layer's own layout of them if it has one."""

    figures: Mapping[str, Any]
    text: str | None = None


class Result:
    """The outcome of `run`, taken before the simulation was closed."""

    __module__ = PACKAGE
    _history: Any = None  # of an observed run; it is not pickled

    def __init__(
        self, value: Any, clock: float, seed: int, reports: Sequence[Report], warnings: list[str]
    ) -> None:
        self.value = value
        """What the model's main function returned."""
        self.clock = clock
        """The time at which the run ended."""
        self.seed = seed
        self.warnings = warnings
        """What makes the figures doubtful, if anything does."""
        self._plain_value = plain(value, keep_nan=True)
        self._is_tuple = isinstance(value, tuple)  # its items are metrics, and a list's are not
        self._figures = [plain(report.figures, keep_nan=True) for report in reports]
        self._texts = [report.text for report in reports]

    @property
    def metrics(self) -> dict[str, float]:
        """The numbers of the last report and of `value`, named as in "queues.line.entries"."""
        value = self._plain_value
        if self._is_tuple and isinstance(value, list):
            value = dict(enumerate(value))
        last = self._figures[-1] if self._figures else {}
        return {**dict(flatten("", last)), **dict(flatten("value", value))}

    def report(self) -> str:
        """The reports as text."""
        parts = [
            format_figures(figures) if text is None else text
            for figures, text in zip(self._figures, self._texts, strict=True)
        ]
        if self._plain_value is not None:
            parts.append(_describe_value(self._plain_value))
        return Text("\n\n".join(part for part in parts if part))

    def to_dict(self) -> dict[str, Any]:
        """The document that `slxpy run --json` prints."""
        document = {
            "format": FORMAT,
            "seed": self.seed,
            "value": plain(self._plain_value),
            "reports": plain(self._figures),
        }
        return {**document, "warnings": list(self.warnings)} if self.warnings else document

    def plot(self) -> Any:
        """Draw the last report, and return the Matplotlib figure."""
        figures = self._figures[-1] if self._figures else {}
        return observing("plots").plot_figures(figures, self._history)

    def _repr_html_(self) -> str:
        notebook = observing("notebook")
        return str(notebook.figures_html(self._figures, self._plain_value, self.warnings))

    def __repr__(self) -> str:
        return f"<Result at time {self.clock:.10g}, value {_shorten(repr(self.value), 60)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**self._record(), **pack_value(self.value)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format(state, RECORD_FORMAT, "Result")
        vars(self).update(vars(Result._from_record(state)))
        self.value = unpack_value(state, self.value)

    def _record(self) -> dict[str, Any]:
        """All of it as JSON data, but that the value loses its class."""
        return {
            "format": RECORD_FORMAT,
            "value": self._plain_value,
            "is_tuple": self._is_tuple,
            "clock": self.clock,
            "seed": self.seed,
            "reports": self._figures,
            "texts": self._texts,
            "warnings": self.warnings,
        }

    @staticmethod
    def _from_record(record: Mapping[str, Any]) -> Result:
        warnings = list(map(str, record["warnings"]))
        result = Result(None, float(record["clock"]), int(record["seed"]), [], warnings)
        result._plain_value = value = record["value"]
        result._is_tuple = bool(record["is_tuple"])
        result.value = tuple(value) if result._is_tuple and isinstance(value, list) else value
        for figures, text in zip(record["reports"], record["texts"], strict=True):
            result._figures.append(dict(figures))
            result._texts.append(None if text is None else str(text))
        return result


def _shorten(text: str, most: int) -> str:
    return text if len(text) <= most else text[:most] + " ..."


def _describe_value(value: Any) -> str:
    if isinstance(value, dict) and value:
        lines = [f"  {format_value(key)}: {format_value(item)}" for key, item in value.items()]
        return _shorten("\n".join(["Value", *lines]), _LONGEST_VALUE_SHOWN)
    return _shorten(f"Value {format_value(value)}", _LONGEST_VALUE_SHOWN)

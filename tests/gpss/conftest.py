"""Models here are written on few lines: ` | ` parts one statement from the next."""

import warnings

import pytest

from slxpy import SimulationError, run
from slxpy.extension import SourceRefused


class Outcome:
    """A result, with the figures of its last report close at hand."""

    def __init__(self, result):
        self.result = result
        self.reports = result.to_dict()["reports"]
        self.last = self.reports[-1]
        self.clock = self.last["clock"]
        self.totals = [block["total"] for block in self.last["blocks"]]
        self.currents = [block["current"] for block in self.last["blocks"]]
        self.x = {name: row["value"] for name, row in self.last["savevalues"].items()}
        self.output = [line for report in self.reports for line in report["output"]]
        self.warnings = result.warnings
        self.text = result.report()

    def __getitem__(self, section):
        return self.last[section]

    def of(self, section, name, keys):
        return tuple(self.last[section][name][key] for key in keys.split())


class Gpss:
    def __init__(self, folder):
        self.folder = folder
        self.path = folder / "model.gps"

    def write(self, text):
        lines = [part.strip() for line in text.strip().split("\n") for part in line.split(" | ")]
        self.path.write_text("\n".join(lines) + "\n", encoding="utf-8")

    def __call__(self, text, dialect="world", **options):
        self.write(text)
        return self.run(dialect=dialect, **options)

    def verbatim(self, text, **options):
        self.path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return self.run(**options)

    def run(self, **options):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", category=RuntimeWarning)
            return Outcome(run(self.path, **options))

    def _message(self, kind, *arguments, **options):
        with pytest.raises(SimulationError) as caught:
            self(*arguments, **options)
        assert type(caught.value) is kind, caught.value
        return str(caught.value).replace(f"{self.path}:", "")

    def refusal(self, *arguments, **options):
        """The errors in a source, each as `line: what`."""
        return self._message(SourceRefused, *arguments, **options)

    def failure(self, *arguments, **options):
        return self._message(SimulationError, *arguments, **options)

    def value(self, expression, dialect="world", before="", **options):
        """What an expression comes to for the first transaction, at time 1."""
        store = f"SAVEVALUE RESULT,({expression})" + ",XL" * (dialect != "world")
        text = f"GENERATE 1 | {before or 'ADVANCE'} | {store} | TERMINATE 1 | START 1"
        return self(text, dialect, **options).x["RESULT"]


@pytest.fixture
def gpss(tmp_path):
    return Gpss(tmp_path)


@pytest.fixture(params=["world", "h", "v"])
def dialect(request):
    return request.param


def log(what="P1"):
    """A block that adds a digit to X$LOG, so that it shows who passed in what order."""
    return f"SAVEVALUE LOG,(X$LOG*10+{what})"


def one(at, number=0, priority=0):
    """Blocks that make one transaction at a time, with `number` in its parameter 1."""
    return f"GENERATE ,,{at},1,{priority} | ASSIGN 1,{number}"


def stop(at):
    return f"GENERATE ,,{at},1 | TERMINATE 1 | START 1"

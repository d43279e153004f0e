"""Makes an AUTASCRIP file a model that `run` can run."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from slxpy.extension import Model, SourceRefused, UsageError, scheduler_for

from . import runtime
from ._assembler.assembly import Assembly, data_beside


def load(path: Path, options: Mapping[str, Any]) -> Model:
    """The entry point for `.aut` files."""
    for name in options.keys() - {"data", "library"}:
        raise UsageError(f"{path}: an AUTASCRIP file has no option {name}: it has data and library")
    data = Path(options["data"]) if "data" in options else data_beside(path)
    if "data" in options and not data.is_file():
        raise SourceRefused(f"{data}: there is no such file: check its name")
    library = options.get("library", [])
    extras = library if isinstance(library, list | tuple) else [library]
    return _Description(Assembly(path, extras), data)


class _Description(Model):
    """Runs the functions that `slxpy assemble` would write."""

    sets_up_first = True

    def __init__(self, assembly: Assembly, data: Path) -> None:
        self._assembly, self._data = assembly, data
        names: dict[str, Any] = {name: getattr(runtime, name) for name in runtime.__all__}
        names |= {verb.name: verb for verb in assembly.verbs}
        exec(assembly.linkage.compiled_as(str(assembly.path)), names)
        self._plans = names["plans"]

    def main(self, params: Mapping[str, Any]) -> None:
        for message, place in self._assembly.warnings:
            scheduler_for("a warning").warn(message, place)
        runtime.simulate(str(self._assembly.path), self._plans, self._data, params, self.until)

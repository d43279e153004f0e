"""The report of a run and its animation, as one file that works offline."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from slxpy.experiments.files import write_atomically
from slxpy.kernel.errors import SourceRefused, UsageError, as_duration
from slxpy.observe.history import History
from slxpy.observe.observer import LastStretch, Record, as_output, spare_the_model
from slxpy.observe.page.film import Film, clip
from slxpy.observe.page.layout import Layout, LayoutSource
from slxpy.observe.page.rendering import as_json, render_page, within_size
from slxpy.observe.page.report import report_of, settings_of, trouble_of

if TYPE_CHECKING:
    from slxpy.observe.witness import Witness


class Filming(LastStretch):
    """What the page and the live view share: the film, the history and the layout."""

    _needs_the_past = True  # even for one that is also a Pace

    def __init__(self, layout: LayoutSource, title: str | None) -> None:
        self._layout = Layout(layout)
        self._title = title

    def _begin_filming(self, witness: Witness, start: float, rolls: bool) -> None:
        self._witness, self._held = witness, None
        self._heading = clip(self._title or witness.title, 200)
        self._film = Film(witness, start, rolls)
        witness.add(History())

    def _take(self, record: Record) -> None:
        self._film.add(record)

    def _restart(self) -> None:
        self._film.restart()

    def _doubts(self) -> Iterable[str]:
        return self._layout.doubts(self._film.entities)

    def _film_data(self, end: float) -> dict[str, Any]:
        places = [self._layout.place_of(key) for key in self._film.entities]
        return {**self._film.data(self._end_of(end)), "places": places}


class Page(Filming):
    """Writes the page to `path` when the run ends, even if it ends in failure.

    `layout` gives entities a [column, row] by name, as a dict or in a TOML or JSON file. A long
    run is animated in full for as long as fits, from the time `playback_from`.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        layout: LayoutSource = None,
        title: str | None = None,
        playback_from: float = 0,
    ) -> None:
        super().__init__(layout, title)
        self._path = as_output(path, "the page")
        self._start = as_duration(playback_from, "playback_from")

    def _begin(self, witness: Witness) -> None:
        spare_the_model(self._path, witness, "the page")
        self._begin_filming(witness, self._start, rolls=False)

    def _doubts(self) -> Iterable[str]:
        yield from super()._doubts()
        if self._start > self._end_of(self._witness.scheduler.now):
            yield f"the playback was to begin at {self._start:g}, after the end of the run"

    def _end(self) -> None:
        witness = self._witness
        failure = None if witness.run is None else witness.run.failure
        if witness.is_aborted or isinstance(failure, SourceRefused | UsageError):
            return  # nothing ran, so an earlier page is left as it is
        result = witness.result()
        film = as_json({**self._film_data(result.clock), "cues": self._film.cues})

        def page_with(most_rows: int) -> bytes:
            return render_page(
                "run.html",
                title=self._heading,
                settings=settings_of(witness),
                trouble=trouble_of(witness),
                film=film,
                live=False,
                **report_of(result, witness.history, most_rows),
            )

        write_atomically(self._path, within_size(page_with))

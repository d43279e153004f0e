"""The page, served while the model runs at a chosen pace.

The model's thread publishes what it has, as data that will not change, and the server's threads
hand that out. So no other thread ever touches the simulation.
"""

from __future__ import annotations

import math
import sys
import threading
import time
from collections import deque
from typing import TYPE_CHECKING, Any, Self

from slxpy.kernel.errors import UsageError, as_whole
from slxpy.observe.observer import Record
from slxpy.observe.pace import Pace, as_speed
from slxpy.observe.page.layout import LayoutSource
from slxpy.observe.page.page import Filming
from slxpy.observe.page.rendering import as_json, render, render_page
from slxpy.observe.page.report import report_of, settings_of, trouble_of
from slxpy.observe.page.server import Server

if TYPE_CHECKING:
    from slxpy.observe.witness import Witness

FILM_SECONDS = 0.08
REPORT_SECONDS = 1.0
FAREWELL_SECONDS = 2.0  # for a page that is open to fetch the end
DEFAULT_SPEED = 10.0
DEFAULT_SECONDS = 60.0
MOST_ROWS = 200


class Live(Filming, Pace):
    """Serves the page at `url`, on loopback, while `speed` units of time pass a second.

    By default a run with `until` takes a minute, and any other goes at 10. The page can pause the
    model and change its speed. It is served until `close`, or the end of a `with` block.
    """

    def __init__(
        self,
        speed: float | None = None,
        *,
        port: int = 0,
        layout: LayoutSource = None,
        title: str | None = None,
    ) -> None:
        Filming.__init__(self, layout, title)
        Pace.__init__(self, DEFAULT_SPEED if speed is None else speed)
        self._chooses_speed = speed is None
        self._port = as_whole(port, "the port", 0)
        if self._port > 65535:
            raise UsageError(f"a port is at most 65535, not {port}")
        self._server: Server | None = None

    @property
    def url(self) -> str | None:
        """Where the page is, from the start of the run."""
        return None if self._server is None else self._server.url

    def close(self) -> None:
        """Stop serving. A page that is open can still play what it has."""
        server, self._server = self._server, None
        if server is not None:
            if time.monotonic() - self._asked_at < FAREWELL_SECONDS:
                self._has_told_the_end.wait(FAREWELL_SECONDS)
            server.close()
            self._orders.append((None, False))  # nobody is left to end a pause

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    # On the model's thread

    def _begin(self, witness: Witness) -> None:
        Pace._begin(self, witness)
        self._begin_filming(witness, 0, rolls=True)
        if self._chooses_speed and witness.run is not None and witness.run.until:
            self._speed = float(f"{witness.run.until / DEFAULT_SECONDS:.1g}")
        self._orders: deque[tuple[float | None, bool | None]] = deque()
        self._has_told_the_end = threading.Event()
        self._asked_at = self._film_due = self._report_due = -math.inf
        self._report = (0, "", "")
        self._shown = 0.0
        self._shell = render_page(
            "run.html", title=self._heading, settings=settings_of(witness), film="null", live=True
        )
        self._publish(has_ended=False)
        if self._server is None:
            self._server = Server(self, self._port)
        print(f"Live view at {self.url}", file=sys.stderr, flush=True)

    def _record(self, record: Record) -> None:
        Filming._record(self, record)
        Pace._record(self, record)

    def _napping(self, until: float) -> None:
        self._shown = max(self._scheduler.now, min(self._time(), math.nextafter(until, 0)))
        while self._orders:
            speed, is_held = self._orders.popleft()
            self._steer(
                speed or self._speed, self._is_held if is_held is None else is_held, self._shown
            )
            self._film_due = self._report_due = -math.inf
        if time.monotonic() >= self._film_due and (until > self._scheduler.now or self._is_held):
            if time.monotonic() >= self._report_due:
                self._write_report(None)
            self._publish(has_ended=False)

    def _write_report(self, trouble: tuple[str, str] | None) -> None:
        began, witness = time.monotonic(), self._witness
        values = {**report_of(witness.result(), witness.history, MOST_ROWS), "trouble": trouble}
        parts = render("summary.html", **values), render("report.html", **values)
        self._report = (self._report[0] + 1, *parts)
        self._report_due = began + max(REPORT_SECONDS, 10 * (time.monotonic() - began))

    def _publish(self, has_ended: bool) -> None:
        began = time.monotonic()
        data = self._film_data(self._shown)
        speed = None if self._speed == math.inf else self._speed
        data["live"] = {"ended": has_ended, "held": self._is_held, "speed": speed}
        self._published = data, self._film.cues, len(self._film.cues), self._report
        self._film_due = began + max(FILM_SECONDS, 10 * (time.monotonic() - began))

    def _end(self) -> None:
        if self._witness.is_aborted:
            self.close()
            return
        self._shown = self._scheduler.now
        try:
            self._write_report(trouble_of(self._witness))
        finally:
            self._publish(has_ended=True)

    # On the server's threads

    def _page(self) -> bytes:
        return self._shell

    def _news(self, reel: int, cursor: int, report: int) -> bytes:
        data, cues, length, (edition, summary, body) = self._published
        self._asked_at = time.monotonic()
        start = min(max(cursor, 0), length) if reel == data["reel"] else 0
        news = {**data, "cursor": start, "cues": cues[start:length]}
        if report != edition:
            news["report"] = {"edition": edition, "summary": summary, "body": body}
        if data["live"]["ended"]:
            threading.Timer(0.2, self._has_told_the_end.set).start()  # once this has been sent
        return as_json(news).encode()

    def _order(self, order: Any) -> None:
        if not isinstance(order, dict) or not isinstance(order.get("held"), bool | None):
            raise ValueError(order)
        speed = math.inf if order.get("speed") == "full" else order.get("speed")
        self._orders.append((None if speed is None else as_speed(speed), order.get("held")))

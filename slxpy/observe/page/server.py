"""The live view's web server. It listens on loopback, and answers only its own page."""

from __future__ import annotations

import json
import socketserver
import sys
import threading
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any, Protocol
from urllib.parse import parse_qsl, urlsplit

from slxpy.kernel.errors import UsageError

LOOPBACK = "127.0.0.1"
LONGEST_ORDER = 1000


class View(Protocol):
    """What is served. Each method is called on one of the server's threads."""

    def _page(self) -> bytes: ...
    def _news(self, reel: int, cursor: int, report: int) -> bytes: ...
    def _order(self, order: Any) -> None: ...


class Server(socketserver.ThreadingTCPServer):
    """Serves from its making until `close`."""

    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # there it would share a port that is in use

    def __init__(self, view: View, port: int) -> None:
        try:
            super().__init__((LOOPBACK, port), _Handler)
        except OSError as error:
            raise UsageError(
                f"the live view cannot use port {port} ({error.strerror}): choose another, or "
                "leave it out"
            ) from None
        self.view = view
        self.url = f"http://{LOOPBACK}:{self.server_address[1]}/"
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def close(self) -> None:
        """Stop, and give back the port."""
        self.shutdown()
        self.server_close()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # a tab that was closed is no news
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 10

    def log_message(self, format: str, *args: Any) -> None:
        """Standard error is the model's."""

    def do_GET(self) -> None:
        self._answer(self._get)

    def do_POST(self) -> None:
        self._answer(self._post)

    def _answer(self, respond: Callable[[str, dict[str, str]], tuple[str, bytes] | None]) -> None:
        # Another site's page can reach loopback too: under its own name, or from its own origin.
        host = self.headers.get("Host", "")
        is_local = host.partition(":")[0] in (LOOPBACK, "localhost")
        if not is_local or self.headers.get("Origin", f"http://{host}") != f"http://{host}":
            self.send_error(HTTPStatus.FORBIDDEN)
            return
        try:
            address = urlsplit(self.path)
            found = respond(address.path, dict(parse_qsl(address.query)))
        except (ValueError, TypeError, OverflowError):
            self.send_error(HTTPStatus.BAD_REQUEST)
            return
        if found is None:
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{found[0]}; charset=utf-8")
        self.send_header("Content-Length", str(len(found[1])))
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(found[1])

    def _get(self, path: str, query: dict[str, str]) -> tuple[str, bytes] | None:
        if path == "/":
            return "text/html", self.server.view._page()
        if path == "/news":
            known = [int(query.get(name, 0)) for name in ("reel", "cursor", "report")]
            return "application/json", self.server.view._news(*known)
        return None

    def _post(self, path: str, query: dict[str, str]) -> tuple[str, bytes] | None:
        if path != "/pace":
            return None
        length = int(self.headers.get("Content-Length", 0))
        if not 0 < length <= LONGEST_ORDER:
            raise ValueError(length)
        self.server.view._order(json.loads(self.rfile.read(length)))
        return "application/json", b"{}"

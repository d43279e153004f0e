"""Servers with a waiting line, which several families have."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..gpss import Queue, Storage


class Station:
    """With None for `servers` there are as many as are needed, so nobody waits."""

    def __init__(self, name: str, servers: int | None) -> None:
        self._limit = None if servers is None else (Queue(name), Storage(name, servers))

    @contextmanager
    def server(self) -> Iterator[None]:
        if self._limit is None:
            yield
            return
        line, servers = self._limit
        with line:
            servers.enter()
        try:
            yield
        finally:
            servers.leave()

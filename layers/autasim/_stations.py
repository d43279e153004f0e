"""Servers with a waiting line, which several families have."""

from __future__ import annotations

from ..gpss import Queue, Storage


class Station:
    """`with station:` holds one server. With None for `servers`, nobody ever waits."""

    def __init__(self, name: str, servers: int | None) -> None:
        self._limit = None if servers is None else (Queue(name), Storage(name, servers))

    def __enter__(self) -> None:
        if self._limit is not None:
            line, servers = self._limit
            with line:
                servers.enter()

    def __exit__(self, *error: object) -> None:
        if self._limit is not None:
            self._limit[1].leave()

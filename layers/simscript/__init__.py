"""SIMSCRIPT's world view: entities, sets and event routines. `use` brings its statements."""

from ._entities import statistics

__all__ = ["statistics"]

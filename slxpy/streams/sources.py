"""Generators of uniform numbers strictly between 0 and 1."""

from __future__ import annotations

import hashlib
from typing import Any

FIRST_BLOCK, LARGEST_BLOCK = 16, 1024
LEHMER_MODULUS = 2**31 - 1
LEHMER_MULTIPLIER = 742938285
LEHMER_ORIGIN = 266301881
LEHMER_STRIDE = 10_000_000  # positions between one replication and the next


class Source:
    """A sequence of uniform numbers. `drawn` counts those taken."""

    __slots__ = ("antithetic", "drawn")

    antithetic: bool
    drawn: int

    def draw(self) -> float:
        """The next number."""
        raise NotImplementedError


class NamedSource(Source):
    """PCG64, seeded by the seed, the replication and a name, and drawn in blocks for speed."""

    __slots__ = ("_bits", "_block", "_key", "_next", "_seed")

    def __init__(self, seed: int, replication: int, name: str, antithetic: bool) -> None:
        digest = hashlib.sha256(name.encode(errors="surrogatepass")).digest()
        words = [int.from_bytes(digest[at : at + 4], "little") for at in range(0, 32, 4)]
        self._seed = seed
        self._key = (*words, replication)
        self._bits: Any = None
        self._block: list[float] = []
        self._next = 0
        self.antithetic = antithetic
        self.drawn = 0

    def retune(self, seed: int, replication: int, mirrors: bool) -> None:
        """Go on from the same position, in the numbers of another seed or replication."""
        self._seed = seed
        self._key = (*self._key[:-1], replication)
        self._bits, self._block, self._next = None, [], 0
        self.antithetic = self.antithetic != mirrors

    def draw(self) -> float:
        if self._next == len(self._block):
            self._refill()
        self._next += 1
        self.drawn += 1
        return self._block[self._next - 1]

    def _refill(self) -> None:
        if self._bits is None:
            from numpy.random import PCG64, SeedSequence

            self._bits = PCG64(SeedSequence(self._seed, spawn_key=self._key))
            if self.drawn:
                self._bits.advance(self.drawn)
        raw = self._bits.random_raw(min(max(FIRST_BLOCK, self.drawn), LARGEST_BLOCK))
        # Midpoints of 2**52 equal cells: never 0 or 1, and 1 - u is exact.
        uniforms = ((raw >> 12) + 0.5) * 2.0**-52
        self._block = (1.0 - uniforms if self.antithetic else uniforms).tolist()
        self._next = 0


class LehmerSource(Source):
    """The generator of SLX and GPSS/H. Position p gives number p + 1 first."""

    __slots__ = ("_state",)

    def __init__(self, position: Any, antithetic: bool) -> None:
        self._state = LEHMER_ORIGIN
        self.antithetic = False
        self.drawn = 0
        self.jump(position, antithetic)

    def jump(self, positions: Any, mirrors: bool) -> None:
        """Move along the sequence, either way, and perhaps turn to its mirror image."""
        modulus: Any = LEHMER_MODULUS
        self._state = self._state * pow(LEHMER_MULTIPLIER, positions, modulus) % modulus
        self.antithetic = self.antithetic != bool(mirrors)

    def draw(self) -> float:
        self._state = self._state * LEHMER_MULTIPLIER % LEHMER_MODULUS
        self.drawn += 1
        return (LEHMER_MODULUS - self._state if self.antithetic else self._state) / LEHMER_MODULUS

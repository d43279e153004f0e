"""The generators of GPSS World and GPSS/H, both multiplicative and modulo 2**31 - 1.

That is too few states to share among replications, so those draw from SplitMix64.
"""

from __future__ import annotations

import hashlib
import math
from typing import Any

NAN = float("nan")  # compiled, `math` is the C library, which has no such constant
MODULUS = 2147483647
WORLD_MULTIPLIER = 397204094
H_MULTIPLIER = 742938285
H_ORIGIN = 266301881  # the state at position 0
GOLDEN, FIRST_MIXER, SECOND_MIXER = 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB
ALL_BITS = 0xFFFFFFFFFFFFFFFF
H_SPACING = 100_000  # between the positions at which streams start


def _next_state(state: int, multiplier: int) -> int:
    return state * multiplier % 2147483647  # a literal modulus compiles to no division


class Generator:
    """One stream. `start` is a seed or a position, and `shift` skips that many states."""

    __slots__ = ("drawn", "mirrored", "spare", "start", "state")

    def __init__(self, start: int, shift: int, mirrored: bool) -> None:
        self.mirrored = mirrored
        self.restart(start, shift)

    def restart(self, start: int, shift: int) -> None:
        self.start = start
        self.drawn = shift
        self.spare = NAN  # the second of a pair of normal variates
        self.state = 0

    def saved(self) -> list[Any]:
        return [self.start, self.drawn, self.spare, self.state, self.mirrored]

    def load(self, saved: list[Any]) -> None:
        self.start, self.drawn, self.spare, self.state, self.mirrored = saved[:5]
        if not (0 < self.state < MODULUS or isinstance(self, SplitMix)):
            raise ValueError("a generator is in a state that it would never leave")

    def fraction(self) -> float:
        """Uniform on [0, 1)."""
        raise NotImplementedError

    def below(self, limit: int) -> int:
        """One of the integers from 0 to `limit` - 1."""
        return int(limit * self.fraction())

    def chance(self, probability: float) -> bool:
        return self.fraction() < probability

    def exponential(self) -> float:
        return -math.log(1.0 - self.fraction())

    def positive(self) -> float:
        """Uniform on (0, 1), for logarithms."""
        fraction = self.fraction()
        while fraction == 0.0:
            fraction = self.fraction()
        return fraction

    def normal(self) -> float:
        """A standard normal variate, by the polar method."""
        spare = self.spare
        if spare == spare:
            self.spare = NAN
            return spare
        while True:
            first = 2.0 * self.fraction() - 1.0
            second = 2.0 * self.fraction() - 1.0
            square = first * first + second * second
            if 0.0 < square < 1.0:
                factor = math.sqrt(-2.0 * math.log(square) / square)
                self.spare = second * factor
                return first * factor


class Lehmer(Generator):
    """GPSS/H's: each stream is a position in one sequence."""

    __slots__ = ()

    def restart(self, start: int, shift: int) -> None:
        Generator.restart(self, start, shift)
        self.state = _jump(H_ORIGIN, H_MULTIPLIER, start + shift)

    def fraction(self) -> float:
        self.drawn += 1
        self.state = _next_state(self.state, H_MULTIPLIER)
        return (2147483647 - self.state if self.mirrored else self.state) / 2147483647.0


class WorldGenerator(Generator):
    """GPSS World's: the three low bytes of each state feed a stream of bytes."""

    __slots__ = ("bits", "pool")

    def restart(self, start: int, shift: int) -> None:
        Generator.restart(self, start, shift)
        self.state = _jump(start, WORLD_MULTIPLIER, shift)
        self.pool = 0
        self.bits = 0

    def saved(self) -> list[Any]:
        return [*Generator.saved(self), self.pool, self.bits]

    def load(self, saved: list[Any]) -> None:
        Generator.load(self, saved)
        self.pool, self.bits = saved[5:]
        if not (0 <= self.bits <= 56 and 0 <= saved[5] < 2 ** saved[6]):
            raise ValueError("a generator holds bytes that it cannot have drawn")

    def below(self, limit: int) -> int:
        mask = width = 0
        while mask < limit - 1:
            mask = mask << 8 | 0xFF
            width += 8
        while mask and mask >> 1 >= limit - 1:
            mask >>= 1
        return self.masked(limit, mask, width)

    def masked(self, limit: int, mask: int, width: int) -> int:
        """Take `width` bits at a time, until those under `mask` come to less than `limit`."""
        self.drawn += 1
        while True:
            while self.bits < width:
                self.state = _next_state(self.state, WORLD_MULTIPLIER)
                self.pool |= (self.state & 0xFFFFFF) << self.bits
                self.bits += 24
            number = self.pool & mask
            self.pool >>= width
            self.bits -= width
            if number < limit:
                return limit - 1 - number if self.mirrored else number

    def fraction(self) -> float:
        return self.masked(1_000_000, 0xFFFFF, 24) / 1e6

    def chance(self, probability: float) -> bool:
        return self.masked(1000, 0x3FF, 16) < int(1000.0 * probability + 0.5)

    def exponential(self) -> float:
        millionths = self.masked(1_000_000, 0xFFFFF, 24)
        return -math.log(millionths / 1e6 if millionths else self.positive())


class SplitMix(Generator):
    """For any seed or replication but the vendor's own. `key` tells those apart."""

    __slots__ = ("key",)

    def __init__(self, start: int, shift: int, mirrored: bool, key: str) -> None:
        self.key = key
        Generator.__init__(self, start, shift, mirrored)

    def restart(self, start: int, shift: int) -> None:
        Generator.restart(self, start, shift)
        digest = hashlib.sha256(f"{self.key} {start}".encode()).digest()
        self.state = (int.from_bytes(digest[:8], "big") + shift * int(GOLDEN)) & int(ALL_BITS)

    def fraction(self) -> float:
        self.drawn += 1
        self.state = mixed = (self.state + GOLDEN) & ALL_BITS
        mixed = (mixed ^ mixed >> 30) * FIRST_MIXER & ALL_BITS
        mixed = (mixed ^ mixed >> 27) * SECOND_MIXER & ALL_BITS
        fraction = (((mixed ^ mixed >> 31) >> 12) + 0.5) / 4503599627370496.0
        return 1.0 - fraction if self.mirrored else fraction


def _jump(state: int, multiplier: int, steps: int) -> int:
    return state * pow(multiplier, steps, MODULUS) % MODULUS

"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood 2014), one word of state."""

import numpy as np

from spacefill._utils.arrays import Array
from spacefill.search.jit import helper

_TOLERANCES = -np.log((np.arange(4096) + 0.5) / 4096)


def new_stream(rng: np.random.Generator) -> Array:
    """The state of a new stream, seeded from `rng`. Each draw advances it in place."""
    return rng.integers(2**64, size=1, dtype=np.uint64)


@helper
def draw(stream: Array) -> np.uint64:
    """64 random bits."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    z = stream[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64(z ^ (z >> np.uint64(31)))


@helper
def below(stream: Array, bound: int) -> int:
    """A whole number in 0..bound-1."""
    return int(np.int64(((draw(stream) >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32)))


@helper
def tolerance(stream: Array) -> float:
    """An exponential variate: the rise, in temperatures, that Metropolis's rule lets pass."""
    return float(_TOLERANCES[draw(stream) >> np.uint64(52)])

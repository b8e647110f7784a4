"""A design's values as a blob: run by run, each value in the same number of bits, big end first."""

import numpy as np

from spacefill._utils.arrays import POINT_GRID, Array
from spacefill._utils.limits import checked_catalog_size
from spacefill.design import Levels
from spacefill.errors import InvalidDesign

GRID_BITS, FLOAT_BITS = 16, 64  # a continuous value is a multiple of 1 / POINT_GRID, or a double


def level_bits(levels: int | tuple[int, ...]) -> int:
    return max(1, (int(np.max(levels)) - 1).bit_length())


def encode(values: Array, levels: Levels) -> tuple[int, bytes]:
    """The bits per value, and the blob."""
    if levels is None:
        steps = np.round(values * POINT_GRID)
        if (steps / POINT_GRID == values).all() and not np.signbit(values).any():
            return GRID_BITS, steps.astype(">u2").tobytes()
        return FLOAT_BITS, values.astype(">f8").tobytes()
    bits = level_bits(levels)
    digits = np.unpackbits(values.astype(">u2").reshape(-1, 1).view(np.uint8), axis=1)
    return bits, np.packbits(digits[:, 16 - bits :]).tobytes()


def decode(n: int, p: int, levels: Levels, bits: int, blob: bytes) -> Array:
    """The values. The declared size is checked first, so that a false one allocates nothing."""
    checked_catalog_size(n, p)
    counts = levels if isinstance(levels, tuple) else (levels,) * p
    are_in_range = all(isinstance(count, int) and 1 <= count <= n for count in counts)
    if levels is not None and not (len(counts) == p and are_in_range):
        raise InvalidDesign(f"it declares {levels!r} levels for {n} runs")
    expected = (GRID_BITS, FLOAT_BITS) if levels is None else (level_bits(levels),)
    if bits not in expected or not isinstance(blob, bytes) or len(blob) != -(-n * p * bits // 8):
        raise InvalidDesign(f"its values do not fit its declared size, {n} x {p}")
    if levels is None:
        values = (
            np.frombuffer(blob, ">f8")
            if bits == FLOAT_BITS
            else np.frombuffer(blob, ">u2") / POINT_GRID
        )
        return values.reshape(n, p)
    digits = np.unpackbits(np.frombuffer(blob, np.uint8), count=n * p * bits).reshape(n, p, bits)
    return np.asarray(digits @ (1 << np.arange(bits, dtype=np.uint16))[::-1])

"""What one factor of a rank-1 lattice adds to a criterion, on average over the lattice's shifts.

Each function gives that term for every gap from 0 to size - 1, in a lattice of p factors. A pair of
runs costs the product of its factors' terms.
"""

from collections.abc import Callable

import numpy as np

from spacefill._utils.arrays import Floats

LatticeTerm = Callable[[int, int], Floats]

_SHARPNESS = 8  # of the Gaussian that stands for maximin, in spacings


def maximin(size: int, p: int) -> Floats:
    gaps = np.arange(size) / size
    spacings = np.minimum(gaps, 1 - gaps) * size ** (1 / p)
    return np.asarray(np.exp(-np.minimum(_SHARPNESS * spacings**2, 80)))


def maxpro(size: int, p: int) -> Floats:
    """Under a share `gap` of the shifts, the pair wraps around."""
    gaps = np.arange(size) / size
    gaps[0] = 0.5 / size
    return np.asarray(((1 - gaps) / gaps**2 + gaps / (1 - gaps) ** 2) / 16)


def discrepancy(size: int, p: int, *, at_no_gap: float) -> Floats:
    gaps = np.arange(size) / size
    return np.asarray(at_no_gap - gaps * (1 - gaps))

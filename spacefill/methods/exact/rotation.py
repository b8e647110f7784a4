"""Rotated two-level factorials: Steinberg and Lin (2006)."""

import numpy as np

from spacefill._utils.arrays import Ints, ranks
from spacefill.algebra import galois_field

_BITS = {4: 2, 16: 4, 256: 8}  # n = 2^k for k a power of 2. The next, 65,536, is past the limit


def rotation_width(n: int) -> int:
    return (n - 1) // _BITS[n] * _BITS[n] if n in _BITS else 0


def _rotation(k: int) -> Ints:
    """Orthogonal columns, each of which holds 1, 2, 4, ... with some signs."""
    matrix = np.ones((1, 1), np.int64)
    while len(matrix) < k:
        weight = 2 ** len(matrix)
        matrix = np.kron([[1, -weight], [weight, 1]], matrix)
    return matrix


def rotated(n: int) -> Ints:
    """The orthogonal Latin hypercube of n runs, in `rotation_width(n)` factors.

    Any k successive powers of x are a basis of GF(2^k), so their columns are a full factorial.
    """
    k = _BITS[n]
    times = galois_field(n).multiply
    powers = [1]
    while len(powers) < rotation_width(n):
        powers.append(int(times[powers[-1], 2]))
    signs = 2 * (times[:, powers] % 2) - 1
    return ranks((signs.reshape(n, -1, k) @ _rotation(k)).reshape(n, -1))

"""The fold-overs of section 2.1."""

import numpy as np

from spacefill._utils.arrays import Ints, ranks


def half_design(r: int) -> Ints:
    """The 2^r x 2^r matrix T_r of equation 1."""
    t = np.array([[1, 2], [2, -1]])
    for _ in range(r - 1):
        a, b = np.split(t, 2)
        far_a, far_b = np.split(t + np.sign(t) * len(t), 2)
        t = np.block([[a, far_a], [b, -far_b], [far_a, -a], [far_b, b]])
    return t


def foldover_width(n: int) -> int:
    """2^r if n is 2^(r+1) plus 0 to 3, and otherwise 0."""
    width = 2 ** (n.bit_length() - 2) if n >= 4 else 0
    return width if n - 2 * width <= 3 else 0


def foldover_is_orthogonal(n: int) -> bool:
    return n % 4 < 2


def foldover(n: int) -> Ints:
    """[T; centre rows; -T], of section 2.1. With two or three centre rows it is near-orthogonal."""
    t = half_design(foldover_width(n).bit_length() - 1)
    centre = np.linspace(0.5, -0.5, n % 4)[:, None] * np.ones(len(t))
    return ranks(np.vstack([t, centre, -t]))

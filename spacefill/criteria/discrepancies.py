"""How far the points are from uniform. All values are squared discrepancies."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from spacefill._utils.arrays import Floats


def run_blocks(n: int, others: int | None = None) -> Iterator[slice]:
    """Runs in groups whose pairs with all runs, or with `others`, fit in a processor's cache."""
    rows = max(1, 32_768 // (others or n))
    return (slice(first, first + rows) for first in range(0, n, rows))


def _squared(points: Floats, method: Literal["CD", "WD", "MD"]) -> float:
    from scipy.stats import qmc  # slow to import

    return float(qmc.discrepancy(points, method=method))


def cd2(points: Floats) -> float:
    return _squared(points, "CD")


def wd2(points: Floats) -> float:
    return _squared(points, "WD")


def md2(points: Floats) -> float:
    return _squared(points, "MD")


def ml2(x: Floats) -> float:
    """The modified L2 discrepancy (Nguyen and Lin, equation 3), of factors that span 0 to 1."""
    n, p = x.shape
    pairs = 0.0
    for block in run_blocks(n):
        product = np.full((len(x[block]), n), 1 / n**2)
        for column in 2 - x.T:
            product *= np.minimum(column[block, None], column)
        pairs += product.sum()
    return float((4 / 3) ** p - 2 * np.prod((3 - x**2) / 2, axis=1).mean() + pairs)


def uniform_projection(points: Floats) -> float:
    """The mean `cd2` over all pairs of factors: equation 1 of Li, Liu and Yang.

    It takes O(n^2 p), since the sum of t_k t_l over k != l is (sum t)^2 - sum t^2.
    """
    n, p = points.shape
    z = np.abs(points - 0.5)
    solo = 1 + z / 2 - z * z / 2
    solos = (solo.sum(axis=1) ** 2 - (solo * solo).sum(axis=1)).mean()
    halves = np.ascontiguousarray(points.T / 2)
    pairs = 0.0
    for block in run_blocks(n):
        total = np.zeros((len(z[block]), n))
        for half, own in zip(halves, (1 + z.T) / 2, strict=True):
            term = own[block, None] + own - np.abs(half[block, None] - half)
            total += term
            pairs -= np.vdot(term, term)
        pairs += np.vdot(total, total)
    return float((13 / 12) ** 2 + (pairs / n**2 - 2 * solos) / (p * (p - 1)))

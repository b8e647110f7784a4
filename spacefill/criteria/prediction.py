"""How well the runs cover the cube: sections 4 and 5 of Joseph, Gul and Ba."""

import itertools
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from spacefill._utils.arrays import Floats

ALPHA = 5.0  # in the Gaussian correlation exp(-ALPHA d^2)
NUGGET = 1e-6  # added to the diagonal, without which dense designs are singular
SAMPLE_SIZE = 512
_BLOCK = 1024


@lru_cache(maxsize=8)
def cube_sample(p: int, size: int = SAMPLE_SIZE, seed: int | None = None) -> Floats:
    """The first `size` Sobol points, and the grid {0, 1/2, 1}^p.

    If the grid is larger than `size`, it is stood in for by the Sobol points rounded onto it.
    With a seed the sequence is scrambled.
    """
    from scipy.stats import qmc  # slow to import

    sobol = qmc.Sobol(p, scramble=seed is not None, rng=seed).random(size)
    if 3**p <= size:
        return np.vstack([sobol, list(itertools.product((0, 0.5, 1), repeat=p))])
    return np.vstack([sobol, np.floor(3 * sobol) / 2])


def _squared_distances(sample: Floats, points: Floats) -> Iterator[Floats]:
    rows = min(_BLOCK, _BLOCK * 2000 // len(points))
    blocks = (sample[first : first + rows] for first in range(0, len(sample), rows))
    return (cdist(block, points, "sqeuclidean") for block in blocks)


def _correlation(points: Floats) -> Floats:
    return np.exp(-ALPHA * cdist(points, points, "sqeuclidean")) + NUGGET * np.eye(len(points))


def gp_spectrum(points: Floats) -> tuple[float, float]:
    """The log determinant and the condition number of the correlation matrix."""
    eigenvalues = np.linalg.eigvalsh(_correlation(points))
    return float(np.log(eigenvalues).sum()), float(eigenvalues[-1] / eigenvalues[0])


def minimax(points: Floats, sample: Floats) -> float:
    """mM_p: the largest, over the sample, of (mean over runs of d^-2p)^(-1/2p)."""
    p = points.shape[1]
    worst = 0.0
    for squares in _squared_distances(sample, points):
        nearest = squares.min(axis=1)
        # The value lies between d and n^(1/2p) d, for d the least distance: most points are out.
        near_top = (nearest > 0) & (nearest * len(points) ** (1 / p) >= max(nearest.max(), worst))
        mean = ((nearest[near_top, None] / squares[near_top]) ** p).mean(axis=1)
        worst = (nearest[near_top] * mean ** (-1 / p)).max(initial=worst)
    return float(np.sqrt(worst))


def gp_max_variance(points: Floats, sample: Floats) -> float:
    """The largest variance of ordinary kriging over the sample, in units of the process's."""
    lower = linalg.cholesky(_correlation(points), lower=True, check_finite=False)
    ones = linalg.solve_triangular(lower, np.ones(len(points)), lower=True, check_finite=False)
    worst = 0.0
    for squares in _squared_distances(sample, points):
        r = linalg.solve_triangular(
            lower, np.exp(-ALPHA * squares).T, lower=True, check_finite=False
        )
        variance = 1 - np.einsum("ij,ij->j", r, r) + (1 - ones @ r) ** 2 / (ones @ ones)
        worst = max(worst, variance.max())
    return float(worst)

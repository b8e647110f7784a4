"""Criteria on the distances between runs. Pairs are taken in blocks, so memory stays small."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist, pdist
from scipy.special import logsumexp

from spacefill._utils.arrays import Array, Floats
from spacefill.criteria.bounds import PHI_POWER

_PAIRS_IN_A_BLOCK = 250_000


def _blocks(n: int) -> Iterator[Callable[[Floats, str], Floats]]:
    """Split the pairs of n runs into blocks, each a function that gives its pairs' distances."""
    rows = max(_PAIRS_IN_A_BLOCK // n, 2)
    for first in range(0, n - 1, rows):

        def distances(x: Floats, metric: str, own: slice = slice(first, first + rows)) -> Floats:
            within, beyond = pdist(x[own], metric), cdist(x[own], x[own.stop :], metric)  # type: ignore[call-overload]
            return np.append(within, beyond)

        yield distances


def phi_p(distances: Floats, power: float = PHI_POWER) -> float:
    """(sum of d^-power)^(1/power), of Morris and Mitchell (1995).

    >>> phi_p(np.array([2.0, 2.0]), power=1)
    1.0
    """
    least = distances.min()
    if least == 0:
        return math.inf
    return float(((least / distances) ** power).sum() ** (1 / power) / least)


def _closeness(matrix: Array, metric: str, power: float) -> tuple[int, int, float, float]:
    """The least distance, the pairs at it, phi_p, and the sum of the inverse distances."""
    runs = np.asarray(matrix, float)
    parts = []
    for block in _blocks(len(runs)):
        distances = block(runs, metric)
        least = distances.min()
        energy = (1 / distances).sum() if least else math.inf
        parts.append((least, np.count_nonzero(distances == least), phi_p(distances, power), energy))
    leasts, counts, phis, energies = np.array(parts).T
    least = leasts.min()
    return (
        int(least),
        int(counts[leasts == least].sum()),
        phi_p(1 / phis, power),
        float(energies.sum()),
    )


def l1_scores(matrix: Array) -> dict[str, float]:
    least, pairs, phi, _ = _closeness(matrix, "cityblock", PHI_POWER)
    return {"min_l1": least, "min_l1_pairs": pairs, "phi_p_l1": phi}


def l2_scores(matrix: Array) -> dict[str, float]:
    least, pairs, phi, energy = _closeness(matrix, "sqeuclidean", PHI_POWER / 2)
    return {
        "min_l2sq": least,
        "min_l2sq_pairs": pairs,
        "phi_p_l2": phi**0.5,
        "audze_eglais": energy,
    }


def distance_scores(matrix: Array) -> dict[str, float]:
    """The least distances with their counts, phi_p, and the energy of Audze and Eglais."""
    return l1_scores(matrix) | l2_scores(matrix)


def min_dist(points: Floats) -> float:
    """The least Euclidean distance between two points."""
    if len(np.unique(points, axis=0)) < len(points):
        return 0.0  # a tree slows to a crawl on many equal points
    return float(np.min(KDTree(points).query(points, k=[2])[0]))


def maxpro(points: Floats) -> float:
    """psi = (mean over pairs of 1 / prod_k (x_ik - x_jk)^2)^(1/p): Joseph, Gul and Ba, equation 5.

    >>> round(maxpro(np.array([[0.25, 0.75], [0.75, 0.25]])), 9)
    4.0
    """
    n, p = points.shape
    if (np.diff(np.sort(points, axis=0), axis=0) == 0).any():
        return math.inf
    columns = np.ascontiguousarray(points.T)[:, :, None]
    log_sums = []
    for block in _blocks(n):
        logs = 0.0
        for first in range(0, p, 8):  # a product of all p gaps could underflow
            product = math.prod(block(column, "cityblock") for column in columns[first : first + 8])
            logs -= 2 * np.log(np.maximum(product, np.finfo(float).tiny))
        log_sums.append(logsumexp(logs))
    return float(np.exp((logsumexp(log_sums) - math.log(math.comb(n, 2))) / p))

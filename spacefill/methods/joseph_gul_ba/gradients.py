"""Move points freely within the unit cube, by L-BFGS-B on an analytic gradient."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np
from scipy import linalg, optimize
from scipy.spatial.distance import cdist
from threadpoolctl import ThreadpoolController

from spacefill._utils.arrays import Array, Floats
from spacefill.search.budget import Budget
from spacefill.search.jit import kernel
from spacefill.search.pairs import row_blocks

Slope = Callable[[Floats], tuple[float, Floats]]

_libraries = cache(ThreadpoolController)
_NEAREST = 1e-9  # gaps are taken as at least this, so that a line search may cross a tie


@kernel
def _maxpro_rows(x: Array, first: int, last: int, log_sums: Array, pulls: Array) -> None:
    """For each run, the log of its pairs' sum in equation 5, and that log's gradient."""
    p, n = x.shape
    logs, weights = np.empty(n), np.empty(n)
    for a in range(first, last):
        logs[:] = 0.0
        for chunk in range(0, p, 16):  # a product of 16 gaps cannot underflow
            weights[:] = 1.0
            for k in range(chunk, min(chunk + 16, p)):
                for j in range(n):
                    weights[j] *= max((x[k, j] - x[k, a]) ** 2, _NEAREST**2)
            if p > 16:
                for j in range(n):
                    logs[j] -= np.log(weights[j])
        top = 0.0
        if p > 16:
            logs[a] = -np.inf
            top = logs.max()
        for j in range(n):
            weights[j] = np.exp(logs[j] - top) if p > 16 else 1 / weights[j]
        weights[a] = 0.0
        total = weights.sum()
        log_sums[a] = top + np.log(total)
        for k in range(p):
            pull = 0.0
            for j in range(n):
                gap = x[k, j] - x[k, a]
                pull += weights[j] * gap / max(gap * gap, _NEAREST**2)
            pulls[a, k] = 2 * pull / total


def log_maxpro(points: Floats) -> tuple[float, Floats]:
    """log(psi^p) and its gradient (Joseph, Gul and Ba, section 3), stable at any p."""
    n, p = points.shape
    x = np.ascontiguousarray(points.T)
    log_sums, pulls = np.empty(n), np.empty((n, p))
    for block in row_blocks(n, 4 * p):
        _maxpro_rows(x, *block, log_sums, pulls)
    top = log_sums.max()
    shares = np.exp(log_sums - top)
    value = top + np.log(shares.sum() / (n * (n - 1)))
    return float(value), 2 * pulls * (shares / shares.sum())[:, None]


def negative_log_determinant(points: Floats, alpha: float, nugget: float) -> tuple[float, Floats]:
    """-log|R| of the Gaussian correlation matrix (section 5), and its gradient."""
    identity = np.eye(len(points))
    correlation = np.exp(-alpha * cdist(points, points, "sqeuclidean"))
    factor = linalg.cho_factor(correlation + nugget * identity)
    weights = linalg.cho_solve(factor, identity) * correlation
    gradient = 4 * alpha * (weights.sum(axis=1)[:, None] * points - weights @ points)
    return float(-2 * np.log(np.diag(factor[0])).sum()), gradient


def descend(slope: Slope, points: Floats, steps_per_call: float, budget: Budget) -> Floats:
    """The best points seen on the way to a local minimum, or until the budget ends."""
    n = len(points)
    least, best = np.inf, points
    scale = 10 * n  # the first step has length 1: a tenth of a level, so no run jumps a neighbour

    def scaled(flat: Floats) -> tuple[float, Floats]:
        nonlocal least, best
        trial = flat.reshape(points.shape) / scale
        value, gradient = slope(trial)
        if value < least:
            least, best = value, trial
        budget.spend(steps_per_call)
        if budget.used >= 1:
            raise StopIteration
        return value, gradient.ravel() / scale

    # With more threads, sums would come in another order, and the design would depend on the cores.
    with suppress(StopIteration), _libraries().limit(limits=1):
        optimize.minimize(
            scaled,
            points.ravel() * scale,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(0, scale),
            options={"gtol": 0, "ftol": 1e-9},
        )
    return best

"""Continuous designs: MaxPro and its baselines, from Joseph, Gul and Ba (2015)."""

from functools import partial

import numpy as np

from spacefill import criteria, search
from spacefill._utils.arrays import POINT_GRID, Floats, Ints
from spacefill._utils.clock import clock

_MOST_RUNS_ON_GRID = 2_000


def _on_grid(points: Floats) -> Floats:
    """The points rounded to a fine grid, where they take a quarter of the space in a catalog."""
    rounded = np.round(points * POINT_GRID) / POINT_GRID
    distinct = np.diff(np.sort(rounded, axis=0), axis=0).all()
    return rounded if distinct and len(points) <= _MOST_RUNS_ON_GRID else points


def refine_maxpro(points: Floats, budget: "search.Budget") -> Floats:
    """The local minimum of psi near these points (section 3)."""
    with clock.paused():
        from spacefill.methods.joseph_gul_ba import gradients

    n, p = points.shape
    steps = (300_000 + n * p * (700 + 3 * n)) / (n + 60)
    return _on_grid(gradients.descend(gradients.log_maxpro, points, steps, budget))


def cut_down(points: Floats, n: int, p: int) -> Floats:
    """Drop factors and then runs, each time the one whose loss leaves the least psi."""
    while points.shape[1] > p:
        points = min((np.delete(points, k, 1) for k in range(points.shape[1])), key=criteria.maxpro)
    while len(points) > n:
        gaps = (np.abs(column[:, None] - column) for column in points.T)
        logs = np.asarray(sum(-2 * np.log(np.maximum(gap, 1e-300)) for gap in gaps))
        np.fill_diagonal(logs, -np.inf)
        points = np.delete(points, np.exp(logs - logs.max()).sum(axis=1).argmax(), 0)
    return points


def spanning(matrix: Ints) -> Floats:
    """A Latin hypercube stretched so that each factor runs from 0 to 1."""
    return matrix / (len(matrix) - 1)


def arcsine(matrix: Ints) -> Floats:
    """The generalized Latin hypercube of Dette and Pepelyshev (2010), denser near the faces."""
    return np.asarray((1 - np.cos(np.pi * spanning(matrix))) / 2)


def max_entropy(matrix: Ints, budget: "search.Budget") -> Floats:
    """The local maximum of the Gaussian correlation matrix's determinant (section 5)."""
    with clock.paused():
        from spacefill.methods.joseph_gul_ba import gradients

    n, p = matrix.shape
    slope = partial(
        gradients.negative_log_determinant, alpha=criteria.ALPHA, nugget=criteria.NUGGET
    )
    steps = (500_000 + n * p * 700 + n * n * (60 + n / 3)) / (n + 60)
    return _on_grid(gradients.descend(slope, spanning(matrix), steps, budget))

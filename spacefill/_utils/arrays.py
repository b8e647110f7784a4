"""Array types, and the few operations on levels that every layer shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Array = NDArray[Any]

POINT_GRID = 2**16 - 1  # continuous designs whose values are multiples of 1 / this are stored small


def ranks(values: Array) -> Ints:
    """Each column's values replaced by 0..n-1 in their order; ties keep the order of the runs."""
    return np.argsort(np.argsort(values, axis=0, kind="stable"), axis=0)


def midranks(values: Array) -> Floats:
    """Each column's ranks from 0, where tied values share the mean of their ranks."""
    return (ranks(values) + ranks(values[::-1])[::-1]) / 2


def cells(points: Floats, count: int) -> Ints:
    """Which of `count` equal parts of its range each value lies in."""
    return np.minimum((points * count + 1e-9).astype(np.int64), count - 1)


def is_latin(points: Floats) -> bool:
    """Whether each factor has one run in each of n equal parts of its range, edges included."""
    n = len(points)
    from_centres = np.sort(points, axis=0) * n - (np.arange(n)[:, None] + 0.5)
    return bool((np.abs(from_centres) <= 0.5 + 1e-9).all())


def sorted_levels(n: int, levels: int | Ints) -> Ints:
    """A balanced column in rising order, shaped (n, 1), or (n, p) for levels given by factor."""
    return np.arange(n)[:, None] * levels // n


def random_balanced(n: int, p: int, levels: int, rng: np.random.Generator) -> Ints:
    """A random design with each level equally often in each column."""
    return rng.permuted(np.tile(sorted_levels(n, levels), p), axis=0)


def random_mirrored(n: int, p: int, levels: int, rng: np.random.Generator) -> Ints:
    """A random balanced design of an even size in which run n - 1 - a mirrors run a."""
    half = rng.permuted(np.tile(sorted_levels(n, levels)[: n // 2], p), axis=0)
    half = np.where(rng.random(half.shape) < 0.5, levels - 1 - half, half)
    return np.vstack([half, levels - 1 - half[::-1]])


def relabelled(matrix: Ints, levels: int, rng: np.random.Generator) -> Ints:
    """The design with each factor's levels renamed at random."""
    return np.take_along_axis(random_balanced(levels, matrix.shape[1], levels, rng), matrix, axis=0)


def _order_by_halving(points: Array) -> Ints:
    """The rows as a k-d tree orders them: each part is halved in one column after another."""
    n, p = points.shape
    order, places = np.arange(n), np.arange(n)
    for depth in range(n.bit_length()):
        order = order[np.lexsort([points[order, depth % p], (places << depth) // n])]
    return order


def matched_rows(points: Array, others: Array) -> Ints:
    """For each point, a row of `others` that has about the same place among its own."""
    rows = np.empty(len(points), np.int64)
    rows[_order_by_halving(points)] = _order_by_halving(others)
    return rows


def distinct_runs(values: Array) -> int:
    return len({run.tobytes() for run in values})


def expand_levels(matrix: Ints, levels: int | Ints, rng: np.random.Generator) -> Ints:
    """Split each level of a balanced design at random into finer ones (Tang 1993)."""
    return ranks(matrix + rng.random(matrix.shape)) * levels // len(matrix)


def correlations_from(products: Floats) -> Floats:
    """The correlations of centred factors with these inner products. A constant has none."""
    squares = np.where(np.diag(products) > 0, np.diag(products), np.inf)
    return np.asarray(products / np.sqrt(np.outer(squares, squares)))


def least_correlation(n: int, levels: int) -> float:
    """The least correlation that two balanced factors can have.

    Swaps change their inner product by multiples of 4, so it may be unable to reach 0.
    """
    square = n * (levels**2 - 1) // 3
    return min(square % 4, -square % 4) / square

"""Checkers for the properties that designs claim. They share no code with what builds designs."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spacefill._utils.arrays import Ints
from spacefill._utils.limits import whole


def as_levels(matrix: ArrayLike) -> Ints:
    """The matrix as an array of levels, or a ValueError if it is none."""
    try:
        values = np.asarray(matrix)
    except ValueError:  # rows of unequal lengths
        values = np.empty(0)
    if values.ndim != 2 or not values.size or values.dtype.kind not in "iu" or values.min() < 0:
        raise ValueError("matrix must be an (n, p) array of whole numbers from 0.")
    return values.astype(np.int64)


def _counts(name: str, counts: Any) -> list[int]:
    """One whole number from 1, or several."""
    several = isinstance(counts, list | tuple | range) or np.ndim(counts) == 1
    return [whole(name, count) for count in (counts if several else [counts])]


def _fills_evenly(cells: Ints, count: int) -> bool:
    """Whether each column holds each of 0..count-1 equally often."""
    n, p = cells.shape
    if n % count or cells.max() >= count:
        return False
    uses = np.bincount((cells + count * np.arange(p)).ravel(), minlength=count * p)
    return bool((uses == n // count).all())


def is_balanced(matrix: ArrayLike, levels: int | Sequence[int]) -> bool:
    """Check whether each factor takes each of its levels equally often.

    With n levels, a balanced design is a Latin hypercube.

    Args:
        matrix: An (n, p) array of levels, which are whole numbers from 0.
        levels: The number of levels of all factors, or a number for each.

    Returns:
        True if each factor with s levels holds each of 0 to s - 1 exactly n / s times.

    Raises:
        ValueError: If `matrix` is not an (n, p) array of whole numbers from 0, or `levels` is
            neither one whole number from 1 nor p of them.

    Example:
        >>> is_balanced([[0, 1], [1, 0]], 2), is_balanced([[0, 1], [1, 1]], 2)
        (True, False)
    """
    values = as_levels(matrix)
    counts = np.array(_counts("levels", levels))
    if len(counts) not in (1, values.shape[1]):
        raise ValueError(f"levels has {len(counts)} numbers, for {values.shape[1]} factors.")
    counts = np.broadcast_to(counts, values.shape[1])
    return all(_fills_evenly(values[:, counts == s], s) for s in set(counts.tolist()))


def is_stratified(matrix: ArrayLike, levels: int, grid: Sequence[int]) -> bool:
    """Check whether the runs fill a coarse grid evenly, in every choice of factors.

    Args:
        matrix: An (n, p) array of levels, which are whole numbers from 0.
        levels: The number of levels of all factors.
        grid: Into how many equal parts each chosen factor is cut. With (4, 2), each pair of factors
            is checked on a 4 x 2 grid and on a 2 x 4 grid.

    Returns:
        True if any `len(grid)` factors, in any order, put equally many runs in each cell. False if
        they do not, or if a side of the grid does not divide `levels`.

    Raises:
        ValueError: If `matrix` is not an (n, p) array of whole numbers from 0, `grid` is empty, or
            `levels` or a side of the grid is not a whole number from 1.

    Example:
        >>> is_stratified([[0, 1], [1, 3], [2, 0], [3, 2]], 4, (2, 2))
        True
    """
    values = as_levels(matrix)
    levels = whole("levels", levels)
    grid = _counts("grid", grid)
    if not grid:
        raise ValueError("grid needs at least one side, such as (4, 2).")
    if values.max() >= levels or any(levels % side for side in grid):
        return False
    p = values.shape[1]
    for sides in set(itertools.permutations(grid)):
        coarse = [values * side // levels for side in sides]
        for leading in itertools.combinations(range(p - 1), len(sides) - 1):
            cell = np.zeros((len(values), 1), np.int64)
            for factor, side, collapsed in zip(leading, sides, coarse, strict=False):
                cell = cell * side + collapsed[:, [factor]]
            last = coarse[-1][:, max(leading, default=-1) + 1 :]
            if not _fills_evenly(cell * sides[-1] + last, math.prod(sides)):
                return False
    return True


def has_balanced_factors(matrix: Ints, levels: Sequence[int]) -> bool:
    """Whether each factor is balanced on its own number of levels."""
    return all(map(is_balanced, matrix.T[:, :, None], levels))


def has_strength(matrix: ArrayLike, strength: int) -> bool:
    """Check whether a matrix is an orthogonal array of the given strength.

    Args:
        matrix: An (n, p) array of levels, which are whole numbers from 0. A factor is taken to
            have one level more than its largest value.
        strength: How many factors are looked at together. More than p counts as p.

    Returns:
        True if any `strength` factors hold each combination of their levels equally often.

    Raises:
        ValueError: If `matrix` is not an (n, p) array of whole numbers from 0, or `strength` is
            not a whole number from 1.

    Example:
        >>> half_fraction = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
        >>> has_strength(half_fraction, 2), has_strength(half_fraction, 3)
        (True, False)
    """
    values = as_levels(matrix)
    p = values.shape[1]
    strength = min(whole("strength", strength), p)
    levels = values.max(axis=0) + 1
    if np.ptp(levels) == 0:
        return is_stratified(values, int(levels[0]), [int(levels[0])] * strength)
    for factors in map(list, itertools.combinations(range(p), strength)):
        cells = np.ravel_multi_index(tuple(values[:, factors].T), levels[factors])
        if not _fills_evenly(cells[:, None], int(levels[factors].prod())):
            return False
    return True


def is_orthogonal(matrix: ArrayLike) -> bool:
    """Check whether every two factors have a correlation of exactly 0.

    The check is made in integers, so rounding cannot change its answer.

    Args:
        matrix: An (n, p) array of levels, which are whole numbers from 0.

    Returns:
        True if the covariance of every two factors is 0.

    Raises:
        ValueError: If `matrix` is not an (n, p) array of whole numbers from 0.

    Example:
        >>> is_orthogonal([[0, 1], [1, 3], [2, 0], [3, 2]]), is_orthogonal([[0, 0], [1, 1]])
        (True, False)
    """
    values = as_levels(matrix)
    sums = values.sum(axis=0)
    covariances = len(values) * np.einsum("ij,ik->jk", values, values) - np.outer(sums, sums)
    return not np.triu(covariances, 1).any()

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
    return bool(
        (
            np.bincount((cells + count * np.arange(p)).ravel(), minlength=count * p) == n // count
        ).all()
    )


def is_balanced(matrix: ArrayLike, levels: int | Sequence[int]) -> bool:
    """Whether each factor takes each of its levels equally often. With n levels, that is Latin.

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
    """Whether any len(grid) factors, in any order, put equally many runs in each cell of the grid.

    >>> is_stratified([[0, 1], [1, 3], [2, 0], [3, 2]], 4, (2, 2))
    True
    """
    values, levels, grid = as_levels(matrix), whole("levels", levels), _counts("grid", grid)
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
    """As `is_balanced`, where each factor has its own number of levels."""
    return all(map(is_balanced, matrix.T[:, :, None], levels))


def has_strength(matrix: ArrayLike, strength: int) -> bool:
    """Whether any `strength` factors hold each combination of their levels equally often.

    >>> has_strength([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]], 2)
    True
    """
    values, strength = as_levels(matrix), whole("strength", strength)
    levels = values.max(axis=0) + 1
    if np.ptp(levels) == 0:
        return is_stratified(values, int(levels[0]), [int(levels[0])] * min(strength, len(levels)))
    for factors in map(
        list, itertools.combinations(range(len(levels)), min(strength, len(levels)))
    ):
        cells = np.ravel_multi_index(tuple(values[:, factors].T), levels[factors])
        if not _fills_evenly(cells[:, None], int(levels[factors].prod())):
            return False
    return True


def is_orthogonal(matrix: ArrayLike) -> bool:
    """Whether any two factors have a correlation of exactly 0."""
    values = as_levels(matrix)
    sums = values.sum(axis=0)
    return not np.triu(
        len(values) * np.einsum("ij,ik->jk", values, values) - np.outer(sums, sums), 1
    ).any()

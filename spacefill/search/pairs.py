"""Kernels over the n x n matrix of an objective's pair values. Factors are rows of `x`."""

import numpy as np

from spacefill._utils.arrays import Array, Ints
from spacefill.search.jit import helper, kernel
from spacefill.search.objectives import Objective

_LANES = 16  # rows are padded to whole vectors, so that no loop ends in a scalar tail
_CELLS_PER_CALL = 200_000_000  # Python sees Ctrl-C only between calls

Standing = tuple[float, int]
"""What orders designs, the lower the better: (cost, 0), or (-least distance, pairs at it)."""


def as_rows(matrix: Array, objective: Objective) -> Array:
    """The layout that kernels work on: a row for each factor, padded with zeros."""
    n, p = matrix.shape
    x = np.zeros((p, -(-n // _LANES) * _LANES), dtype=type(objective.unit))
    x[:, :n] = matrix.T
    return x


def as_matrix(x: Array, n: int) -> Ints:
    """The (n, p) design that `as_rows` laid out."""
    return np.ascontiguousarray(x[:, :n].T, dtype=np.int64)


def row_blocks(n: int, p: int, start: int = 0) -> list[tuple[int, int]]:
    """Ranges of runs, each small enough for one call of a kernel."""
    rows = max(1, _CELLS_PER_CALL // (n * p))
    return [(first, min(first + rows, n)) for first in range(start, n, rows)]


@helper
def fill_row(objective: Objective, x: Array, a: int, row: Array, width: int) -> float:
    """Write run a's first `width` pair values into `row`, and return its solo product."""
    solo = 1.0
    for j in range(width):
        row[j] = objective.empty()
    for k in range(len(x)):
        level = x[k, a]
        solo *= objective.solo_in(k, level)
        for j in range(width):
            row[j] = objective.join(row[j], objective.term_in(k, level, x[k, j]))
    return solo


@kernel
def fill(objective: Objective, x: Array, pairs: Array, solos: Array, first: int, last: int) -> None:
    """Compute the pair values and solo products of the runs from `first` up to `last`.

    If `pairs` is shorter than `solos`, it has the rows of the last runs only.
    """
    for a in range(first, last):
        solos[a] = fill_row(objective, x, a, pairs[a + len(pairs) - len(solos)], x.shape[1])


@helper
def closer(row: Array, width: int, least: float, count: int) -> tuple[float, int]:
    """The least distance and its count, once the start of this row is taken in."""
    bar = row.dtype.type(least)
    near = 0
    for j in range(width):
        near += row[j] <= bar
    if near:
        for j in range(width):
            if row[j] < least:
                least, count = row[j], 0
            count += row[j] == least
    return least, count


@helper
def rate(objective: Objective, x: Array, n: int, row: Array, first: int, last: int) -> Standing:
    """The standing of the pairs (a, j) with first <= a < last and j <= a."""
    cost, least, count = 0.0, np.inf, 0
    for a in range(first, last):
        solo = fill_row(objective, x, a, row, (a // _LANES + 1) * _LANES)
        if objective.is_maximin():
            least, count = closer(row, a, least, count)
            continue
        for j in range(a):
            cost += objective.energy(row[j])
        if objective.pairs_runs_with_themselves():
            cost += 0.5 * objective.energy(row[a]) - n * solo
    return (-least, count) if objective.is_maximin() else (cost, 0)


@kernel
def _rate_rows(objective: Objective, x: Array, n: int, first: int, last: int) -> Standing:
    return rate(objective, x, n, np.empty_like(x[0]), first, last)


def rating_steps(n: int, p: int) -> float:
    """What it costs to make a candidate design and find its standing."""
    return (150_000 + n * p * (n / 2 + 200)) / (n + 60)


def standing(kind: type[Objective], matrix: Array, levels: int) -> Standing:
    """A design's standing, computed afresh in double precision."""
    n, p = matrix.shape
    objective = kind.at(p, levels, precise=True)
    return standing_from(objective, as_rows(matrix, objective), n, 0)


def standing_from(objective: Objective, x: Array, n: int, first: int) -> Standing:
    """The standing of all pairs but those among the runs before `first`."""
    parts = [_rate_rows(objective, x, n, *block) for block in row_blocks(n, len(x), first)]
    if not objective.is_maximin():
        return sum(cost for cost, _ in parts), 0
    closest = max(parts)[0]
    return closest, sum(count for distance, count in parts if distance == closest)

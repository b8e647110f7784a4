"""Word-length patterns, moment aberration, and two-level designs of minimum aberration."""

import math
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from spacefill._utils.arrays import Ints
from spacefill._utils.limits import whole
from spacefill.algebra.checks import as_levels
from spacefill.algebra.hadamard import hadamard_matrix

LARGEST_MINIMUM_ABERRATION = 128
_POWERS = range(3, 8)
_BEAM = 200
# Designs of resolution IV with many factors are parts of these, doubled (Chen and Cheng 2006).
_MAXIMAL = {2: [1], 16: [1, 2, 4, 8, 15], 32: [1, 2, 4, 8, 16, 7, 11, 19, 29]}


def _agreements(matrix: Ints) -> Ints:
    """In how many factors each two runs agree."""
    counts = np.zeros((len(matrix), len(matrix)), np.int64)
    for column in matrix.T:
        counts += column[:, None] == column
    return counts


def coincidence_moments(matrix: ArrayLike, count: int = 4) -> tuple[int, ...]:
    """Compute the moments of the number of factors in which two runs agree (Xu 2003).

    Among designs of one size, these tuples sort as the word-length patterns do, and they cost far
    less. The least is the design of minimum aberration.

    Args:
        matrix: An (n, p) array of levels, which are whole numbers from 0.
        count: How many moments to compute.

    Returns:
        For each t from 1 to `count`, the sum over all pairs of runs of (factors that agree)^t.

    Raises:
        ValueError: If `matrix` is not an (n, p) array of whole numbers from 0, or `count` is not a
            whole number from 1.

    Example:
        >>> coincidence_moments([[0, 0, 0], [0, 0, 1], [1, 1, 1]], count=3)
        (3, 5, 9)
    """
    values = as_levels(matrix)
    count = whole("count", count)
    pairs = np.bincount(_agreements(values)[np.triu_indices(len(values), 1)]).tolist()
    return tuple(sum(many * d**t for d, many in enumerate(pairs)) for t in range(1, count + 1))


def word_length_pattern(matrix: ArrayLike) -> list[Fraction]:
    """Compute the generalized word-length pattern of Xu and Wu (2001), for any mix of levels.

    A_j measures how much the effects of j factors are aliased with the mean. An array has strength
    t exactly when A_1 to A_t are 0.

    Args:
        matrix: An (n, p) array of levels, which are whole numbers from 0. A factor is taken to
            have one level more than its largest value.

    Returns:
        A_1 to A_p, as exact fractions.

    Raises:
        ValueError: If `matrix` is not an (n, p) array of whole numbers from 0.

    Example:
        >>> half_fraction = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
        >>> [int(words) for words in word_length_pattern(half_fraction)]
        [0, 0, 1]
    """
    values = as_levels(matrix)
    levels = values.max(axis=0) + 1
    kinds, widths = np.unique(levels, return_counts=True)
    agreements = np.column_stack([_agreements(values[:, levels == s]).ravel() for s in kinds])
    total = np.zeros(values.shape[1] + 1, object)
    # Each pair adds the product, over factors, of 1 + (s - 1) z if they agree, else of 1 - z.
    for agreed, pairs in zip(*np.unique(agreements, axis=0, return_counts=True), strict=True):
        product = np.array([int(pairs)], object)
        for s, width, same in zip(kinds.tolist(), widths.tolist(), agreed.tolist(), strict=True):
            for slope, power in ((s - 1, same), (-1, width - same)):
                binomial = [math.comb(power, j) * slope**j for j in range(power + 1)]
                product = np.convolve(product, np.array(binomial, object))
        total += product
    return [Fraction(words, len(values) ** 2) for words in total[1:]]


def _step(beam: Ints, signs: Ints, change: int) -> Ints:
    """The best designs with one column more (change 1) or fewer (-1), one for each pattern.

    A design is a row of zeros and ones, over the columns of the saturated design. The moments of
    its runs' sums order designs of one size as their word-length patterns do.
    """
    sums = (beam @ signs)[:, 1:]
    allowed = beam == (1 if change < 0 else 0)
    allowed[:, 0] = False
    moments = []
    for t in _POWERS:
        up, down = (sums + change) ** t, (sums - change) ** t
        moments.append(((up + down).sum(axis=1)[:, None] + (up - down) @ signs[1:])[allowed])
    order = np.lexsort(moments[::-1])
    distinct = np.append(True, np.diff(np.array(moments)[:, order]).any(axis=0))
    parents, columns = (index[order[distinct][:_BEAM]] for index in np.nonzero(allowed))
    return np.asarray(beam[parents] + change * np.eye(len(signs), dtype=np.int64)[columns])


@cache
def _best_columns(n: int, p: int) -> tuple[int, ...]:
    """The columns of the saturated design in n runs that a beam search finds best.

    It adds columns to the basic factors, or deletes them from a maximal design.
    """
    if p > n // 2:  # all columns with the last basic factor, and the best of the others
        return (*_best_columns(n // 2, p - n // 2), *range(n // 2, n)) if n > 2 else (1,)
    signs = hadamard_matrix(n)
    starts, found = [], []
    if 16 * p <= 5 * n or n <= 16:
        starts.append([2**k for k in range(n.bit_length() - 1)])
    for runs, columns in _MAXIMAL.items():
        doubled = [column + high for high in range(0, n, runs) for column in columns]
        if runs <= n and 2 * p > len(doubled) >= p:
            starts.append(doubled)
    for start in starts:
        beam = np.isin(np.arange(n), start).astype(np.int64)[None]
        change = -1 if len(start) > p else 1
        for _ in range(abs(len(start) - p)):
            beam = _step(beam, signs, change)
        sums = (beam[0] @ signs)[1:]
        found.append(([int((sums**t).sum()) for t in _POWERS], np.flatnonzero(beam[0]).tolist()))
    return tuple(min(found)[1])


def minimum_aberration(n: int, p: int) -> Ints:
    """Build the regular two-level design with the least word-length pattern that a search finds.

    Args:
        n: The number of runs: a power of 2, from 2 to 128.
        p: The number of factors, from 1 to n - 1.

    Returns:
        An (n, p) array of zeros and ones.

    Raises:
        ValueError: If n is not a power of 2, or n or p is not a whole number in its range.

    Example:
        >>> [int(words) for words in word_length_pattern(minimum_aberration(32, 7))]
        [0, 0, 0, 1, 2, 0, 0]
    """
    if whole("n", n, least=2, most=LARGEST_MINIMUM_ABERRATION) & (n - 1):
        raise ValueError(f"A regular two-level design cannot exist in {n} runs: use a power of 2.")
    return (1 - hadamard_matrix(n)[:, _best_columns(n, whole("p", p, most=n - 1))]) // 2

"""The exchange algorithm of Nguyen and Lin, section 3."""

import numpy as np

from spacefill import criteria
from spacefill._utils.arrays import Array, Ints, random_balanced
from spacefill.methods.subsets import spread
from spacefill.search.budget import Budget
from spacefill.search.jit import kernel
from spacefill.search.pairs import rating_steps


@kernel
def _settle_factor(x: Array, gram: Array, distances: Array, k: int) -> int:
    """Make the swap that lowers f most, until none lowers it. Returns the number of swaps.

    By equation 2, swapping runs a and b changes f by d (d D - 2 (r_a - r_b)). Here d is their gap
    in factor k, D their squared distance in the others, and r the others weighted by gram[k].
    """
    p, n = x.shape
    column = x[k]
    pull = np.empty(n)
    for a in range(n):
        for b in range(a):
            distances[a, b] -= (column[a] - column[b]) ** 2
    swaps = 0
    while True:
        pull[:] = 0.0
        for other in range(p):
            if other != k:
                for a in range(n):
                    pull[a] += gram[k, other] * x[other, a]
        least, first, second = 0.0, 0, 0
        for a in range(n):
            for b in range(a):
                gap = column[a] - column[b]
                change = gap * (gap * distances[a, b] - 2 * (pull[a] - pull[b]))
                if change < least:
                    least, first, second = change, a, b
        if least == 0:
            break
        gap = column[first] - column[second]
        for other in range(p):
            if other != k:
                gram[k, other] -= gap * (x[other, first] - x[other, second])
                gram[other, k] = gram[k, other]
        column[first], column[second] = column[second], column[first]
        swaps += 1
    for a in range(n):
        for b in range(a):
            distances[a, b] += (column[a] - column[b]) ** 2
    return swaps


def exchange_until_settled(matrix: Ints, budget: Budget, fixed_factors: int = 0) -> Ints:
    """Step 2: lower f, the sum of squared inner products, until no swap in any factor does."""
    n, p = matrix.shape
    # Whole numbers far under 2^53, so floating point holds them exactly.
    x = np.ascontiguousarray(2.0 * matrix.T - (n - 1))
    gram, squares = x @ x.T, (x * x).sum(axis=0)
    distances = squares[:, None] + squares - 2 * x.T @ x
    settled, k = 0, fixed_factors
    while settled < p - fixed_factors and not (budget.seconds and budget.used >= 1):
        swaps = _settle_factor(x, gram, distances, k)
        budget.spend((swaps + 2) * n * (2 * n + p) / (n + 60) + 100)
        settled = 1 if swaps else settled + 1
        k = k + 1 if k + 1 < p else fixed_factors
    return np.ascontiguousarray((x.T + (n - 1)) // 2, dtype=np.int64)


def _key(matrix: Ints, criterion: str) -> tuple[float, ...]:
    if criterion == "ml2":
        return (criteria.ml2(matrix / (len(matrix) - 1)),)
    correlation = np.abs(np.triu(criteria.correlations(matrix), 1)).max()
    if criterion == "rho_max":
        return correlation, *spread(matrix)
    return *spread(matrix), correlation


def exchange_tries(
    kept: Ints, p: int, criterion: str, budget: Budget, rng: np.random.Generator
) -> Ints:
    """The best of many tries of section 3. The factors in `kept`, if any, stay as they are."""
    n, fixed = kept.shape

    def one_try() -> Ints:
        start = np.hstack([kept, random_balanced(n, p - fixed, n, rng)])
        return exchange_until_settled(start, budget, fixed)

    tries = (one_try() for _ in budget.turns(2 * rating_steps(n, p)))
    return min(tries, key=lambda matrix: _key(matrix, criterion))

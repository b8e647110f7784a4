"""Rank-1 lattices of any size: run i is i * generators + shift, modulo the size.

The gap between two runs is itself a lattice point, so a sum over all pairs takes O(n).
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.jit import kernel
from spacefill.search.lattice_terms import LatticeTerm

_SECONDS_PER_POINT = 1.2e-9
_TRIALS_OF_OVERHEAD = 20  # to take a generator in costs as much as to try so many
_DEVIATIONS = 4  # of a random design's correlations: no two factors may be correlated more


@kernel
def _rate(rest: Floats, terms: Array, trials: Ints, costs: Floats) -> None:
    n = len(terms)
    for trial, generator in enumerate(trials):
        cost, point = 0.0, 0
        for i in range(len(rest)):
            point += generator if point + generator < n else generator - n
            cost += rest[i] * terms[point]
        costs[trial] = cost


def exhaustive_seconds(n: int, p: int) -> float:
    """To try every generator. One and its negative are alike."""
    return _SECONDS_PER_POINT * n * n * (p - 1) / 4


def _aliases(n: int) -> Ints:
    """Factors whose generators are in the ratio a / b have a correlation of up to 1 / (a b)."""
    most = math.ceil(math.sqrt(n) / _DEVIATIONS)
    inverses = {b: pow(b, -1, n) for b in range(1, most + 1) if math.gcd(b, n) == 1}
    return np.array([a * inverses[b] % n for b in inverses for a in range(1, most // b + 1)])


def _generators(terms: Floats, p: int, budget: Budget, rng: np.random.Generator) -> Iterator[int]:
    """Each is the best for those before it (Sloan and Reztsov 2002). They may run out before p."""
    n, generator = len(terms), 1
    steps, gaps = _SECONDS_PER_POINT * n / 2 / step_seconds(n), np.arange(1, n // 2 + 1)
    rest, table, aliases = np.ones(len(gaps)), terms.astype(np.float32), _aliases(n)
    is_open = np.gcd(np.arange(n // 2 + 1), n) == 1
    for left in range(p - 1, -1, -1):
        yield generator
        alike = aliases * generator % n
        is_open[np.minimum(alike, n - alike)] = False
        if not (left and len(trials := np.flatnonzero(is_open))):
            return
        rest *= terms[gaps * generator % n]
        rest = np.maximum(rest / rest.mean(), 1e-200)
        count = max(int(budget.left / left / steps) - _TRIALS_OF_OVERHEAD, 4)
        trials = rng.choice(trials, min(count, len(trials)), replace=False)
        _rate(rest, table, trials, costs := np.empty(len(trials)))
        generator = int(trials[costs.argmin()])
        budget.spend((len(trials) + _TRIALS_OF_OVERHEAD) * steps)


def sizes_from(n: int, p: int) -> Iterator[int]:
    """A size with small divisors has short vectors whatever its generators, once they are many."""
    for size in itertools.count(n):
        if p <= 3 or all(size % divisor for divisor in range(2, math.isqrt(size) + 1)):
            yield size


def lattice(
    term: LatticeTerm, n: int, p: int, size: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """The first n runs of a lattice of this size, ranked. Factors with no generator are random."""
    generators = list(_generators(term(size, p), p, budget, rng))
    factors = [rng.permutation(n) for _ in range(p - len(generators))]
    for generator in generators:
        # Shifted so that the runs are symmetric about the centre, as far as they can be.
        levels = (np.arange(n) * generator + (size - 1 - (n - 1) * generator) // 2) % size
        factors.append(np.cumsum(np.bincount(levels, minlength=size))[levels] - 1)
    return np.column_stack(factors)

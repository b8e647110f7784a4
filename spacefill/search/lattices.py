"""Latin hypercubes from rank-1 lattices, as starts for the searches at any size.

Run i of a lattice is i * generators + shifts, modulo its size. The gap between two runs is itself
a lattice point, so a sum over all pairs takes O(n).
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.jit import kernel
from spacefill.search.lattice_terms import LatticeTerm
from spacefill.search.objectives import Objective
from spacefill.search.pairs import Standing, rating_steps, standing

_SECONDS_PER_POINT = 1.2e-9
_TRIALS_OF_OVERHEAD = 20  # to take a generator in costs as much as to try so many
_DEVIATIONS = 4  # of a random design's correlations: no two factors may be correlated more
_SECONDS_TO_SET_UP_A_FACTOR = 4e-5
_SHARE_TRIED_IN_A_DRAW = 0.5  # of the generators: with all, each draw would give the same lattice


class Lattice(NamedTuple):
    """The first n runs of a rank-1 lattice of `size` points."""

    size: int
    generators: Ints
    shifts: Ints
    random_factors: Ints  # (n, k): they make up the width if the generators have run out

    def design(self) -> Ints:
        """The Latin hypercube of the runs' ranks."""
        runs, factors = np.arange(len(self.random_factors)), [self.random_factors]
        for generator, shift in zip(self.generators, self.shifts, strict=True):
            levels = (runs * generator + shift) % self.size
            # Counting ranks them in linear time, which matters at a million runs.
            factors.append(np.bincount(levels).cumsum()[levels] - 1)
        return np.column_stack(factors)


@kernel
def _rate(products: Floats, terms: Array, trials: Ints, costs: Floats) -> None:
    """The cost of each trial generator, given each gap's product over the factors so far."""
    size = len(terms)
    for trial, generator in enumerate(trials):
        cost, point = 0.0, 0
        for i in range(len(products)):
            point += generator if point + generator < size else generator - size
            cost += products[i] * terms[point]
        costs[trial] = cost


def _aliases(size: int) -> Ints:
    """The ratios of two generators at which their factors would be too correlated.

    At the ratio a / b, the correlation is up to 1 / (a b).
    """
    most = math.ceil(math.sqrt(size) / _DEVIATIONS)
    inverses = {b: pow(b, -1, size) for b in range(1, most + 1) if math.gcd(b, size) == 1}
    return np.array([a * inverses[b] % size for b in inverses for a in range(1, most // b + 1)])


def _generators(
    terms: Floats, p: int, share_tried: float, budget: Budget, rng: np.random.Generator
) -> Ints:
    """Up to p generators, each the best for those before it (Sloan and Reztsov 2002).

    Each is chosen from a random share of the candidates, or from as many as the budget allows.
    There are fewer than p if all that remain would give correlated factors.
    """
    size = len(terms)
    steps_per_trial = _SECONDS_PER_POINT * size / 2 / step_seconds(size)
    table, aliases = terms.astype(np.float32), _aliases(size)
    # A gap and its negative are alike, and so are a generator and its negative.
    gaps = np.arange(1, size // 2 + 1)
    is_allowed = np.gcd(np.arange(size // 2 + 1), size) == 1
    generators, products = [1], np.ones(len(gaps))
    for factors_left in range(p - 1, 0, -1):
        alike = aliases * generators[-1] % size
        is_allowed[np.minimum(alike, size - alike)] = False
        allowed = np.flatnonzero(is_allowed)
        if not len(allowed):
            break
        products *= terms[gaps * generators[-1] % size]
        products = np.maximum(products / products.mean(), 1e-200)
        affordable = max(int(budget.left / factors_left / steps_per_trial) - _TRIALS_OF_OVERHEAD, 4)
        wanted = math.ceil(share_tried * len(allowed))
        trials = rng.choice(allowed, min(affordable, wanted), replace=False)
        costs = np.empty(len(trials))
        _rate(products, table, trials, costs)
        generators.append(int(trials[costs.argmin()]))
        budget.spend((len(trials) + _TRIALS_OF_OVERHEAD) * steps_per_trial)
    return np.array(generators)


def _sizes_from(n: int, p: int) -> Iterator[int]:
    """Sizes worth trying. In many factors only primes are: small divisors give short vectors."""
    for size in itertools.count(n):
        if p <= 3 or all(size % divisor for divisor in range(2, math.isqrt(size) + 1)):
            yield size


@dataclass
class LatticeSearch:
    """Finds lattices of n runs in p factors. `term` picks generators, and `objective` judges."""

    objective: type[Objective]
    term: LatticeTerm
    n: int
    p: int
    rng: np.random.Generator

    def _standing(self, lattice: Lattice) -> Standing:
        return standing(self.objective, lattice.design(), self.n)

    def of_size(self, size: int, budget: Budget, share_tried: float = 1.0) -> Lattice:
        """A good lattice, with its n runs as symmetric about the centre as they can be."""
        n, p = self.n, self.p
        generators = _generators(self.term(size, p), p, share_tried, budget, self.rng)
        shifts = (size - 1 - (n - 1) * generators) // 2
        random_factors = np.empty((n, p - len(generators)), np.int64)
        for column in random_factors.T:
            column[:] = self.rng.permutation(n)
        return Lattice(size, generators, shifts, random_factors)

    def of_best_size(self, budget: Budget) -> Lattice:
        """The best lattice of n or a few more points, with each size tried once if time allows."""
        n, p = self.n, self.p
        sizes, steps_to_rate = _sizes_from(n, p), rating_steps(n, p)
        seconds_for_all_generators = _SECONDS_PER_POINT * n * n * (p - 1) / 4
        if budget.left < 3 * (steps_to_rate + seconds_for_all_generators / step_seconds(n)):
            return self.of_size(next(sizes), budget)
        nearby = itertools.islice(sizes, n // 16 if p <= 3 else 12)
        tried = zip(budget.turns(steps_to_rate), nearby, strict=False)
        return min((self.of_size(size, budget.part(0.5)) for _, size in tried), key=self._standing)

    def best_of_many(self, budget: Budget) -> Lattice:
        """The best of many random lattices of n or a few more points.

        The term is an average over all shifts, and knows nothing of the points that are cut off.
        So in a small design, the generators that it rates best often lose to the next best.
        """
        n, p = self.n, self.p
        steps = rating_steps(n, p) + p * _SECONDS_TO_SET_UP_A_FACTOR / step_seconds(n)
        sizes = (n + turn % (2 + n // 16) for turn in budget.turns(steps))
        draws = (self.of_size(size, budget, _SHARE_TRIED_IN_A_DRAW) for size in sizes)
        return min(draws, key=self._standing)

    def reshifted(self, lattice: Lattice, budget: Budget) -> Lattice:
        """The best shifts found, by drawing one factor's shift anew at a time."""
        best_standing = self._standing(lattice)
        for _ in budget.turns(rating_steps(self.n, self.p)):
            shifts = lattice.shifts.copy()
            shifts[self.rng.integers(len(shifts))] = self.rng.integers(lattice.size)
            trial = lattice._replace(shifts=shifts)
            trial_standing = self._standing(trial)
            if trial_standing < best_standing:
                lattice, best_standing = trial, trial_standing
        return lattice

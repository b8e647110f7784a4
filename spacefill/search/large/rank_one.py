"""Rank-1 lattices of any size: run i is i * generators + shift, modulo n."""

import math

import numpy as np

from spacefill.arrays import Array, Floats, Ints
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.jit import kernel
from spacefill.search.objectives import Centred, MaxPro, Mixture, Objective, WrapAround

_SECONDS_PER_POINT = 1.2e-9
_MEAN_AT_NO_GAP: dict[type[Objective], float] = {Centred: 5 / 4, WrapAround: 3 / 2, Mixture: 7 / 4}


def mean_terms(kind: type[Objective], n: int) -> Floats:
    """For each gap modulo n, a factor's term on average over the shifts of a lattice."""
    gaps = np.arange(n) / n
    if issubclass(kind, MaxPro):  # under a share `gap` of the shifts, the pair wraps around
        gaps[0] = 0.5 / n
        return np.asarray(((1 - gaps) / gaps**2 + gaps / (1 - gaps) ** 2) / 16)
    return np.asarray(_MEAN_AT_NO_GAP[kind] - gaps * (1 - gaps))


@kernel
def _rate(rest: Floats, terms: Array, trials: Ints, costs: Floats) -> None:
    n = len(terms)
    for trial, generator in enumerate(trials):
        cost, point = 0.0, 0
        for i in range(len(rest)):
            point += generator if point + generator < n else generator - n
            cost += rest[i] * terms[point]
        costs[trial] = cost


def _coprimes(n: int, count: int, rng: np.random.Generator) -> Ints:
    """Up to `count` of them, in a random order. A generator and its negative are alike."""
    drawn = 1 + rng.choice(n // 2, min(6 * count, n // 2), replace=False)
    return np.append(drawn[np.gcd(drawn, n) == 1], 1)[:count]


def exhaustive_seconds(n: int, p: int) -> float:
    """To try every generator, of which there are about 0.3 n."""
    return 0.15 * _SECONDS_PER_POINT * n * n * (p - 1)


def product_generators(terms: Floats, p: int, budget: Budget, rng: np.random.Generator) -> Ints:
    """For the least sum over pairs of a product of `terms`, which are given by the gap modulo n.

    A pair's gap is itself a lattice point, so that sum takes O(n). Generators are chosen one at
    a time, each for those before it (Sloan and Reztsov 2002).
    """
    n, generators = len(terms), np.ones(p, np.int64)
    steps, gaps = _SECONDS_PER_POINT * n / 2 / step_seconds(n), np.arange(1, n // 2 + 1)
    rest, table = terms[gaps], terms.astype(np.float32)
    for k in range(1, p):
        trials = _coprimes(n, max(int(budget.left / (p - k) / steps) - 20, 4), rng)
        _rate(rest, table, trials, costs := np.empty(len(trials)))
        generators[k] = trials[np.argmin(costs + np.isin(trials, generators) * 1e300)]
        rest *= terms[gaps * generators[k] % n]
        rest /= rest.mean()
        budget.spend((len(trials) + 20) * steps)
    return generators


@kernel
def _farthest(n: int, trials: Ints, record: float) -> tuple[int, float]:
    """The row of generators with the longest shortest vector on the torus, if it beats `record`."""
    best, p = -1, trials.shape[1]
    point = np.empty(p, np.int64)
    for trial in range(len(trials)):
        least, i = np.inf, 0
        point[:] = 0
        while i * i < least and least > record and 2 * i < n:  # the first generator is 1
            i, square = i + 1, 0.0
            for k in range(p):
                point[k] += trials[trial, k] - (n if point[k] + trials[trial, k] >= n else 0)
                square += float(min(point[k], n - point[k])) ** 2
            least = min(least, square)
        if least > record:
            best, record = trial, least
    return best, record


def distance_generators(n: int, p: int, budget: Budget, rng: np.random.Generator) -> Ints:
    """The best of random ones, by the least distance."""
    best, record, pool = np.ones(p, np.int64), 0.0, _coprimes(n, 100_000, rng)
    each = 2e-8 * p + 2e-10 * p * n ** (1 - 1 / p)
    count = math.ceil(min(budget.left * step_seconds(n) / 4, 0.02) / each) + 1
    for _ in budget.turns(count * each / step_seconds(n)):
        trials = rng.choice(pool, (count, p))
        trials[:, 0] = 1
        found, record = _farthest(n, trials, record)
        best = trials[found] if found >= 0 else best
    return best


def lattice_design(n: int, generators: Ints, shift: Ints | None = None) -> Ints:
    """By default it is shifted to be symmetric about the centre, as far as it can be."""
    shift = (generators - 1) // 2 + n // 2 * (generators % 2 == 0) if shift is None else shift
    return (np.arange(n)[:, None] * generators + shift) % n

"""Periodic maximin Latin hypercubes (van Dam et al. 2007; Husslage et al. 2011).

The first factor counts the runs. Each other is (start + i q + floor(i / r) shift) mod m, where
r = m / gcd(m, q) is the period. m is n, or n + 1 with the value n never reached;
the factors of one design may differ in this too.
"""

import math

import numpy as np

from spacefill._utils.arrays import Array, Ints
from spacefill.search.bits import below, new_stream
from spacefill.search.budget import Budget
from spacefill.search.jit import helper, kernel
from spacefill.search.objectives import Objective
from spacefill.search.pairs import standing
from spacefill.search.resize import resized

_POOL = 50_000
_SIEVE = 48  # how many tight pairs a candidate must pass before it is built
_TRIALS_PER_CALL = 300_000


def sequences(n: int, modulus: int, count: int, favoured: bool, rng: np.random.Generator) -> Ints:
    """Random rows (start, q, r, shift, m), each of which gives a permutation of 0..n-1.

    The `favoured` ones are the small class that most of the designs of Husslage et al. are in.
    """
    q = rng.integers(1, modulus // 2 + 1, count)
    common = np.gcd(q, modulus)
    if modulus > n:
        start, shift = q - 1, np.zeros_like(q)
    elif favoured:
        start = q - rng.integers(2, size=count)
        shift = np.choose(rng.integers(3, size=count), [1, -1, 1 - q])
    else:
        start, shift = rng.integers(n, size=(2, count))
    shift = np.where(common == 1, 0, shift % n)
    rows = np.column_stack([start, q, modulus // common, shift, np.full_like(q, modulus)])
    rows = rows[np.gcd(shift, common) == 1]
    keys = (rows[:, 0] * modulus + rows[:, 1]) * modulus + rows[:, 3]
    _, first = np.unique(keys, return_index=True)
    plain = [0, 1, modulus, 0, modulus]
    return np.vstack([plain, rows[first]]).astype(np.uint32)


@helper
def _level(pool: Array, c: int, i: int) -> float:
    """The level of run i in sequence c of the pool."""
    run = np.uint32(i)
    value = pool[c, 0] + run * pool[c, 1] + np.uint32(run // pool[c, 2]) * pool[c, 3]
    return float(np.uint32(np.uint32(value) % pool[c, 4]))


@helper
def _least_distance(objective: Objective, x: Array, floor: float) -> float:
    """The least distance, or any value up to `floor` if it is no more than that."""
    p, n = x.shape
    least = np.inf
    for lag in range(1, n):
        if objective.term(0.0, float(lag)) >= least:
            break
        for i in range(n - lag):
            distance = 0.0
            for k in range(p):
                distance += objective.term(x[k, i], x[k, i + lag])
            if distance < least:
                least = distance
                if least <= floor:
                    return least
    return least


@helper
def _tight_pairs(objective: Objective, x: Array, k: int, floor: float, sieve: Array) -> int:
    """List (i, j, room) for pairs that the other factors leave well within `floor`."""
    p, n = x.shape
    count = 0
    for i in range(0, n, 7):  # a stride, so that the pairs come from several periods
        for j in range(i + 1, n):
            if objective.term(0.0, float(j - i)) > floor:
                break
            room = floor
            for other in range(p):
                room -= objective.term(x[other, i], x[other, j]) if other != k else 0.0
            if room >= 0.05 * floor:
                sieve[count, 0], sieve[count, 1], sieve[count, 2] = i, j, room
                count += 1
                if count == len(sieve):
                    return count
    return count


@helper
def _passes(objective: Objective, pool: Array, c: int, sieve: Array, count: int) -> bool:
    """Whether sequence c keeps each of the tight pairs far enough apart."""
    for t in range(count):
        u, v = _level(pool, c, int(sieve[t, 0])), _level(pool, c, int(sieve[t, 1]))
        if objective.term(u, v) <= sieve[t, 2]:
            return False
    return True


@kernel
def _climb(
    objective: Objective, pool: Array, best: Array, record: float, trials: int, stream: Array
) -> tuple[float, int]:
    """From random sequences, replace one factor at a time by a better sequence from the pool."""
    p, n = best.shape
    x, kept, sieve = np.empty((p, n)), np.empty(n), np.empty((_SIEVE, 3))
    per_factor = min(len(pool), 4 * n)
    spent = 0
    while spent < trials:
        for k in range(p):
            c = below(stream, len(pool)) if k else 0
            for i in range(n):
                x[k, i] = _level(pool, c, i)
        # Climbs that stay far under the record are not worth their time.
        least = max(_least_distance(objective, x, 0.0), 0.7 * record)
        k = failures = 0
        while failures < p - 1:
            if least > record:
                record = least
                for other in range(p):
                    for i in range(n):
                        best[other, i] = x[other, i]
            k = k % (p - 1) + 1
            failures += 1
            count = _tight_pairs(objective, x, k, least, sieve)
            spent += per_factor + n
            for _ in range(per_factor):
                c = below(stream, len(pool))
                if not _passes(objective, pool, c, sieve, count):
                    continue
                spent += n // 4
                for i in range(n):
                    kept[i], x[k, i] = x[k, i], _level(pool, c, i)
                distance = _least_distance(objective, x, least)
                if distance > least:
                    least, failures = distance, 0
                    break
                for i in range(n):
                    x[k, i] = kept[i]
            if least <= 0.7 * record:
                break
    return record, spent


def best_periodic(
    kind: type[Objective], n: int, p: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """The periodic design with the largest least distance that a random search finds."""
    objective = kind.at(p, n, precise=True)
    count = int(min(_POOL, n**3, 100 + budget.steps * (n + 60) / 3000))
    longer = sequences(n, n + 1, min(count, 4 * n), True, rng)
    favoured = np.vstack([sequences(n, n, min(count, 20 * n), True, rng), longer])
    others = sequences(n, n, count, False, rng)
    pools = favoured, np.vstack([others, np.tile(favoured, (1 + len(others) // len(favoured), 1))])
    best, record = np.tile(np.arange(n, dtype=float), (p, 1)), 0.0
    stream = new_stream(rng)
    budget.spend(count * 800 / (n + 60))
    trials_per_step = (n + 60) / 250
    trials = int(min(_TRIALS_PER_CALL, budget.steps * trials_per_step / 4))
    for _ in budget.turns(0):
        for pool in pools:
            record, spent = _climb(objective, pool, best, record, trials + 1, stream)
            budget.spend(spent / trials_per_step)
    return np.ascontiguousarray(best.T, dtype=np.int64)


def periodic_nearby(
    kind: type[Objective], n: int, p: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """The best periodic design of about n runs, brought to n by adding or removing runs.

    How well a period fits varies much with n, so a lucky neighbour often beats n itself.
    """
    sizes = range(max(3, n - math.isqrt(n) // (p - 1)), n + 3)
    shares = zip(sizes[::-1], budget.part(0.4).split(len(sizes)), strict=False)
    found = [best_periodic(kind, size, p, share, rng) for size, share in shares]

    def promise(matrix: Ints) -> float:
        """The likely standing at n runs: adding runs seldom changes it, and removing harms it."""
        return standing(kind, matrix, len(matrix))[0] * (1 - max(len(matrix) - n, 0) * 4 / n)

    promising = zip(sorted(found, key=promise), budget.part(0.5).split(4), strict=False)
    candidates = [resized(kind, matrix, n, p, share, rng) for matrix, share in promising]
    candidates.append(best_periodic(kind, n, p, budget.part(0.7), rng))
    return min(candidates, key=lambda matrix: standing(kind, matrix, n))

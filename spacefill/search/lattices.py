"""Starts for the product criteria: rank-1 lattices of n or a few more points, shifted and cut."""

import math

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints, ranks
from spacefill.search.bits import below, new_stream
from spacefill.search.budget import Budget
from spacefill.search.jit import kernel
from spacefill.search.lattice_terms import LatticeTerm
from spacefill.search.objectives import Objective
from spacefill.search.pairs import rating_steps, standing


@kernel
def _generators(mean_term: Floats, p: int, trials: int, stream: Array) -> Array:
    """Generators of a good lattice, by changing one at a time, in several rounds."""
    m = len(mean_term)
    generators, rest = np.ones(p, np.int64), np.empty(m // 2)
    for turn in range(3 * (p - 1)):
        k = 1 + turn % (p - 1)
        for i in range(len(rest)):
            rest[i] = 1.0
            for other in range(min(p, turn + 2)):  # at first, only the factors chosen so far
                rest[i] *= mean_term[(i + 1) * generators[other] % m] if other != k else 1.0
        least, q = np.inf, generators[k]
        for _ in range(trials):
            if math.gcd(q, m) == 1:
                cost, point = 0.0, 0
                for i in range(len(rest)):
                    point += q if point + q < m else q - m
                    cost += rest[i] * mean_term[point]
                if cost < least:
                    least, generators[k] = cost, q
            q = 1 + below(stream, m // 2)
    return generators


def lattice(
    kind: type[Objective],
    term: LatticeTerm,
    n: int,
    p: int,
    budget: Budget,
    rng: np.random.Generator,
) -> Ints:
    """The best of many lattices; then the best of many shifts of that one."""
    stream = new_stream(rng)

    def cut(m: int, generators: Ints, shift: Ints) -> Ints:
        return ranks((np.arange(n)[:, None] * generators + shift) % m)

    def rated(m: int, generators: Ints, shift: Ints) -> tuple[float, int, Ints, Ints]:
        return standing(kind, cut(m, generators, shift), n)[0], m, generators, shift

    def random_lattice(m: int) -> tuple[float, int, Ints, Ints]:
        generators = _generators(term(m, p), p, min(m, 300), stream)
        # Shifted so that the n points are symmetric about the centre, as far as they can be.
        return rated(m, generators, ((m - 1 - (n - 1) * generators) // 2) % m)

    steps = rating_steps(n, p)
    sizes = (
        n + turn % (2 + n // 16) for turn in budget.part(0.5).turns(steps + 10 * min(n, 300) * p)
    )
    best = min(map(random_lattice, sizes), key=lambda rating: rating[0])
    for _ in budget.turns(steps):
        _, m, generators, shift = best
        moved = np.where(np.arange(p) == rng.integers(1, p), rng.integers(m), shift)
        best = min(best, rated(m, generators, moved), key=lambda rating: rating[0])
    return cut(*best[1:])

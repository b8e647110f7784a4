"""Reflect factors to lower ML2, the one criterion that tells a factor from its mirror image."""

import numpy as np

from spacefill._utils.arrays import Floats, Ints


def best_reflections(matrix: Ints, rng: np.random.Generator, tries: int) -> Ints:
    """The design with some factors reversed, so that its ML2 is as low as `tries` descents find.

    Each descent starts from a random choice, and reverses one factor at a time while that helps.
    """
    n, p = matrix.shape
    top = matrix.max()

    def terms(column: Ints) -> tuple[Floats, Floats]:
        x = column / top
        return (2 - np.maximum.outer(x, x)) * 0.75, (3 - x * x) * 0.375

    def descend(current: Ints) -> tuple[float, Ints]:
        pairs, solos = np.ones((n, n)), np.ones(n)
        for pair, solo in map(terms, current.T):
            pairs, solos = pairs * pair, solos * solo
        least = pairs.mean() - 2 * solos.mean()
        settled = k = 0
        while settled < p:
            old_pair, old_solo = terms(current[:, k])
            pair, solo = terms(top - current[:, k])
            pair, solo = pair * pairs / old_pair, solo * solos / old_solo
            cost = pair.mean() - 2 * solo.mean()
            if cost < least - 1e-12:
                least, pairs, solos = cost, pair, solo
                settled = 0
                current[:, k] = top - current[:, k]
            settled += 1
            k = (k + 1) % p
        return least, current

    starts = (np.where(rng.random(p) < 0.5, top - matrix, matrix) for _ in range(tries))
    return min(map(descend, starts), key=lambda found: found[0])[1]

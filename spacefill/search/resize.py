"""Derive a Latin hypercube of one size from one of a nearby size."""

import numpy as np

from spacefill._utils.arrays import Array, Ints, random_balanced
from spacefill.search.bits import below, new_stream
from spacefill.search.budget import Budget
from spacefill.search.jit import kernel
from spacefill.search.objectives import Maximin, Objective
from spacefill.search.pairs import rating_steps, standing

_RUNS, _FACTORS = 0, 1  # the axes of a design


@kernel
def _roomiest_site(objective: Objective, matrix: Array, trials: int, stream: Array) -> Array:
    """The levels at which a new run, with all higher levels moved up, is farthest from the rest."""
    n, p = matrix.shape
    site, best = np.zeros(p, np.int64), np.zeros(p, np.int64)
    most = -1.0
    for _ in range(trials):
        for k in range(p):  # holes are likeliest on the faces of the cube
            site[k] = below(stream, n + 1) if below(stream, 3) else n * below(stream, 2)
        room = np.inf
        for j in range(n):
            distance = 0.0
            for k in range(p):
                distance += objective.term(matrix[j, k] + (matrix[j, k] >= site[k]), site[k])
            room = min(room, distance)
            if room <= most:
                break
        if room > most:
            most = room
            site, best = best, site
    return best


def _with_run(
    kind: type[Objective], matrix: Ints, budget: Budget, rng: np.random.Generator
) -> Ints:
    n, p = matrix.shape
    objective = kind.at(p, n, precise=True)
    distance = objective if objective.is_maximin() else Maximin.at(p, n, precise=True)
    trials = int(min(40 * n, 50_000, 100 + budget.left / p))
    site = _roomiest_site(distance, np.array(matrix, order="C"), trials, new_stream(rng))
    budget.spend(trials * p)
    return np.vstack([matrix + (matrix >= site), site])


def _without(matrix: Ints, index: int, axis: int) -> Ints:
    rest = np.delete(matrix, index, axis)
    return rest if axis == _FACTORS else rest - (rest > matrix[index])  # the levels close up


def _best_without(
    kind: type[Objective], matrix: Ints, axis: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """Drop the run or the factor that is missed least, of as many as there is time to try."""
    n, p = matrix.shape
    order = rng.permutation(matrix.shape[axis])
    if axis == _RUNS:  # a run near a corner lies between few pairs, so it is tried first
        order = np.argsort(np.minimum(matrix, n - 1 - matrix).sum(axis=1), kind="stable")
    tried = zip(budget.turns(rating_steps(n, p)), order, strict=False)
    candidates = (_without(matrix, index, axis) for _, index in tried)
    return min(candidates, key=lambda smaller: standing(kind, smaller, len(smaller)))


def resized(
    kind: type[Objective], matrix: Ints, n: int, p: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """An n x p Latin hypercube that keeps as much of this one as it can."""
    while matrix.shape != (n, p):
        changes_left = abs(len(matrix) - n) + abs(matrix.shape[1] - p)
        share = budget.part(1 / changes_left)
        if matrix.shape[1] > p:
            matrix = _best_without(kind, matrix, _FACTORS, share, rng)
        elif len(matrix) > n:
            matrix = _best_without(kind, matrix, _RUNS, share, rng)
        elif len(matrix) < n:
            matrix = _with_run(kind, matrix, share, rng)
        else:
            matrix = np.hstack([matrix, random_balanced(n, 1, n, rng)])
    return matrix

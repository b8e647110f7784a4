"""Raise the least distance of a small design, by weighting the pairs that keep falling short.

Each step takes the best swap that moves one of a pair of runs that are too close. Where none helps,
the pairs that are too close gain weight, which fills in that local minimum.
"""

from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Ints
from spacefill.search import pairs
from spacefill.search.bits import below, new_stream
from spacefill.search.budget import Budget
from spacefill.search.jit import helper, kernel
from spacefill.search.objectives import Objective

_STEPS_PER_CALL = 2_000_000
_ROUNDING = 1e-3  # a smaller fall may be none at all, and would be taken for ever
# The share of its extra weight that a pair keeps at each local minimum: the best of 0.9 to 0.9997.
_MEMORY = 0.98


class _State(NamedTuple):
    x: Array
    best: Array
    deficit: Array  # (n, padded n) how much each pair's distance falls short of the target
    weights: Array  # zero on the diagonal and in the padding
    target: Array  # one number: the best least distance so far, plus one
    stream: Array


@helper
def _shortfall(deficit: float) -> float:
    return max(deficit, deficit - deficit)  # a plain 0 would widen the vectors


@helper
def _rise(objective: Objective, state: _State, k: int, a: int, b: int) -> float:
    """The change in the weighted shortfall if runs a and b swap their levels of factor k."""
    x, deficit, weights = state.x, state.deficit, state.weights
    u, v = x[k, a], x[k, b]
    total = x.dtype.type(0)
    for j in range(x.shape[1]):
        gain = objective.term(v, x[k, j]) - objective.term(u, x[k, j])
        total += weights[a, j] * (_shortfall(deficit[a, j] - gain) - _shortfall(deficit[a, j]))
        total += weights[b, j] * (_shortfall(deficit[b, j] + gain) - _shortfall(deficit[b, j]))
    # The loop took the pair (a, b) to lose its term, twice, though it keeps it.
    lost = _shortfall(deficit[a, b] + objective.term(u, v)) - _shortfall(deficit[a, b])
    return np.float64(total - 2 * weights[a, b] * lost)


@helper
def _measure(objective: Objective, state: _State, a: int) -> None:
    """Compute anew how far each pair with run a is from the target."""
    deficit, n = state.deficit, len(state.deficit)
    pairs.fill_row(objective, state.x, a, deficit[a], n)
    for j in range(n):
        deficit[a, j] = deficit[j, a] = state.target[0] - deficit[a, j] if j != a else 0


@helper
def _close_pair(state: _State) -> tuple[int, int]:
    """One of the pairs that fall short, each as likely; or (0, 0)."""
    first = second = count = 0
    for a in range(len(state.deficit)):
        for j in range(a):
            if state.deficit[a, j] > 0:
                count += 1
                if below(state.stream, count) == 0:
                    first, second = a, j
    return first, second


@helper
def _reweigh(state: _State) -> None:
    for a in range(len(state.deficit)):
        for j in range(len(state.deficit)):
            kept = 1 + (state.weights[a, j] - 1) * _MEMORY
            state.weights[a, j] = kept + (state.deficit[a, j] > 0) if j != a else 0


@kernel
def _descend(objective: Objective, state: _State, turns: int) -> None:
    x, n = state.x, len(state.deficit)
    for a in range(n):
        _measure(objective, state, a)
    for _ in range(turns):
        pair = _close_pair(state)
        if pair[0] == 0:
            state.target[0] += 1
            for a in range(n):
                _measure(objective, state, a)
                for k in range(len(x)):
                    state.best[k, a] = x[k, a]
            continue
        least, move = -_ROUNDING, (-1, 0, 0)  # no factor: no swap helps so far
        for a in pair:
            for k in range(len(x)):
                for b in range(n):
                    rise = _rise(objective, state, k, a, b) if x[k, a] != x[k, b] else 0.0
                    if rise < least:
                        least, move = rise, (k, a, b)
        k, a, b = move
        if k < 0:
            _reweigh(state)
            continue
        x[k, a], x[k, b] = x[k, b], x[k, a]
        _measure(objective, state, a)
        _measure(objective, state, b)


def raise_least_distance(
    kind: type[Objective], start: Ints, levels: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """A design with a larger least distance than `start`, or else `start`."""
    n, p = start.shape
    objective = kind.at(p, levels)
    x = pairs.as_rows(start, objective)
    deficit, weights = np.zeros((2, n, x.shape[1]), x.dtype)
    weights[:, :n] = 1 - np.eye(n)
    target = np.array([1 - pairs.standing(kind, start, levels)[0]], x.dtype)
    state = _State(x, x.copy(), deficit, weights, target, new_stream(rng))
    steps_per_turn = 2 * n * p
    turns = 1 + int(min(_STEPS_PER_CALL, budget.left) / steps_per_turn)
    for _ in budget.turns(turns * steps_per_turn):
        _descend(objective, state, turns)
    return pairs.as_matrix(state.best, n)

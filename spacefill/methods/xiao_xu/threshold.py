"""Threshold accepting: Algorithm 1 of Xiao and Xu, with the neighbours of their steps 2 and 3."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints
from spacefill.search import pairs
from spacefill.search.bits import below, new_stream
from spacefill.search.budget import Budget
from spacefill.search.jit import helper, kernel
from spacefill.search.objectives import Objective

_PROBES, _ROUNDS = 2000, 75  # n_seq and n_rounds
_STEPS_PER_CALL = 100_000


class _State(NamedTuple):
    x: Array
    best: Array
    pairs: Array
    solos: Array
    order: Array  # (p, n) runs, sorted by their level in the coarse design
    group: Array  # (p,) how many runs share a coarse level
    spare: Array
    costs: Floats  # the present one, the best one, and the largest since the last full count
    stream: Array


@helper
def _phi(objective: Objective, cost: float) -> float:
    """The value to which thresholds apply: phi_p of equation 1, or the squared discrepancy."""
    return cost if objective.pairs_runs_with_themselves() else float(cost ** (1 / 15))


@helper
def _recount(objective: Objective, state: _State) -> None:
    n = len(state.pairs)
    for a in range(n):
        state.solos[a] = pairs.fill_row(objective, state.x, a, state.pairs[a], n)
    state.costs[0] = state.costs[2] = pairs.rate(objective, state.x, n, state.spare[0], 0, n)[0]


@helper
def _accept(objective: Objective, state: _State, cost: float) -> None:
    costs = state.costs
    costs[0], costs[2] = cost, max(cost, costs[2])
    if 0 <= cost < 1e-6 * costs[2]:  # so steep a fall leaves mostly rounding error
        _recount(objective, state)
    if costs[0] < costs[1]:
        costs[1] = costs[0]
        for k in range(len(state.x)):
            for j in range(state.x.shape[1]):
                state.best[k, j] = state.x[k, j]


@helper
def trade_rise(
    objective: Objective, x: Array, values: Array, k: int, a: int, b: int, new: Array
) -> float:
    """The rise in the pairs' energy if runs a and b trade levels. Their new rows go into `new`."""
    u, v = x[k, a], x[k, b]
    rise = 0.0
    for j in range(len(values)):
        term_a, term_b = objective.term(u, x[k, j]), objective.term(v, x[k, j])
        old_a, old_b = values[a, j], values[b, j]
        new[0, j] = new_a = objective.join(objective.split(old_a, term_a), term_b)
        new[1, j] = new_b = objective.join(objective.split(old_b, term_b), term_a)
        change = objective.energy(new_a) - objective.energy(old_a)
        change += objective.energy(new_b) - objective.energy(old_b)
        rise += change if (j != a) & (j != b) else 0.0
    own_a, own_b = objective.term(u, u), objective.term(v, v)
    new[0, a] = objective.join(objective.split(values[a, a], own_a), own_b)
    new[1, b] = objective.join(objective.split(values[b, b], own_b), own_a)
    new[0, b] = new[1, a] = values[a, b]
    return rise


@helper
def trade(x: Array, values: Array, k: int, a: int, b: int, new: Array) -> None:
    """Make the trade that `trade_rise` priced."""
    x[k, a], x[k, b] = x[k, b], x[k, a]
    for j in range(len(values)):
        values[a, j] = values[j, a] = new[0, j]
        values[b, j] = values[j, b] = new[1, j]


@kernel
def trade_runs(objective: Objective, state: _State, threshold: float, changes: Floats) -> None:
    """Step 3: two runs that share a coarse level trade their fine ones."""
    x, values, new, solos, stream = state.x, state.pairs, state.spare, state.solos, state.stream
    n = len(values)
    if np.isinf(state.costs[1]):
        _recount(objective, state)
        state.costs[1] = state.costs[0]
    for step in range(len(changes)):
        k, place = below(stream, len(x)), below(stream, n)
        a = state.order[k, place]
        b = state.order[k, place - place % state.group[k] + below(stream, state.group[k])]
        changes[step] = np.nan
        if x[k, a] == x[k, b]:
            continue
        cost = state.costs[0] + trade_rise(objective, x, values, k, a, b, new)
        ratio = objective.solo(x[k, b]) / objective.solo(x[k, a])
        if objective.pairs_runs_with_themselves():
            cost += 0.5 * (new[0, a] + new[1, b] - values[a, a] - values[b, b])
            cost -= n * (solos[a] * (ratio - 1) + solos[b] * (1 / ratio - 1))
        else:
            cost = max(cost, 0.0)
        changes[step] = _phi(objective, cost) - _phi(objective, state.costs[0])
        if changes[step] < threshold:
            trade(x, values, k, a, b, new)
            solos[a], solos[b] = solos[a] * ratio, solos[b] / ratio
            _accept(objective, state, cost)


@kernel
def trade_levels(objective: Objective, state: _State, threshold: float, changes: Floats) -> None:
    """Step 2: two levels of a factor trade all their runs."""
    x, values, new, stream = state.x, state.pairs, state.spare[1], state.stream
    n = len(values)
    if np.isinf(state.costs[1]):
        _recount(objective, state)
        state.costs[1] = state.costs[0]
    for step in range(len(changes)):
        k = below(stream, len(x))
        levels = n // state.group[k]
        u = below(stream, levels)
        v = (u + 1 + below(stream, levels - 1)) % levels
        for j in range(n):
            new[j] = v if x[k, j] == u else u if x[k, j] == v else x[k, j]
        cost = 0.0
        for a in range(n):
            for j in range(a):
                rest = objective.split(values[a, j], objective.term(x[k, a], x[k, j]))
                cost += objective.energy(objective.join(rest, objective.term(new[a], new[j])))
            if objective.pairs_runs_with_themselves():
                cost += (
                    0.5
                    * values[a, a]
                    * objective.term(new[a], new[a])
                    / objective.term(x[k, a], x[k, a])
                )
                cost -= n * state.solos[a] * objective.solo(new[a]) / objective.solo(x[k, a])
        changes[step] = _phi(objective, cost) - _phi(objective, state.costs[0])
        if changes[step] < threshold:
            for a in range(n):
                state.solos[a] *= objective.solo(new[a]) / objective.solo(x[k, a])
                for j in range(n):
                    rest = objective.split(values[a, j], objective.term(x[k, a], x[k, j]))
                    values[a, j] = objective.join(rest, objective.term(new[a], new[j]))
            for j in range(n):
                x[k, j] = new[j]
            _accept(objective, state, cost)


def set_up(
    kind: type[Objective], start: Ints, coarse: Ints, rng: np.random.Generator
) -> tuple[Objective, _State]:
    n, p = start.shape
    objective = kind.at(p, int(start.max()) + 1, precise=True)
    x = pairs.as_rows(start, objective)
    return objective, _State(
        x=x,
        best=x.copy(),
        pairs=np.empty((n, n)),
        solos=np.empty(n),
        order=np.ascontiguousarray(np.argsort(coarse, axis=0, kind="stable").T),
        group=n // (coarse.max(axis=0) + 1),
        spare=np.zeros((2, x.shape[1])),
        costs=np.full(3, np.inf),
        stream=new_stream(rng),
    )


def _algorithm_1(
    neighbours: Callable[[Objective, _State, float, Floats], None],
    steps_per_neighbour: float,
    kind: type[Objective],
    start: Ints,
    coarse: Ints,
    budget: Budget,
    rng: np.random.Generator,
) -> Ints:
    objective, state = set_up(kind, start, coarse, rng)
    affordable = int(budget.left / steps_per_neighbour)
    probes = np.empty(min(_PROBES, 20 + affordable // 10))
    neighbours(objective, state, -np.inf, probes)
    budget.spend(len(probes) * steps_per_neighbour)
    sizes = np.abs(probes[~np.isnan(probes)])
    if not len(sizes):
        return start
    rounds = min(_ROUNDS, 1 + affordable // 50)
    thresholds = np.quantile(sizes, 0.5 * (1 - np.arange(1, rounds + 1) / rounds))
    batch = np.empty(
        1 + min(affordable // (4 * rounds), int(_STEPS_PER_CALL / steps_per_neighbour))
    )
    for threshold, share in zip(thresholds, budget.split(rounds), strict=False):
        for _ in share.turns(len(batch) * steps_per_neighbour):
            neighbours(objective, state, threshold, batch)
    return pairs.as_matrix(state.best, len(start))


def best_expansion(
    kind: type[Objective], fine: Ints, coarse: Ints, budget: Budget, rng: np.random.Generator
) -> Ints:
    """The best design found among those that, like `fine`, collapse to `coarse`."""
    return _algorithm_1(trade_runs, 6, kind, fine, coarse, budget, rng)


def best_level_permutation(
    kind: type[Objective], matrix: Ints, budget: Budget, rng: np.random.Generator
) -> Ints:
    """The best design found among those that relabel the levels of each factor."""
    return _algorithm_1(trade_levels, len(matrix), kind, matrix, matrix, budget, rng)

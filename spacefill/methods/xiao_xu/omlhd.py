"""The orthogonal-maximin annealer of Joseph and Hung (2008), a baseline of Xiao and Xu."""

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints, random_balanced
from spacefill.criteria.bounds import phi_p_bounds
from spacefill.methods.xiao_xu.threshold import trade, trade_rise
from spacefill.search import pairs
from spacefill.search.bits import below, new_stream, tolerance
from spacefill.search.budget import Budget
from spacefill.search.jit import helper, kernel
from spacefill.search.objectives import Objective, PhiL1

_STEPS_PER_SWAP = 12
_COOLING = 1e-4  # from the first temperature to the last


@helper
def _pick(weights: Floats, stream: Array) -> int:
    """A random index, with a chance in proportion to its weight."""
    left = weights.sum() * below(stream, 2**30) / 2**30
    for index in range(len(weights)):
        left -= weights[index]
        if left < 0:
            return index
    return below(stream, len(weights))


@kernel
def _walk(
    objective: Objective,
    x: Array,
    best: Array,
    values: Array,
    phi_range: float,
    least: float,
    temperature: float,
    swaps: int,
    stream: Array,
) -> float:
    """Swap in a factor drawn by its correlations, and a run drawn by its share of phi_p."""
    p, n = len(x), len(values)
    new, row, crowding = np.empty((2, n)), np.empty(p), np.zeros(n)
    centred = (x[:, :n] - objective.middle) / np.sqrt(n * (n * n - 1) / 12)
    rho = centred @ centred.T - np.eye(p)
    aliasing = (rho * rho).sum(axis=1)
    for a in range(n):
        for j in range(n):
            crowding[a] += objective.energy(values[a, j]) if j != a else 0.0
    for _ in range(swaps):
        k, a, b = _pick(aliasing, stream), _pick(crowding, stream), below(stream, n)
        if a == b:
            continue
        energy = crowding.sum() / 2
        new_energy = max(energy + trade_rise(objective, x, values, k, a, b, new), 1e-9 * energy)
        gap = centred[k, a] - centred[k, b]
        rise = 0.0
        for other in range(p):
            row[other] = (
                0.0 if other == k else rho[k, other] - gap * (centred[other, a] - centred[other, b])
            )
            rise += row[other] ** 2 - rho[k, other] ** 2
        squares = aliasing.sum() / 2
        psi = (squares / (p * (p - 1) / 2) + energy ** (1 / 15) / phi_range) / 2
        new_psi = ((squares + rise) / (p * (p - 1) / 2) + new_energy ** (1 / 15) / phi_range) / 2
        if new_psi - psi > temperature * tolerance(stream):
            continue
        crowding[a] = crowding[b] = 0.0
        for j in range(n):
            with_a, with_b = objective.energy(new[0, j]), objective.energy(new[1, j])
            crowding[a] += with_a if j != a else 0.0
            crowding[b] += with_b if j != b else 0.0
            if j != a and j != b:
                old = objective.energy(values[a, j]) + objective.energy(values[b, j])
                crowding[j] = max(crowding[j] + with_a + with_b - old, 0.0)
        for other in range(p):
            aliasing[other] += row[other] ** 2 - rho[k, other] ** 2
            rho[k, other] = rho[other, k] = row[other]
        aliasing[k] += rise
        centred[k, a], centred[k, b] = centred[k, b], centred[k, a]
        trade(x, values, k, a, b, new)
        if new_psi < least:
            least = new_psi
            for other in range(p):
                for j in range(n):
                    best[other, j] = x[other, j]
    return least


def orthogonal_maximin(n: int, p: int, budget: Budget, rng: np.random.Generator) -> Ints:
    """Minimise psi_p, equation 2 of Xiao and Xu."""
    start = random_balanced(n, p, n, rng)
    low, high = phi_p_bounds(n, p)
    objective = PhiL1.at(p, n, precise=True)
    stream = new_stream(rng)
    x = pairs.as_rows(start, objective)
    values = np.empty((n, x.shape[1]))
    pairs.fill(objective, x, values, np.empty(n), 0, n)
    best, least = x.copy(), np.inf
    swaps = 5 * n
    for _ in budget.turns(swaps * _STEPS_PER_SWAP):
        temperature = 0.1 / (n * p) * _COOLING ** min(budget.used, 1)
        least = _walk(objective, x, best, values, high - low, least, temperature, swaps, stream)
    return pairs.as_matrix(best, n)

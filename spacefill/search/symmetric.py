"""Search among designs that a permutation of the runs maps onto themselves.

The permutation takes each factor of a group to the next, so one factor settles its whole group.
Such designs are far fewer, and at many small sizes the best known design is one of them.
"""

import math
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Ints, random_balanced, sorted_levels
from spacefill.search import pairs
from spacefill.search.bits import below, new_stream, tolerance
from spacefill.search.budget import Budget
from spacefill.search.jit import helper, kernel
from spacefill.search.objectives import Objective

_STAGES = 30
_TEMPERATURES = 0.25, 0.02  # the first and the last, in typical rises out of a local minimum
_WIDEST_SWAP = 3  # in levels, or an eighth of them


class Symmetry(NamedTuple):
    """The permutation moves the runs along cycles. `period` steps bring each factor back."""

    cycles: tuple[int, ...]  # their lengths
    period: int
    mirrored: bool  # whether a factor comes back reflected, and only then as itself

    @property
    def order(self) -> int:
        return self.period * (1 + self.mirrored)

    def powers(self) -> Ints:
        """(order, n): where each run is after so many steps."""
        firsts = np.repeat(np.cumsum([0, *self.cycles[:-1]]), self.cycles)
        lengths = np.repeat(self.cycles, self.cycles)
        places = np.arange(len(firsts)) - firsts + np.arange(self.order)[:, None]
        return np.asarray(firsts + places % lengths)


def random_symmetry(
    n: int, period: int, mirrored: bool, levels: int, rng: np.random.Generator
) -> Symmetry | None:
    """Most cycles have the full length. None if the runs that are left over fit in no others."""
    order = period * (1 + mirrored)
    # The reflection must move every run, but for one at the centre.
    lengths = [
        k for k in range(1, order + 1) if order % k == 0 and not (mirrored and period % k == 0)
    ]
    centres = n % 2 * mirrored
    if order > n or (centres and levels % 2 == 0):
        return None
    cycles = [order] * max((n - centres) // order - (rng.random() < 0.3), 1)
    while left := n - centres - sum(cycles):
        fitting = [length for length in lengths if length <= left]
        if not fitting:
            return None
        cycles.append(int(rng.choice(fitting, p=np.divide(fitting, sum(fitting)))))
    return Symmetry((*sorted(cycles, reverse=True), *[1] * centres), period, mirrored)


def random_symmetric(
    symmetry: Symmetry, groups: int, levels: int, rng: np.random.Generator
) -> Ints:
    powers = symmetry.powers()
    n = powers.shape[1]
    bases = random_balanced(n, groups, levels, rng)
    if symmetry.mirrored:
        twins = powers[symmetry.period]
        half = np.flatnonzero(np.arange(n) < twins)
        low = rng.permuted(np.tile(sorted_levels(n, levels)[: len(half)], groups), axis=0)
        bases[:] = levels // 2
        bases[half] = np.where(rng.random(low.shape) < 0.5, low, levels - 1 - low)
        bases[twins[half]] = levels - 1 - bases[half]
    matrix = np.empty((n, groups, symmetry.period), np.int64)
    for step in range(symmetry.period):
        matrix[powers[step], :, step] = bases
    return matrix.reshape(n, -1)


class _Orbits(NamedTuple):
    x: Array
    best: Array
    powers: Ints
    period: int
    leaders: Ints  # one run of each cycle: the others' pairs are images of its own
    lengths: Ints
    width: int  # how many levels apart the two runs of a swap may be
    row: Array
    costs: Array  # the present one and the best
    stream: Array


@helper
def _cost(objective: Objective, state: _Orbits) -> float:
    n, row, total = state.powers.shape[1], state.row, 0.0
    for cycle in range(len(state.leaders)):
        a = state.leaders[cycle]
        solo, energy = pairs.fill_row(objective, state.x, a, row, len(row)), 0.0
        for j in range(n):
            counts = j != a or objective.pairs_runs_with_themselves()
            energy += objective.energy(row[j]) if counts else 0.0
        if objective.pairs_runs_with_themselves():
            energy -= 2 * n * solo
        total += state.lengths[cycle] * energy / 2
    return total


@helper
def _swap(state: _Orbits, group: int, a: int, b: int) -> None:
    """Runs a and b trade their levels of a group's first factor, and so do all their images."""
    x, powers, period = state.x, state.powers, state.period
    are_twins = len(powers) > period and powers[period, a] == b
    for step in range(period if are_twins else len(powers)):
        k, u, v = group * period + step % period, powers[step, a], powers[step, b]
        x[k, u], x[k, v] = x[k, v], x[k, u]


@kernel
def _walk(objective: Objective, state: _Orbits, temperature: float, swaps: int) -> float:
    """Metropolis swaps. Returns the geometric mean of the rises that it met."""
    x, costs, stream, period = state.x, state.costs, state.stream, state.period
    n = state.powers.shape[1]
    movable = n - n % 2 if len(state.powers) > period else n  # a centre run is the last
    costs[0], log_rises, rises = _cost(objective, state), 0.0, 0
    for _ in range(swaps):
        group, a, b = below(stream, len(x) // period), 0, 0
        while not 0 < abs(x[group * period, a] - x[group * period, b]) <= state.width:
            a, b = below(stream, movable), below(stream, movable)
        _swap(state, group, a, b)
        cost = _cost(objective, state)
        if cost - costs[0] > 1e-12 * abs(cost):
            log_rises, rises = log_rises + np.log(cost - costs[0]), rises + 1
        if cost - costs[0] > temperature * tolerance(stream):
            _swap(state, group, a, b)
            continue
        costs[0] = cost
        if cost < costs[1]:
            costs[1] = cost
            for k in range(len(x)):
                for j in range(n):
                    state.best[k, j] = x[k, j]
    return math.exp(log_rises / rises) if rises else 0.0


def anneal_symmetric(
    kind: type[Objective],
    symmetry: Symmetry,
    groups: int,
    levels: int,
    budget: Budget,
    rng: np.random.Generator,
) -> Ints:
    """The best design seen that has this symmetry, in so many groups of factors."""
    start = random_symmetric(symmetry, groups, levels, rng)
    n, p = start.shape
    objective = kind.at(p, levels, precise=True)
    x, lengths = pairs.as_rows(start, objective), np.array(symmetry.cycles)
    state = _Orbits(
        x=x,
        best=x.copy(),
        powers=symmetry.powers(),
        period=symmetry.period,
        leaders=np.cumsum(lengths) - lengths,
        lengths=lengths,
        width=max(_WIDEST_SWAP, levels // 8) if levels > 6 else 1 + symmetry.mirrored,
        row=np.empty_like(x[0]),
        costs=np.full(2, np.inf),
        stream=new_stream(rng),
    )
    steps_per_swap = 2 + len(lengths) * (p + 4) / 8
    swaps = 1 + int(budget.left / steps_per_swap / (_STAGES + 2))
    for _ in range(2):  # the first descent reaches a local minimum, and the second measures it
        rise = _walk(objective, state, 0.0, swaps)
    for temperature in rise * np.geomspace(*_TEMPERATURES, _STAGES):
        _walk(objective, state, temperature, swaps)
    budget.spend(budget.left)
    return pairs.as_matrix(state.best, n)

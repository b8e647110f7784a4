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
    """A permutation that moves the runs along cycles. `period` steps bring each factor back."""

    cycles: tuple[int, ...]  # their lengths
    period: int
    mirrored: bool  # whether a factor comes back reflected, and only then as itself

    @property
    def order(self) -> int:
        return 2 * self.period if self.mirrored else self.period

    def powers(self) -> Ints:
        """(order, n): where each run is after so many steps."""
        firsts = np.repeat(np.cumsum([0, *self.cycles[:-1]]), self.cycles)
        lengths = np.repeat(self.cycles, self.cycles)
        places = np.arange(len(firsts)) - firsts + np.arange(self.order)[:, None]
        return np.asarray(firsts + places % lengths)


def random_symmetry(
    n: int, period: int, mirrored: bool, levels: int, rng: np.random.Generator
) -> Symmetry | None:
    """A random permutation, most of whose cycles have the full length.

    None if the runs that are left over fit in no shorter cycles.
    """
    order = 2 * period if mirrored else period
    # The reflection must move every run, but for one at the centre.
    lengths = [
        k for k in range(1, order + 1) if order % k == 0 and not (mirrored and period % k == 0)
    ]
    centres = n % 2 if mirrored else 0
    if order > n or (centres and levels % 2 == 0):
        return None
    full_cycles = (n - centres) // order
    if rng.random() < 0.3:
        full_cycles -= 1
    cycles = [order] * max(full_cycles, 1)
    left = n - centres - sum(cycles)
    while left:
        fitting = [length for length in lengths if length <= left]
        if not fitting:
            return None
        cycles.append(int(rng.choice(fitting, p=np.divide(fitting, sum(fitting)))))
        left -= cycles[-1]
    if centres:
        cycles.append(1)
    return Symmetry(tuple(sorted(cycles, reverse=True)), period, mirrored)


def random_symmetric(
    symmetry: Symmetry, groups: int, levels: int, rng: np.random.Generator
) -> Ints:
    """A random balanced design with this symmetry, in so many groups of factors."""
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
    n, row = state.powers.shape[1], state.row
    total = 0.0
    for cycle in range(len(state.leaders)):
        a = state.leaders[cycle]
        solo = pairs.fill_row(objective, state.x, a, row, len(row))
        energy = 0.0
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
        k = group * period + step % period
        u, v = powers[step, a], powers[step, b]
        x[k, u], x[k, v] = x[k, v], x[k, u]


@kernel
def _walk(objective: Objective, state: _Orbits, temperature: float, swaps: int) -> float:
    """Metropolis swaps. Returns the geometric mean of the rises that it met."""
    x, costs, stream, period = state.x, state.costs, state.stream, state.period
    n = state.powers.shape[1]
    movable = n - n % 2 if len(state.powers) > period else n  # a centre run is the last
    costs[0] = _cost(objective, state)
    log_rises, rises = 0.0, 0
    for _ in range(swaps):
        group = below(stream, len(x) // period)
        a = b = 0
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
    x = pairs.as_rows(start, objective)
    lengths = np.array(symmetry.cycles)
    least_width = 2 if symmetry.mirrored else 1
    state = _Orbits(
        x=x,
        best=x.copy(),
        powers=symmetry.powers(),
        period=symmetry.period,
        leaders=np.cumsum(lengths) - lengths,
        lengths=lengths,
        width=max(_WIDEST_SWAP, levels // 8) if levels > 6 else least_width,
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

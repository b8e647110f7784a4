"""Choose rows of a table: greedily, and then by exchanges under a tabu rule.

Each row has a *field*: its energy with the chosen ones. So one pass over the table prices every
exchange of a chosen row, and nothing is kept for pairs of rows.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints
from spacefill.axes import Axis
from spacefill.search.bits import below, new_stream
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.free.potentials import Overlap, Potential
from spacefill.search.free.sweeps import Cloud, appraise, coordinates
from spacefill.search.jit import helper, kernel
from spacefill.search.pairs import fill_row

_NEVER = np.iinfo(np.int64).max
_SAMPLE = 4096  # of the rows, to stand for the table in the energy distance
_STRONGEST = 1e9  # a larger energy would wipe out the others' digits in a field
_MARGINS = 0.1, 0.03, 0.01, 0.2  # how far a maximin target lies beyond the record, in turn


class _Table(NamedTuple):
    x: Array  # the candidates, and then the old runs and any sample
    field: Floats
    barred: Ints  # for each candidate, the turn until which it may not be chosen
    row: Array  # working space


@helper
def _charge(potential: Potential, table: _Table, a: int, weight: float) -> None:
    fill_row(potential, table.x, a, table.row, len(table.row))
    for j in range(len(table.field)):
        table.field[j] += weight * min(potential.energy(table.row[j]), _STRONGEST)


@helper
def _calmest(table: _Table, turn: int, stream: Array) -> int:
    """The candidate with the least field. Of several, the first after a random place."""
    size, least, found = len(table.barred), np.inf, -1
    first = below(stream, size)
    for start, end in ((first, size), (0, first)):
        for j in range(start, end):
            if table.field[j] < least and table.barred[j] <= turn:
                least, found = table.field[j], j
    return found


@kernel
def _charge_all(potential: Potential, table: _Table, rows: Ints, weight: float) -> None:
    for a in rows:
        _charge(potential, table, a, weight)


@kernel
def _farthest_first(potential: Potential, table: _Table, given: Ints, chosen: Ints) -> None:
    """Kennard and Stone's (1969) greedy choice. The field is minus the least squared distance."""
    size = len(table.barred)
    for turn in range(-len(given), len(chosen)):
        if turn >= 0:
            chosen[turn] = table.field[:size].argmin()
        a = given[turn] if turn < 0 else chosen[turn]
        fill_row(potential, table.x, a, table.row, len(table.row))
        for j in range(size):
            table.field[j] = np.inf if j == a else max(table.field[j], -table.row[j])


@kernel
def _exchange(
    potential: Potential, table: _Table, chosen: Ints, first: int, last: int, stream: Array
) -> int:
    """Make these turns. Returns the next: sooner, if no pair is within a maximin target."""
    for turn in range(first, last):
        place = below(stream, len(chosen))
        if potential.is_maximin():  # only a row with more than its own charge is worth moving
            tried = 0
            while table.field[chosen[place]] < 1 + 1e-9:
                place, tried = (place + 1) % len(chosen), tried + 1
                if tried > len(chosen):
                    return turn
        out = chosen[place]
        _charge(potential, table, out, -1.0)
        # Now and then it must give way to a worse row, or the search would stay in one valley.
        is_forced = below(stream, 4 if potential.is_maximin() else 2 * len(chosen)) == 0
        table.barred[out] = turn + (1 + below(stream, 2 * len(chosen)) if is_forced else 0)
        taken = _calmest(table, turn, stream)
        if taken < 0:
            taken = out
        chosen[place], table.barred[taken] = taken, _NEVER
        _charge(potential, table, taken, 1.0)
    return last


def _greedy(axes: Sequence[Axis], rows: Floats, old: Floats, n: int) -> Ints:
    potential = Overlap.over(axes, rows)
    x, size = coordinates(potential, np.vstack([rows, old])), len(rows)
    table = _Table(x, np.full(size, -np.inf), np.zeros(size, np.int64), np.empty_like(x[0]))
    if not len(old):
        table.field[np.square(rows - rows.mean(axis=0)).sum(axis=1).argmax()] = -np.inf
    chosen = np.empty(n, np.int64)
    _farthest_first(potential, table, size + np.arange(len(old)), chosen)
    return chosen


def choose(
    kind: type[Potential],
    axes: Sequence[Axis],
    rows: Floats,
    old: Floats,
    everything: Floats,
    n: int,
    budget: Budget,
    rng: np.random.Generator,
) -> Ints:
    """The places of the best n of these distinct rows, among the `old` runs.

    `uniform` follows `everything`, in which rows may repeat.
    """
    potential, stream, (size, p) = kind.over(axes, rows), new_stream(rng), rows.shape
    sample_size = _SAMPLE if kind.follows_sample() else 0
    sample = everything[rng.permutation(len(everything))[:sample_size]]
    x, runs = coordinates(potential, np.vstack([rows, old, sample])), n + len(old)
    table = _Table(x, np.zeros(size), np.zeros(size, np.int64), np.empty_like(x[0]))
    if len(sample):
        _charge_all(potential, table, size + len(old) + np.arange(len(sample)), -runs / len(sample))
    attraction = table.field.copy()

    def standing(chosen: Ints) -> tuple[float, float]:
        _, least, cost = appraise(potential, Cloud.of(potential, rows[chosen], old, rows[:0]))
        return (-least, 0) if potential.is_maximin() else (cost + attraction[chosen].sum(), 0)

    best = chosen = (
        _greedy(axes, rows, old, n) if potential.is_maximin() else rng.permutation(size)[:n]
    )
    record, turn = standing(best), 0
    pass_steps = (1e-7 + size * (5e-10 + 2e-11 * x.itemsize * p)) / step_seconds(runs)
    for stage in budget.turns(runs * pass_steps):
        if potential.is_maximin():
            target = -record[0] * (1 + _MARGINS[stage % len(_MARGINS)]) ** 2
            potential = potential._replace(unit=np.float32(1 / target))
        chosen, table.field[:] = chosen.copy(), attraction
        table.barred[chosen] = _NEVER
        _charge_all(potential, table, np.append(chosen, size + np.arange(len(old))), 1.0)
        for _ in range(12):
            first, turn = turn, _exchange(potential, table, chosen, turn, turn + 1 + n // 2, stream)
            budget.spend(2 * (turn - first) * pass_steps + 5e-5 / step_seconds(runs))
            if (found := standing(chosen)) < record:
                best, record = chosen.copy(), found
            if turn == first or budget.used >= 1:
                break
    return best

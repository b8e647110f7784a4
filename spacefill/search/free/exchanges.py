"""Kernels that exchange a chosen row of a table for another.

Each row has a *field*: its energy with the chosen ones. So one pass over the table prices every
exchange of a chosen row, and nothing is kept for pairs of rows.
"""

from typing import NamedTuple, Self

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints, cells
from spacefill.search.bits import below
from spacefill.search.free.potentials import Potential
from spacefill.search.jit import helper, kernel
from spacefill.search.pairs import fill_row

NEVER = np.iinfo(np.int64).max
_STRONGEST = 1e9  # a larger energy would wipe out the others' digits in a field
_BINS_PER_RUN = 4


class Table(NamedTuple):
    x: Array  # the candidates, and then the old runs and any sample
    field: Floats
    barred: Ints  # for each candidate, the turn until which it may not be chosen
    row: Array  # working space


@helper
def _charge(potential: Potential, table: Table, a: int, weight: float) -> None:
    fill_row(potential, table.x, a, table.row, len(table.row))
    for j in range(len(table.field)):
        table.field[j] += weight * min(potential.energy(table.row[j]), _STRONGEST)


@helper
def _calmest(table: Table, turn: int, stream: Array) -> int:
    """The candidate with the least field. Of several, the first after a random place."""
    size, least, found = len(table.barred), np.inf, -1
    first = below(stream, size)
    for start, end in ((first, size), (0, first)):
        for j in range(start, end):
            if table.field[j] < least and table.barred[j] <= turn:
                least, found = table.field[j], j
    return found


@kernel
def charge_all(potential: Potential, table: Table, rows: Ints, weight: float) -> None:
    for a in rows:
        _charge(potential, table, a, weight)


@kernel
def charge_with_themselves(potential: Potential, table: Table) -> None:
    x = table.x
    for j in range(len(table.field)):
        own = potential.empty()
        for k in range(len(x)):
            own = potential.join(own, potential.term_in(k, x[k, j], x[k, j]))
        table.field[j] += 0.5 * potential.energy(own)


@kernel
def farthest_first(potential: Potential, table: Table, given: Ints, chosen: Ints) -> None:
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
def exchange(
    potential: Potential, table: Table, chosen: Ints, first: int, last: int, stream: Array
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
        chosen[place], table.barred[taken] = taken, NEVER
        _charge(potential, table, taken, 1.0)
    return last


class Margins(NamedTuple):
    """How far the runs are from the population in each factor, whose range is cut into bins."""

    bins: Array  # (p, rows) the bin of each row
    surplus: Floats  # (p, bins) the runs up to the end of each bin, less those that are due

    @classmethod
    def of(cls, rows: Floats, chosen: Ints, old: Floats, population: Floats) -> Self:
        runs = np.vstack([rows[chosen], old])
        count = _BINS_PER_RUN * len(runs)

        def shares_up_to(points: Floats) -> Floats:
            in_bins = [np.bincount(bins, minlength=count) for bins in cells(points.T, count)]
            return np.asarray(np.cumsum(in_bins, axis=1) / len(points))

        surplus = len(runs) * (shares_up_to(runs) - shares_up_to(population))
        return cls(np.ascontiguousarray(cells(rows.T, count), np.uint32), surplus)


@helper
def _penalty(surplus: float) -> float:
    return max(abs(surplus) - 1.0, 0.0) ** 3


@helper
def _count_in(margins: Margins, row: int, change: float) -> None:
    for k in range(len(margins.bins)):
        for place in range(margins.bins[k, row], margins.surplus.shape[1]):
            margins.surplus[k, place] += change


@kernel
def exchange_for_margins(
    potential: Potential,
    table: Table,
    margins: Margins,
    chosen: Ints,
    turns: int,
    weight: float,
    noise: Floats,
    stream: Array,
) -> None:
    """Exchange rows by their fields, and by `weight` times the mean penalty on the margins.

    `noise` has two Gumbel variates for each row, times a temperature. The cheapest row is then
    drawn as Boltzmann's distribution would have it.
    """
    prices, count = np.empty_like(table.field), margins.surplus.shape[1]
    of_bins = np.empty(count)
    for _ in range(turns):
        place = below(stream, len(chosen))
        out = chosen[place]
        _charge(potential, table, out, -1.0)
        _count_in(margins, out, -1.0)
        table.barred[out] = 0
        shift = below(stream, len(prices))
        for j in range(len(prices)):
            prices[j] = np.inf if table.barred[j] else table.field[j] - noise[shift + j]
        for k in range(len(margins.bins)):
            total = 0.0
            for later in range(count - 1, -1, -1):
                surplus = margins.surplus[k, later]
                total += _penalty(surplus + 1) - _penalty(surplus)
                of_bins[later] = weight * total / count
            for j in range(len(prices)):
                prices[j] += of_bins[margins.bins[k, j]]
        taken = int(prices.argmin())
        chosen[place], table.barred[taken] = taken, NEVER
        _charge(potential, table, taken, 1.0)
        _count_in(margins, taken, 1.0)

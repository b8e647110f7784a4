"""Combine the values of discrete factors so that as few runs repeat as their counts allow."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from spacefill._utils.arrays import Array, Floats

Run = tuple[float, ...]

_MOST_TRIES, _RUNS_IN_ALL_TRIES = 30, 3000  # around old runs, only some tries keep the counts


def _random_runs(options: Sequence[Floats], rng: np.random.Generator) -> Iterator[Run]:
    while True:
        batch = np.column_stack([rng.choice(values, 256) for values in options])
        yield from map(tuple, batch.tolist())


def _spread(
    runs: list[Run], uses: Counter[Run], options: Sequence[Floats], rng: np.random.Generator
) -> None:
    """Count each run in, once any that repeats too soon has become another combination."""
    combinations, draws = math.prod(map(len, options)), _random_runs(options, rng)
    known = [set(values.tolist()) for values in options]
    earlier = [uses[run] for run in uses if all(map(set.__contains__, known, run))]
    used, placed = len(earlier), sum(earlier)
    for index, run in enumerate(runs):
        allowed = 0 if used < combinations else placed // combinations
        while uses[run] > allowed:
            run = next(draws)
        used, placed = used + (uses[run] == 0), placed + 1
        uses[run] += 1
        runs[index] = run


def _with_value(run: Run, k: int, value: float) -> Run:
    return (*run[:k], value, *run[k + 1 :])


def _restore_counts(
    runs: list[Run], uses: Counter[Run], k: int, wanted: Floats, keep_counts: bool
) -> None:
    """Move runs from values of factor k that they take too often to those that lack runs.

    If a value has more runs than another, some combination of the other factors has too. So with
    equal weights and no earlier runs, there is always a move that adds no repeat.
    """
    surplus = Counter(run[k] for run in runs)
    surplus.subtract(wanted.tolist())
    for value in list((-surplus).elements()):
        cost, index = min(
            (uses[_with_value(run, k, value)] - (uses[run] - 1), index)
            for index, run in enumerate(runs)
            if surplus[run[k]] > 0
        )
        # Once a run is there twice, to move one of them loses no combination.
        if cost <= 0 or keep_counts or uses[runs[index]] > 1:
            old, runs[index] = runs[index], _with_value(runs[index], k, value)
            surplus[old[k]] -= 1
            uses[old] -= 1
            uses[runs[index]] += 1


def _unevenness(old: Floats, new: Floats) -> int:
    counts = (np.unique_counts(column).counts for column in np.vstack([old, new]).T)
    return sum(int(count @ count) for count in counts)


def _recombined(
    old: Floats, new: Floats, options: Sequence[Floats], keep_counts: bool, rng: np.random.Generator
) -> Floats:
    runs: list[Run] = list(map(tuple, rng.permuted(new, axis=0).tolist()))
    uses: Counter[Run] = Counter(map(tuple, old.tolist()))
    _spread(runs, uses, options, rng)
    for k, wanted in enumerate(new.T):
        _restore_counts(runs, uses, k, wanted, keep_counts)
    return np.array(runs)


def with_fewest_repeats(
    old: Floats,
    new: Floats,
    options: Sequence[Floats],
    keep_counts: bool,
    rng: np.random.Generator,
) -> Floats:
    """The `new` runs, recombined so that they repeat neither each other nor the `old` ones.

    Each factor keeps the counts of its values. Where that would cost a repeat, it may take any of
    its `options` instead, unless `keep_counts` is set.
    """
    tries: list[Floats] = []
    for _ in range(min(_MOST_TRIES, 1 + _RUNS_IN_ALL_TRIES // len(new))):
        tries.append(_recombined(old, new, options, keep_counts, rng))
        if _unevenness(old, tries[-1]) <= _unevenness(old, new):
            return tries[-1]
    return min(tries, key=lambda runs: _unevenness(old, runs))


def dealt_out(columns: Array, rng: np.random.Generator) -> Array:
    """For very many runs: the columns, reordered if their combinations are not used evenly.

    Each factor's values are dealt in turn to the runs that agree in all earlier factors.
    """
    n, sizes = len(columns), [len(np.unique(column)) for column in columns.T]
    uses = np.unique(columns, axis=0, return_counts=True)[1]
    if uses.max() <= -(-n // math.prod(sizes)) and uses.min() >= n // math.prod(sizes):
        return columns
    dealt, groups = np.empty_like(columns), np.zeros(n, np.int64)
    for k, column in enumerate(columns.T):
        values, counts = np.unique_counts(column)
        kinds = np.repeat(np.arange(len(values)), counts)
        rounds = np.arange(n) - np.searchsorted(kinds, kinds)
        if np.ptp(counts) > 1:  # weighted values come up at their own pace
            rounds = (rounds + 0.5) * n / counts[kinds]
        seats = np.argsort(np.lexsort([rng.random(len(values)), -counts]))
        deck = kinds[np.lexsort([seats[kinds], rounds])]
        runs = np.lexsort([rng.random(n), rng.random(n)[groups]])
        dealt[runs, k], groups[runs] = values[deck], groups[runs] * len(values) + deck
        groups = np.unique_inverse(groups).inverse_indices
    return dealt

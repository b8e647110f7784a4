"""Choose runs from a table of candidates."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from spacefill import search
from spacefill.arrays import Floats, Ints
from spacefill.axes import Axis
from spacefill.experiment.arranging import Settings
from spacefill.experiment.breaches import breaches, rows_in_words
from spacefill.experiment.locating import Located
from spacefill.factors import Factors
from spacefill.regions.rules import Rule
from spacefill.search.effort import step_seconds

_SECONDS_AT_EFFORT_1 = 0.5, 6.0  # from small tables to the largest
_EXCHANGES_PER_RUN = 200


def eligible(
    factors: Factors,
    rules: Sequence[Rule],
    columns: Mapping[str, Located],
    labels: pd.Index,
) -> tuple[Ints, list[str]]:
    """The places of the candidates within the factors and the rules, and what each rule took."""
    is_inside = np.ones(len(labels), bool)
    for name, column in columns.items():
        if (outside := np.isnan(column.points)).any():
            warnings.warn(
                f"These candidates are left out, since {name} must be "
                f"{factors[name].describe()}: {rows_in_words(labels, outside)}.",
                stacklevel=4,
            )
        is_inside &= ~outside
    places, notes = np.flatnonzero(is_inside), []
    for rule, broken in breaches(factors, rules, columns, places):
        notes.append(f"The constraint {rule.title} rules out {broken.sum():,}.")
        is_inside[places[broken]] = False
    return np.flatnonzero(is_inside), notes


def _turns(points: Floats) -> Ints:
    """For each row, how many equal ones come before it."""
    rows = pd.DataFrame(points)
    return np.asarray(rows.groupby(list(rows), sort=False).cumcount())


def not_yet_chosen(table: pd.DataFrame, points: Floats, done: pd.DataFrame, old: Floats) -> Ints:
    """Each earlier run stands for one candidate at its point: one that is alike in all, if any."""
    if not len(old):
        return np.arange(len(points))
    shared = [name for name in table.columns.unique() if name in done.columns]
    known = set(map(str, done[shared].astype(str).to_numpy().tolist()))
    is_other = [str(row) not in known for row in table[shared].astype(str).to_numpy().tolist()]
    order = np.argsort(is_other, kind="stable")
    own = _turns(points[order])
    earlier = _turns(np.vstack([old, points[order]]))[len(old) :] - own
    return np.sort(order[own >= earlier])


def chosen_rows(
    axes: Sequence[Axis], candidates: Floats, old: Floats, n: int, settings: Settings
) -> Ints:
    """The places of n candidates, in rising order. A point is repeated only once all are used."""
    goal, p = settings.free_goal("select rows"), len(axes)
    turns = _turns(everything := np.vstack([old, candidates]))[len(old) :]
    last = np.sort(turns)[n - 1]
    sure, open_ = np.flatnonzero(turns < last), np.flatnonzero(turns == last)
    if (count := n - len(sure)) == len(open_):
        return np.flatnonzero(turns <= last)
    # Once every point has a run, the repeats need only keep apart from each other.
    old = old[:0] if last else old
    runs, rng = count + len(old), np.random.default_rng(settings.seed)
    seconds = np.clip(
        _EXCHANGES_PER_RUN * count * len(open_) * (6 + p) * 2e-10, *_SECONDS_AT_EFFORT_1
    )
    passes = 3 * runs + 4096 * (goal == "uniform")
    overrun = len(candidates) * p * (2e-6 + 6e-10 * passes)
    with settings.budget(seconds / step_seconds(runs), runs, p, overrun) as budget:
        found = search.choose(goal, axes, candidates[open_], old, everything, count, budget, rng)
    return np.sort(np.append(sure, open_[found]))

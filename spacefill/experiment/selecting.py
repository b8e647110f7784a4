"""Choose runs from a table of candidates."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from spacefill import search
from spacefill.arrays import Floats, Ints
from spacefill.axes import Axis
from spacefill.experiment.breaches import breaches, rows_in_words
from spacefill.experiment.frames import located_in
from spacefill.experiment.settings import Settings
from spacefill.factors import Factors, varying_factors
from spacefill.regions.rules import Rule
from spacefill.search.effort import step_seconds

_SECONDS_AT_EFFORT_1 = 0.5, 6.0  # from small tables to the largest
_EXCHANGES_PER_RUN = 200


def _turns(points: Floats) -> Ints:
    """For each row, how many equal ones come before it."""
    rows = pd.DataFrame(points)
    return np.asarray(rows.groupby(list(rows), sort=False).cumcount())


def _searched(
    axes: Sequence[Axis], rows: Floats, old: Floats, everything: Floats, n: int, settings: Settings
) -> Ints:
    goal, runs, p = settings.free_goal("select rows"), n + len(old), len(axes)
    if n == len(rows):
        return np.arange(n)
    one_pass = len(rows) * (6 + p) * 1e-10
    seconds = np.clip(2 * _EXCHANGES_PER_RUN * n * one_pass, *_SECONDS_AT_EFFORT_1)
    overrun = everything.size * 2e-6 + 3 * one_pass * (3 * runs + 4096 * (goal == "uniform"))
    with settings.budget(seconds / step_seconds(runs), runs, p, overrun) as budget:
        rng = np.random.default_rng(settings.seed)
        return search.choose(goal, axes, rows, old, everything, n, budget, rng)


class Offer(NamedTuple):
    """The rows that may be chosen."""

    table: pd.DataFrame
    points: Floats
    notes: list[str]  # on what each rule has taken

    @classmethod
    def of(cls, factors: Factors, rules: Sequence[Rule], table: pd.DataFrame) -> Self:
        columns, is_inside = located_in(factors, table), np.ones(len(table), bool)
        for name, column in columns.items():
            if (outside := np.isnan(column.points)).any():
                warnings.warn(
                    f"These candidates are left out, since {name} must be "
                    f"{factors[name].describe()}: {rows_in_words(table.index, outside)}.",
                    stacklevel=3,
                )
            is_inside &= ~outside
        places, notes = np.flatnonzero(is_inside), []
        for rule, broken in breaches(factors, rules, columns, places):
            notes.append(f"The constraint {rule.title} rules out {broken.sum():,}.")
            is_inside[places[broken]] = False
        points = np.column_stack([columns[name].points for name in varying_factors(factors)])
        return cls(table, points, notes)._only(np.flatnonzero(is_inside))

    def _only(self, places: Ints) -> Self:
        places = np.sort(places)
        return self._replace(table=self.table.iloc[places], points=self.points[places])

    def without(self, done: pd.DataFrame, old: Floats) -> Self:
        """Each earlier run stands for one candidate at its point: one alike in all, if any is."""
        if not len(old):
            return self
        shared = [name for name in self.table.columns.unique() if name in done.columns]
        earlier, own = (it[shared].astype(str).to_numpy().tolist() for it in (done, self.table))
        known = set(map(str, earlier))
        order = np.argsort([str(row) not in known for row in own], kind="stable")
        turns = _turns(self.points[order])
        taken = _turns(np.vstack([old, self.points[order]]))[len(old) :] - turns
        return self._only(order[turns >= taken])

    def best(self, n: int, axes: Sequence[Axis], old: Floats, settings: Settings) -> Self:
        """A point is repeated only once all are used."""
        if n > len(self.points):
            refusal = f"{n} rows were asked for, but only {len(self.points)} can be chosen."
            raise ValueError(" ".join([refusal, *self.notes]))
        turns = _turns(everything := np.vstack([old, self.points]))[len(old) :]
        last = np.sort(turns)[n - 1]
        sure, unsure = np.flatnonzero(turns < last), np.flatnonzero(turns == last)
        # Once every point has a run, the repeats need only keep apart from each other.
        others = old[:0] if last else old
        found = _searched(axes, self.points[unsure], others, everything, n - len(sure), settings)
        return self._only(np.append(sure, unsure[found]))

"""Choose runs from a table of candidates."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from spacefill import search
from spacefill._utils.arrays import Floats, Ints
from spacefill._utils.warning import warn
from spacefill.axes import Axis
from spacefill.planning.request import PlanRequest
from spacefill.planning.settings import Settings
from spacefill.search.effort import step_seconds
from spacefill.sheets.broken_rules import broken_rules, nearly_keeps_rules, rows_in_words
from spacefill.sheets.parsed import ParsedSheet

_SECONDS_AT_EFFORT_1 = 0.5, 6.0  # from small tables to the largest
_EXCHANGES_PER_RUN = 200
_BEYOND_THE_TABLE = 0.02  # of its range: how far out an earlier run still counts


def _turns(points: Floats) -> Ints:
    """For each row, how many equal ones come before it."""
    rows = pd.DataFrame(points)
    return np.asarray(rows.groupby(list(rows), sort=False).cumcount())


def _searched(
    axes: Sequence[Axis], rows: Floats, old: Floats, population: Floats, n: int, settings: Settings
) -> Ints:
    potential, runs, p = settings.potential("select rows"), n + len(old), len(axes)
    if n == len(rows):
        return np.arange(n)
    one_pass = len(rows) * (6 + p) * 1e-10
    seconds = np.clip(2 * _EXCHANGES_PER_RUN * n * one_pass, *_SECONDS_AT_EFFORT_1)
    sample_size = 4096 if potential.follows_sample() else 0
    overrun = population.size * 2e-6 + 3 * one_pass * (3 * runs + sample_size)
    with settings.budget(seconds / step_seconds(runs), runs, p, overrun) as budget:
        rng = np.random.default_rng(settings.seed)
        return search.choose(potential, axes, rows, old, population, n, budget, rng)


class EligibleRows(NamedTuple):
    """The rows that may be chosen."""

    table: pd.DataFrame
    points: Floats
    notes: list[str]  # on what each rule has taken
    population: Floats  # the points, with those that earlier runs have taken

    @classmethod
    def of(cls, candidates: ParsedSheet) -> Self:
        space, table, columns = candidates.space, candidates.frame, candidates.columns
        is_inside = np.ones(len(table), bool)
        for name, column in columns.items():
            if (outside := np.isnan(column.points)).any():
                warn(
                    f"These candidates are left out, since {name} must be "
                    f"{space.factors[name].describe()}: {rows_in_words(table.index, outside)}.",
                )
            is_inside &= ~outside
        places, notes = np.flatnonzero(is_inside), []
        for rule, broken in broken_rules(space, columns, places):
            notes.append(f"The constraint {rule.title} rules out {broken.sum():,}.")
            is_inside[places[broken]] = False
        points = np.column_stack([columns[name].points for name in space.varying])
        return cls(table, points, notes, points[is_inside])._only(np.flatnonzero(is_inside))

    def _only(self, places: Ints) -> Self:
        places = np.sort(places)
        return self._replace(table=self.table.iloc[places], points=self.points[places])

    def without(self, done: pd.DataFrame, old: Floats) -> Self:
        """Leave out one candidate at each earlier run's point: the same row, if there is one."""
        if not len(old):
            return self
        shared = [name for name in self.table.columns.unique() if name in done.columns]
        earlier, own = (rows[shared].astype(str).to_numpy().tolist() for rows in (done, self.table))
        known = set(map(str, earlier))
        order = np.argsort([str(row) not in known for row in own], kind="stable")
        turns = _turns(self.points[order])
        taken = _turns(np.vstack([old, self.points[order]]))[len(old) :] - turns
        return self._only(order[turns >= taken])

    def _counted(self, request: PlanRequest) -> Floats:
        """The earlier runs that the new ones should fill in between."""
        old = request.old[nearly_keeps_rules(request.space, request.old)]
        if not request.settings.potential("select rows").follows_sample():
            return old
        # To make up for runs beyond the table, the new ones would crowd at its other side.
        low, high = self.population.min(axis=0), self.population.max(axis=0)
        room = _BEYOND_THE_TABLE * (high - low)
        return np.asarray(old[((old >= low - room) & (old <= high + room)).all(axis=1)])

    def best(self, request: PlanRequest) -> Self:
        """Choose the rows. A point is repeated only once all are used."""
        n, axes, old, settings = request.runs, request.space.axes, request.old, request.settings
        if n > len(self.points):
            refusal = f"{n} rows were asked for, but only {len(self.points)} can be chosen."
            raise ValueError(" ".join([refusal, *self.notes]))
        turns = _turns(np.vstack([old, self.points]))[len(old) :]
        last = np.sort(turns)[n - 1]
        sure, unsure = np.flatnonzero(turns < last), np.flatnonzero(turns == last)
        # Once every point has a run, the repeats need only keep apart from each other.
        others = old[:0] if last else self._counted(request)
        found = _searched(
            axes, self.points[unsure], others, self.population, n - len(sure), settings
        )
        return self._only(np.append(sure, unsure[found]))

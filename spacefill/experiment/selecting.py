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
) -> Ints:
    """The places of the candidates that lie within the factors and keep the rules."""
    is_inside = np.ones(len(labels), bool)
    for name, column in columns.items():
        if (outside := np.isnan(column.points)).any():
            warnings.warn(
                f"These candidates are left out, since {name} must be "
                f"{factors[name].describe()}: {rows_in_words(labels, outside)}.",
                stacklevel=4,
            )
        is_inside &= ~outside
    places = np.flatnonzero(is_inside)
    broken = [rows for _, rows in breaches(factors, rules, columns, places)]
    return np.asarray(places[~np.any(broken, axis=0)] if broken else places)


def chosen_rows(
    axes: Sequence[Axis], candidates: Floats, old: Floats, n: int, settings: Settings
) -> Ints:
    """The places of n candidates, in rising order. A run is repeated only once all are used."""
    goal, p = settings.free_goal("select rows"), len(axes)
    _, firsts = np.unique(np.vstack([old, candidates]), axis=0, return_index=True)
    fresh = np.sort(firsts[firsts >= len(old)]) - len(old)
    if len(fresh) <= n:
        repeats = np.setdiff1d(np.arange(len(candidates)), fresh)[: n - len(fresh)]
        return np.sort(np.append(fresh, repeats))
    runs, rng = n + len(old), np.random.default_rng(settings.seed)
    seconds = np.clip(_EXCHANGES_PER_RUN * n * len(fresh) * (6 + p) * 2e-10, *_SECONDS_AT_EFFORT_1)
    with settings.budget(seconds / step_seconds(runs), runs, p) as budget:
        return np.sort(fresh[search.choose(goal, axes, candidates[fresh], old, n, budget, rng)])

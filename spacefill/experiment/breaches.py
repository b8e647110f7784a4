"""Which runs of a sheet break the rules."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from spacefill.arrays import Array
from spacefill.experiment.locating import Located
from spacefill.factors import Factors, varying_factors
from spacefill.factors.factor import as_numbers
from spacefill.regions.rules import Rule
from spacefill.regions.values import Values

_MOST_ROWS_NAMED = 30


def breaches(
    factors: Factors, rules: Sequence[Rule], columns: Mapping[str, Located], rows: Any = slice(None)
) -> list[tuple[Rule, Array]]:
    """Each rule that is broken, with whether each of these rows breaks it."""
    varying = varying_factors(factors)
    points = np.column_stack([columns[name].points[rows] for name in varying])
    continuous = [name for name, factor in varying.items() if not factor.axis.size]
    written = {name: as_numbers(columns[name].values)[rows] for name in continuous if rules}
    values = Values(factors, points, written)
    found = ((rule, rule.is_broken(values)) for rule in rules if len(points))
    return [(rule, broken) for rule, broken in found if broken.any()]


def rows_in_words(labels: pd.Index, which: Array) -> str:
    """By their labels, which are a file's lines if they are named so.

    >>> rows_in_words(pd.Index([2, 3, 4], name="line"), np.array([True, False, True]))
    'lines 2, 4'
    """
    named, noun = labels[which], "line" if labels.name == "line" else "row"
    listed = ", ".join(map(str, named[:_MOST_ROWS_NAMED]))
    more = f" and {len(named) - _MOST_ROWS_NAMED:,} more" * (len(named) > _MOST_ROWS_NAMED)
    return f"{noun}{'s' * (len(named) > 1)} {listed}{more}"


def warn_of_breaches(
    factors: Factors, rules: Sequence[Rule], columns: Mapping[str, Located], labels: pd.Index
) -> None:
    for rule, broken in breaches(factors, rules, columns):
        rows = rows_in_words(labels, broken)
        warnings.warn(f"The constraint {rule.title} is broken in {rows}.", stacklevel=4)

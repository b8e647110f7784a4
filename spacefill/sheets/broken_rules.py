"""Which runs of a sheet break the rules."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from spacefill._utils.arrays import Array, Floats
from spacefill._utils.warning import warn
from spacefill.constraints.rules import TOLERANCE, Rule
from spacefill.constraints.values import Values
from spacefill.definition import SpaceDefinition
from spacefill.factors.factor import as_numbers
from spacefill.sheets.locating import Located

_MOST_ROWS_NAMED = 30
# By how much a rounded run may miss a rule, in standard deviations of the rule's value in the box.
# That is about a thousandth of a range, or a hundredth of a mixture's total.
_INEQUALITY_SLACK, _EQUALITY_SLACK = 0.003, 0.06


def broken_rules(
    space: SpaceDefinition, columns: Mapping[str, Located], rows: Any = slice(None)
) -> list[tuple[Rule, Array]]:
    """Each rule that is broken, with whether each of these rows breaks it."""
    varying, rules = space.varying, space.rules
    points = np.column_stack([columns[name].points[rows] for name in varying])
    continuous = [name for name, factor in varying.items() if not factor.axis.size]
    written = {name: as_numbers(columns[name].values)[rows] for name in continuous if rules}
    values = Values(space.factors, points, written)
    found = ((rule, rule.is_broken(values)) for rule in rules if len(points))
    return [(rule, broken) for rule, broken in found if broken.any()]


def keeps_rules(space: SpaceDefinition, points: Floats) -> Array:
    """Whether each run lies in the region."""
    values = Values(space.factors, points)
    return np.asarray(~np.any([rule.is_broken(values) for rule in space.rules], axis=0))


def nearly_keeps_rules(space: SpaceDefinition, points: Floats) -> Array:
    """Whether each run lies in the region, or misses it only as rounded numbers do."""
    values, is_kept = Values(space.factors, points), np.ones(len(points), bool)
    if not len(points):
        return is_kept
    continuous = {name for name, factor in space.varying.items() if not factor.axis.size}
    for rule in space.rules:
        for clause in rule.condition.clauses():
            slack = _EQUALITY_SLACK if clause.is_equality else _INEQUALITY_SLACK
            with np.errstate(all="ignore"):
                shortfall = clause.shortfall(values, TOLERANCE)
            is_kept &= shortfall <= (slack if clause.names & continuous else 0)
    return is_kept


def rows_in_words(labels: pd.Index, which: Array) -> str:
    """Name some rows by their labels, or as lines if the labels are a file's lines.

    >>> rows_in_words(pd.Index([2, 3, 4], name="line"), np.array([True, False, True]))
    'lines 2, 4'
    """
    named, noun = labels[which], "line" if labels.name == "line" else "row"
    listed = ", ".join(map(str, named[:_MOST_ROWS_NAMED]))
    if len(named) > _MOST_ROWS_NAMED:
        listed += f" and {len(named) - _MOST_ROWS_NAMED:,} more"
    return f"{noun}s {listed}" if len(named) > 1 else f"{noun} {listed}"


def warn_of_broken_rules(
    space: SpaceDefinition, columns: Mapping[str, Located], labels: pd.Index
) -> None:
    for rule, broken in broken_rules(space, columns):
        rows = rows_in_words(labels, broken)
        warn(f"The constraint {rule.title} is broken in {rows}.")

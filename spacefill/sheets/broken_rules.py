"""Which runs of a sheet break the rules."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from spacefill._utils.arrays import Array
from spacefill._utils.warning import warn
from spacefill.constraints.rules import Rule
from spacefill.constraints.values import Values
from spacefill.definition import SpaceDefinition
from spacefill.factors.factor import as_numbers
from spacefill.sheets.locating import Located

_MOST_ROWS_NAMED = 30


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


def rows_in_words(labels: pd.Index, which: Array) -> str:
    """By their labels, which are a file's lines if they are named so.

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

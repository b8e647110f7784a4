"""From a run sheet back to the unit cube: find each factor's column, and read its values."""

import difflib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.factors import Factor, varying_factors
from spacefill.files.dates import date_readings
from spacefill.files.numerals import typed
from spacefill.files.titles import composed, loosely
from spacefill.files.writing import without_guard

_MOST_FAULTS_SHOWN = 5


def find_columns(factors: Mapping[str, Factor], header: Sequence[Any], what: str) -> dict[str, int]:
    """Each factor's place in the header. A fixed factor need not have one."""
    places = {}
    spare = [k for k, title in enumerate(header) if title not in factors]
    for name, factor in factors.items():
        found = [k for k, title in enumerate(header) if title == name]
        found = found or [k for k in spare if loosely(header[k]) == loosely(name)]
        if len(found) > 1:
            raise ValueError(f"{what} has {len(found)} columns called {name!r}.")
        if found:
            places[name] = found[0]
        elif factor.varies:
            nearest = difflib.get_close_matches(str(name), [str(header[k]) for k in spare], n=1)
            hint = f" Is it {nearest[0]!r}?" if nearest else ""
            titles = ", ".join(map(str, header[:20]))
            raise ValueError(f"{what} has no column {name!r}.{hint} Its columns: {titles}.")
    return places


class Located(NamedTuple):
    """A factor's column, and where its values lie in the unit range."""

    values: list[Any]  # as they were understood
    points: Floats  # NaN where a value is not the factor's

    @property
    def faults(self) -> int:
        return int(np.isnan(self.points).sum())


def _unguarded(cell: Any) -> Any:
    return without_guard(cell) if isinstance(cell, str) else cell


def _respelt(categories: Mapping[str, Any], cell: Any) -> Any:
    return categories.get(composed(cell), cell) if isinstance(cell, str) else cell


def locate(name: str, factor: Factor, cells: list[Any], decimal: str = ".") -> Located:
    """Read a column's cells as a factor's values, in the way that leaves the fewest outside it.

    Text may stand for a date, a category or a number, and the factor's own values tell which.
    """

    def located(values: list[Any]) -> Located:
        return Located(values, factor.points(values))

    readings = list(map(located, date_readings(cells)))
    fitting = [reading for reading in readings if not reading.faults]
    if len(fitting) > 1:
        cell, one, other = next(
            (cell, one, other)
            for cell, one, other in zip(cells, fitting[0].values, fitting[1].values, strict=True)
            if one != other
        )
        raise ValueError(
            f"In column {name!r}, {cell!r} may be {one} or {other}. Write its dates so."
        )
    spellings = {composed(str(category)): category for category in factor.categories}
    respelt = partial(_respelt, spellings)
    for convert in (lambda cell: cell, partial(typed, decimal=decimal), _unguarded, respelt):
        if all(reading.faults for reading in readings):
            readings.append(located(list(map(convert, cells))))
    return min(readings, key=lambda reading: reading.faults)


def checked_points(
    factors: Mapping[str, Factor], columns: Mapping[str, Located], row_name: Callable[[int], str]
) -> Floats:
    """The points of the factors that vary, once no value is outside its factor."""
    faults = sorted(
        (int(row), place, name)
        for place, (name, column) in enumerate(columns.items())
        for row in np.flatnonzero(np.isnan(column.points))
    )
    if not faults:
        return np.column_stack([columns[name].points for name in varying_factors(factors)])
    lines = []
    for row, _, name in faults[:_MOST_FAULTS_SHOWN]:
        value = columns[name].values[row]
        fault = "is empty" if value is None else f"is {value!r}"
        lines.append(f"{row_name(row)}: {name} {fault}, but must be {factors[name].describe()}.")
    if len(faults) > _MOST_FAULTS_SHOWN:
        lines.append(f"In all, {len(faults):,} values are outside their factors.")
    raise ValueError("\n".join(lines))

"""A table of candidates in a file, with the runs that are already chosen in another."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import pandas as pd

from spacefill.experiment.reading import Survey
from spacefill.experiment.sheet_files import read_columns
from spacefill.experiment.space import Space
from spacefill.factors import Choice, Factor, Factors, Range, as_factor
from spacefill.factors.factor import is_number
from spacefill.factors.moments import as_moment
from spacefill.files.table import Source, Table
from spacefill.files.writing import Columns

_ANY_NUMBER = Range(-1e150, 1e150)


def _by_line(columns: Columns, table: Table) -> pd.DataFrame:
    lines = pd.Index([line.number for line in table.lines], name="line")
    return pd.DataFrame(columns, lines, dtype=object)


def sheet_by_line(source: Source, factors: Factors, columns: str | None) -> pd.DataFrame:
    """With all of its columns, and any values that lie outside the factors."""
    table, places, located = read_columns(source, factors, columns)
    named = {place: (name, located[name].values) for name, place in places.items()}
    return _by_line(table.columns(named), table)


def _spanning(values: Sequence[Any]) -> Factor:
    if all(map(is_number, values)):
        return as_factor((min(values), max(values)))
    if all(map(as_moment, values)):
        return as_factor((min(values, key=str), max(values, key=str)))
    return Choice(tuple(dict.fromkeys(values))).checked()


class Candidates(NamedTuple):
    space: Space
    table: pd.DataFrame
    existing: pd.DataFrame | None

    @classmethod
    def guessed(cls, survey: Survey, existing: Source | None, columns: str | None) -> Self:
        """Each factor spans the values that the two files have."""
        if not survey.places:
            raise ValueError(f"{survey.table.path} must have a candidate in each line.")
        values = survey.values
        named = dict(zip(survey.places, values.items(), strict=True))
        table, done = _by_line(survey.table.columns(named), survey.table), None
        if existing:
            wide = {
                k: _ANY_NUMBER if is_number(it[0]) else _spanning(it) for k, it in values.items()
            }
            done = sheet_by_line(existing, wide, None if survey.table.names else columns)
            values = {
                name: column
                + [
                    it
                    for it in done.get(name, ())
                    if is_number(it) == is_number(column[0]) and it is not None
                ]
                for name, column in values.items()
            }
        return cls(Space({name: _spanning(it) for name, it in values.items()}), table, done)

"""A table of candidates in a file, with the runs that are already chosen in another."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import pandas as pd

from spacefill.factors import Choice, Factor, Factors, Range, as_factor
from spacefill.factors.factor import is_number
from spacefill.factors.moments import as_datetime
from spacefill.files.table import Source, Table
from spacefill.readers.design_files import ParsedDesignFile
from spacefill.readers.run_sheets import read_columns
from spacefill.space import Space

_ANY_NUMBER = Range(-1e150, 1e150)


def _by_line(table: Table, places: Mapping[str, int]) -> pd.DataFrame:
    """All cells as they are written, under the factors' names."""
    named = {place: (name, table.values(place)) for name, place in places.items()}
    lines = pd.Index([line.number for line in table.lines], name="line")
    return pd.DataFrame(table.columns(named), lines, dtype=object)


def sheet_by_line(source: Source, factors: Factors, columns: str | None) -> pd.DataFrame:
    """With all of its columns, and any values that lie outside the factors."""
    return _by_line(*read_columns(source, factors, columns)[:2])


def _only_names_rows(values: Sequence[Any]) -> bool:
    is_text = isinstance(values[0], str) and not as_datetime(values[0])
    return is_text and len(set(values)) == len(values)


def _spanning(values: Sequence[Any]) -> Factor:
    if all(map(is_number, values)):
        return as_factor((min(values), max(values)))
    if all(map(as_datetime, values)):
        return as_factor((min(values, key=str), max(values, key=str)))
    spellings = {str(value).casefold(): value for value in reversed(values)}  # Sand is sand
    return Choice(tuple(sorted(spellings.values(), key=str))).checked()


class Candidates(NamedTuple):
    space: Space
    table: pd.DataFrame
    existing: pd.DataFrame | None

    @classmethod
    def guessed(
        cls, survey: ParsedDesignFile, existing: Source | None, columns: str | None
    ) -> Self:
        """Each factor spans the values that the two files have."""
        if not survey.places:
            raise ValueError(f"{survey.table.path} must have a candidate in each line.")
        values, done = survey.values, None
        table = _by_line(survey.table, dict(zip(values, survey.places, strict=True)))
        values = {name: it for name, it in values.items() if not _only_names_rows(it)} or values
        if existing:
            wide = {
                k: _ANY_NUMBER if is_number(it[0]) else _spanning(it) for k, it in values.items()
            }
            earlier, places, located = read_columns(
                existing, wide, None if survey.table.names else columns
            )
            done = _by_line(earlier, places)
            for name, column in located.items():
                is_numeric = is_number(values[name][0])
                values[name] += [
                    it for it in column.values if it is not None and is_number(it) == is_numeric
                ]
        return cls(Space({name: _spanning(it) for name, it in values.items()}), table, done)

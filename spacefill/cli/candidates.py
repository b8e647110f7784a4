"""A table of candidates in a file, with the runs that are already chosen in another."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import pandas as pd

from spacefill.factors import Factor, Factors, Range
from spacefill.factors.factor import is_number
from spacefill.factors.moments import as_datetime
from spacefill.files.table import Source, Table
from spacefill.readers.design_files import ParsedDesignFile
from spacefill.readers.guessing import guessed_factor
from spacefill.readers.run_sheets import read_columns
from spacefill.space import Space

_ANY_NUMBER = Range(-1e150, 1e150)


def _by_line(table: Table, places: Mapping[str, int]) -> pd.DataFrame:
    """All cells as they are written, under the factors' names."""
    named = {place: (name, table.values(place)) for name, place in places.items()}
    lines = pd.Index([line.number for line in table.lines], name="line")
    return pd.DataFrame(table.columns(named), lines, dtype=object)


def sheet_by_line(source: Source, factors: Factors, columns: str | None) -> pd.DataFrame:
    """A file's runs by line number, with all columns and any values outside the factors."""
    table, places, _ = read_columns(source, factors, columns)
    return _by_line(table, places)


def _only_names_rows(values: Sequence[Any]) -> bool:
    is_text = isinstance(values[0], str) and not as_datetime(values[0])
    return is_text and len(set(values)) == len(values)


def _factor(values: Sequence[Any]) -> Factor:
    return guessed_factor(values, ignore_case=True).checked()


class Candidates(NamedTuple):
    """What `select` chooses from, where no file describes the factors."""

    space: Space
    table: pd.DataFrame
    existing: pd.DataFrame | None

    @classmethod
    def guessed(
        cls, parsed: ParsedDesignFile, existing: Source | None, columns: str | None
    ) -> Self:
        """Guess factors that span the values of both files, so that every row is eligible."""
        if not parsed.places:
            raise ValueError(f"{parsed.table.path} must have a candidate in each line.")
        every_column = parsed.values
        table = _by_line(parsed.table, dict(zip(every_column, parsed.places, strict=True)))
        values = {
            name: column for name, column in every_column.items() if not _only_names_rows(column)
        } or every_column
        done = None
        if existing:
            # Earlier runs may lie outside the candidates' ranges.
            unbounded = {
                name: _ANY_NUMBER if is_number(column[0]) else _factor(column)
                for name, column in values.items()
            }
            earlier, places, located = read_columns(
                existing, unbounded, None if parsed.table.names else columns
            )
            done = _by_line(earlier, places)
            for name, column in located.items():
                is_numeric = is_number(values[name][0])
                values[name] += [
                    value
                    for value in column.values
                    if value is not None and is_number(value) == is_numeric
                ]
        return cls(Space({name: _factor(column) for name, column in values.items()}), table, done)

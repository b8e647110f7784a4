"""A run sheet in a file, read by the names and the kinds of its factors."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from spacefill._utils.limits import checked_size
from spacefill._utils.options import option
from spacefill.factors import Factors, varying_factors
from spacefill.factors.factor import as_numbers
from spacefill.files.run_lines import run_lines
from spacefill.files.table import Source, Table
from spacefill.readers.factor_columns import chosen_columns
from spacefill.sheets.locating import Located, checked_points, find_columns, locate
from spacefill.sheets.runs import Runs


@dataclass(frozen=True)
class SheetFile:
    """The runs in a file, with the table that they were found in."""

    table: Table
    places: dict[str, int]  # of the factors' columns in the table
    located: dict[str, Located]  # what is in those columns
    runs: Runs
    account: str


def _by_position(source: Source, factors: Factors, columns: str | None) -> tuple[Table, list[int]]:
    """The table of a file that does not name the factors, and the columns that must be them."""
    table, block = source.table_of_numbers()
    labels = table.labels[: block.numbers.shape[1]]
    if columns:
        return table, chosen_columns(columns, labels)
    if table.names:
        find_columns(factors, table.names, str(table.path))
    return table, list(range(1 if source.row_names else 0, len(labels)))


def _table(source: Source, factors: Factors, columns: str | None) -> tuple[Table, dict[str, int]]:
    table = None if columns else source.table_under(list(factors))
    if table:
        return table, find_columns(factors, table.labels, str(table.path))
    table, places = _by_position(source, factors, columns)
    labels = [table.labels[place] for place in places]
    if set(varying_factors(factors)) <= set(labels):
        return table, find_columns(factors, table.labels, str(table.path))
    for names in (factors, varying_factors(factors)):
        if len(names) == len(places):
            return table, dict(zip(names, places, strict=True))
    raise ValueError(
        f"{table.path} has {len(places)} columns for {len(factors)} factors, and does not name "
        f"them. Give {option('columns')}, in the order of the factors, or "
        f"{option('row_names', True)}."
    )


def _located(table: Table, factors: Factors, places: Mapping[str, int]) -> dict[str, Located]:
    return {
        name: locate(name, factors[name], table.cells(place), table.decimal)
        for name, place in places.items()
    }


def _runs_only(
    table: Table, factors: Factors, places: Mapping[str, int]
) -> tuple[Table, dict[str, Located]]:
    """The table without the lines that are no runs, and its factors' columns.

    A run with a bad value stays, so that an error can name it.
    """
    located = _located(table, factors, places)
    valid = np.column_stack([~np.isnan(column.points) for column in located.values()])
    numbers = np.column_stack([as_numbers(column.values) for column in located.values()])
    lines = run_lines(table.lines, list(places.values()), valid, numbers)
    if not lines:
        raise ValueError(f"{table.path} has no runs.")
    if len(lines) == len(table.lines):
        return table, located
    table = replace(table, lines=lines)  # without the other lines, a column may read otherwise
    return table, _located(table, factors, places)


def read_columns(
    source: Source, factors: Factors, columns: str | None
) -> tuple[Table, dict[str, int], dict[str, Located]]:
    """The runs, and each factor's place and values, which may lie outside it."""
    table, places = _table(source, factors, columns)
    table, located = _runs_only(table, factors, places)
    return table, places, located


def read_run_sheet(source: Source, factors: Factors, columns: str | None = None) -> SheetFile:
    """Read the runs in a file, and refuse any value that is outside its factor.

    `columns` gives the factors' places, in their order, if the file has other names for them.
    """
    table, places, located = read_columns(source, factors, columns)
    points = checked_points(
        factors, located, lambda row: f"{table.path}, line {table.lines[row].number}"
    )
    n, p = checked_size(*points.shape)
    notes = [
        f"{name} in column {place + 1}"
        for name, place in places.items()
        if table.labels[place] != name
    ]
    others = [label for k, label in enumerate(table.labels) if label and k not in places.values()]
    aside = f", beside {', '.join(others)}" if others else ""
    return SheetFile(
        table,
        places,
        located,
        Runs.at(points, [factor.axis for factor in varying_factors(factors).values()]),
        f"{table.account(notes)}: {n} runs x {p} factors{aside}.",
    )

"""Add runs or factors to the sheet in a file, and keep all else that its table has."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from spacefill._utils.arrays import Floats, cells, is_latin
from spacefill._utils.limits import checked_size
from spacefill._utils.warning import warn
from spacefill.design import Design
from spacefill.factors import Fixed, Range, varying_factors
from spacefill.files.columns import Columns, as_columns
from spacefill.files.header import counts_up
from spacefill.files.table import Table
from spacefill.planning.augmenting import augment
from spacefill.planning.request import PlanRequest
from spacefill.planning.run_sheets import extended_sheet
from spacefill.planning.settings import Settings
from spacefill.readers.design_files import ParsedDesignFile
from spacefill.readers.guessing import guessed_factor
from spacefill.readers.run_sheets import SheetFile
from spacefill.space import Space, definition_of

_NUMBERED = re.compile(r"(x|v|var|f|factor|)[ _.]?\d+", re.IGNORECASE)  # as in x1 or V2


def check_nothing_is_lost(table: Table, output: Path | None) -> None:
    """Refuse to overwrite a file that has more than its table, and name the lines not copied."""
    is_input = output and output.exists() and output.samefile(table.path)
    if is_input and (table.sheet.holds_more or table.passed_over):
        raise ValueError(
            f"{output} has more than its table: other sheets, formulas or lines of text. "
            "They would be lost, so write to another file."
        )
    if later := [number for number in table.passed_over if number > table.lines[0].number]:
        lines = ", ".join(map(str, later))
        warn(f"These lines are no runs, and are not copied: {lines}.")


def _is_a_matrix(parsed: ParsedDesignFile) -> bool:
    """Whether the file is an unnamed matrix of levels."""
    reading = parsed.reading
    are_unnamed = all(map(_NUMBERED.fullmatch, reading.names))
    return reading.coding.kind == "levels" and are_unnamed and not parsed.words


def _is_a_row_counter(name: str, values: list[Any]) -> bool:
    are_whole = all(isinstance(value, int) for value in values)
    return not name and are_whole and counts_up(np.array(values))


def _fixed_factors(columns: Columns) -> dict[str, Fixed]:
    """The columns that have the same value in every run, as factors."""
    fixed = {}
    for name, values in columns.items():
        if len(set(map(str, values))) == 1 and None not in values:
            fixed[name] = Fixed(values[0])
            warn(
                f"Column {name!r} is taken as a fixed factor, so new runs get its value. "
                "If it holds results, use --factors or --columns."
            )
    return fixed


@dataclass(frozen=True)
class Growth:
    """A sheet on its way to more runs or factors."""

    columns: Columns
    space: Space
    points: Floats  # in the unit cube
    design: Design | None = None  # if the sheet is to stay in its levels

    @classmethod
    def of(cls, sheet: SheetFile, space: Space) -> Self:
        """Start from a file whose factors are known."""
        factors = {
            place: (name, sheet.located[name].values) for name, place in sheet.places.items()
        }
        return cls(sheet.table.columns(factors), space, sheet.runs.points)

    @classmethod
    def guessed(cls, parsed: ParsedDesignFile, runs: int, *, chosen: bool) -> Self:
        """Start from a file whose factors must be guessed, and which is to get `runs` more.

        `chosen` says that the user has named the columns that are factors.
        """
        reading = parsed.reading
        values = parsed.values
        if _is_a_matrix(parsed) and runs:
            warn(
                "New runs lie between the old levels, so all are given as points in the unit "
                "cube. To keep whole numbers, use --factors."
            )
            values = dict(zip(values, reading.design.points.T.tolist(), strict=True))
        in_cube = _is_a_matrix(parsed) or reading.coding.kind == "points"
        factors = {
            name: guessed_factor(column, total_runs=reading.design.n + runs, in_cube=in_cube)
            for name, column in values.items()
        }
        if runs and not in_cube:
            warn(
                f"New runs stay within the values that the file has for {', '.join(values)}. "
                "If the ranges are wider, or a column is no factor, use --factors."
            )
        columns = values
        if parsed.places and (parsed.table.names or chosen):
            columns = parsed.table.columns(dict(zip(parsed.places, values.items(), strict=True)))
        if not chosen:
            columns = {
                name: column
                for name, column in columns.items()
                if not _is_a_row_counter(name, column)
            }
            others = {name: column for name, column in columns.items() if name not in values}
            factors |= _fixed_factors(others)
        in_levels = reading.coding.kind == "levels" and not parsed.words and not runs
        space = Space({name: factors[name] for name in columns if name in factors})
        return cls(columns, space, space.points(columns), reading.design if in_levels else None)

    def with_factors(self, count: int, **settings: Any) -> "Growth":
        """Add factors, which run from 0 to 1, or take the levels of a sheet in levels."""
        old = self.design or Design(self.points, None)
        grown = augment(old, factors=count, **settings)
        values = grown.points[:, old.p :]
        if self.design:
            numbers = np.array([self.columns[name] for name in varying_factors(self.space)])
            levels = np.unique(numbers) if grown.levels else numbers.min() + np.arange(grown.n)
            values = levels[cells(values, len(levels))]
        names = (f"x{k}" for k in itertools.count(old.p + 1) if f"x{k}" not in self.columns)
        added = dict(zip(names, values.T.tolist(), strict=False))
        space = Space(
            {**self.space, **dict.fromkeys(added, Range(0, 1))},
            constraints=self.space.constraints,
            correlations=self.space.correlations,
        )
        return Growth(self.columns | added, space, grown.points, self.design and grown)

    def with_runs(self, runs: int, **settings: Any) -> "Growth":
        checked_size(len(self.points) + runs, self.points.shape[1])
        request = PlanRequest(
            definition_of(self.space), runs, Settings.checked(**settings), self.points
        )
        sheet, points = extended_sheet(request, pd.DataFrame(self.columns, dtype=object))
        return Growth(as_columns(sheet), self.space, points)

    def __str__(self) -> str:
        points = self.design.points if self.design else self.points
        n, p = points.shape
        continuous = [not factor.axis.size for factor in varying_factors(self.space).values()]
        if is_latin(points):
            verdict = f"Latin: one run in each of {n} equal parts of each range"
        elif any(continuous) and is_latin(points[:, continuous]):
            verdict = "Latin in the continuous ones"
        else:
            verdict = "not Latin"
        return f"{n} runs x {p} factors, {verdict}."

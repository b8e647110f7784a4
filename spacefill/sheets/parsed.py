"""A run sheet whose factors' columns have been found and read, once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import pandas as pd

from spacefill._utils.arrays import Floats
from spacefill._utils.limits import checked_size
from spacefill.definition import SpaceDefinition
from spacefill.files.columns import plain_values
from spacefill.sheets.broken_rules import warn_of_broken_rules
from spacefill.sheets.frames import as_frame
from spacefill.sheets.locating import Located, checked_points, find_columns, locate


@dataclass(frozen=True)
class ParsedSheet:
    space: SpaceDefinition
    frame: pd.DataFrame
    columns: dict[str, Located]  # by factor; their values may lie outside it

    @classmethod
    def of(cls, space: SpaceDefinition, sheet: Any) -> Self:
        frame = as_frame(sheet)
        places = find_columns(space.factors, list(frame.columns), "The sheet")
        columns = {
            name: locate(name, space.factors[name], plain_values(frame.iloc[:, place]))
            for name, place in places.items()
        }
        return cls(space, frame, columns)

    @classmethod
    def checked(cls, space: SpaceDefinition, sheet: Any) -> Self:
        """Parse a sheet whose values must lie within their factors, and warn of broken rules."""
        parsed = cls.of(space, sheet)
        if len(parsed.points) and space.rules:
            warn_of_broken_rules(space, parsed.columns, parsed.frame.index)
        return parsed

    @cached_property
    def points(self) -> Floats:
        """The runs in the unit cube. Raises ValueError for a value outside its factor."""
        checked_size(len(self.frame), 1)
        labels = self.frame.index
        return checked_points(self.space.factors, self.columns, lambda row: f"Row {labels[row]}")

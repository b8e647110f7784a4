"""The options of the commands that read a design or a run sheet from a file."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from spacefill._utils.options import named_as_flags
from spacefill._utils.progress import say
from spacefill.cli import common
from spacefill.factors import varying_factors
from spacefill.files.table import Source
from spacefill.readers.design_files import ParsedDesignFile, parse_design_file
from spacefill.readers.run_sheets import SheetFile, read_run_sheet
from spacefill.sheets.runs import Runs

if TYPE_CHECKING:
    from spacefill.space import Space

DesignFile = Annotated[
    Path, Argument(metavar="FILE", help="A design: text, a workbook, JSON, Parquet or NumPy.")
]


@dataclass
class Reader:
    """The options that say how to read a design file."""

    columns: Annotated[
        str | None, Option(help="The factors: names or positions, as in a,b or 3-9.")
    ] = None
    header: Annotated[bool | None, Option(help="Whether the first line names the columns.")] = None
    row_names: Annotated[bool | None, Option(help="Whether the first column names the runs.")] = (
        None
    )
    transpose: Annotated[bool | None, Option(help="Whether each line is a factor.")] = None
    skip: Annotated[int, Option(help="How many lines to pass over at the top.")] = 0
    sheet: common.Sheet = None
    separator: Annotated[
        str | None, Option(help="comma, semicolon, tab, space, or a character.")
    ] = None
    decimal: common.Decimal = None
    encoding: common.Encoding = None
    coding: Annotated[str | None, Option(help="Insist that the numbers are points or units.")] = (
        None
    )

    def source(self, path: Path) -> Source:
        return Source(
            path,
            self.header,
            self.sheet,
            self.separator,
            self.decimal,
            self.encoding,
            self.skip,
            self.row_names,
        )

    def parse(self, path: Path) -> ParsedDesignFile:
        """Read a file whose factors must be guessed, and say how it was read."""
        found = parse_design_file(
            self.source(path),
            columns=self.columns,
            transpose=self.transpose,
            coding=self.coding,
        )
        say(found.reading.account)
        return found


@dataclass
class SheetReader(Reader):
    """The options of a `Reader`, and those that name a file with the factors."""

    factors: common.FactorFile = None
    factors_sheet: Annotated[
        str | None, Option(help="The sheet with the factors, if they are in a workbook.")
    ] = None

    @cached_property
    def space(self) -> "Space | None":
        if self.factors and (self.transpose or self.coding):
            raise ValueError("--factors cannot go with --transpose or --coding.")
        with named_as_flags(sheet="factors_sheet"):
            return common.read_space(self.factors, self.factors_sheet, self.encoding, self.decimal)

    def run_sheet(self, path: Path, space: "Space") -> SheetFile:
        """Read a file by its factors. Say how it was read, and which lines break a rule."""
        import pandas as pd

        from spacefill.sheets.broken_rules import warn_of_broken_rules
        from spacefill.space import definition_of

        found = read_run_sheet(self.source(path), space, self.columns)
        say(found.account)
        lines = pd.Index([line.number for line in found.table.lines], name="line")
        warn_of_broken_rules(definition_of(space), found.located, lines)
        return found

    def runs(self, path: Path) -> tuple[Runs, list[str]]:
        """The runs in a file, and the names of their factors."""
        if self.space is None:
            found = self.parse(path)
            return found.runs, found.reading.names
        runs = self.run_sheet(path, self.space).runs
        say(str(self.space))
        return runs, list(varying_factors(self.space))


reads_a_design = common.with_options("reader", Reader)
reads_a_sheet = common.with_options("reader", SheetReader)

"""The factors of an experiment, and all that is done with them."""

import os
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any, Self

import pandas as pd

from spacefill._utils.arrays import Floats
from spacefill._utils.limits import MAX_ANNEALED_RUNS, MAX_FACTORS, checked_size, whole
from spacefill.constraints.correlations import Correlations, checked_correlations
from spacefill.constraints.rules import Constraint, as_constraints, checked_rules
from spacefill.definition import SpaceDefinition
from spacefill.errors import located
from spacefill.factors import Factor, Placement, as_factors
from spacefill.methods.goals import DEFAULT_GOAL
from spacefill.planning import run_sheets
from spacefill.planning.from_candidates import EligibleRows
from spacefill.planning.request import PlanRequest
from spacefill.planning.settings import Settings
from spacefill.readers.factor_files import read_factors
from spacefill.sheets.frames import as_frame
from spacefill.sheets.parsed import ParsedSheet
from spacefill.sheets.runs import Runs
from spacefill.store.catalog import Catalog

Sheet = pd.DataFrame | Mapping[str, Any]


class Space(Mapping[str, Factor]):
    """The factors of an experiment, with the constraints that its runs must keep.

    A space plans runs, adds to them and judges them. It is also a mapping from the factors' names
    to the factors, and `print(space)` says how each was understood.

    Args:
        factors: For each name, one of: a range `(low, high)` of numbers or dates; a `Log`,
            `Integer` or `Step` range; a list of values; `Weighted` values; a SciPy distribution;
            or a single value, which is fixed. A number p stands for x1 to xp, each from 0 to 1.
        constraints: Rules in real units, such as `"a + b <= 1"`. A rule may also be a function
            that takes a DataFrame of many runs, and returns whether each is allowed.
        correlations: Rank correlations by pair of factors, as in `{("a", "b"): 0.7}`. All other
            pairs are then uncorrelated.

    Raises:
        ValueError: If a factor, a constraint or a correlation is invalid. The message names it.

    Example:
        >>> space = Space({"temp": (300, 400), "rate": (0, 1), "g": 9.81})
        >>> sorted(space.plan(5, quiet=True)["temp"])
        [310.0, 330.0, 350.0, 370.0, 390.0]
    """

    def __init__(
        self,
        factors: Mapping[str, Any] | int,
        *,
        constraints: Iterable[Constraint] | Constraint | None = None,
        correlations: Correlations | None = None,
    ) -> None:
        if isinstance(factors, Space):
            constraints = factors.constraints if constraints is None else constraints
            correlations = factors.correlations if correlations is None else correlations
        if isinstance(factors, Integral):
            p = whole("p (factors)", factors, most=MAX_FACTORS)
            factors = {f"x{k + 1}": (0, 1) for k in range(p)}
        checked = as_factors(factors)  # type: ignore[arg-type]
        if not checked:
            raise ValueError("A space needs at least one factor.")
        self._constraints = as_constraints(constraints)
        self._definition = SpaceDefinition(
            checked,
            checked_rules(self._constraints, checked),
            checked_correlations(correlations, checked),
        )

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        """The rules that every run must keep, as they were given."""
        return self._constraints

    @property
    def correlations(self) -> dict[tuple[str, str], float]:
        """The rank correlations that were given, by pair of factors."""
        return dict(self._definition.correlations)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> Self:
        """Read a space from a factor file.

        Args:
            path: A YAML or JSON file, a table in text or in a workbook, or SALib's parameter file.
            sheet: The sheet of a workbook, if several have a table.
            encoding: The encoding of a text file, if it is neither Unicode nor Windows-1252.
            decimal: The decimal mark of a table, "." or ",", if its numbers leave that open.

        Returns:
            The space, with any constraints and correlations that the file has.

        Raises:
            OSError: If the file cannot be opened.
            ValueError: If the file does not describe factors. The message names the place.

        Example:
            >>> import pathlib, tempfile
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     path = pathlib.Path(folder, "factors.yaml")
            ...     _ = path.write_text("temp: [300, 400]")
            ...     print(Space.read(path))
              temp: any number from 300 to 400
        """
        factors, sections = read_factors(
            Path(path), sheet=sheet, encoding=encoding, decimal=decimal
        )
        with located(str(path)):
            return cls(factors, **sections)

    def __getitem__(self, name: str) -> Factor:
        return self._definition.factors[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._definition.factors)

    def __len__(self) -> int:
        return len(self._definition.factors)

    def __getstate__(self) -> dict[str, Any]:
        """The arguments that make this space again."""
        rules = {"constraints": list(self._constraints), "correlations": self.correlations}
        return {"factors": self._definition.factors} | {
            name: given for name, given in rules.items() if given
        }

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        Space.__init__(self, **arguments)

    def __eq__(self, other: object) -> bool:
        given = other.__getstate__() if isinstance(other, Space) else {"factors": other}
        return self.__getstate__() == given

    def __repr__(self) -> str:
        _, *rules = (f", {name}={value!r}" for name, value in self.__getstate__().items())
        return f"Space({self._definition.factors!r}{''.join(rules)})"

    def __str__(self) -> str:
        """How each factor is understood, and the rules."""
        return str(self._definition)

    def plan(
        self,
        n: int,
        method: str = DEFAULT_GOAL,
        *,
        seed: int = 0,
        effort: float | None = None,
        seconds: float | None = None,
        placement: Placement = "centre",
        max_correlation: float | None = None,
        catalog: Catalog | str | os.PathLike[str] | None = None,
        quiet: bool = False,
        **options: Any,
    ) -> pd.DataFrame:
        """Plan the first n runs of the experiment.

        The runs come from a stored design if one fits, and otherwise from a search.

        Args:
            n: The number of runs. About 10 for each factor is a good start.
            method: A goal or a recipe. The default suits surrogates and averages.
            seed: The seed of the search and the jitter. A stored design does not depend on it.
            effort: The search's work. The default, 1, takes about a second at 100 x 10.
            seconds: A time limit for the search, instead of `effort`.
            placement: Continuous factors lie at the "centre" of their cells, reach the "ends" of
                their ranges, or have "jitter" within their cells.
            max_correlation: The largest correlation to allow between two columns of `points`.
            catalog: Where to look for a stored design; by default in the shipped catalog.
            quiet: Whether to leave out the account and the progress on standard error.
            options: `levels`, and the method's own options, as for `lookup`.

        Returns:
            The run sheet, with a row for each run and a column for each factor. Its `attrs` say
            how it was made.

        Raises:
            ValueError: If an argument is invalid, the method cannot serve this space or size, or
                no run can keep the constraints.
            CatalogError: If the catalog cannot be opened.

        Example:
            >>> space = Space({"temp": (300, 400), "solver": ["cg", "gmres"]})
            >>> space.plan(8, quiet=True)["solver"].value_counts().tolist()
            [4, 4]
        """
        space = self._definition
        n, _ = checked_size(n, len(space.varying))
        settings = Settings.checked(method, seed, effort, seconds, max_correlation, quiet)
        options = settings.checked_options(options)
        request = PlanRequest(
            space, n, settings, placement=placement, catalog=catalog, options=options
        )
        return run_sheets.planned_sheet(request)

    def extend(
        self,
        sheet: Sheet,
        runs: int,
        method: str = DEFAULT_GOAL,
        *,
        seed: int = 0,
        effort: float | None = None,
        seconds: float | None = None,
        max_correlation: float | None = None,
        quiet: bool = False,
    ) -> pd.DataFrame:
        """Add runs to a sheet, in the gaps that its runs leave.

        Old runs that break a constraint stay in the sheet, but do not affect the new ones.

        Args:
            sheet: The runs so far, as a DataFrame or a mapping from names to columns.
            runs: How many runs to add.
            method: A goal, such as "uniform", "maximin" or "maxpro".
            seed: The seed of the search.
            effort: The search's work. The default, 1, takes about a second at 100 x 10.
            seconds: A time limit for the search, instead of `effort`.
            max_correlation: The largest correlation to allow between two columns of `points`.
            quiet: Whether to leave out the account and the progress on standard error.

        Returns:
            A new sheet with the old rows as they were, and then the new ones. Other columns, such
            as results, are empty in the new rows.

        Raises:
            ValueError: If the sheet lacks a factor or has a value outside one, an argument is
                invalid, the method cannot add runs, or no run can keep the constraints.

        Example:
            >>> done = {"layers": [2], "cost": [7.5]}
            >>> more = Space({"layers": [1, 2, 3]}).extend(done, 2, quiet=True)
            >>> more.sort_values("layers")["cost"].tolist()
            [nan, 7.5, nan]
        """
        space, frame, runs = self._definition, as_frame(sheet), whole("runs", runs)
        checked_size(len(frame) + runs, len(space.varying))
        settings = Settings.checked(method, seed, effort, seconds, max_correlation, quiet)
        request = PlanRequest(space, runs, settings, ParsedSheet.checked(space, frame).points)
        return run_sheets.extended_sheet(request, frame)[0]

    def select(
        self,
        candidates: Sheet,
        n: int,
        method: str = "maximin",
        *,
        existing: Sheet | None = None,
        seed: int = 0,
        effort: float | None = None,
        seconds: float | None = None,
        quiet: bool = False,
    ) -> pd.DataFrame:
        """Choose the n rows of a table that make the best design.

        Rows that break a constraint are not chosen. Nor are rows with a value outside its factor,
        which a warning names.

        Args:
            candidates: The table, as a DataFrame or a mapping from names to columns.
            n: How many rows to choose.
            method: "maximin" keeps the rows far apart, "maxpro" also in each subset of the factors,
                and "uniform" lets them follow the table's own distribution.
            existing: Runs that are already chosen, in the table or not. They are not returned.
            seed: The seed of the search.
            effort: The search's work. The default, 1, takes from half a second to six.
            seconds: A time limit for the search, instead of `effort`.
            quiet: Whether to leave out the account and the progress on standard error.

        Returns:
            The chosen rows in the table's order, with all of their columns and their index.

        Raises:
            ValueError: If fewer than n rows can be chosen, the table lacks a factor, an argument
                is invalid, or the method cannot select rows.

        Example:
            >>> sites = {"x": [0, 0.1, 0.5, 0.6, 1], "name": list("abcde")}
            >>> Space({"x": (0, 1)}).select(sites, 3, quiet=True)["name"].tolist()
            ['a', 'c', 'e']
        """
        space, n = self._definition, whole("n (runs)", n, most=MAX_ANNEALED_RUNS)
        settings = Settings.checked(method, seed, effort, seconds, quiet=quiet)
        done = as_frame([] if existing is None else existing)
        earlier = ParsedSheet.checked(space, done).points if len(done) else None
        request = PlanRequest(space, n, settings, earlier)
        eligible = EligibleRows.of(ParsedSheet.of(space, candidates)).without(done, request.old)
        return run_sheets.selected_sheet(request, eligible)

    def points(self, sheet: Sheet) -> Floats:
        """Map a sheet's runs to the unit cube, where every factor goes from 0 to 1.

        Logarithmic scales and distributions are undone. Each value of a discrete factor has an
        equal cell, or one as wide as its weight, and lies at the centre of that cell.

        Args:
            sheet: The runs, as a DataFrame or a mapping. The factors' columns are found by name.

        Returns:
            An array with a row for each run, and a column for each factor that is not fixed.

        Raises:
            ValueError: If the sheet lacks a factor, or has a value outside one. The message names
                the row.

        Example:
            >>> Space({"temp": (300, 400)}).points({"temp": [300, 375]}).tolist()
            [[0.0], [0.75]]
        """
        return ParsedSheet.of(self._definition, sheet).points

    def score(self, sheet: Sheet) -> dict[str, float]:
        """Evaluate every criterion that is defined for a sheet's runs.

        The runs are scored where they are in the unit cube, as `points` gives them. A warning names
        any that break a constraint.

        Args:
            sheet: The runs, as a DataFrame or a mapping. The factors' columns are found by name.

        Returns:
            The scores by the criteria's names, such as "min_dist" and "cd2". Criteria on levels,
            such as "min_l2sq", are there only if the runs lie on a grid.

        Raises:
            ValueError: If the sheet lacks a factor, or has a value outside one.

        Example:
            >>> Space({"temp": (300, 400)}).score({"temp": [300, 350, 400]})["min_dist"]
            0.5
        """
        space = self._definition
        return Runs.at(ParsedSheet.checked(space, sheet).points, space.axes).scores


def definition_of(space: Space) -> SpaceDefinition:
    """The space as the layers below it take it, for the commands that use those layers."""
    return space._definition

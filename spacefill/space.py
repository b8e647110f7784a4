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
    """The factors of an experiment by name, with the rules that its runs must keep.

    Args:
        factors: For each name, one of: a range `(low, high)` of numbers or dates; a `Log`,
            `Integer` or `Step` range; a list of values; `Weighted` values; a SciPy distribution;
            or a single value, which is fixed. A number p stands for x1 to xp, each from 0 to 1.
        constraints: Rules in real units, such as `"a + b <= 1"`; or functions that take a
            DataFrame of many runs, and return whether each is allowed.
        correlations: Of ranks, as in `{("a", "b"): 0.7}`. Other pairs are then uncorrelated.

    >>> space = Space({"temp": (300, 400), "rate": (0, 1), "g": 9.81})
    >>> sheet = space.plan(5, quiet=True)
    >>> sorted(sheet["temp"])
    [310.0, 330.0, 350.0, 370.0, 390.0]
    >>> space.points(sheet).shape
    (5, 2)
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
        return self._constraints

    @property
    def correlations(self) -> dict[tuple[str, str], float]:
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
        """From YAML, JSON, a table in text or in a workbook, or SALib's parameter file."""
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
        """The arguments that make it again."""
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
        """A run sheet of n runs: from the stored design if one fits, and otherwise by a search.

        It says which on standard error, unless `quiet`, and in the sheet's `attrs`.

        Args:
            method: A goal or a recipe. The default suits surrogates and averages.
            seed: Of the search and the jitter. A stored design does not depend on it.
            effort: The search's work. The default, 1, takes about a second at 100 x 10.
            seconds: A time limit for the search, instead of `effort`.
            placement: Continuous factors lie at the "centre" of their cells, reach the "ends" of
                their ranges, or have "jitter".
            max_correlation: The largest correlation to allow between two columns of `points`.
            catalog: Where to look for a stored design; by default in the shipped catalog.
            options: `levels`, and the method's own options, as for `lookup`.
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
        """The sheet as it is, and then this many new runs, which fill the gaps that it leaves.

        Other columns, such as results, are kept, and are empty for the new runs. The options are
        those of `plan`.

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
        """The best n rows of a table, in its order, with all of their columns and their index.

        Rows that break a constraint are not chosen. Nor are those outside the factors, of which a
        warning tells. The other options are those of `plan`.

        Args:
            method: "maximin" keeps the rows far apart, "maxpro" also in each subset of the factors,
                and "uniform" lets them follow the table's own distribution.
            existing: Runs that are already chosen, in the table or not. They are not returned.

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
        """The sheet's runs in the unit cube, with a column for each factor that is not fixed.

        Columns are found by name. Each of a discrete factor's values has an equal cell, or one as
        wide as its weight, and lies at its centre.

        Raises:
            ValueError: For a value outside its factor, which is named with its row.
        """
        return ParsedSheet.of(self._definition, sheet).points

    def score(self, sheet: Sheet) -> dict[str, float]:
        """Every criterion that is defined for the runs. A warning names any that break a rule."""
        space = self._definition
        return Runs.at(ParsedSheet.checked(space, sheet).points, space.axes).scores


def definition_of(space: Space) -> SpaceDefinition:
    """For the commands, which work on the layers below `Space`."""
    return space._definition

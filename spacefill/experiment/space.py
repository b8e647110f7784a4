"""The factors of an experiment, and all that is done with them."""

import itertools
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from spacefill.arrays import Floats
from spacefill.design import Design
from spacefill.errors import located
from spacefill.experiment import frames, planning, selecting
from spacefill.experiment.breaches import warn_of_breaches
from spacefill.experiment.factor_files import read_factors
from spacefill.experiment.runs import Runs
from spacefill.experiment.settings import Settings
from spacefill.factors import Factor, Placement, as_factors, varying_factors
from spacefill.factors.scaling import warn_of_repeats
from spacefill.limits import MAX_ANNEALED_RUNS, MAX_FACTORS, checked_size, whole
from spacefill.methods.goals import DEFAULT_GOAL
from spacefill.progress import say
from spacefill.regions.correlations import Correlations, checked_correlations
from spacefill.regions.rules import Constraint, Rule, as_constraints, checked_rules
from spacefill.store.catalog import Catalog
from spacefill.version import VERSION

Sheet = pd.DataFrame | Mapping[str, Any]

_MOST_NAMES_IN_A_LINE = 6


def _warn_of_unused_categories(factors: Mapping[str, Factor], sheet: pd.DataFrame) -> None:
    for name, factor in factors.items():
        if not factor.axis.ordered and (used := sheet[name].nunique()) < (factor.axis.size or 0):
            warnings.warn(
                f"With {len(sheet)} runs, {name!r} takes only {used} of its "
                f"{factor.axis.size} values.",
                stacklevel=3,
            )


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
        self._factors = as_factors(factors)  # type: ignore[arg-type]
        if not self._factors:
            raise ValueError("A space needs at least one factor.")
        self._constraints = as_constraints(constraints)
        self._rules = checked_rules(self._constraints, self._factors)
        self._correlations = checked_correlations(correlations, self._factors)

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        return self._constraints

    @property
    def correlations(self) -> dict[tuple[str, str], float]:
        return dict(self._correlations)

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
        return self._factors[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._factors)

    def __len__(self) -> int:
        return len(self._factors)

    def __getstate__(self) -> dict[str, Any]:
        """The arguments that make it again."""
        rules = {"constraints": list(self._constraints), "correlations": self._correlations}
        return {"factors": self._factors} | {name: it for name, it in rules.items() if it}

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        Space.__init__(self, **arguments)

    def __eq__(self, other: object) -> bool:
        given = other.__getstate__() if isinstance(other, Space) else {"factors": other}
        return self.__getstate__() == given

    def __repr__(self) -> str:
        _, *rules = (f", {name}={value!r}" for name, value in self.__getstate__().items())
        return f"Space({self._factors!r}{''.join(rules)})"

    def __str__(self) -> str:
        """How each factor is understood, and the rules."""
        lines = []
        for meaning, group in itertools.groupby(self, lambda name: self[name].describe()):
            names = list(map(str, group))
            if len(names) > _MOST_NAMES_IN_A_LINE:
                names = [*names[:2], "...", names[-1]]
            lines.append(f"  {', '.join(names)}: {meaning}")
        lines += [f"  constraint: {rule.title}" for rule in self._rules]
        lines += [
            f"  rank correlation of {a} and {b}: {r:g}" for (a, b), r in self._correlations.items()
        ]
        return "\n".join(lines)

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
        n, _ = checked_size(n, len(varying := varying_factors(self)))
        settings = Settings.checked(method, seed, effort, seconds, max_correlation, quiet)
        options = {name: value for name, value in options.items() if value is not None}
        settings.method.resolved({name: it for name, it in options.items() if name != "levels"})
        if not (self._rules or self._correlations):
            catalog = catalog if isinstance(catalog, Catalog) else Catalog(catalog)
            planned = planning.plan(varying, n, settings, placement, catalog, options)
        elif options:
            raise ValueError(f"{', '.join(options)} cannot go with constraints or correlations.")
        else:
            none = np.empty((0, len(varying)))
            planned = planning.Planned(self._new_runs(none, n, settings, placement))
        sheet = frames.sheet_of(self, planned.columns, n)
        self._account_for(sheet, f"{n} runs", settings, planned.stored)
        if planned.stored and seed and placement != "jitter" and not quiet:
            say("The seed changes nothing in a stored design. For replicates, use jitter.")
        warn_of_repeats(sheet)
        _warn_of_unused_categories(varying, sheet)
        return sheet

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
        old, runs = frames.as_frame(sheet), whole("runs", runs)
        checked_size(len(old) + runs, len(varying_factors(self)))
        settings = Settings.checked(method, seed, effort, seconds, max_correlation, quiet)
        columns = self._new_runs(self._points_judged(old), runs, settings)
        grown = frames.appended(self, old, frames.sheet_of(self, columns, runs))
        grown.attrs = dict(old.attrs)
        self._account_for(grown, f"{runs} runs after the {len(old)} given", settings, None)
        warn_of_repeats(pd.DataFrame(self.points(grown)))
        return grown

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
        table, varying = frames.as_frame(candidates), varying_factors(self)
        settings = Settings.checked(method, seed, effort, seconds, quiet=quiet)
        done = frames.as_frame([] if existing is None else existing)
        old = self._points_judged(done) if len(done) else np.empty((0, len(varying)))
        n = whole("n (runs)", n, most=MAX_ANNEALED_RUNS)
        offer = selecting.Offer.of(self, self._rules, table).without(done, old)
        chosen = offer.best(n, [factor.axis for factor in varying.values()], old, settings)
        if self._correlations:
            warnings.warn("select does not steer the correlations.", stacklevel=2)
        sheet = chosen.table.copy()
        self._account_for(sheet, f"{n} of {len(offer.table):,} eligible rows", settings, None)
        if offer.notes and not quiet:
            say("\n".join(offer.notes))
        warn_of_repeats(pd.DataFrame(np.vstack([np.unique(old, axis=0), chosen.points])))
        return sheet

    def points(self, sheet: Sheet) -> Floats:
        """The sheet's runs in the unit cube, with a column for each factor that is not fixed.

        Columns are found by name. Each of a discrete factor's values has an equal cell, or one as
        wide as its weight, and lies at its centre.

        Raises:
            ValueError: For a value outside its factor, which is named with its row.
        """
        return frames.points_of(self, frames.as_frame(sheet))

    def score(self, sheet: Sheet) -> dict[str, float]:
        """Every criterion that is defined for the runs. A warning names any that break a rule."""
        axes = [factor.axis for factor in varying_factors(self).values()]
        return Runs.at(self._points_judged(frames.as_frame(sheet)), axes).scores

    def _points_judged(self, sheet: pd.DataFrame) -> Floats:
        points = self.points(sheet)
        if self._rules:
            warn_of_breaches(self, self._rules, frames.located_in(self, sheet), sheet.index)
        return points

    def _new_runs(
        self, old: Floats, runs: int, settings: Settings, placement: Placement = "centre"
    ) -> dict[str, Any]:
        if not (self._rules or self._correlations):
            return planning.more_runs(varying_factors(self), old, runs, settings)
        from spacefill.experiment.ruled import ruled_runs  # it needs Numba and SciPy

        return ruled_runs(self, self._rules, self._correlations, old, runs, settings, placement)

    def _account_for(
        self, sheet: pd.DataFrame, runs: str, settings: Settings, stored: Design | None
    ) -> None:
        # With one run or one factor, the catalog answers with a design that it does not hold.
        id = stored.id if stored and min(stored.n, stored.p) > 1 else None
        sheet.attrs |= {
            "source": "catalog" if stored else "search",
            "method": settings.method.name,
            "id": id,
            "seed": settings.seed,
            "effort": None if stored else settings.effort,
            "version": VERSION,
            "factors": {str(name): factor.describe() for name, factor in self.items()},
        }
        if self._rules:
            sheet.attrs["constraints"] = [rule.title.strip('"') for rule in self._rules]
        if not settings.quiet:
            found = f"the stored design {id}" if id else "all such designs are alike"
            source = found if stored else settings
            say(f"{runs}, by {settings.method.name}: {source}.\n{self}")


def rules_of(space: Space) -> list[Rule]:
    return space._rules

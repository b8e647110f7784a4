"""`Design`, the one record of a design: its values, levels, scores and provenance."""

import copy
import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from spacefill import criteria
from spacefill._utils.arrays import Array, Floats, Ints, distinct_runs, sorted_levels
from spacefill._utils.limits import whole
from spacefill._utils.options import option
from spacefill._utils.warning import warn
from spacefill.errors import InvalidDesign
from spacefill.factors import Placement, as_factors
from spacefill.factors.scaling import design_columns, run_sheet, warn_of_repeats
from spacefill.published import Standing, standings

if TYPE_CHECKING:
    import pandas as pd

_MOST_RUNS_SCORED_TO_SHOW = 2_000  # more would keep a notebook waiting

Levels = int | tuple[int, ...] | None


def _as_table(given: Any) -> Array:
    try:
        values = np.asarray(given)
        values = values if values.dtype.kind in "iu" else values.astype(np.float64)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 2 or not np.isfinite(values).all():
        raise ValueError("A design's values must be a table of finite numbers, a run in each row.")
    return values


def _as_points(values: Array) -> Floats:
    outside = (values < 0) | (values > 1)
    if outside.any():
        raise InvalidDesign(
            f"A design's points cannot lie outside the unit cube, as {values[outside][0]} does. "
            "`Space.points` takes runs in real units there."
        )
    return np.array(values, np.float64, order="C")


def _as_matrix(values: Array, levels: int | tuple[int, ...]) -> Ints:
    several = isinstance(levels, tuple | list | np.ndarray)
    counts = [whole("levels", count) for count in np.array(levels if several else [levels], object)]
    if len(counts) not in (1, values.shape[1]):
        raise ValueError(f"levels has {len(counts)} numbers, for {values.shape[1]} factors.")
    matrix = np.array(values, np.int64, order="C")
    wrong = (matrix != values) | (matrix < 0) | (matrix >= counts)
    if wrong.any():
        raise ValueError(
            f"With levels = {levels}, the values must be whole numbers from 0 and under that, not "
            f"{values[wrong][0]:g}. For points in the unit cube, give levels = None."
        )
    return matrix


def design_id(values: Array, levels: Levels) -> str:
    """The hash that names a design for good. Catalogs and citations rely on it never changing."""
    digest = hashlib.sha256(f"{len(values)} {values.shape[1]} {levels} ".encode())
    digest.update(np.ascontiguousarray(values, "<f8" if levels is None else "<i8").data)
    return digest.hexdigest()[:16]


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """A design of n runs in p factors, with its scores and its provenance. It never changes.

    Get one from `lookup`, `generate` or a `Catalog`. To wrap your own, give
    `Design(matrix, levels)` for whole numbers from 0, or `Design(points, None)` for points in the
    unit cube. NumPy takes a design as its `points`. Two designs are equal if their ids are.

    Args:
        _values: An (n, p) table with a run in each row. Give it by position.
        levels: The number of levels of each factor, a tuple of them if they differ between
            factors, or None for a continuous design.
        _provenance: How the design was made. spacefill fills this in; see `provenance`.
        properties: What is claimed for the design, such as "latin" or "orthogonal". A catalog
            verifies each claim before it stores a design.
        _scores: Scores that are already known. spacefill fills these in; see `scores`.

    Raises:
        ValueError: If the values are not a table of finite numbers, or do not fit `levels`.
        InvalidDesign: If a continuous design has a point outside the unit cube.

    Example:
        >>> design = Design([[0, 1], [1, 0]], 2)
        >>> design.points.tolist()
        [[0.25, 0.75], [0.75, 0.25]]
        >>> design.scores["min_l1"]
        2
    """

    _values: Array
    levels: Levels
    """The number of levels of each factor: a tuple if they differ, None if it is continuous."""
    _provenance: Mapping[str, Any] = field(default_factory=dict)
    properties: tuple[str, ...] = ()
    """What is claimed for the design, such as "latin". A catalog verifies each claim."""
    _scores: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        values = _as_table(self._values)
        values = _as_points(values) if self.levels is None else _as_matrix(values, self.levels)
        values.flags.writeable = False
        object.__setattr__(self, "_values", values)

    @property
    def n(self) -> int:
        """The number of runs, which are the rows of the design."""
        return int(self._values.shape[0])

    @property
    def p(self) -> int:
        """The number of factors, which are the columns of the design."""
        return int(self._values.shape[1])

    @property
    def matrix(self) -> Ints | None:
        """The levels as a read-only (n, p) array, counted from 0. A continuous design has None."""
        return None if self.levels is None else self._values

    @property
    def points(self) -> Floats:
        """The runs as an (n, p) array in the unit cube. A level lies at the centre of its cell."""
        return self._values.copy() if self.levels is None else (self._values + 0.5) / self.levels

    @property
    def values(self) -> Array:
        """The `matrix`, or the `points` of a continuous design, as a read-only array."""
        return self._values

    @cached_property
    def id(self) -> str:
        """A hash of the size, the levels and the values, by which `Catalog.get` finds a design."""
        return design_id(self._values, self.levels)

    @property
    def method(self) -> str:
        """The name of the method that made the design, which need not be the goal asked for."""
        return str(self._provenance.get("method", "user"))

    @property
    def provenance(self) -> dict[str, Any]:
        """How the design was made, as a dictionary that is empty for a design of your own.

        Its keys are method, options, seed, effort, parent (the id of the design that it started
        from), cpu_seconds, version, date and credit.
        """
        return copy.deepcopy(dict(self._provenance))

    @property
    def scores(self) -> dict[str, float]:
        """The value of every criterion that is defined for the design, computed on first use."""
        if self._scores is None:
            object.__setattr__(self, "_scores", criteria.all_scores(self._values, self.levels))
        return dict(self._scores or {})

    @property
    def is_balanced(self) -> bool:
        """Whether all factors have the same number of levels, and use each equally often."""
        if not isinstance(self.levels, int) or self.n % self.levels:
            return False
        return bool((np.sort(self._values, axis=0) == sorted_levels(self.n, self.levels)).all())

    @property
    def standings(self) -> dict[str, Standing]:
        """How the design compares with the best published figure and the upper bound, by criterion.

        Each value has the fields score, published, source, verdict, margin and bound, and prints
        as a sentence. A design with mixed or unbalanced levels has no standings.
        """
        if isinstance(self.levels, tuple) or not (self.levels is None or self.is_balanced):
            return {}
        return standings(self.n, self.p, self.levels, self.scores)

    def scale(
        self, factors: Mapping[str, Any], *, placement: Placement = "centre", seed: int = 0
    ) -> "pd.DataFrame":
        """Turn this design into a run sheet in real units.

        Discrete factors are rounded from the design's levels, so runs may coincide, and a warning
        then says so. `Space.plan` searches among their values instead.

        Args:
            factors: A `Space`, or the mapping that a `Space` takes, with a factor that varies for
                each column of the design.
            placement: Where a run lies within its cell. "centre" is the middle, "ends" spreads the
                levels out to both ends of the range, and "jitter" is a random place.
            seed: The seed of the jitter.

        Returns:
            A DataFrame with a row for each run, and a named column for each factor.

        Raises:
            ValueError: If a factor or the placement is not understood, the number of factors is
                not p, the space has constraints or correlations, or a continuous design is to be
                jittered.

        Example:
            >>> Design([[0], [1]], 2).scale({"temp": (300, 400)})["temp"].tolist()
            [325.0, 375.0]
        """
        if getattr(factors, "constraints", None) or getattr(factors, "correlations", None):
            raise ValueError(
                "A ready design cannot keep to constraints or correlations. Use `plan`, which "
                "searches for runs that do."
            )
        columns = design_columns(self._values, self.levels, placement, seed)
        sheet = run_sheet(as_factors(factors), columns)
        warn_of_repeats(sheet, " `plan` avoids that where it can.")
        return sheet

    def variant(self, seed: int) -> "Design":
        """Make another design with the same distances, by reflecting and permuting the factors.

        Factors with mixed levels are only reflected, so that each keeps its number of levels.

        Args:
            seed: Chooses the variant. The same seed gives the same one.

        Returns:
            A new design, whose provenance names this one as its parent.

        Raises:
            ValueError: If `seed` is not a whole number of at least 0.

        Example:
            >>> design = Design([[0, 1], [1, 3], [2, 0], [3, 2]], 4)
            >>> design.variant(1).scores["min_l2sq"] == design.scores["min_l2sq"]
            True
        """
        rng = np.random.default_rng(whole("seed", seed, least=0))
        top = 1 if self.levels is None else np.array(self.levels) - 1
        values = np.where(rng.random(self.p) < 0.5, top - self._values, self._values)
        if not isinstance(self.levels, tuple):
            values = values[:, rng.permutation(self.p)]
        history = self.provenance | {"parent": self.id, "variant": seed}
        return Design(values, self.levels, history, self.properties)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.points, dtype)

    def __len__(self) -> int:
        return self.n

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Design) and self.id == other.id

    def __hash__(self) -> int:
        return hash(self.id)

    def __reduce__(self) -> tuple[Any, ...]:
        return Design, (self._values, self.levels, self._provenance, self.properties, self._scores)

    def __repr__(self) -> str:
        kind = "continuous" if self.levels is None else f"{self.levels} levels"
        return f"<Design {self.id}: {self.n} runs x {self.p} factors, {kind}, by {self.method}>"

    def _repr_html_(self) -> str:
        from html import escape

        shown = "min_l2sq", "min_l1", "maxpro", "cd2", "rho_max"
        scores = self.scores if self.n <= _MOST_RUNS_SCORED_TO_SHOW else self._scores or {}
        rows = "".join(
            f"<tr><th>{name}</th><td>{scores[name]:.6g}</td></tr>"
            for name in shown
            if name in scores
        )
        return f"<p><b>{escape(repr(self)[1:-1])}</b></p><table>{rows}</table>"


def noting_repeats(design: Design) -> Design:
    """Return the design, with a warning if runs coincide although the levels allow more."""
    if design.levels is None or design.levels == design.n:
        return design
    combinations = math.prod(np.broadcast_to(design.levels, design.p).tolist())
    if any(claim.startswith("stratified") for claim in design.properties):
        combinations = design.n  # its levels were chosen by the recipe
    distinct = distinct_runs(design.values)
    if distinct < min(design.n, combinations):
        warn(
            f"Some runs coincide: only {distinct} of the {design.n} runs of design {design.id} are "
            f"distinct. With {option('levels', design.n)}, all are."
        )
    return design


def balance_claims(n: int, levels: Levels) -> tuple[str, ...]:
    """The properties of any balanced design. With as many levels as runs, it is Latin."""
    return ("balanced", "latin") if levels == n else ("balanced",)


def trivial_design(
    n: int, p: int, levels: int | tuple[int, ...], ranking: criteria.Ranking, slices: int = 1
) -> Design:
    """The best design with one run or one factor, where all balanced designs are alike.

    Slices take the levels in turn.
    """
    matrix = sorted_levels(n, np.array(levels)) * np.ones(p, np.int64)
    if n % slices == 0:
        matrix = np.vstack([matrix[first::slices] for first in range(slices)])
    if not ranking.continuous:
        return Design(matrix, levels, properties=balance_claims(n, levels))
    reaches_ends = ranking.criteria[0] == "min_dist" and n > 1
    return Design(matrix / (n - 1) if reaches_ends else (matrix + 0.5) / levels, None)

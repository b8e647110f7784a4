"""The rules in the unit cube: a polytope for the linear ones, and a test for all others."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import compress

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.axes import Axis
from spacefill.constraints.conditions import Condition
from spacefill.constraints.rules import TOLERANCE, Rule
from spacefill.constraints.terms import ROUNDING, names_in
from spacefill.constraints.values import Values
from spacefill.factors import Factors, Range, varying_factors
from spacefill.regions.equalities import Equalities
from spacefill.regions.polytopes import Rows, polytope_of
from spacefill.search.free.moves import Polytope

Face = Mapping[int, float]
"""A face of the cube: the factors, by their places, that are at 0 or at 1."""

SHARES = np.linspace(1e-6, 1 - 1e-6, 4097)  # at which a factor's values are tabulated
# What a test of some points takes, in seconds: for the call, and for each point.
_FOR_A_TEST, _FOR_A_FACTOR = np.array([3e-5, 1e-8]), np.array([1.3e-5, 1e-8])
_FOR_A_PART, _FOR_A_FUNCTION = np.array([1.5e-6, 1e-9]), np.array([1.3e-4, 1.3e-7])
_FOR_A_DISTRIBUTION, _FOR_A_DISCRETE_ONE = np.array([1e-4, 5e-8]), np.array([7e-4, 3e-6])


class Region:
    """The points that keep the rules, in the factors `among` which it lies: by default all.

    Those must include every factor that the rules name.
    """

    def __init__(
        self,
        factors: Factors,
        rules: Sequence[Rule],
        among: Collection[str] | None = None,
        face: Face | None = None,
    ) -> None:
        self.factors, self.rules, self.face = factors, rules, face or {}
        self.varying = (
            {name: factors[name] for name in among} if among else varying_factors(factors)
        )
        self.axes: list[Axis] = [factor.axis for factor in self.varying.values()]
        clauses = [clause for rule in rules for clause in rule.condition.clauses()]
        self._plain = self._plain_factors(
            [clause for clause in clauses if clause.is_equality and clause.linear]
        )
        self._flat = list(filter(self._is_flat, clauses))
        self.tested = [clause for clause in clauses if not self._is_flat(clause)]
        solved = [clause.linear for clause in self.tested if clause.is_equality and clause.linear]
        self.equalities = Equalities(self.varying, solved, self.face)

    @property
    def has_equalities(self) -> bool:
        flat = self.polytope and self.polytope[0].dimension < len(self.axes)
        return bool(flat or self.equalities.pivots)

    def _plain_factors(self, equalities: list[Condition]) -> set[str]:
        """The ranges that no chain of equalities ties to a factor of another kind."""
        plain = {name for name, factor in self.varying.items() if factor.is_affine}
        while tied := [
            clause for clause in equalities if clause.names & plain and clause.names - plain
        ]:
            plain -= tied[0].names
        return plain

    def without_equalities(self) -> "Region":
        """The region of the rules outside the polytope that are not solved for a factor."""
        clauses = [clause for clause in self.tested if not (clause.is_equality and clause.linear)]
        return Region(self.factors, [Rule("", clause, 0) for clause in clauses], self.varying)

    def _is_flat(self, clause: Condition) -> bool:
        return clause.has_slope and clause.names <= self._plain

    def _rows(self, is_equality: bool) -> Rows:
        ends = np.zeros((len(self.varying), 2))
        for k in np.flatnonzero(self.naming(self._flat)):
            ends[k] = list(self.varying.values())[k].operands(np.array([0.0, 1.0]))
        rows = []
        for clause in self._flat:
            if clause.linear and clause.is_equality == is_equality:
                weights = np.array([clause.linear.weights.get(name, 0) for name in self.varying])
                size = abs(weights) @ abs(ends).max(axis=1) + abs(clause.linear.constant)
                at_origin = weights @ ends[:, 0] + clause.linear.constant
                rows.append((weights * np.ptp(ends, axis=1), at_origin, size))
        if is_equality:
            rows += [(np.eye(len(ends))[k], -end, 1.0) for k, end in self.face.items()]
        return Rows(len(self.varying), rows)

    def on_face(self, face: Face) -> "Region":
        return Region(self.factors, self.rules, self.varying, face)

    def values(self, points: Floats) -> Values:
        return Values(self.factors, points, names=self.varying)

    @cached_property
    def polytope(self) -> tuple[Polytope, Floats] | None:
        """The polytope of the linear rules, and a point inside it. None if it is empty."""
        return polytope_of(self._rows(is_equality=False), self._rows(is_equality=True))

    def relaxed(self) -> "Region | None":
        """The linear rules alone, on plain ranges; None if the polytope has them all already."""
        linear = [clause for clause in self.tested if clause.has_slope]
        if not linear:
            return None
        factors = dict(self.factors)
        for name in (name for name in names_in(linear) if not factors[name].is_affine):
            values = factors[name].operands(SHARES)
            factors[name] = Range(
                values.min(), max(values.max(), np.nextafter(values.min(), np.inf))
            )
        return Region(
            factors, [Rule("", clause, 0) for clause in [*self._flat, *linear]], self.varying
        )

    def naming(self, clauses: Sequence[Condition]) -> Array:
        """For each factor that varies, whether one of these clauses may depend on it."""
        names = names_in(clauses)
        return np.array([name in names for name in self.varying], bool)

    @cached_property
    def in_polytope(self) -> Array:
        """For each factor, whether the polytope limits it."""
        return self.naming(self._flat) | np.isin(np.arange(len(self.axes)), list(self.face))

    @cached_property
    def test_seconds(self) -> tuple[float, float]:
        """What a test of the rules outside the polytope takes: for a call, and for each point."""
        parts = sum(rule.parts or 0 for rule in self.rules)
        functions = sum(rule.is_function for rule in self.rules)
        tested_share = len(self.tested) / max(len(self.tested) + len(self._flat), 1)
        factors = self.naming(self.tested) | [bool(axis.size) for axis in self.axes]
        seconds = _FOR_A_TEST + factors.sum() * _FOR_A_FACTOR + functions * _FOR_A_FUNCTION
        for factor in compress(self.varying.values(), factors):
            if factor.has_tails:
                seconds += _FOR_A_DISCRETE_ONE if factor.axis.size else _FOR_A_DISTRIBUTION
        return tuple(seconds + parts * tested_share * _FOR_A_PART)

    def placed(self, points: Floats) -> Floats:
        """The points with each discrete factor on one of its values, and the equalities solved."""
        points = points.copy()
        points[:, list(self.face)] = list(self.face.values())
        for k, factor in enumerate(self.varying.values()):
            if factor.axis.size:
                points[:, k] = factor.snapped(points[:, k])
        self.equalities.solve(points)
        return points

    def shortfalls(self, placed: Floats, roundings: int = 1) -> Floats:
        """(tested clauses, points): by how much each point misses each clause."""
        values, found = self.values(placed), np.empty((len(self.tested), len(placed)))
        with np.errstate(all="ignore"):
            for row, clause in zip(found, self.tested, strict=True):
                row[:] = clause.shortfall(values, roundings * ROUNDING)
        return found

    def passes(self, points: Floats) -> Array:
        """Whether each point, once placed, keeps the rules outside the polytope."""
        return np.asarray(~self.shortfalls(self.placed(points)).any(axis=0))

    def settled(self, points: Floats) -> Floats:
        """Points of the polytope, placed. One that breaks a rule becomes NaN."""
        points = self.placed(points)
        points[self.shortfalls(points).any(axis=0)] = np.nan
        return points

    def holds(self, placed: Floats) -> Array:
        """Whether each point keeps every rule, by the rules' own arithmetic."""
        values, kept = self.values(placed), ~self.shortfalls(placed, 10).any(axis=0)
        for clause in self._flat:
            kept &= clause.shortfall(values, TOLERANCE) == 0
        return np.asarray(kept)

    def levelled(self, points: Floats) -> Floats:
        """Put points back onto the equalities, from which many small steps drift by rounding."""
        planes, is_inner = self._rows(is_equality=True), np.abs(points - 0.5) < 0.5 - 1e-13
        points = np.where(is_inner, points, points.round())
        if not len(planes.offsets):
            return points
        for point, inner in zip(points, is_inner, strict=True):
            errors = planes.normals @ point - planes.offsets
            point[inner] -= np.linalg.lstsq(planes.normals[:, inner], errors)[0]
        return points.clip(0, 1)

"""Runs with given rank correlations, within a region if there are constraints.

Factors that no rule names keep their Latin margins, and are arranged around the others.
"""

from dataclasses import replace

import numpy as np

from spacefill._utils.arrays import Array, Floats, ranks
from spacefill._utils.warning import warn
from spacefill.constraints.correlations import as_matrix
from spacefill.planning import iman_conover, in_region, mixed
from spacefill.planning.region_search import POOL_FOR_SEARCH, pool_for, quantiles_for, spread_over
from spacefill.planning.request import Plan, PlanRequest, has_too_many_pairs
from spacefill.regions.region import Region
from spacefill.search.free.potentials import Discrepancy

_MOST_MISSES_SHOWN = 3


def _among(matrix: Floats, factors: Array) -> Floats:
    """The entries for pairs of these factors. NaN stands for a pair that is free."""
    return np.where(np.outer(factors, factors), matrix, np.nan)


class CorrelatedSearch:
    def __init__(self, request: PlanRequest) -> None:
        space = request.space
        self.request, self.old, self.names = request, request.old, list(space.varying)
        self.settings = in_region.settings_for_each(request, 2)
        self.rng = np.random.default_rng(self.settings.seed)
        self.named = space.in_rules
        self.ordered = np.array([axis.ordered for axis in space.axes])
        self.target = as_matrix(space.correlations, self.names)
        # Two factors in rules are correlated by their region, unless the user gives that pair.
        is_given = np.isnan(as_matrix(dict.fromkeys(space.correlations, np.nan), self.names))
        is_left = np.outer(self.named, self.named) & ~is_given
        self.judged = np.where(is_left, np.nan, _among(self.target, self.ordered))

    def _misses(self, new: Floats, aim: Floats) -> str:
        """The worst pairs that are too far from their aim, in words."""
        names, found = self.names, iman_conover.rank_correlations(np.vstack([self.old, new]))
        errors = np.triu(np.nan_to_num(np.abs(found - aim)), 1)
        pairs = np.argwhere(errors > iman_conover.tolerance(self.request.n))
        return "; ".join(
            f"{names[a]!r} and {names[b]!r} have {found[a, b]:.3f}, not {aim[a, b]:g}"
            for a, b in sorted(pairs, key=lambda pair: -errors[*pair])[:_MOST_MISSES_SHOWN]
        )

    def _following_sample(self) -> Array:
        """The factors outside the rules that are spread over a correlated sample.

        A discrepancy from the whole cube would pull them back towards independence.
        """
        request, goal = self.request, self.settings.method.goal
        follows = goal and goal.potential and goal.potential.follows_sample()
        if not follows or request.adds_one_run or has_too_many_pairs(len(self.old), request.runs):
            return np.zeros(request.p, bool)
        has_ties = np.array([margin.has_ties for margin in request.margins.values()])
        return np.asarray(~self.named & self.ordered & ~has_ties)

    def _steered(self, old: Floats, new: Floats, region: Region, moved: Array) -> Floats:
        """Swaps within the region, towards the correlations that are given for factors in rules."""
        aim = _among(self.judged, self.named)[np.ix_(moved, moved)]
        steered = np.asarray(np.isfinite(aim).any(axis=0))
        return iman_conover.swapped(old, new, aim, steered, self.rng, region.holds)

    def _correlated_sample(self, region: Region, pool: Floats, moved: Array) -> Floats:
        """The first points of a uniform pool in the `moved` factors, with the correlations."""
        none, pool = pool[:0], pool[: max(POOL_FOR_SEARCH, 2 * self.request.n)]
        aim = iman_conover.Aim(self.target[np.ix_(moved, moved)], self.ordered[moved])
        loose = np.flatnonzero(~self.named[moved]).tolist()
        pool = self._steered(none, pool, region, moved)
        return iman_conover.reordered(none, pool, aim, loose, self.rng)

    def _spread(self, moved: Array) -> tuple[Floats, Floats]:
        """The new runs in the `moved` factors, and the sample that they were spread over."""
        request, settings, old = self.request, self.settings, self.old[:, moved]
        region = in_region.region_in(request.space, moved)
        must_follow = np.isfinite(_among(self.judged, self.named)).any() or not self.named.any()
        potential = Discrepancy if must_follow else settings.potential("keep to constraints")
        pool = pool_for(region, request.n, potential, settings, self.rng)
        quantiles = (
            quantiles_for(pool, old, request.runs, self.rng) if potential.follows_sample() else None
        )
        pool = self._correlated_sample(region, pool, moved)
        new = spread_over(
            region, pool, old, request.runs, potential, settings, self.rng, quantiles=quantiles
        )
        return self._steered(old, new, region, moved), pool

    def _with_held_factors(
        self, values: mixed.Arrangement, following: Array
    ) -> tuple[mixed.Arrangement, Floats]:
        """Hold the factors that a search in the region places. Also returns its sample."""
        named, moved, new = self.named, self.named | following, values.new.copy()
        found, pool = self._spread(moved)
        new[:, moved] = found
        if not len(self.old) and (missed := self._misses(new, _among(self.judged, named))):
            raise ValueError(
                "The correlations and the constraints could not be honoured together: "
                f"within the region, {missed}. Weaken one of them."
            )
        new = np.where(following, np.take_along_axis(values.new, ranks(new), axis=0), new)
        wanted = _among(self.judged, moved)
        new = iman_conover.swapped(self.old, new, wanted, following, self.rng)
        held = named if self._misses(new, wanted) else moved
        return values.holding(held, new[:, held]), pool[:, named[moved]]

    def target_sample(self) -> tuple[Array, Floats]:
        """The factors in rules or correlations, and a sample of how they are to be distributed."""
        sampled = self.named | (np.count_nonzero(self.target, axis=0) > 1)
        if not sampled.any():  # the only correlations are 0
            sampled[:] = True
        region = in_region.region_in(self.request.space, sampled)
        pool = pool_for(region, self.request.n, Discrepancy, self.settings, self.rng)
        return sampled, self._correlated_sample(region, pool, sampled)

    def plan(self) -> Plan:
        request, named, following = self.request, self.named, self._following_sample()
        values, pool = mixed.Arrangement.of(request), None
        if (named | following).any():
            values, pool = self._with_held_factors(values, following)
        reached = iman_conover.rank_correlations(np.vstack([self.old, values.new]))
        reached = _among(reached, np.isin(np.arange(request.p), values.held))
        target = np.where(np.isnan(reached), self.target, reached)
        np.fill_diagonal(target, 1)
        values = replace(values, aim=iman_conover.Aim(target, self.ordered))
        new = mixed.arranged(values, self.settings.part(1) if named.any() else self.settings)
        # As with no rules, the correlations give way only to avoid runs that have been made.
        if pool is not None and named.any() and len(self.old):
            new = in_region.without_repeats(request, new, named, pool)
        if missed := self._misses(new, self.judged):
            warn(f"Some rank correlations could not be met: {missed}.")
        return in_region.in_units(request, new, named)


def plan(request: PlanRequest) -> Plan:
    if not request.space.rules:
        request.settings.mixed_objective("meet correlations")  # refused before any work
    return CorrelatedSearch(request).plan()

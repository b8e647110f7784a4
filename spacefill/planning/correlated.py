"""Runs with given rank correlations, within a region if there are constraints."""

import warnings

import numpy as np

from spacefill._utils.arrays import Array, Floats, ranks
from spacefill.constraints.correlations import Correlations, as_matrix
from spacefill.factors import Placement
from spacefill.factors.margins import latin_margins
from spacefill.planning import iman_conover
from spacefill.planning.in_region import RegionSearch, check_request, settings_for_each
from spacefill.planning.mixed import arranged, has_too_many_pairs, lacking_points
from spacefill.planning.request import Plan, PlanRequest
from spacefill.planning.settings import Settings
from spacefill.regions.region import Region
from spacefill.search.free.potentials import EnergyDistance

_MOST_MISSES_SHOWN = 3


def _among(matrix: Floats, factors: Array) -> Floats:
    """NaN stands for a pair that is free."""
    return np.where(np.outer(factors, factors), matrix, np.nan)


class CorrelatedSearch:
    """Factors that no rule names keep their Latin margins, and are ordered around the others."""

    def __init__(
        self,
        region: Region,
        correlations: Correlations,
        old: Floats,
        runs: int,
        settings: Settings,
        placement: Placement,
    ) -> None:
        self.region, self.old, self.settings = region, old, settings
        self.names, self.axes = list(region.varying), [it.axis for it in region.varying.values()]
        self.ordered = np.array([axis.ordered for axis in self.axes])
        self.margins = latin_margins(region.varying, len(old) + runs, placement, settings.seed)
        self.target = as_matrix(correlations, self.names)
        self.is_named = np.isnan(as_matrix(dict.fromkeys(correlations, np.nan), self.names))
        goal = settings.potential("keep to constraints") if region.rules else EnergyDistance
        self.free_search = RegionSearch(region, old, runs, settings, goal)

    @property
    def judged(self) -> Floats:
        """Two constrained factors are correlated by their region, unless the pair is named."""
        bound = self.free_search.bound
        is_left = np.outer(bound, bound) & ~self.is_named
        return np.where(is_left, np.nan, _among(self.target, self.ordered))

    def _misses(self, new: Floats, aim: Floats) -> str:
        """The worst pairs that are too far from their aim, in words."""
        names, found = self.names, iman_conover.rank_correlations(np.vstack([self.old, new]))
        errors = np.triu(np.nan_to_num(np.abs(found - aim)), 1)
        pairs = np.argwhere(errors > iman_conover.tolerance(len(self.old) + len(new)))
        return "; ".join(
            f"{names[a]!r} and {names[b]!r} have {found[a, b]:.3f}, not {aim[a, b]:g}"
            for a, b in sorted(pairs, key=lambda pair: -errors[*pair])[:_MOST_MISSES_SHOWN]
        )

    def _spread_freely(self, smooth: Array) -> Floats:
        """In the constrained and the `smooth` factors, over a sample that has the correlations."""
        search, holds, none = self.free_search, self.region.holds, self.old[:0]
        bound_aim = _among(self.judged, search.bound)
        steered = np.asarray(np.isfinite(bound_aim).any(axis=0))
        if steered.any():  # only support points follow their sample
            search.goal = EnergyDistance
        pool = iman_conover.swapped(none, search.pool, bound_aim, steered, search.rng, holds)
        aim = iman_conover.Aim(self.target, (smooth | search.bound) & self.ordered)
        loose = np.flatnonzero(smooth).tolist()
        search.pool = iman_conover.reordered(none, pool, aim, loose, search.rng)
        new = search.points(among=search.bound | smooth)
        new = iman_conover.swapped(self.old, new, bound_aim, steered, search.rng, holds)
        if not len(self.old) and (missed := self._misses(new, bound_aim)):
            raise ValueError(
                "The correlations and the constraints could not be honoured together: "
                f"within the region, {missed}. Weaken one of them."
            )
        return new

    def _points(self) -> Floats:
        """A discrepancy would fight the correlations, so `uniform` takes support points."""
        (new, options), old = lacking_points(self.margins, self.old), self.old
        held = bound = self.free_search.bound
        goal = self.settings.method.goal
        is_uniform = bool(
            goal and goal.potential and goal.potential.follows_sample()
        ) and not has_too_many_pairs(len(old), len(new))
        smooth = (
            ~bound & self.ordered & [is_uniform and not it.has_ties for it in self.margins.values()]
        )
        if (bound | smooth).any():
            found = self._spread_freely(smooth)
            new = np.where(smooth, np.take_along_axis(new, ranks(found), axis=0), new)
            new, wanted = np.where(bound, found, new), _among(self.judged, bound | smooth)
            new = iman_conover.swapped(old, new, wanted, smooth, self.free_search.rng)
            held = bound if self._misses(new, wanted) else bound | smooth
        settled = _among(iman_conover.rank_correlations(np.vstack([old, new])), held)
        target = np.where(np.isnan(settled), self.target, settled)
        np.fill_diagonal(target, 1)
        aim = iman_conover.Aim(target, self.ordered, np.flatnonzero(held).tolist())
        settings = self.settings.part(1) if self.region.rules else self.settings
        return arranged(self.axes, old, new, options, settings, aim)

    def plan(self) -> Plan:
        """The new runs in real units."""
        new, bound = self._points(), self.free_search.bound
        if not self.region.holds(new).all():  # the trials missed a factor that a function reads
            bound[:] = True
            new = self._points()
        if missed := self._misses(new, self.judged):
            warnings.warn(f"Some rank correlations could not be met: {missed}.", stacklevel=5)
        scales = {
            name: (self.region.varying if bound[k] else self.margins)[name]
            for k, name in enumerate(self.names)
        }
        return Plan.at(new, scales)


def plan(request: PlanRequest) -> Plan:
    check_request(request)
    space, settings = request.space, settings_for_each(request, 2)
    region = Region(space.factors, space.rules)
    return CorrelatedSearch(
        region, space.correlations, request.old, request.runs, settings, request.placement
    ).plan()

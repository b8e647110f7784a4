"""Runs with given rank correlations, within a region if there are constraints."""

import warnings
from typing import Any

import numpy as np

from spacefill.arrays import Array, Floats, ranks
from spacefill.experiment import correlating
from spacefill.experiment.arranging import arranged, has_too_many_pairs
from spacefill.experiment.constrained import RegionSearch
from spacefill.experiment.planning import lacking_points, latin_margins
from spacefill.experiment.settings import Settings
from spacefill.factors import Placement
from spacefill.regions.correlations import Correlations, as_matrix
from spacefill.regions.region import Region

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
        goal = settings.free_goal("keep to constraints") if region.rules else "uniform"
        self.free_search = RegionSearch(region, old, runs, settings, goal)

    @property
    def judged(self) -> Floats:
        """Two constrained factors are correlated by their region, unless the pair is named."""
        bound = self.free_search.bound
        is_left = np.outer(bound, bound) & ~self.is_named
        return np.where(is_left, np.nan, _among(self.target, self.ordered))

    def _misses(self, new: Floats, aim: Floats) -> str:
        """The worst pairs that are too far from their aim, in words."""
        names, found = self.names, correlating.rank_correlations(np.vstack([self.old, new]))
        errors = np.triu(np.nan_to_num(np.abs(found - aim)), 1)
        pairs = np.argwhere(errors > correlating.tolerance(len(self.old) + len(new)))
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
            search.goal = "uniform"
        pool = correlating.swapped(none, search.pool, bound_aim, steered, search.rng, holds)
        aim = correlating.Aim(self.target, (smooth | search.bound) & self.ordered)
        loose = np.flatnonzero(smooth).tolist()
        search.pool = correlating.reordered(none, pool, aim, loose, search.rng)
        new = search.points(among=search.bound | smooth)
        new = correlating.swapped(self.old, new, bound_aim, steered, search.rng, holds)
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
        is_uniform = self.settings.method.name == "uniform" and not has_too_many_pairs(
            len(old), len(new)
        )
        smooth = (
            ~bound & self.ordered & [is_uniform and not it.has_ties for it in self.margins.values()]
        )
        if (bound | smooth).any():
            found = self._spread_freely(smooth)
            new = np.where(smooth, np.take_along_axis(new, ranks(found), axis=0), new)
            new, wanted = np.where(bound, found, new), _among(self.judged, bound | smooth)
            new = correlating.swapped(old, new, wanted, smooth, self.free_search.rng)
            held = bound if self._misses(new, wanted) else bound | smooth
        settled = _among(correlating.rank_correlations(np.vstack([old, new])), held)
        target = np.where(np.isnan(settled), self.target, settled)
        np.fill_diagonal(target, 1)
        aim = correlating.Aim(target, self.ordered, np.flatnonzero(held).tolist())
        settings = self.settings.part(1) if self.region.rules else self.settings
        return arranged(self.axes, old, new, options, settings, aim)

    def columns(self) -> dict[str, Any]:
        """The new runs in real units."""
        new, bound = self._points(), self.free_search.bound
        if not self.region.holds(new).all():  # the trials missed a factor that a function reads
            bound[:] = True
            new = self._points()
        if missed := self._misses(new, self.judged):
            warnings.warn(f"Some rank correlations could not be met: {missed}.", stacklevel=5)
        return {
            name: (self.region.varying if bound[k] else self.margins)[name].at(new[:, k])
            for k, name in enumerate(self.names)
        }

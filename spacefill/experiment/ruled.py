"""The runs of an experiment that has constraints, correlations, or both."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spacefill.arrays import Floats
from spacefill.experiment.arranging import Settings
from spacefill.experiment.constrained import RegionSearch
from spacefill.experiment.correlated import CorrelatedSearch
from spacefill.factors import Factors, Placement
from spacefill.regions.correlations import Correlations
from spacefill.regions.region import Region
from spacefill.regions.rules import Rule
from spacefill.regions.sampling import sample


def ruled_runs(
    factors: Factors,
    rules: Sequence[Rule],
    correlations: Correlations,
    old: Floats,
    runs: int,
    settings: Settings,
    placement: Placement = "centre",
) -> dict[str, Any]:
    """New runs in real units, among the `old` points."""
    if (
        settings.method.ranking.given({"max_correlation": settings.max_correlation}).correlation_aim
        is not None
    ):
        raise ValueError(
            "A limit on correlation cannot go with constraints or correlations. "
            "Name the pairs that matter under correlations, with a target of 0."
        )
    if rules and placement != "centre":
        raise ValueError("Under constraints the runs have no cells, so leave out the placement.")
    region = Region(factors, rules)
    if correlations:
        return CorrelatedSearch(region, correlations, old, runs, settings, placement).columns()
    search = RegionSearch(region, old, runs, settings, settings.free_goal("keep to constraints"))
    columns = zip(region.varying.items(), search.points().T, strict=True)
    return {name: factor.at(points) for (name, factor), points in columns}


def region_sample(factors: Factors, rules: Sequence[Rule]) -> Floats:
    """Enough uniform points to show the region."""
    return sample(Region(factors, rules), 20_000, np.random.default_rng(0))

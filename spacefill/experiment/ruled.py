"""The runs of an experiment that has constraints, correlations, or both."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spacefill.arrays import Floats
from spacefill.experiment.arranging import Settings, has_too_many_pairs
from spacefill.experiment.constrained import RegionSearch
from spacefill.experiment.correlated import CorrelatedSearch
from spacefill.factors import Factors, Placement
from spacefill.limits import MAX_ANNEALED_RUNS
from spacefill.regions.correlations import Correlations
from spacefill.regions.region import Region
from spacefill.regions.rules import Rule
from spacefill.regions.sampling import sample
from spacefill.search.deadlines import Overrun, seconds_to_search

_OVERRUN, _LEAST_OVERRUN = Overrun(pair_cell=3e-9, pair=3e-8, cell=5e-5), 0.3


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
    goal = settings.free_goal("keep to constraints") if rules else ""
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
    if rules and has_too_many_pairs(len(old), runs):
        raise ValueError(
            f"Under constraints the limit is {MAX_ANNEALED_RUNS:,} runs, or "
            f"{MAX_ANNEALED_RUNS**2:,} pairs of a new run and any other."
        )
    region, n = Region(factors, rules), len(old) + runs
    if settings.seconds:
        overrun = _LEAST_OVERRUN + _OVERRUN.at(n, len(region.varying), runs) * (
            1 + bool(correlations)
        )
        seconds = seconds_to_search(
            settings.seconds, overrun, f"With these rules, a plan of {n:,} runs"
        )
        # Sampling the region, and any smaller searches on the way, take shares of their own.
        settings = settings._replace(
            seconds=max(seconds * (0.35 if correlations else 0.6), 1e-9), is_a_part=True
        )
    if correlations:
        return CorrelatedSearch(region, correlations, old, runs, settings, placement).columns()
    search = RegionSearch(region, old, runs, settings, goal)
    columns = zip(region.varying.items(), search.points().T, strict=True)
    return {name: factor.at(points) for (name, factor), points in columns}


def region_sample(factors: Factors, rules: Sequence[Rule]) -> Floats:
    """Enough uniform points to show the region."""
    return sample(Region(factors, rules), 20_000, np.random.default_rng(0))

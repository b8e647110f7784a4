"""The runs of an experiment that has constraints, correlations, or both."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spacefill.arrays import Floats
from spacefill.experiment.arranging import has_too_many_pairs
from spacefill.experiment.constrained import RegionSearch
from spacefill.experiment.correlated import CorrelatedSearch
from spacefill.experiment.settings import Settings
from spacefill.factors import Factors, Placement
from spacefill.limits import MAX_ANNEALED_RUNS
from spacefill.regions.correlations import Correlations
from spacefill.regions.region import Region
from spacefill.regions.rules import Rule
from spacefill.regions.sampling import sample
from spacefill.search.deadlines import Overrun, seconds_to_search

_OVERRUN, _LEAST_OVERRUN = Overrun(pair_cell=3e-9, pair=3e-8, cell=5e-5), 0.3


def _check_request(
    has_rules: bool, old: int, runs: int, settings: Settings, placement: Placement
) -> None:
    if has_rules:
        settings.free_goal("keep to constraints")
    if settings.ranking.correlation_aim is not None:
        raise ValueError(
            "A limit on correlation cannot go with constraints or correlations. "
            "Name the pairs that matter under correlations, with a target of 0."
        )
    if has_rules and placement != "centre":
        raise ValueError("Under constraints the runs have no cells, so leave out the placement.")
    if has_rules and has_too_many_pairs(old, runs):
        raise ValueError(
            f"Under constraints the limit is {MAX_ANNEALED_RUNS:,} runs, or "
            f"{MAX_ANNEALED_RUNS**2:,} pairs of a new run and any other."
        )


def _for_one_search(settings: Settings, n: int, p: int, runs: int, searches: int) -> Settings:
    """Sampling the region, and smaller searches on the way, take the rest of a time limit."""
    if settings.seconds is None:
        return settings
    overrun = _LEAST_OVERRUN + searches * _OVERRUN.at(n, p, min(runs, MAX_ANNEALED_RUNS**2 // n))
    seconds = seconds_to_search(settings.seconds, overrun, f"A plan of {n:,} runs with these rules")
    return settings._replace(seconds=0.65 * seconds / searches, is_a_part=True)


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
    _check_request(bool(rules), len(old), runs, settings, placement)
    region, searches = Region(factors, rules), 2 if correlations else 1
    settings = _for_one_search(settings, len(old) + runs, len(region.varying), runs, searches)
    if correlations:
        return CorrelatedSearch(region, correlations, old, runs, settings, placement).columns()
    search = RegionSearch(region, old, runs, settings, settings.free_goal("keep to constraints"))
    columns = zip(region.varying.items(), search.points().T, strict=True)
    return {name: factor.at(points) for (name, factor), points in columns}


def region_sample(factors: Factors, rules: Sequence[Rule]) -> Floats:
    """Enough uniform points to show the region."""
    return sample(Region(factors, rules), 20_000, np.random.default_rng(0))

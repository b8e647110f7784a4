"""Spread runs over a sampled region, in the region's own factors."""

from itertools import compress

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Array, Floats
from spacefill.factors.margins import lacking_quantiles
from spacefill.planning.settings import Settings
from spacefill.regions.region import Region
from spacefill.regions.sampling import sample
from spacefill.search.effort import free_steps_at_effort_1
from spacefill.search.free.potentials import Potential

_LEAST_POOL, _POOL_PER_RUN = 8192, 16
POOL_FOR_SEARCH = 20_000  # more points only make the quantiles more exact
_SHARE_FOR_START = 0.3
_MOST_POINTS, _MOST_CELLS = 2**19, 2**21


def pool_for(
    region: Region, n: int, potential: type[Potential], settings: Settings, rng: np.random.Generator
) -> Floats:
    """A uniform sample of the region, large enough for a design of n runs."""
    size = most = max(_LEAST_POOL, 4 * n)
    if potential.follows_sample():
        size = max(size, min(_POOL_PER_RUN * n, POOL_FOR_SEARCH))
        # The quantiles of 4 n^2 random points are right to within one run.
        most = min(4 * n * n, _MOST_POINTS, _MOST_CELLS // len(region.varying))
    if seconds := settings.seconds:
        size = min(size, max(int(seconds * _LEAST_POOL), _LEAST_POOL // 8, 2 * n))
        most = min(most, int(seconds * 4 * _LEAST_POOL))
    return sample(region, size, rng, seconds and max(seconds / 6, 0.05), most=most)


def _domain(
    region: Region, pool: Floats, movable: Array, n: int, quantiles: Floats | None
) -> "search.SearchDomain":
    """Where the search may go: no farther into a tail than a Latin hypercube of n runs would."""
    assert region.polytope  # or there would be no pool
    polytope, _ = region.polytope
    has_tails = np.array([factor.has_tails for factor in region.varying.values()])
    if has_tails.any():
        tails = np.quantile(pool, [0.5 / n, 1 - 0.5 / n], axis=0, method="nearest")
        low, high = np.where(has_tails, tails, [[0.0], [1.0]])
        clipped = pool.clip(low, high)
        if (inside := region.holds(clipped)).any():
            pool, polytope = clipped[inside], polytope._replace(low=low, high=high)
    needs_settling = region.tested or any(axis.size for axis in compress(region.axes, movable))
    return search.SearchDomain(
        region.axes,
        polytope,
        pool,
        movable,
        settle=region.settled if needs_settling else None,
        settle_seconds=region.test_seconds if needs_settling else (0, 0),
        quantiles=quantiles,
    )


def _start(
    domain: "search.SearchDomain",
    old: Floats,
    runs: int,
    budget: "search.Budget",
    rng: np.random.Generator,
) -> Floats:
    """Points of the pool. Factors that will not move must have their shares from the start."""
    if domain.movable.all():
        return np.asarray(rng.permutation(np.resize(domain.pool, (runs, len(domain.axes)))))
    return search.representatives(domain, old, runs, budget.part(_SHARE_FOR_START), rng)


def quantiles_for(pool: Floats, old: Floats, runs: int, rng: np.random.Generator) -> Floats | None:
    """By factor, the values with which the new runs complete the region's margins.

    A single added run has none, or they would decide its place with no regard for the other runs.
    """
    if runs == 1 and len(old):
        return None
    return np.column_stack(
        [lacking_quantiles(*columns, runs, rng) for columns in zip(pool.T, old.T, strict=True)]
    )


def spread_over(
    region: Region,
    pool: Floats,
    old: Floats,
    runs: int,
    potential: type[Potential],
    settings: Settings,
    rng: np.random.Generator,
    *,
    quantiles: Floats | None = None,
    given: dict[int, Floats] | None = None,
) -> Floats:
    """New runs in the region, among the `old` ones.

    `quantiles` are by default those of the pool. `given` has the columns that are already settled.
    """
    n, p, given = len(old) + runs, len(region.axes), given or {}
    if quantiles is None and potential.follows_sample():
        quantiles = quantiles_for(pool, old, runs, rng)
    is_held = np.isin(np.arange(p), list(given))
    if not potential.follows_sample():  # to keep runs apart would upset the weights
        is_held |= [axis.weighted for axis in region.axes]
    domain = _domain(region, pool, ~is_held, n, quantiles)
    with settings.budget(free_steps_at_effort_1(n, p, runs), n, p) as budget:
        start = _start(domain, old, runs, budget, rng)
        for k, column in given.items():
            start[:, k] = column
        new = region.levelled(search.spread(potential, domain, old, start, budget, rng))
    # Rounding may leave a run just outside a thin region. Its start is known to be inside.
    return np.where(region.holds(new)[:, None], new, start)

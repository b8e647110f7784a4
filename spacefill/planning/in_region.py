"""Runs under constraints. A rule costs only the factors that it names.

Those factors are first spread over the region. All others take the values that they would have
with no rule, and are arranged around them.
"""

from itertools import compress

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill._utils.limits import MAX_ANNEALED_RUNS
from spacefill.definition import SpaceDefinition
from spacefill.planning import mixed
from spacefill.planning.region_search import pool_for, spread_over
from spacefill.planning.request import Plan, PlanRequest
from spacefill.planning.settings import Settings
from spacefill.regions.region import Region
from spacefill.search.deadlines import Overrun, seconds_to_search

_OVERRUN, _LEAST_OVERRUN = Overrun(pair_cell=3e-9, pair=3e-8, cell=5e-5), 0.3
_SHARE_FOR_NAMED = 0.6  # of the effort, where other factors are still to be arranged
_SHARE_FOR_COUNTS = 0.2  # of the effort, to combine the discrete factors of a continuous goal
_MOST_REPEATS_MENDED = 200  # each takes a pass over the pool, and a warning counts any that stay


def settings_for_each(request: PlanRequest, searches: int) -> Settings:
    """Share a time limit among the searches, and leave some for sampling the region."""
    settings, n = request.settings, request.n
    if settings.seconds is None:
        return settings
    runs = min(request.runs, MAX_ANNEALED_RUNS**2 // n)
    overrun = _LEAST_OVERRUN + searches * _OVERRUN.at(n, request.p, runs)
    seconds = seconds_to_search(settings.seconds, overrun, f"A plan of {n:,} runs with these rules")
    return settings._replace(seconds=0.65 * seconds / searches, is_a_part=True)


def region_in(space: SpaceDefinition, factors: Array) -> Region:
    return Region(space.factors, space.rules, list(compress(space.varying, factors)))


def in_units(request: PlanRequest, points: Floats, are_moved: Array) -> Plan:
    """The plan at these points. Factors that were not moved in the region are Latin."""
    factors = zip(request.space.varying.items(), are_moved, strict=True)
    scales = {
        name: factor if is_moved else request.margins[name] for (name, factor), is_moved in factors
    }
    return Plan.at(points, scales)


def without_repeats(request: PlanRequest, new: Floats, moved: Array, pool: Floats) -> Floats:
    """Give each run that repeats another the nearest unused combination, if there is one.

    `pool` is a sample of the region in the `moved` factors. Those change first, so that the others
    keep their counts. Weighted factors keep theirs in any case.
    """
    axes, rng = request.space.axes, np.random.default_rng(request.settings.seed)
    if not all(axis.size for axis in axes):
        return new
    choices = np.column_stack(
        [rng.choice(margin.points, len(pool)) for margin in request.margins.values()]
    )
    choices[:, moved] = pool
    choices, weighted = np.unique(choices, axis=0), np.array([axis.weighted for axis in axes])
    used = set(map(bytes, np.vstack([request.old, new])))
    seen = set(map(bytes, request.old))
    mended = 0
    new = new.copy()
    for run in new:
        if bytes(run) in seen and mended < _MOST_REPEATS_MENDED:
            alike = choices[(choices == run)[:, weighted & moved].all(axis=1)]
            alike = np.where(weighted, run, alike)
            alike = alike[np.argsort(np.square(alike - run).sum(axis=1), kind="stable")]
            others = np.vstack([np.where(moved, alike, run), alike])
            run[:] = next((other for other in others if bytes(other) not in used), run)
            used.add(bytes(run))
            mended += 1
        seen.add(bytes(run))
    return new


def _even_counts(request: PlanRequest, counted: Array, settings: Settings) -> dict[int, Floats]:
    """The columns that these discrete factors would have if they were the only ones."""
    if not counted.any():
        return {}
    values = mixed.Arrangement.of(request).of_factors(counted)
    points = mixed.arranged(values, settings.part(_SHARE_FOR_COUNTS))
    return dict(zip(np.flatnonzero(counted).tolist(), points.T, strict=True))


def plan(request: PlanRequest) -> Plan:
    space, old, named = request.space, request.old, request.space.in_rules
    rng = np.random.default_rng(request.settings.seed)
    potential = request.settings.potential("keep to constraints")
    # A continuous goal has no levels, so it moves the other factors too.
    is_continuous = request.settings.method.ranking.continuous
    moved = named | is_continuous
    region, settings = region_in(space, moved), settings_for_each(request, 1 if moved.all() else 2)
    pool = pool_for(region, request.n, potential, settings, rng)
    if moved.all():
        has_few = [0 < (axis.size or 0) <= request.n or not axis.ordered for axis in space.axes]
        given = _even_counts(request, ~named & has_few, settings)
        new = spread_over(region, pool, old, request.runs, potential, settings, rng, given=given)
    else:
        first = settings.part(_SHARE_FOR_NAMED)
        held = spread_over(region, pool, old[:, moved], request.runs, potential, first, rng)
        new = mixed.arranged(mixed.Arrangement.of(request).holding(moved, held), settings)
    return in_units(request, without_repeats(request, new, moved, pool), moved)

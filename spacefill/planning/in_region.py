"""Runs that are spread over a region, as points in the unit cube."""

from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Array, Floats
from spacefill._utils.limits import MAX_ANNEALED_RUNS
from spacefill.factors.margins import apportion, latin_margins
from spacefill.planning.mixed import arranged, has_too_many_pairs, lacking_points
from spacefill.planning.request import Plan, PlanRequest
from spacefill.planning.settings import Settings
from spacefill.regions.region import Region
from spacefill.regions.sampling import sample
from spacefill.search.deadlines import Overrun, seconds_to_search
from spacefill.search.effort import free_steps_at_effort_1
from spacefill.search.free.potentials import Potential

_LEAST_POOL, _POOL_PER_RUN, _LARGEST_POOL = 8192, 16, 20_000
_SHARE_FOR_COUNTS = 0.2  # of the effort, to combine the discrete factors that no rule names
_MOST_REPEATS_MENDED = 200
_OVERRUN, _LEAST_OVERRUN = Overrun(pair_cell=3e-9, pair=3e-8, cell=5e-5), 0.3


class RegionSearch:
    def __init__(
        self, region: Region, old: Floats, runs: int, settings: Settings, goal: type[Potential]
    ) -> None:
        self.region, self.old, self.runs, self.settings = region, old, runs, settings
        self.goal, self.rng = goal, np.random.default_rng(settings.seed)
        self.axes, self.n = [factor.axis for factor in region.varying.values()], len(old) + runs

    @cached_property
    def pool(self) -> Floats:
        wanted = _POOL_PER_RUN * self.n if self.goal.follows_sample() else 0
        size = max(min(wanted, _LARGEST_POOL), _LEAST_POOL, 2 * self.n)
        if seconds := self.settings.seconds:
            size = min(size, max(int(seconds * _LEAST_POOL), _LEAST_POOL // 8, 2 * self.n))
        return sample(self.region, size, self.rng, seconds and max(seconds / 6, 0.05))

    @cached_property
    def bound(self) -> Array:
        """Whether a rule depends on each factor. For a function, that is found by trial."""
        region = self.region
        bound = region.naming([rule.condition for rule in region.rules if rule.parts])
        for k in np.flatnonzero(~bound) if any(it.parts is None for it in region.rules) else ():
            trial = self.pool.copy()
            trial[:, k] = self.rng.random(len(trial))
            bound[k] = not region.holds(region.placed(trial)).all()
        return bound

    def _domain(self, pool: Floats, movable: Array) -> "search.SearchDomain":
        """An unbounded factor goes no farther into a tail than in a Latin hypercube."""
        region, tail = self.region, 1e-9 if self.goal.follows_sample() else 0.5 / self.n
        polytope, _ = region.polytope  # type: ignore[misc]
        ends, is_open = np.array([0.0, 1.0]), np.zeros((2, len(self.axes)), bool)
        for k, factor in enumerate(region.varying.values()):
            is_open[:, k] = not factor.axis.size and np.isinf(factor.operands(ends))
        low, high = np.where(is_open, np.quantile(pool, [tail, 1 - tail], axis=0), ends[:, None])
        if (inside := region.holds(clipped := pool.clip(low, high))).any():
            pool, polytope = clipped[inside], polytope._replace(low=low, high=high)
        domain = search.SearchDomain(self.axes, polytope, pool, movable)
        if region.tested or any(axis.size for axis in compress(self.axes, movable)):
            return replace(domain, settle=region.settled, settle_seconds=region.test_seconds)
        return domain

    def _start(self, pool: Floats, weighted: Array) -> Floats:
        """From the pool, so that the weighted factors have their shares in all runs together."""
        both = np.vstack([pool, self.old])[:, weighted]
        kind = np.unique(both, axis=0, return_inverse=True)[1].ravel()
        own, old = np.split(kind, [len(pool)])
        kinds, first, sizes = np.unique(np.sort(own), return_index=True, return_counts=True)
        taken = np.bincount(old, minlength=kind.max() + 1)[kinds]
        due = apportion(sizes / len(pool), taken, self.runs)
        turn = np.arange(self.runs) - np.searchsorted(due, due)
        rows = np.argsort(own, kind="stable")[first[due] + turn % sizes[due]]
        return np.asarray(self.rng.permutation(pool[rows]))

    def _even_counts(self, counted: Array) -> Floats:
        """Discrete factors that no rule names take the values that they would with no rules."""
        factors = dict(compress(self.region.varying.items(), counted))
        old, settings = self.old[:, counted], self.settings.part(_SHARE_FOR_COUNTS)
        margins = latin_margins(factors, self.n, "centre", settings.seed)
        return arranged(
            [it.axis for it in factors.values()], old, *lacking_points(margins, old), settings
        )

    def _without_repeats(self, new: Floats, domain: "search.SearchDomain") -> Floats:
        seen, mended = set(map(bytes, self.old)), 0
        for run in new:
            if bytes(run) in seen and mended < _MOST_REPEATS_MENDED:
                others = np.unique(np.where(domain.movable, domain.pool, run), axis=0)
                others = self.rng.permutation(others[self.region.holds(others)])
                run[:], mended = (
                    next((it for it in others if bytes(it) not in seen), run),
                    mended + 1,
                )
            seen.add(bytes(run))
        return new

    def points(self, among: Array | None = None) -> Floats:
        """If factors are given, the runs are spread `among` them, and alike in all others."""
        weighted = np.array([axis.weighted for axis in self.axes])
        has_few = [0 < (axis.size or 0) <= self.n or not axis.ordered for axis in self.axes]
        counted = ~self.bound & has_few if among is None else ~among
        pool, old = self.pool, self.old
        if among is not None:
            pool, old = np.where(among, pool, pool[0]), np.where(among, old, pool[0])
        domain = self._domain(pool, ~(counted | weighted))
        start = self._start(domain.pool, weighted & ~counted)
        if counted.any() and among is None:
            even = start.copy()
            even[:, counted] = self._even_counts(counted)
            start = np.where(self.region.holds(even)[:, None], even, start)
        p = len(self.axes)
        with self.settings.budget(
            free_steps_at_effort_1(self.n, p, self.runs), self.n, p
        ) as budget:
            new = search.spread(self.goal, domain, old, start, budget, self.rng)
        new = self.region.levelled(new)
        new = np.where(self.region.holds(new)[:, None], new, start)
        return self._without_repeats(new, domain) if among is None else new


def check_request(request: PlanRequest) -> None:
    """Refuse what cannot go with constraints or correlations."""
    settings, has_rules = request.settings, bool(request.space.rules)
    if request.options:
        names = ", ".join(request.options)
        raise ValueError(f"{names} cannot go with constraints or correlations.")
    if has_rules:
        settings.potential("keep to constraints")
    if settings.limits_correlation:
        raise ValueError(
            "A limit on correlation cannot go with constraints or correlations. "
            "Name the pairs that matter under correlations, with a target of 0."
        )
    if has_rules and request.placement != "centre":
        raise ValueError("Under constraints the runs have no cells, so leave out the placement.")
    if has_rules and has_too_many_pairs(len(request.old), request.runs):
        raise ValueError(
            f"Under constraints the limit is {MAX_ANNEALED_RUNS:,} runs, or "
            f"{MAX_ANNEALED_RUNS**2:,} pairs of a new run and any other."
        )


def settings_for_each(request: PlanRequest, searches: int) -> Settings:
    """Sampling the region, and smaller searches on the way, take the rest of a time limit."""
    settings, n = request.settings, request.n
    if settings.seconds is None:
        return settings
    runs = min(request.runs, MAX_ANNEALED_RUNS**2 // n)
    overrun = _LEAST_OVERRUN + searches * _OVERRUN.at(n, request.p, runs)
    seconds = seconds_to_search(settings.seconds, overrun, f"A plan of {n:,} runs with these rules")
    return settings._replace(seconds=0.65 * seconds / searches, is_a_part=True)


def plan(request: PlanRequest) -> Plan:
    check_request(request)
    region, settings = (
        Region(request.space.factors, request.space.rules),
        settings_for_each(request, 1),
    )
    potential = settings.potential("keep to constraints")
    search = RegionSearch(region, request.old, request.runs, settings, potential)
    return Plan.at(search.points(), region.varying)

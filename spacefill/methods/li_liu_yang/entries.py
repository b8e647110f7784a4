"""Recipes for strong orthogonal arrays: Li, Liu and Yang's, and those that they compare with."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Ints, distinct_runs, expand_levels
from spacefill.algebra import has_strength
from spacefill.algebra.orthogonal_arrays import widest_array
from spacefill.criteria import Ranking
from spacefill.methods.li_liu_yang import baselines
from spacefill.methods.li_liu_yang.orthogonal_strong_arrays import osoa, osoa_2plus
from spacefill.methods.method import Method, Options, Request, Source
from spacefill.methods.subsets import best_draw, best_factors, spread
from spacefill.search.deadlines import Overrun
from spacefill.search.effort import step_seconds

SOURCE = Source(
    "Li, Liu and Yang",
    2021,
    "Column-orthogonal strong orthogonal arrays of strength two star and three",
)
_OVERRUN = Overrun(pair_cell=5e-10, pair=1.2e-7)
_SECONDS_TO_DRAW_A_FACTOR = 2e-4


def _check_size(runs: int, width: int, request: Request) -> None:
    if runs != request.n or width < request.p:
        raise ValueError(f"The starting array gives {runs} runs and {width} factors.")


def _best_part(
    construct: Callable[[int, int, Ints | None], Ints], request: Request, s: int
) -> Ints:
    widest = construct(request.n, s, request.start)
    _check_size(len(widest), widest.shape[1], request)
    return best_factors(widest, request.p, spread, request.budget.part(0.5), request.rng)


def _best_draw(draw: Callable[[], Ints], request: Request) -> Ints:
    def key(matrix: Ints) -> tuple[Any, ...]:
        levels = int(matrix.max()) + 1
        standing = search.standing(search.objectives.UniformProjection, matrix, levels)
        return -distinct_runs(matrix), standing

    n, p = request.n, request.p
    steps = search.rating_steps(n, p) + p * _SECONDS_TO_DRAW_A_FACTOR / step_seconds(n)
    return best_draw(draw, key, steps, request.budget)


def _soa(request: Request, s: int) -> Ints:
    n, p, array, rng = request.n, request.p, request.start, request.rng
    if array is None:
        return _best_draw(partial(baselines.strength_3, n, p, s, rng), request)
    _check_size(len(array), array.shape[1] - 1, request)
    return _best_draw(partial(baselines.from_strength_3, array, p, s, rng), request)


def _soa_2plus(request: Request, s: int) -> Ints:
    draw = partial(baselines.strength_2plus, request.n, request.p, s, request.rng)
    return _best_draw(draw, request)


@dataclass(frozen=True)
class _Family:
    """Arrays with s^power levels, which may be expanded to a Latin hypercube."""

    power: int
    width: Callable[[int, int], int]  # at n runs, for this s
    construct: Callable[[Request, int], Ints]
    is_orthogonal: bool
    start_strength: int = 2

    def bases(self, n: int, levels: int) -> list[int]:
        """The s that give these levels, the largest first."""
        fitting = range(int(n ** (1 / 3) + 1e-9), 1, -1)
        return [s for s in fitting if n % s**3 == 0 and levels in (n, s**self.power)]

    def base(self, n: int, p: int, levels: int) -> int:
        """The largest s that gives p factors, or else the smallest; 0 if there is none."""
        bases = self.bases(n, levels)
        return next((s for s in bases if self.width(n, s) >= p), min(bases, default=0))

    def widest(self, n: int, levels: int, options: Options) -> int:
        return max((self.width(n, s) for s in self.bases(n, levels)), default=0)

    def usual_levels(self, n: int, p: int) -> int:
        return int(self.base(n, p, n) ** self.power) or n

    def impossible(self, n: int, p: int, levels: int) -> str | None:
        bases = self.bases(n, levels)
        if not bases:
            return f"it needs s^{self.power} levels (or n, expanded) where s^3 divides n"
        most = (n - 1) // (min(bases) - 1)  # Rao's bound on the array that it collapses to
        return (
            f"it would collapse to an orthogonal array of over {most} factors" if p > most else None
        )

    def claims(self, n: int, p: int, levels: int, options: Options) -> tuple[str, ...]:
        s = options.get("s") or self.base(n, p, levels)
        claims = [f"stratified-{s * s}x{s}"]
        if p > 2 and (self.start_strength == 3 or (self.is_orthogonal and s == 2)):
            claims.append(f"stratified-{s}x{s}x{s}")
        if self.is_orthogonal and levels == s**self.power:
            claims.append("orthogonal")
        return tuple(claims)

    def lasting_claims(self, n: int, p: int, levels: int, options: Options) -> tuple[str, ...]:
        """The claims where s is certain. Elsewhere s may grow, as wider arrays become known."""
        is_certain = "s" in options or len(self.bases(n, levels)) == 1
        return self.claims(n, p, levels, options) if is_certain else ()

    def implied_by_start(self, array: Ints) -> tuple[int, Options]:
        if np.ptp(array.max(axis=0)) or not has_strength(array, self.start_strength):
            raise ValueError(
                f"start must be an orthogonal array of strength {self.start_strength}, "
                "with one number of levels."
            )
        s = int(array.max()) + 1
        return s**self.power, {"s": s}

    def build(self, request: Request) -> Ints:
        n, levels = request.n, request.levels
        s = request.options.get("s") or self.base(n, request.p, levels)
        if s not in self.bases(n, levels):
            raise ValueError(
                f"With s = {s}, s^3 must divide n, and levels be n or {s**self.power}."
            )
        matrix = self.construct(request, s)
        return matrix if levels == s**self.power else expand_levels(matrix, n, request.rng)

    def method(self, start: str | None = None, **fields: Any) -> Method:
        return Method(
            build=self.build,
            ranking=Ranking(("uniform_projection", "min_l2sq")),
            widest=self.widest,
            full_widths=lambda n: [self.width(n, s) for s in self.bases(n, n)],
            impossible=self.impossible,
            usual_levels=self.usual_levels,
            claims=self.claims,
            lasting_claims=self.lasting_claims,
            start=start,
            implied_by_start=self.implied_by_start if start else None,
            **fields,
        )


def _columns(n: int, s: int) -> int:
    return widest_array(n // s, s)


def _drawn_overrun(n: int, p: int) -> float:
    """The overrun of a drawn array, which is a stack of at most one block for each 27 runs."""
    return _OVERRUN.at(n, p) + 2 * _SECONDS_TO_DRAW_A_FACTOR * max(p, n / 7) + 2e-7 * p * p


_SHARED_BY_OSOAS: dict[str, Any] = {
    "source": SOURCE,
    "start": "An OA(n / s, m, s, 2) to build on, for any s (Theorem 6).",
    "work": 0.05,
    "overrun": _OVERRUN.at,
    "version": 2,
}
METHODS = (
    _Family(
        3, lambda n, s: _columns(n, s) // 2 * 2, partial(_best_part, osoa), is_orthogonal=True
    ).method(
        name="osoa",
        summary="Orthogonal, s^3 levels, stratified on s^2 x s grids; strength 3 if s = 2.",
        **_SHARED_BY_OSOAS,
    ),
    _Family(2, _columns, partial(_best_part, osoa_2plus), is_orthogonal=True).method(
        name="osoa-2plus",
        summary="Zhou and Tang's baseline: the same stratification with s^2 levels.",
        **_SHARED_BY_OSOAS,
    ),
    _Family(3, baselines.width_3, _soa, is_orthogonal=False, start_strength=3).method(
        name="soa",
        summary="Strength 3: s^3 levels, even on s^2 x s and s x s x s grids. Not orthogonal.",
        source=Source(
            "He and Tang",
            2013,
            "Strong orthogonal arrays and associated Latin hypercubes for computer experiments",
        ),
        start="An OA(n, m, s, 3) to build on, which gives m - 1 factors.",
        overrun=_drawn_overrun,
        work=0.5,
    ),
    _Family(2, baselines.width_2plus, _soa_2plus, is_orthogonal=False).method(
        name="soa-2plus",
        summary="Far wider than osoa-2plus, for n a power of s. Not orthogonal.",
        source=Source("He, Cheng and Tang", 2018, "Strong orthogonal arrays of strength two plus"),
        overrun=_drawn_overrun,
        work=0.5,
    ),
)

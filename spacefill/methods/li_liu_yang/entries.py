"""Recipes from Li, Liu and Yang: column-orthogonal strong orthogonal arrays."""

from collections.abc import Callable
from dataclasses import dataclass

from spacefill.algebra.orthogonal_arrays import widest_array
from spacefill.arrays import Ints, expand_levels
from spacefill.criteria import Ranking
from spacefill.methods.li_liu_yang import orthogonal_strong_arrays as strong_arrays
from spacefill.methods.method import Method, Options, Request, Source
from spacefill.methods.subsets import best_factors, spread
from spacefill.search.deadlines import Overrun

SOURCE = Source(
    "Li, Liu and Yang",
    2021,
    "Column-orthogonal strong orthogonal arrays of strength two star and three",
)


@dataclass(frozen=True)
class _Family:
    """Arrays with s^power levels, which may be expanded to a Latin hypercube."""

    power: int
    construct: Callable[[int, int, Ints | None], Ints]

    def bases(self, n: int, levels: int) -> list[int]:
        """The s that give these levels, the largest first."""
        fitting = range(int(n ** (1 / 3) + 1e-9), 1, -1)
        return [s for s in fitting if n % s**3 == 0 and levels in (n, s**self.power)]

    def width(self, n: int, s: int) -> int:
        columns = widest_array(n // s, s)
        return columns - columns % 2 if self.power == 3 else columns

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
        stratified = (f"stratified-{s * s}x{s}", *["stratified-2x2x2"] * (s == 2 and p > 2))
        return (*stratified, *["orthogonal"] * (levels == s**self.power))

    def implied_by_start(self, array: Ints) -> tuple[int, Options]:
        s = int(array.max()) + 1
        return s**self.power, {"s": s}

    def build(self, it: Request) -> Ints:
        s = it.options.get("s") or self.base(it.n, it.p, it.levels)
        if s not in self.bases(it.n, it.levels):
            raise ValueError(
                f"With s = {s}, s^3 must divide n, and levels be n or {s**self.power}."
            )
        widest = self.construct(it.n, s, it.start)
        if len(widest) != it.n or widest.shape[1] < it.p:
            raise ValueError(
                f"The starting array gives {len(widest)} runs and {widest.shape[1]} factors."
            )
        matrix = best_factors(widest, it.p, spread, it.budget.part(0.5), it.rng)
        return matrix if it.levels == s**self.power else expand_levels(matrix, it.n, it.rng)

    def method(self, name: str, summary: str) -> Method:
        return Method(
            name=name,
            summary=summary,
            source=SOURCE,
            build=self.build,
            ranking=Ranking(("uniform_projection", "min_l2sq")),
            widest=self.widest,
            full_widths=lambda n: [self.width(n, s) for s in self.bases(n, n)],
            impossible=self.impossible,
            usual_levels=self.usual_levels,
            claims=self.claims,
            start="An OA(n / s, m, s, 2) to build on, for any s (Theorem 6).",
            implied_by_start=self.implied_by_start,
            work=0.05,
            overrun=Overrun(pair_cell=5e-10, pair=1.2e-7).at,
        )


METHODS = (
    _Family(3, strong_arrays.osoa).method(
        "osoa", "Orthogonal, s^3 levels, stratified on s^2 x s grids; strength 3 if s = 2."
    ),
    _Family(2, strong_arrays.osoa_2plus).method(
        "osoa-2plus", "Zhou and Tang's baseline: the same stratification with s^2 levels."
    ),
)

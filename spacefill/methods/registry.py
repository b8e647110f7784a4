"""Every method by name, and the sizes at which each exists."""

from spacefill._utils.limits import MAX_CATALOG_RUNS, method_name
from spacefill.algebra.integers import divisors
from spacefill.methods import goals, periodic, sliced
from spacefill.methods.exact import entries as exact
from spacefill.methods.johnson_moore_ylvisaker import entries as johnson_moore_ylvisaker
from spacefill.methods.joseph_gul_ba import entries as joseph_gul_ba
from spacefill.methods.li_liu_yang import entries as li_liu_yang
from spacefill.methods.method import Method, Options
from spacefill.methods.nguyen_lin import entries as nguyen_lin
from spacefill.methods.wang_xiao_xu import entries as wang_xiao_xu
from spacefill.methods.xiao_xu import entries as xiao_xu

_FAMILIES = (
    goals,
    johnson_moore_ylvisaker,
    joseph_gul_ba,
    wang_xiao_xu,
    xiao_xu,
    nguyen_lin,
    exact,
    li_liu_yang,
    periodic,
    sliced,
)
METHODS: dict[str, Method] = {
    method.name: method for family in _FAMILIES for method in family.METHODS
}


def find(name: object) -> Method:
    """The method of this name, in any case and with underscores for hyphens."""
    return METHODS[method_name(name, METHODS)]


def goals_for_any_factor() -> list[str]:
    """The goals that can search with factors of any kind."""
    return [name for name, method in METHODS.items() if method.takes_any_factor]


def goals_for_free_points() -> list[str]:
    """The goals that can search under constraints, without their continuous forms."""
    return [
        name
        for name, method in METHODS.items()
        if method.takes_free_points and method.goal_on_levels
    ]


def applies(method: Method, n: int, p: int, levels: int, options: Options) -> bool:
    """Whether the method can build a design of this size."""
    if n % levels or levels < min(n, 2):
        return False
    if min(n, p) == 1:
        return True
    return n <= method.most_runs and method.widest(n, levels, options) >= p


def nearest_sizes(
    method: Method, n: int, p: int, levels: int | None, options: Options
) -> list[str]:
    """Sizes that work: with other levels, with fewer factors, and with fewer or more runs."""

    def levels_at(runs: int) -> int:
        return runs if levels == n else levels or method.usual_levels(runs, p)

    def works(runs: int) -> bool:
        return applies(method, runs, p, levels_at(runs), options)

    sizes = []
    working_levels = [s for s in divisors(n) if applies(method, n, p, s, options)]
    if working_levels:
        sizes.append(f"{n} x {p} with {working_levels[-1]} levels")
    widest = method.widest(n, levels_at(n), options)
    if widest > 1:
        sizes.append(f"{n} x {widest}")
    for runs in (range(n - 1, 1, -1), range(n + 1, MAX_CATALOG_RUNS + 1)):
        nearest = next(filter(works, runs), None)
        if nearest:
            sizes.append(f"{nearest} x {p}")
    return sizes


def obstacle(method: Method, n: int, p: int, levels: int) -> str:
    """Why a method does not apply: "cannot exist" is a proof, "no construction known" is not."""
    reason = method.impossible(n, p, levels)
    return f"cannot exist: {reason}" if reason else "has no construction known here"

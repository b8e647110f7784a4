"""Add runs or factors to a design on the unit cube, and leave what it has unchanged."""

import numpy as np
from numpy.typing import ArrayLike

from spacefill import search
from spacefill._utils.arrays import cells, is_latin, random_balanced, ranks
from spacefill._utils.limits import MAX_ANNEALED_RUNS, checked_size, method_name, whole
from spacefill._utils.warning import warn
from spacefill.definition import SpaceDefinition
from spacefill.design import Design
from spacefill.factors import Range
from spacefill.methods import registry
from spacefill.planning import planner
from spacefill.planning.request import PlanRequest
from spacefill.planning.settings import Settings
from spacefill.search.effort import mixed_steps_at_effort_1
from spacefill.sheets.coding import interpret


def _as_given(design: Design | ArrayLike) -> Design:
    """The design that an array stands for. Points in the unit cube stay exactly where they are."""
    if isinstance(design, Design):
        return design
    coded, values = interpret(design), np.asarray(design)
    is_in_cube = values.dtype.kind == "f" and values.min() >= 0 and values.max() <= 1
    if (coded.kind == "points" or is_in_cube) and (coded.design.points != values).any():
        return Design(values, None)
    if coded.kind == "units":
        warn(
            f"The numbers are taken as {coded.description}, and the result lies in the unit cube. "
            "To keep the units, use Space.extend."
        )
    return coded.design


def _with_runs(design: Design, total: int, settings: Settings) -> Design:
    cube = SpaceDefinition({str(k): Range(0, 1) for k in range(design.p)})
    plan = planner.plan(PlanRequest(cube, total - design.n, settings, design.points))
    points = np.vstack([design.points, plan.points])
    matrix = cells(points, total)
    if not is_latin(points):
        warn(
            f"The result is not Latin: some of the {design.n} earlier runs share one of the "
            f"{total} equal parts of a factor's range.",
        )
    elif ((matrix + 0.5) / total == points).all():
        return Design(matrix, total, properties=("balanced", "latin"))
    return Design(points, None)


def _with_factors(design: Design, total: int, settings: Settings) -> Design:
    n, p, rng = design.n, design.p, np.random.default_rng(settings.seed)
    levels = design.levels if isinstance(design.levels, int) and design.is_balanced else None
    old = design.values if levels else ranks(design.points)
    matrix = np.hstack([old, random_balanced(n, total - p, levels or n, rng)])
    if n > 2:
        assert settings.method.goal  # `augment` takes only goals
        objective = settings.method.goal.objective
        problem = search.Problem(objective, levels or n, free_factors=tuple(range(p, total)))
        with settings.budget(mixed_steps_at_effort_1(n, total), n, total) as budget:
            matrix = search.anneal(problem, matrix, budget, rng)
    if levels:
        return Design(
            matrix, levels, properties=("balanced", "latin") if levels == n else ("balanced",)
        )
    return Design(np.hstack([design.points, (matrix[:, p:] + 0.5) / n]), None)


def augment(
    design: Design | ArrayLike,
    *,
    runs: int = 0,
    factors: int = 0,
    method: str = "maximin",
    seed: int = 0,
    effort: float = 1.0,
) -> Design:
    """Add runs or factors to a design on the unit cube. The old points come first, unchanged.

    Each range is cut into as many equal parts as there will be runs. The new runs go into the
    parts that are still empty. So the result is Latin unless old runs share a part, and then a
    warning says so. For a sheet in real units, use `Space.extend`.

    Args:
        design: A `Design`, or a table with a row for each run. It holds points in the unit cube,
            or whole numbers that are levels.
        runs: How many runs to add.
        factors: How many factors to add.
        method: The goal: "maximin", "maxpro" or "uniform".
        seed: The seed of the search.
        effort: The search's work. The default, 1, takes about a second at 100 x 10.

    Returns:
        The larger design. It has a `matrix` only if all its points are at the centres of their
        parts, as when a Latin hypercube is tripled.

    Raises:
        ValueError: If nothing is to be added, the table is no design, the method is not one of
            those goals, or the result would be past the size limits.

    Example:
        >>> augment([[0, 1], [1, 3], [2, 0], [3, 2], [4, 4]], runs=10).properties
        ('balanced', 'latin')
    """
    original = grown = _as_given(design)
    settings = Settings.checked(method_name(method, registry.goals_for_free_points()), seed, effort)
    runs, factors = whole("runs", runs, 0), whole("factors", factors, 0)
    n, p = checked_size(original.n + runs, original.p + factors)
    if not runs + factors:
        raise ValueError("Say how many runs or factors to add.")
    if factors and original.n > MAX_ANNEALED_RUNS:
        raise ValueError(
            f"Factors can be added only up to the limit of {MAX_ANNEALED_RUNS:,} runs."
        )
    if factors:
        grown = _with_factors(grown, p, settings)
    if runs:
        grown = _with_runs(grown, n, settings)
    provenance = {
        "method": "augment",
        "options": {"method": settings.method.name},
        "seed": seed,
        "effort": effort,
        "parent": original.id,
    }
    return Design(grown.values, grown.levels, provenance, grown.properties)

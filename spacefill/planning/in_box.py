"""First runs with no rules: a design on the unit cube, stored or generated, in real units."""

from typing import Any

import numpy as np

from spacefill._utils.arrays import ranks
from spacefill._utils.warning import warn
from spacefill.design import Design
from spacefill.errors import NotInCatalog
from spacefill.factors.margins import margins_of
from spacefill.factors.scaling import design_columns
from spacefill.methods import registry
from spacefill.methods.exact import birthday
from spacefill.methods.exact.known import constructions
from spacefill.methods.generation import generate
from spacefill.planning.request import Plan, PlanRequest
from spacefill.store.catalog import Catalog, knows_method, quiet_lookup


def unsuited_factors(request: PlanRequest) -> list[str]:
    """The factors for which a Latin hypercube's column would not be what was optimised."""
    margins, limits_correlation = request.margins, request.settings.limits_correlation
    if min(request.n, request.p) == 1:
        return []
    return [
        name
        for name, margin in margins.items()
        if margin.has_ties
        or not request.space.varying[name].axis.ordered
        or (limits_correlation and not margin.is_evenly_spaced)
    ]


def _in_units(design: Design, request: PlanRequest) -> Plan:
    """As `Design.scale`, but a list of numbers is taken in the order of their size."""
    columns = design_columns(design.values, design.levels, request.placement, request.settings.seed)
    margins, values, points = margins_of(request.space.varying, columns), {}, []
    for (name, margin), column in zip(margins.items(), columns, strict=True):
        order = ranks(column.shares())
        values[name] = margin.values[order]
        points.append(margin.points[order])
    return Plan(values, np.column_stack(points))


def _rounded(design: Design, request: PlanRequest) -> Plan:
    """In real units, with a warning for the factors that the design was not made for."""
    factors, method = request.space.varying, request.settings.method
    names = [
        str(name) for name in unsuited_factors(request) if factors[name].axis.size != design.levels
    ]
    if names:
        given = "".join(f" with {name}={value}" for name, value in request.options.items())
        warn(
            f"{method.name}{given} does not search for the values of {', '.join(names)}, so they "
            "are rounded from its design. These do, with no options: "
            f"{', '.join(registry.goals_for_any_factor())}."
        )
    return _in_units(design, request)


def _a_search_does_better(orthogonal: Design) -> bool:
    """A search is exact where that is known, and in few factors beats part of a wider design."""
    n, p = orthogonal.n, orthogonal.p
    if p == 1 or orthogonal.levels != n or not constructions(n, p):
        return False
    if "factors_of" in orthogonal.provenance["options"]:
        return p <= birthday.MOST_FACTORS
    return orthogonal.scores["rho_max"] > 0


def _looked_up(request: PlanRequest, levels: Any = None, **options: Any) -> Design | None:
    method, limit = request.settings.method, request.settings.max_correlation
    catalog = request.catalog if isinstance(request.catalog, Catalog) else Catalog(request.catalog)
    # With its defaults, so that a stored design has the slices that a search would give.
    options = method.resolved(options) | {"levels": levels, "max_correlation": limit}
    if not knows_method(catalog, method.name):
        return None
    try:
        design = quiet_lookup(catalog, request.n, request.p, method.name, **options)
    except NotInCatalog:
        return None
    seeks_orthogonality = method.is_goal and method.ranking.correlation_aim == 0
    return None if seeks_orthogonality and _a_search_does_better(design) else design


def stored(request: PlanRequest) -> Plan | None:
    design = _looked_up(request, **request.options)
    return _rounded(design, request)._replace(stored=design) if design else None


def stored_on_few_levels(request: PlanRequest) -> Plan | None:
    """From a design with as many levels as all of the factors have values, and no run twice."""
    axis, *other_axes = set(request.space.axes)
    if other_axes or not axis.ordered or axis.weighted or not axis.size or request.n % axis.size:
        return None
    design = _looked_up(request, levels=axis.size)
    if not design or len(np.unique(design.values, axis=0)) < request.n:
        return None
    return _in_units(design, request)._replace(stored=design)


def generated(request: PlanRequest) -> Plan:
    settings = request.settings
    design = generate(
        request.n,
        request.p,
        settings.method.name,
        seed=settings.seed,
        effort=settings.effort,
        seconds=settings.seconds,
        max_correlation=settings.max_correlation,
        progress=not settings.quiet,
        **request.options,
    )
    return _rounded(design, request)

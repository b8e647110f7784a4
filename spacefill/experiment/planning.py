"""The runs of an experiment: from a stored design if one fits, and otherwise from a search."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from spacefill.arrays import Floats, ranks
from spacefill.design import Design
from spacefill.errors import NotInCatalog
from spacefill.experiment.arranging import MIXED_GOALS, arranged
from spacefill.experiment.settings import Settings
from spacefill.factors import Column, Factors, Placement
from spacefill.factors.margins import Margin
from spacefill.factors.scaling import design_columns
from spacefill.factors.shorthand import naming
from spacefill.methods.exact import birthday
from spacefill.methods.exact.known import constructions
from spacefill.methods.generation import generate
from spacefill.store.catalog import Catalog, knows_method, quiet_lookup


class Planned(NamedTuple):
    columns: dict[str, Any]  # of the factors that vary, in real units
    stored: Design | None = None  # the design that they came from, unless from a search


def _margins(factors: Factors, columns: list[Column]) -> dict[str, Margin]:
    margins = {}
    for (name, factor), column in zip(factors.items(), columns, strict=True):
        if factor.axis.size:  # jitter would upset the counts of a discrete distribution's values
            column = replace(column, jitter=0.5)
        with naming(name):
            margins[name] = Margin.of(factor, column)
    return margins


def latin_margins(factors: Factors, n: int, placement: Placement, seed: int) -> dict[str, Margin]:
    rising = np.tile(np.arange(n)[:, None], len(factors))
    return _margins(factors, design_columns(rising, n, placement, seed))


def _in_units(design: Design, factors: Factors, placement: Placement, seed: int) -> dict[str, Any]:
    """As `Design.scale`, but a list of numbers is taken in the order of their size."""
    columns = design_columns(design.values, design.levels, placement, seed)
    margins = _margins(factors, columns).items()
    return {
        name: margin.values[ranks(column.shares())]
        for (name, margin), column in zip(margins, columns, strict=True)
    }


def lacking_points(margins: Mapping[str, Margin], old: Floats) -> tuple[Floats, list[Floats]]:
    """The points that each factor still needs, and all that it may take."""
    lacking = np.column_stack(list(map(Margin.lacking, margins.values(), old.T)))
    return lacking, [np.unique(margin.points) for margin in margins.values()]


def _searched(
    factors: Factors, margins: Mapping[str, Margin], old: Floats, settings: Settings
) -> dict[str, Any]:
    axes = [factor.axis for factor in factors.values()]
    new = arranged(axes, old, *lacking_points(margins, old), settings)
    return {name: margin.at(new[:, k]) for k, (name, margin) in enumerate(margins.items())}


def more_runs(factors: Factors, old: Floats, runs: int, settings: Settings) -> dict[str, Any]:
    """New runs in real units, among the `old` points."""
    margins = latin_margins(factors, len(old) + runs, "centre", settings.seed)
    return _searched(factors, margins, old, settings)


def _a_search_does_better(orthogonal: Design) -> bool:
    """It is exact where that is known, and in few factors beats part of a wider design."""
    n, p = orthogonal.n, orthogonal.p
    if p == 1 or orthogonal.levels != n or not constructions(n, p):
        return False
    if "factors_of" in orthogonal.provenance["options"]:
        return p <= birthday.MOST_FACTORS
    return orthogonal.scores["rho_max"] > 0


def _stored(catalog: Catalog, n: int, p: int, settings: Settings, **options: Any) -> Design | None:
    name, levels = settings.method.name, options.pop("levels", None)
    # With its defaults, so that a stored design has the slices that a search would give.
    options = settings.method.resolved(options) | {"levels": levels}
    if not knows_method(catalog, name):
        return None
    try:
        limit = settings.max_correlation
        design = quiet_lookup(catalog, n, p, name, max_correlation=limit, **options)
    except NotInCatalog:
        return None
    return None if name == "orthogonal" and _a_search_does_better(design) else design


def _stored_on_levels(
    catalog: Catalog, factors: Factors, n: int, settings: Settings
) -> Design | None:
    """A design with as many levels as all of these factors have values, and no run twice."""
    axis, *others = {factor.axis for factor in factors.values()}
    if others or not axis.ordered or axis.weighted or n % (axis.size or n + 1):
        return None
    design = _stored(catalog, n, len(factors), settings, levels=axis.size)
    return design if design and len(np.unique(design.values, axis=0)) == n else None


def _generated(n: int, p: int, settings: Settings, options: Mapping[str, Any]) -> Design:
    return generate(
        n,
        p,
        settings.method.name,
        seed=settings.seed,
        effort=settings.effort,
        seconds=settings.seconds,
        max_correlation=settings.max_correlation,
        progress=not settings.quiet,
        **options,
    )


def _unlike_a_hypercube(
    factors: Factors, margins: Mapping[str, Margin], settings: Settings
) -> list[str]:
    """The factors for which a Latin hypercube's column would not be what was optimised."""
    ranking = settings.ranking

    def moves_correlations(margin: Margin) -> bool:
        return ranking.correlation_aim is not None and np.ptp(np.diff(margin.points)).item() > 1e-9

    return [
        name
        for name, margin in margins.items()
        if margin.has_ties or not factors[name].axis.ordered or moves_correlations(margin)
    ]


def plan(
    factors: Factors,
    n: int,
    settings: Settings,
    placement: Placement,
    catalog: Catalog,
    options: Mapping[str, Any],
) -> Planned:
    """`options`, such as `levels`, ask for a certain design on the cube."""
    p, method, seed = len(factors), settings.method, settings.seed
    margins = latin_margins(factors, n, placement, seed)
    unlike = _unlike_a_hypercube(factors, margins, settings) if min(n, p) > 1 else []
    if unlike and method.takes_any_factor and not options:
        if design := _stored_on_levels(catalog, factors, n, settings):
            return Planned(_in_units(design, factors, placement, seed), design)
        return Planned(_searched(factors, margins, np.empty((0, p)), settings))

    stored = _stored(catalog, n, p, settings, **options)
    design = stored or _generated(n, p, settings, options)
    if rounded := [str(name) for name in unlike if factors[name].axis.size != design.levels]:
        given = "".join(f" with {name}={value}" for name, value in options.items())
        warnings.warn(
            f"{method.name}{given} does not search for the values of {', '.join(rounded)}, so they "
            f"are rounded from its design. These do, with no options: {', '.join(MIXED_GOALS)}.",
            stacklevel=3,
        )
    return Planned(_in_units(design, factors, placement, seed), stored)

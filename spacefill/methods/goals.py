"""The goals: each searches for the best design by its criterion, and tries the constructions."""

from dataclasses import replace
from functools import partial

import numpy as np

from spacefill._utils.arrays import least_correlation
from spacefill._utils.limits import MAX_FACTORS, number
from spacefill.criteria import Ranking
from spacefill.methods.exact.known import widest_known
from spacefill.methods.method import (
    L1,
    L2,
    ORTHOGONAL,
    Method,
    Option,
    Source,
    choice,
)
from spacefill.methods.nguyen_lin import entries as nguyen_lin
from spacefill.methods.optimising import optimised
from spacefill.search import goals

MORRIS_MITCHELL = Source(
    "Morris and Mitchell", 1995, "Exploratory designs for computational experiments"
)
HICKERNELL = Source("Hickernell", 1998, "A generalized discrepancy and quadrature error bound")
JOSEPH_GUL_BA = Source(
    "Joseph, Gul and Ba", 2015, "Maximum projection designs for computer experiments"
)
DEFAULT_GOAL = "uniform"  # of a plan; chosen by benchmarks/surrogates.py
NEAR_ORTHOGONAL = 0.03


def _too_correlated(n: int, p: int, levels: int) -> str | None:
    """Why no design of this size can be near-orthogonal, or None if one may be."""
    if n == 3:
        return "every correlation of three runs is at least 0.5"
    welch_bound = np.sqrt(max(p - n + 1, 0) / ((n - 1) * (p - 1)))  # p vectors in n - 1 dimensions
    least = max(welch_bound, least_correlation(n, levels))
    return f"some correlation is at least {least:.3f}" if least > NEAR_ORTHOGONAL else None


def _goal(
    name: str, goal: goals.Goal, ranking: Ranking, source: Source, summary: str, version: int = 1
) -> Method:
    limit = partial(number, "max_correlation", least=0, most=1)
    approaches = ["slow-cooling", "symmetry"]
    if goal.is_maximin:
        approaches.append("weighting")
    approach = choice(
        "For a long search at a small size, one approach alone", "approach", *approaches
    )
    return Method(
        name=name,
        summary=summary,
        source=source,
        build=partial(optimised, goal, ranking=ranking),
        goal=goal,
        ranking=ranking,
        is_goal=True,
        options={
            "max_correlation": Option("The largest correlation to allow", limit),
            "approach": approach._replace(default=None),
        },
        start="A design to improve. One of another size first gains or loses runs and factors.",
        version=version,
    )


def _by(criterion: str) -> Ranking:
    """A ranking by this criterion. Where it ties or is infinite, the more spread design wins."""
    return Ranking((criterion, *L2.criteria))


METHODS = (
    _goal("maximin", goals.MAXIMIN, L2, MORRIS_MITCHELL, "Keep the runs as far apart as possible."),
    _goal(
        "maximin-l1",
        goals.MAXIMIN_L1,
        L1,
        MORRIS_MITCHELL,
        "Keep the runs far apart, in the city-block distance.",
    ),
    _goal(
        "audze-eglais",
        goals.AUDZE_EGLAIS,
        _by("audze_eglais"),
        Source("Audze and Eglais", 1977, "New approach for planning out of experiments"),
        "Let the runs repel each other like charges.",
    ),
    _goal(
        "maxpro",
        goals.MAXPRO,
        _by("maxpro"),
        JOSEPH_GUL_BA,
        "Spread well in every subset of factors, for when only some will matter.",
        version=2,
    ),
    _goal(
        "uniform",
        goals.CENTRED,
        _by("cd2"),
        HICKERNELL,
        "Fill the space evenly: the first choice, for surrogates and for averages.",
        version=2,
    ),
    _goal(
        "uniform-wd",
        goals.WRAP_AROUND,
        _by("wd2"),
        HICKERNELL,
        "Fill the space evenly, by the wrap-around discrepancy.",
        version=2,
    ),
    _goal(
        "uniform-md",
        goals.MIXTURE,
        _by("md2"),
        Source("Zhou, Fang and Ning", 2013, "Mixture discrepancy for quasi-random point sets"),
        "Fill the space evenly, by the mixture discrepancy.",
        version=2,
    ),
    _goal(
        "uniform-projection",
        goals.UNIFORM_PROJECTION,
        _by("uniform_projection"),
        Source("Sun, Wang and Xu", 2019, "Uniform projection designs"),
        "Fill every plane of two factors evenly.",
    ),
    replace(
        _goal(
            "near-orthogonal",
            goals.MAXIMIN,
            L2._replace(max_correlation=NEAR_ORTHOGONAL),
            nguyen_lin.SOURCE,
            f"Keep the runs far apart, with no correlation above {NEAR_ORTHOGONAL}.",
        ),
        widest=lambda n, levels, _: 0 if _too_correlated(n, 2, levels) else min(n - 1, MAX_FACTORS),
        impossible=_too_correlated,
    ),
    replace(
        _goal(
            "orthogonal",
            goals.MAXIMIN,
            ORTHOGONAL,
            nguyen_lin.SOURCE,
            "Make the factors as uncorrelated as possible, for fitting linear models.",
        ),
        widest=lambda n, *_: n - 1,
        impossible=nguyen_lin.too_many_factors,
        full_widths=lambda n: [widest_known(n)],
        version=2,
    ),
)

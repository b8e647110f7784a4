"""A call for each route of the planner, on which any goal must succeed or be refused."""

import warnings

import numpy as np
import pandas as pd
from scipy import stats

from spacefill import Integer, Log, Space, Weighted
from spacefill._utils.arrays import is_latin

QUICK = {"effort": 0.02, "quiet": True}
EVERY_KIND = {
    "temp": (300, 400),
    "rate": Log(1e-4, 1),
    "layers": Integer(1, 8),
    "solver": ["cg", "gmres"],
    "mesh": ["tri", "quad", "hex"],
    "soil": Weighted({"sand": 1, "loam": 3, "clay": 6}),
    "load": stats.norm(5, 1),
    "g": 9.81,
}
MIXED = Space({"x1": (0, 1), "x2": (0, 1), "k": Integer(1, 3), "kind": ["a", "b"]})
RULED = Space(MIXED, constraints="x1 + x2 <= 1")
CORRELATED = Space(3, correlations={("x1", "x2"): 0.5})
BOTH = Space(3, constraints="x1 + x2 <= 1", correlations={("x1", "x3"): 0.5})


def random_runs(n):
    return pd.DataFrame(np.random.default_rng(0).random((n, 3)), columns=list(Space(3)))


# By route: the space, the rows to expect, and the call.
ROUTES = {
    "stored": (Space(3), 20, lambda goal: Space(3).plan(20, goal, **QUICK)),
    "searched": (Space(2), 307, lambda goal: Space(2).plan(307, goal, **QUICK)),
    "large": (Space(2), 10_001, lambda goal: Space(2).plan(10_001, goal, **QUICK)),
    "mixed": (MIXED, 24, lambda goal: MIXED.plan(24, goal, **QUICK)),
    "under rules": (RULED, 24, lambda goal: RULED.plan(24, goal, **QUICK)),
    "correlated": (CORRELATED, 24, lambda goal: CORRELATED.plan(24, goal, **QUICK)),
    "both": (BOTH, 24, lambda goal: BOTH.plan(24, goal, **QUICK)),
    "extend": (
        Space(3),
        36,
        lambda goal: Space(3).extend(Space(3).plan(12, **QUICK), 24, goal, **QUICK),
    ),
    "select": (Space(3), 12, lambda goal: Space(3).select(random_runs(200), 12, goal, **QUICK)),
}


def refusal_on(route, method):
    """None, once the design has been found valid; or else the message that refused it."""
    space, rows, call = ROUTES[route]
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            sheet = call(method.name)
    except ValueError as error:
        return str(error)
    points = space.points(sheet)
    assert len(points) == rows
    is_rounded = route == "mixed" and not method.takes_any_factor  # with a warning
    assert is_rounded or len(np.unique(points, axis=0)) == rows
    if space.constraints:
        assert (sheet.x1 + sheet.x2 <= 1).all()
    elif route != "select" and not method.ranking.continuous:
        assert is_latin(points[:, :2])
    for (a, b), correlation in space.correlations.items():
        assert abs(sheet[a].corr(sheet[b], "spearman") - correlation) < 0.1
    return None

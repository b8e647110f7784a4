"""The objectives for factors of mixed kinds, against their criteria."""

import numpy as np
import pytest
from support import latin

from spacefill import criteria, search
from spacefill.axes import Axis
from spacefill.search import annealing, engine
from spacefill.search.goals import CENTRED, MAXIMIN, MAXPRO


@pytest.mark.parametrize(
    ("goal", "name"), [(MAXPRO, "maxpro"), (CENTRED, "cd2"), (MAXIMIN, "min_dist")]
)
@pytest.mark.parametrize("fixed_runs", [0, 7])
def test_mixed_objectives_follow_their_criteria(goal, name, fixed_runs, rng):
    axes, n = (Axis(), Axis(3), Axis(4, ordered=False), Axis(2, False, weighted=True)), 20
    start = (latin(n, 4) * np.array([n, 3, 4, 2]) // n + 0.5) / [n, 3, 4, 2]
    start[:, 3] = np.where(rng.permutation(n) < 5, 0.125, 0.625)
    problem = search.MixedProblem(
        goal.mixed_objective, n, fixed_runs=fixed_runs, axes=axes, start=start, most_repeats=n
    )
    objective = problem.part(4)
    walk = annealing.start_walk(problem, objective, start, rng)
    walk.gauge["width"], walk.gauge["temperature"], walk.gauge["margin"] = 3, 0.5, 2
    annealing.refill(objective, walk)
    engine.advance(objective, walk, 200, True)
    best, gauge = problem.rearranged(start, walk.best), walk.gauge[0]
    assert (best[:fixed_runs] == start[:fixed_runs]).all()
    assert (np.sort(best, axis=0) == np.sort(start, axis=0)).all()
    before, after = (criteria.mixed_scores(points, axes)[name] for points in (start, best))
    was, now = (problem.standing(points)[0] for points in (start, best))
    assert now < was
    if goal is MAXIMIN:
        assert -now == gauge["record"]
        assert fixed_runs or -now == pytest.approx((n * after) ** 2, abs=1)
        return
    assert gauge["best_energy"] == pytest.approx(now - was, rel=1e-3)
    if goal is CENTRED:
        assert now - was == pytest.approx((after - before) * n * n / 2)
    elif not fixed_runs:
        assert now / was == pytest.approx((after / before) ** 4)

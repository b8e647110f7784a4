"""Projection profiles and the criterion of Draguljic, against their formulas."""

import itertools
import math

import numpy as np
import pytest
from scipy.stats import qmc
from support import latin

import spacefill
from spacefill import criteria


def test_profiles_are_the_worst_over_projections(rng):
    x = rng.random((8, 4))
    for point in criteria.projection_profile(x, "maximin"):
        q = point.q
        values = [
            np.mean(
                [1 / ((a - b) ** 2).sum() ** q for a, b in itertools.combinations(x[:, some], 2)]
            )
            ** (-1 / (2 * q))
            for some in itertools.combinations(range(4), q)
        ]
        assert point == (q, pytest.approx(min(values)), len(values), False)
    assert criteria.projection_profile(x, "cd2")[0].value == pytest.approx(
        max(qmc.discrepancy(x[:, [k]]) for k in range(4))
    )


@pytest.mark.parametrize("measure", ["gp_logdet", "gp_cond", "minimax", "gp_max_variance"])
def test_a_profile_ends_at_the_score_in_all_factors(measure, rng):
    x = rng.random((8, 3))
    assert criteria.projection_profile(x, measure)[-1].value == pytest.approx(
        spacefill.score(x)[measure], rel=0.02
    )


def test_sampling_is_seeded_and_declared(rng):
    x = rng.random((6, 14))
    some = criteria.projection_profile(x, "minimax", dimensions=[1, 7, 14], max_subsets=14, seed=1)
    assert [(point.subsets, point.sampled) for point in some] == [
        (14, False),
        (14, True),
        (1, True),
    ]
    assert some == criteria.projection_profile(
        x, "minimax", dimensions=[1, 7, 14], max_subsets=14, seed=1
    )


def test_draguljic_follows_equation_3(rng):
    x = rng.random((6, 4))
    terms = [
        (math.sqrt(q) / math.dist(a, b)) ** 3
        for q in (1, 2)
        for some in itertools.combinations(range(4), q)
        for a, b in itertools.combinations(x[:, some], 2)
    ]
    assert criteria.draguljic(x, power=3) == (pytest.approx(np.mean(terms) ** (1 / 3)), False)


def test_draguljic_at_its_extremes(rng):
    x = rng.random((6, 2))
    closest = min(np.diff(np.sort(x, axis=0), axis=0).flat)
    assert criteria.draguljic(x, power=1e6).value == pytest.approx(1 / closest, rel=1e-4)
    assert criteria.draguljic([[0, 0], [0, 1]]).value == math.inf


def cd2_profile(points, **options):
    return criteria.projection_profile(points, "cd2", **options)


@pytest.mark.parametrize("function", [criteria.draguljic, cd2_profile])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"points": [0.1, 0.2]}, r"shape \(runs, factors\), not \(2,\)"),
        ({"points": np.zeros((2, 2, 2))}, "shape"),
        ({"points": np.zeros((3, 0))}, "shape"),
        ({"points": None}, "shape"),
        ({"points": [[0.1, 0.2]]}, "runs must be at least 2"),
        ({"points": [[0, 1], [0]]}, "as many in each run"),
        ({"points": [["a", "b"], ["c", "d"]]}, "only real numbers"),
        ({"points": np.eye(2) * 1j}, "only real numbers"),
        ({"points": [[0, 1], [math.nan, 0]]}, r"points\[1, 0\] is nan"),
        ({"points": [[0, math.inf], [1, 0]]}, r"points\[0, 1\] is inf"),
        ({"dimensions": 2}, "must be a list"),
        ({"dimensions": "12"}, "must be a list"),
        ({"dimensions": [0]}, "at least 1"),
        ({"dimensions": [1.5]}, "whole number"),
        ({"dimensions": [3]}, "q = 3, but the points have only p = 2"),
        ({"max_subsets": 0}, "max_subsets must be"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_bad_arguments_of_profiles_are_named(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(**{"points": np.eye(2)} | arguments)


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        *(
            (criteria.draguljic, {"power": power}, "power")
            for power in (0, -1, math.nan, math.inf, "2")
        ),
        (criteria.draguljic, {"dimensions": []}, "dimensions is empty"),
        (criteria.projection_profile, {"measure": ["cd2"]}, "Unknown measure"),
        (cd2_profile, {"sample_size": 0}, "sample_size must be"),
        (cd2_profile, {"points": latin(4, 2)}, "unit cube, but these go from 0 to 3"),
    ],
)
def test_bad_arguments_of_one_profile_are_named(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(**{"points": np.eye(2)} | arguments)


def test_dimensions_may_be_an_array():
    assert cd2_profile(np.eye(2), dimensions=np.arange(1, 3)) == cd2_profile(np.eye(2))

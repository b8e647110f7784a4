"""Planning within constraints and with correlations, and the searches over free points."""

import ast
import re

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist, pdist
from support import frame

from spacefill import Integer, Log, Space, Step, Weighted, generate
from spacefill.methods.johnson_moore_ylvisaker.landscapes import Packing, SampledCovering
from spacefill.regions.sampling import region_sample
from spacefill.search.budget import Budget
from spacefill.space import definition_of

GOALS = ["maximin", "maxpro", "uniform"]
QUICK = {"effort": 0.05, "quiet": True}
MIXED = {
    "temp": (300, 400),
    "rate": Log(1e-4, 1),
    "layers": Integer(1, 8),
    "solver": ["cg", "gmres"],
    "mesh": ["tri", "quad", "hex"],
    "soil": Weighted({"sand": 1, "loam": 3, "clay": 6}),
    "load": stats.norm(5, 1),
    "g": 9.81,
}


def names(p):
    return [f"x{k + 1}" for k in range(p)]


def sample(factors, *rules):
    space = Space(factors, constraints=rules)
    return region_sample(space, definition_of(space).rules)


@pytest.mark.parametrize("goal", GOALS)
def test_runs_of_any_factors_keep_their_rules_and_their_counts(goal):
    rules = ["temp * rate <= 50", "solver == 'cg' or layers > 2", "load > 4"]
    space = Space(MIXED, constraints=rules)
    sheet = space.plan(30, goal, **QUICK)
    more = space.extend(sheet.assign(cost=1.0), 30, goal, **QUICK)
    assert more[:30].equals(sheet.assign(cost=1.0))
    assert len(more.query(" and ".join(f"({rule})" for rule in rules)).drop_duplicates()) == 60
    assert more["mesh"].value_counts().tolist() == [20, 20, 20]
    assert more["soil"].value_counts().tolist() == [36, 18, 6]
    assert more["load"].max() < 10


@pytest.mark.parametrize("goal", GOALS)
def test_two_mixtures_with_bounds_add_up_as_written(goal):
    factors = {
        "a": (1e5, 6e5),
        "b": (0, 1e6),
        "c": (2e5, 9e5),
        "u": (0, 1),
        "v": (0, 1),
        "t": (0, 9),
    }
    rules = ["a + b + c == 1e6", "u + 2 * v = 1", "a <= b"]
    sheet = Space(factors, constraints=rules).plan(25, goal, **QUICK)
    assert np.abs(sheet.a + sheet.b + sheet.c - 1e6).max() <= 1e-9
    assert np.abs(sheet.u + 2 * sheet.v - 1).max() <= 1e-15
    assert (sheet.a <= sheet.b).all()
    assert all(sheet[name].between(*factors[name]).all() for name in factors)
    assert len(sheet.drop_duplicates()) == 25


@pytest.mark.parametrize(
    "part", [Step(0, 1, 0.05), Log(1e-3, 1), stats.beta(2, 5), [0.1, 0.2, 0.5]]
)
def test_the_parts_of_a_mixture_may_be_of_any_kind(part):
    space = Space({"a": part, "b": part, "c": Step(0, 1, 0.1)}, constraints="a + b + c == 1")
    sheet = space.plan(6, **QUICK)
    assert np.abs(sheet.sum(axis=1) - 1).max() < 1e-9
    assert len(np.unique(space.points(sheet), axis=0)) == 6


@pytest.mark.parametrize("goal", GOALS)
def test_as_many_runs_as_combinations_give_each_once(goal):
    space = Space({"a": Integer(1, 4), "b": Integer(1, 4), "c": ["x", "y"]}, constraints="a < b")
    assert not space.plan(12, goal, **QUICK).duplicated().any()
    with pytest.warns(UserWarning, match="only 12 of the 14"):
        space.plan(14, goal, **QUICK)


@pytest.mark.parametrize(
    ("parts", "total"), [([Step(0, 100, 1)] * 25, 100), ([*[(0, 1)] * 20, Log(1e-4, 1e-2)], 1)]
)
def test_a_mixture_of_many_parts_of_any_kind_is_sampled_whole(parts, total):
    points = sample(
        dict(zip(names(25), parts, strict=False)), " + ".join(names(len(parts))) + f" == {total}"
    )
    assert len(np.unique(points, axis=0)) > len(points) / 2
    assert np.abs(points[:, :20].mean(axis=0) - 1 / len(parts)).max() < 0.01


def test_switches_add_up_in_whichever_order_they_are_listed():
    space = Space(
        {name: [True, False] for name in "abc"} | {"x": (0, 1)}, constraints="a + b + c == 1"
    )
    assert space.plan(12, **QUICK)[["a", "b", "c"]].sum().tolist() == [4, 4, 4]


def test_pieces_in_other_units_are_found_or_else_named():
    total = " + ".join(names(6))
    points = sample(6, f"{total} < 0.2 or 1000 * ({total}) > 5800")
    assert 0.3 < (points[:, 0] < 0.5).mean() < 0.7
    with pytest.warns(UserWarning, match='No place was found with "x1 <= 0"'):
        sample(2, "x1 <= 0 or x2 < 0.5")


def test_new_runs_make_up_the_shares_of_a_weighted_factor():
    space = Space(
        {"s": Weighted({"x": 1, "y": 3}), "a": (0, 1)}, constraints="s != 'y' or a < 0.99"
    )
    more = space.extend({"s": ["y"] * 6, "a": np.arange(6) / 7}, 2, **QUICK)
    assert more["s"][6:].tolist() == ["x", "x"]


@pytest.mark.parametrize("kind", [(0, 1), Log(1, 100)])
def test_a_thin_region_is_sampled_evenly(kind):
    """Ten factors in order fill 1 / 10! of the box, and follow the uniform order statistics."""
    points = sample(dict.fromkeys(names(10), kind), " <= ".join(names(10)))
    assert np.abs(points.mean(axis=0) - np.arange(1, 11) / 11).max() < 0.025


def test_a_mixture_is_sampled_as_dirichlets_distribution():
    points = sample(12, " + ".join(names(12)) + " == 1")
    assert max(stats.kstest(part, stats.beta(1, 11).cdf).statistic for part in points.T) < 0.02


@pytest.mark.parametrize("rule", ["0 <= x1 - x2 <= 1e-6", "abs(x1 - x2) <= 1e-6", "x1 <= x2 <= x1"])
def test_runs_reach_both_ends_of_a_sliver(rule):
    sheet = Space(2, constraints=rule).plan(5, "maximin", **QUICK)
    assert sorted(sheet.x1) == pytest.approx([0, 0.25, 0.5, 0.75, 1], abs=0.01)


def test_pieces_get_runs_by_their_areas():
    discs = "hypot(x1 - 0.2, x2 - 0.2) < 0.01 or hypot(x1 - 0.8, x2 - 0.7) < 0.02"
    assert 7 <= (Space(2, constraints=discs).plan(40, **QUICK).x1 < 0.5).sum() <= 9


def test_maximin_finds_the_best_six_points_of_a_triangle():
    sheet = Space(2, constraints="x1 + x2 <= 1").plan(6, "maximin", **QUICK)
    assert pdist(sheet).min() == pytest.approx(0.5, abs=2e-3)


def test_uniform_runs_are_support_points(rng):
    reference = rng.dirichlet(np.ones(5), 4000)

    def energy(points):
        return 2 * cdist(points, reference).mean() - cdist(points, points).mean() - among

    among = cdist(reference, reference).mean()
    sheet = Space(5, constraints="x1 + x2 + x3 + x4 + x5 == 1").plan(40, **QUICK)
    assert energy(sheet.to_numpy()) < 0.3 * among / 40  # what random runs have on average


def test_maxpro_is_best_by_its_own_criterion():
    space = Space(3, constraints="x1 + x2 <= x3 + 0.5")
    scores = {goal: space.score(space.plan(20, goal, **QUICK))["maxpro"] for goal in GOALS}
    assert scores["maxpro"] < 0.8 * min(scores["uniform"], scores["maximin"])


def test_a_seed_repeats_its_runs():
    space = Space(3, constraints=[lambda runs: runs.x1 * runs.x2 < 0.2, "x3 > x1"])
    first, again, other = (space.plan(9, seed=seed, **QUICK) for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_new_runs_keep_away_from_old_ones_even_if_those_break_a_rule():
    space, old = Space(1, constraints="x1 <= 0.9"), {"x1": [0.0, 1.0]}
    with pytest.warns(UserWarning, match="is broken in row 1"):
        more = space.extend(old, 3, "maximin", **QUICK)
    assert sorted(more.x1) == pytest.approx([0, 0.25, 0.5, 0.75, 1], abs=0.01)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (
            ["x1 + x2 >= 1.5", "x3 < 0.5", "x1 <= 0.2"],
            'can keep "x1 . x2 >= 1.5" and "x1 <= 0.2" tog',
        ),
        (["x1 * x2 >= 0.8", "x3 < 0.5", "x1 <= 0.2"], 'keeps "x1 . x2 >= 0.8" and "x1 <= 0.2" tog'),
        (["x1 < x2", "x2 < x1"], "together"),
        (["x1 + x2 == 1", "x2 + x1 == 0.5"], "No run can keep"),
        (["x3 < 1", "x1 == 2"], 'keep "x1 == 2", within'),
        ([lambda runs: runs.x1 > 1], "No run was found"),
    ],
)
def test_an_empty_region_is_refused_with_the_rules_that_clash(rules, message):
    with pytest.raises(ValueError, match=message):
        Space(3, constraints=rules).plan(5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "glp"}, "cannot keep to constraints"),
        ({"placement": "jitter"}, "no cells"),
        ({"levels": 5}, "levels cannot go with"),
        ({"max_correlation": 0.1}, "limit on correlation"),
    ],
)
def test_no_option_is_passed_over(options, message):
    with pytest.raises(ValueError, match=message):
        Space(2, constraints="x1 < x2").plan(10, **options)


def spearman(sheet):
    return sheet.select_dtypes("number").drop(columns="g", errors="ignore").corr("spearman")


@pytest.mark.parametrize("goal", GOALS)
def test_correlated_runs_keep_their_latin_margins(goal):
    factors = {"a": (0, 1), "b": stats.norm(), "c": Log(1, 9), "d": (0, 1)}
    space = Space(factors, correlations={("a", "b"): 0.8, ("c", "a"): -0.3})
    sheet = space.plan(50, goal, effort=0.2, quiet=True)
    target = np.eye(4)
    target[0, 1:3] = target[1:3, 0] = 0.8, -0.3
    assert np.abs(spearman(sheet) - target).max(axis=None) <= 0.02
    assert np.allclose(np.sort(space.points(sheet), axis=0).T, (np.arange(50) + 0.5) / 50)
    more = space.extend(sheet, 100, goal, effort=0.2, quiet=True)
    assert np.abs(spearman(more) - target).max(axis=None) <= 0.02


def test_discrete_factors_can_be_correlated():
    factors = {"a": [1, 2, 3, 4, 5], "b": Integer(1, 6), "c": (0, 1), "kind": ["x", "y"]}
    sheet = Space(factors, correlations={("a", "b"): 0.6}).plan(60, effort=0.2, quiet=True)
    assert np.allclose(spearman(sheet), [[1, 0.6, 0], [0.6, 1, 0], [0, 0, 1]], atol=0.02)
    assert set(sheet.a.value_counts()) == {12}


@pytest.mark.parametrize("pair", [("load", "temp"), ("rate", "temp")])
def test_correlations_and_constraints_hold_together(pair):
    space = Space(MIXED, constraints=["temp * rate <= 50"], correlations={pair: 0.7})
    sheet = space.plan(60, effort=0.2, quiet=True)
    assert (sheet.temp * sheet.rate <= 50).all()
    assert spearman(sheet).loc[pair] == pytest.approx(0.7, abs=0.02)
    assert np.allclose(np.sort(sheet.load), stats.norm(5, 1).ppf((np.arange(60) + 0.5) / 60))


def test_correlations_that_cannot_be_met_are_not_passed_over():
    mixture = Space(3, constraints="x1 + x2 + x3 == 1", correlations={("x1", "x2"): 0.6})
    with pytest.raises(ValueError, match="could not be honoured together"):
        mixture.plan(50, **QUICK)
    with pytest.warns(UserWarning, match=r"'a' and 'b' have 0\.866, not 0\.95"):
        Space({"a": [0, 1], "b": (0, 1)}, correlations={("a", "b"): 0.95}).plan(60, **QUICK)


def test_an_invalid_matrix_is_refused_with_a_valid_one():
    with pytest.raises(ValueError, match="not positive definite") as refusal:
        Space(3, correlations={("x1", "x2"): 0.9, ("x1", "x3"): 0.9})
    nearest = ast.literal_eval(str(refusal.value).split("are ")[-1].rstrip("."))
    assert Space(3, correlations=nearest).correlations["x1", "x2"] == pytest.approx(0.74, abs=0.01)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({("temp", "lod"): 0.5}, "Did you mean 'load'"),
        ({("temp", "solver"): 0.5}, "has no order"),
        ({("temp", "g"): 0.5}, "is fixed"),
        ({("temp", "load"): 1.5}, "from -1 to 1"),
        ({("temp", "load"): 0.5, ("load", "temp"): 0.4}, "two correlations"),
        ({"temp": 0.5}, "with its two factors"),
    ],
)
def test_a_bad_correlation_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        Space(MIXED, correlations=given)


def test_the_commands_keep_to_a_files_rules(cli, tmp_path):
    factors, runs = tmp_path / "f.yaml", tmp_path / "runs.csv"
    factors.write_text("a: [0, 1]\nb: [0, 1]\nc: [0, 1]\nconstraints:\n  - a + b + c == 1\n")
    given = "--factors", factors
    assert not cli("plan", 8, *given, "--effort", 0.05, "-o", runs).failed
    grown = cli("augment", runs, *given, "--runs", 4, "--add-factors", 1, "--effort", 0.05)
    assert np.allclose(frame(grown)[["a", "b", "c"]].sum(axis=1), [1] * 12)
    assert "not Latin" in grown.err
    assert re.findall(r"^\w+", cli("compare", runs, *given).out, re.M) == ["min_dist", "maxpro"]
    assert not cli("plot", runs, *given, "-o", tmp_path / "runs.svg").failed
    assert "Use `plan`" in cli("get", 8, 3, *given).err


@pytest.mark.parametrize(
    ("n", "p", "best"),
    [(7, 2, 4 - 2 * 3**0.5), (19, 2, 0.289541992), (14, 3, 0.5**0.5), (4, 1, 1 / 3)],
)
def test_packings_reach_the_proven_optima(n, p, best):
    design = generate(n, p, "maximin-continuous", effort=3)
    assert pdist(design.points).min() == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize(("n", "p", "best"), [(5, 2, 0.3261605852), (8, 3, 3**0.5 / 4)])
def test_coverings_reach_the_best_known(n, p, best):
    design = generate(n, p, "minimax-continuous", effort=3)
    assert design.scores["covering_radius"] == pytest.approx(best, abs=1e-6)


def test_a_covering_in_many_factors_says_that_it_is_sampled():
    with pytest.warns(UserWarning, match="works on a sample"):
        design = generate(16, 4, "minimax-continuous")
    assert "covering_radius" not in design.scores
    farthest = np.indices([3] * 4).reshape(4, -1).T / 2  # 0.5 from the best 16 points
    assert cdist(farthest, design.points).min(axis=1).max() < 0.55


@pytest.mark.parametrize("landscape", [Packing, SampledCovering])
def test_a_descent_is_cut_short_by_time_but_not_by_effort(landscape):
    by_time, by_effort = Budget(1, seconds=1e-9), Budget(1e-9)
    cut, whole = (
        landscape(30, 6, budget, rng := np.random.default_rng(0)).settled(rng.random((30, 6)), 1e-3)
        for budget in (by_time, by_effort)
    )
    assert cut.seconds < whole.seconds / 2  # as counted from the steps, not as timed

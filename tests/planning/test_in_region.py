"""Planning within constraints."""

import re

import numpy as np
import pandas as pd
import pytest
from routes import EVERY_KIND
from scipy import stats
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist, pdist
from support import frame, kolmogorov

from spacefill import Integer, Log, Space, Step, Weighted, lookup
from spacefill._utils.arrays import is_latin

GOALS = ["maximin", "maxpro", "uniform"]
QUICK = {"effort": 0.05, "quiet": True}


@pytest.mark.parametrize("goal", GOALS)
def test_runs_of_any_factors_keep_their_rules_and_their_counts(goal):
    rules = ["temp * rate <= 50", "solver == 'cg' or layers > 2", "load > 4"]
    space = Space(EVERY_KIND, constraints=rules)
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


def test_switches_add_up_in_whichever_order_they_are_listed():
    space = Space(
        {name: [True, False] for name in "abc"} | {"x": (0, 1)}, constraints="a + b + c == 1"
    )
    assert space.plan(12, **QUICK)[["a", "b", "c"]].sum().tolist() == [4, 4, 4]


def test_new_runs_make_up_the_shares_of_a_weighted_factor():
    space = Space(
        {"s": Weighted({"x": 1, "y": 3}), "a": (0, 1)}, constraints="s != 'y' or a < 0.99"
    )
    more = space.extend({"s": ["y"] * 6, "a": np.arange(6) / 7}, 2, **QUICK)
    assert more["s"][6:].tolist() == ["x", "x"]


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


def test_uniform_runs_have_a_low_energy_distance_from_a_mixture(rng):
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


@pytest.mark.parametrize("goal", GOALS)
def test_old_runs_outside_the_region_change_nothing(goal):
    space, old = Space(3, constraints="x1 <= 0.3"), Space(3).plan(40, quiet=True)
    with pytest.warns(UserWarning, match="is broken in rows"):
        grown = space.extend(old, 12, goal, **QUICK)
    from_inside = space.extend(old[old.x1 <= 0.3], 12, goal, **QUICK)
    assert grown[:40].equals(old)
    assert (grown[40:].to_numpy() == from_inside[12:].to_numpy()).all()
    assert np.ptp(grown.x1[40:]) > 0.2


@pytest.mark.filterwarnings("ignore:The constraint")
def test_old_runs_that_miss_a_mixture_by_rounding_still_count():
    space = Space(3, constraints="x1 + x2 + x3 == 1")
    corners = pd.DataFrame(0.99 * np.eye(3), columns=list(space))
    new = space.extend(corners, 3, "maximin", **QUICK)[3:]
    assert cdist(new, corners).min() > 0.6


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("rule", ["x1 + x2 <= 2", "x1 * x2 < 5", lambda runs: runs.x1 < 2])
def test_a_rule_that_never_binds_costs_nothing(goal, rule):
    assert Space(9, constraints=[rule]).plan(90, goal, **QUICK).equals(Space(9).plan(90, goal))


def test_a_rule_that_hardly_binds_costs_little():
    sheet = Space(5, constraints="x1 + x2 <= 1.95").plan(50, effort=0.5, quiet=True)
    assert stats.qmc.discrepancy(sheet) < 1.15 * lookup(50, 5, "uniform").scores["cd2"]


def test_a_rule_that_no_random_run_breaks_still_holds():
    taken = float(Space(2).plan(10, quiet=True).x1[0])
    sheet = Space(2, constraints=f"abs(x1 - {taken}) > 1e-9").plan(10, **QUICK)
    assert (np.abs(sheet.x1 - taken) > 1e-9).all()


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize(
    "rules",
    [["a + b <= 1", "t + a < 9"], ["a + b <= 1 and t < 9"], [lambda runs: runs.a + runs.b <= 1]],
)
def test_factors_that_no_binding_rule_names_stay_latin(goal, rules):
    space = Space({"a": (0, 1), "b": (0, 1), "t": (0, 1), "k": Integer(1, 21)}, constraints=rules)
    sheet = space.plan(20, goal, **QUICK)
    assert sorted(sheet.t) == pytest.approx((np.arange(20) + 0.5) / 20)
    assert sheet.k.nunique() == 20


@pytest.mark.parametrize("goal", ["maximin", "uniform"])
def test_thousands_of_runs_are_latin_outside_the_rule_and_spread_well(goal, rng):
    points = (
        Space(4, constraints="x1 + x2 <= 1").plan(3100, goal, effort=0.2, quiet=True).to_numpy()
    )
    shuffled = np.hstack([points[:, :2], rng.permuted(points[:, 2:], axis=0)])
    assert (points[:, 0] + points[:, 1] <= 1).all()
    assert is_latin(points[:, 2:])
    nearest = [KDTree(runs).query(runs, k=2)[0][:, 1].mean() for runs in (points, shuffled)]
    assert nearest[0] > 1.1 * nearest[1]


def test_uniform_keeps_the_margins_of_many_parts():
    space = Space(15, constraints=" + ".join(f"x{k}" for k in range(1, 16)) + " == 1")
    sheet = space.plan(100, effort=0.1, quiet=True)
    distances = [stats.kstest(sheet[name], stats.beta(1, 14).cdf).statistic for name in space]
    assert max(distances) <= 3 / 100


def test_a_rule_that_narrows_a_factor_is_as_good_as_a_narrow_range():
    sheet = Space(3, constraints="x1 <= 0.001").plan(30, effort=0.3, quiet=True)
    stored = lookup(30, 3, "uniform").scores["cd2"]
    assert stats.qmc.discrepancy(sheet * [1000, 1, 1]) < 1.15 * stored


def test_a_continuous_goal_stays_free():
    sheet = Space(3, constraints="x1 + x2 <= 1").plan(12, "maximin-continuous", **QUICK)
    assert (sheet.x3.min(), sheet.x3.max()) == (0, 1)


def test_the_other_factors_are_not_bent_to_make_up_for_the_region():
    sheet = Space(3, constraints="x1 + x2 <= 0.7 or x1 > 0.9").plan(200, effort=0.3, quiet=True)
    assert (sheet.x3[sheet.x1 > 0.9] - 0.5).abs().mean() == pytest.approx(0.25, abs=0.005)


@pytest.mark.parametrize("goal", [*GOALS, "maximin-continuous"])
def test_no_distribution_reaches_the_end_of_its_support(goal):
    law = stats.lognorm(0.5)
    sheet = Space(dict.fromkeys("abcde", law), constraints="a + b < 4").plan(40, goal, **QUICK)
    assert law.cdf(sheet).min() > 0.005
    assert law.cdf(sheet).max() < 0.995


@pytest.mark.parametrize(
    "rule",
    [
        "min(x1, x2, x3) <= 0",
        "x1 <= 0 or x2 <= 0 or x3 <= 0",
        lambda runs: (runs > 0).sum(axis=1) <= 2,
    ],
)
def test_each_piece_with_no_volume_gets_its_share(rule):
    sheet = Space(3, constraints=["x1 + x2 + x3 == 1", rule]).plan(12, effort=0.2, quiet=True)
    assert (sheet == 0).sum().tolist() == [4, 4, 4]


def test_the_pieces_of_a_mixture_of_distributions_get_their_shares():
    space = Space(
        dict.fromkeys("abc", stats.uniform()), constraints=["a + b + c == 1", "min(a, b, c) <= 0"]
    )
    assert (space.plan(12, effort=0.2, quiet=True) < 1e-12).sum().tolist() == [4, 4, 4]


def test_maxpro_spreads_over_the_pieces_though_runs_share_their_zeros():
    count = " + ".join(f"(x{k} > 0)" for k in range(1, 6))
    space = Space(5, constraints=["x1 + x2 + x3 + x4 + x5 == 1", f"{count} <= 2"])
    assert len((space.plan(30, "maxpro", effort=0.5, quiet=True) > 0).value_counts()) >= 10


@pytest.mark.parametrize("goal", GOALS)
def test_several_weighted_factors_in_a_rule_all_keep_their_shares(goal, rng):
    space = Space(dict.fromkeys("abcd", stats.poisson(20)), constraints="a + b + c + d < 85")
    counts = rng.poisson(20, (50_000, 4))
    reference = counts[counts.sum(axis=1) < 85, 0]
    sheet = space.plan(60, goal, effort=0.3, quiet=True)
    assert max(kolmogorov(sheet[name], reference) for name in space) <= 3 / 60


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("rules", [[], ["x1 + x2 <= 1"]])
def test_runs_that_are_added_one_at_a_time_spread_well(goal, rules, rng):
    space = Space(4, constraints=rules)
    sheet = space.plan(8, goal, **QUICK)
    for _ in range(14):
        sheet = space.extend(sheet, 1, goal, **QUICK)
    shuffled = [np.hstack([sheet.iloc[:, :2], rng.random((22, 2))]) for _ in range(21)]
    assert abs(sheet.x3[8:].corr(sheet.x4[8:])) < 0.8  # on a diagonal, it would be 1
    assert pdist(sheet).min() > np.median([pdist(runs).min() for runs in shuffled])
    assert stats.kstest(sheet.x3, "uniform").statistic <= 3 / 22


def test_each_pair_of_five_ingredients_gets_its_share():
    count = " + ".join(f"(x{k} > 0)" for k in range(1, 6))
    space = Space(5, constraints=["x1 + x2 + x3 + x4 + x5 == 1", f"{count} <= 2"])
    assert (space.plan(20, effort=0.5, quiet=True) > 0).value_counts().tolist() == [2] * 10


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


def test_the_commands_keep_to_a_files_rules(cli, tmp_path):
    factors, runs = tmp_path / "f.yaml", tmp_path / "runs.csv"
    factors.write_text("a: [0, 1]\nb: [0, 1]\nc: [0, 1]\nconstraints:\n  - a + b + c == 1\n")
    given = "--factors", factors
    assert not cli("plan", 8, *given, "--effort", 0.05, "-o", runs).failed
    grown = cli("augment", runs, *given, "--runs", 4, "--add-factors", 1, "--effort", 0.05)
    assert np.allclose(frame(grown)[["a", "b", "c"]].sum(axis=1), [1] * 12)
    assert "not Latin" in grown.err
    assert re.findall(r"^\w+", cli("compare", runs, *given).out, re.M) == [
        "min_dist",
        "maxpro",
        "cd2",
    ]
    assert not cli("plot", runs, *given, "-o", tmp_path / "runs.svg").failed
    assert "Use `plan`" in cli("get", 8, 3, *given).err

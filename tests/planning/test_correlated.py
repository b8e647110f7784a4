"""Planning with rank correlations."""

import ast

import numpy as np
import pytest
from routes import EVERY_KIND
from scipy import stats

from spacefill import Integer, Log, Space

GOALS = ["maximin", "maxpro", "uniform"]
QUICK = {"effort": 0.05, "quiet": True}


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
    space = Space(EVERY_KIND, constraints=["temp * rate <= 50"], correlations={pair: 0.7})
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
        Space(EVERY_KIND, correlations=given)


@pytest.mark.filterwarnings("ignore:Some rank correlations")
@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("rules", [[], ["a + b > 2"]])
def test_added_runs_repeat_none_while_a_combination_is_unused(goal, rules):
    factors = dict.fromkeys("ab", Integer(1, 4))
    space = Space(factors, constraints=rules, correlations={("a", "b"): 0.7})
    grown = space.extend({"a": [1, 2, 3, 4, 2], "b": [2, 2, 3, 4, 3]}, 9, goal, **QUICK)
    assert not grown.duplicated().any()


def test_correlated_factors_in_a_rule_follow_the_region_in_their_margins():
    space = Space(3, constraints="x1 + x2 <= 1", correlations={("x1", "x3"): 0.5})
    sheet = space.plan(60, effort=0.2, quiet=True)
    margins = stats.beta(1, 2), stats.beta(1, 2), stats.uniform()
    for name, margin in zip(space, margins, strict=True):
        assert stats.kstest(sheet[name], margin.cdf).statistic <= 3 / 60


@pytest.mark.filterwarnings("ignore:Some runs coincide")
def test_a_first_plan_repeats_runs_rather_than_miss_its_correlation():
    factors = {"a": Integer(1, 5), "b": Integer(1, 5), "c": Integer(1, 4)}
    space = Space(factors, constraints="a + c < 8", correlations={("a", "b"): 0.7})
    sheet = space.plan(70, effort=0.2, quiet=True)
    assert spearman(sheet).a.b == pytest.approx(0.7, abs=0.02)

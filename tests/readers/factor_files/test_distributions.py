"""Distributions in factor files."""

import math

import pytest
from scipy import stats

from spacefill import lookup

pytestmark = pytest.mark.filterwarnings("error")


def values(space, n=5):
    return lookup(n, 1).scale(space).iloc[:, 0].to_numpy()


@pytest.mark.parametrize(
    ("entry", "law"),
    [
        ("{normal: {mean: 5, sd: 2}}", stats.norm(5, 2)),
        ("{norm: [5, 2]}", stats.norm(5, 2)),
        ("{type: normal, mean: 5, std: 2, low: 4}", stats.truncnorm(-0.5, math.inf, 5, 2)),
        ("{truncnorm: {mean: 5, sd: 1, low: 2, high: 8}}", stats.truncnorm(-3, 3, 5, 1)),
        ("{triangular: {low: 2, mode: 4, high: 10}}", stats.triang(0.25, 2, 8)),
        ("{lognormal: {log_mean: 1, log_sd: 0.25}}", stats.lognorm(0.25, scale=math.e)),
        ("{uniform: [0, 4]}", stats.uniform(0, 4)),
        ("{uniform: {loc: 3, scale: 4}}", stats.uniform(3, 4)),
        ("{beta: [2, 5]}", stats.beta(2, 5)),
        ("{randint: {low: 1, high: 6}}", stats.randint(1, 6)),
    ],
)
def test_distributions(entry, law, read):
    assert values(read(f"x: {entry}")) == pytest.approx(law.ppf([0.1, 0.3, 0.5, 0.7, 0.9]))


def test_a_lognormal_takes_the_mean_of_its_values_and_says_so(read):
    space = read("x: {lognormal: {mean: 10, sd: 3}}")
    sample = values(space, 10_000)
    assert (sample.mean(), sample.std()) == pytest.approx((10, 3), rel=1e-3)
    assert "values, not their logarithms, have mean 10" in str(space)


@pytest.mark.parametrize(
    ("entry", "message", "median"),
    [
        ("{uniform: [300, 400]}", "300 to 700.*{uniform: {low: 300, high: 400}}", 500),
        ("{truncnorm: [2, 8, 5, 1]}", "7 to 13.*mean, sd, low, high", 7.2776),
        ("{lognorm: [1, 0.25]}", "median 1.25.*log_mean", 1.25),
        ("{expon: [2]}", "2 to inf.*loc=2", 2.6931),
        ("{randint: [1, 6]}", "1 to 5", 3),
    ],
)
def test_a_list_keeps_scipys_meaning_and_warns(entry, message, median, read):
    with pytest.warns(UserWarning, match=f"factor 'x'.*{message}"):
        assert values(read(f"x: {entry}"))[2] == pytest.approx(median, abs=1e-4)


@pytest.mark.parametrize(
    ("line", "law"),
    [
        ("x 5 2 g norm", stats.norm(5, 2)),
        ("x 1 0.25 NA lognorm", stats.lognorm(0.25, scale=math.e)),
        ("x 8 0.25 g triang", stats.triang(0.25, 0, 8)),
        ("x 1 100 g logunif", stats.loguniform(1, 100)),
    ],
)
def test_salibs_distributions_keep_their_meaning(line, law, read):
    assert values(read(line, "f.txt")) == pytest.approx(law.ppf([0.1, 0.3, 0.5, 0.7, 0.9]))

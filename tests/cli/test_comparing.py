"""A design under rules is compared with what is possible under those rules."""

import re

import numpy as np
import pandas as pd
import pytest
from support import centred_kernel

from spacefill import Space
from spacefill.axes import CONTINUOUS
from spacefill.criteria import cd2_from_sample

FACTORS = "a: [0, 1]\nb: [0, 1]\nc: [0, 1]\n"
CRITERIA = {"maximin": "min_dist", "maxpro": "maxpro", "uniform": "cd2"}


def ratios(cli, folder, sheet):
    """By criterion, the sheet's score over the best of the quick searches."""
    sheet.to_csv(folder / "runs.csv", index=False)
    out = cli("compare", folder / "runs.csv", "--factors", folder / "f.yaml").out
    found = re.findall(r"^(\w+): .*\n  Yours is (\S+), .*, (\S+) \(", out, re.MULTILINE)
    return {name: float(yours) / float(best) for name, yours, best in found}


@pytest.mark.parametrize("demand", ["constraints: [a + b <= 1]", "correlations: [[a, b, -0.6]]"])
def test_each_goal_does_well_by_its_own_criterion(demand, cli, tmp_path):
    (tmp_path / "f.yaml").write_text(FACTORS + demand)
    space = Space.read(tmp_path / "f.yaml")
    for goal, criterion in CRITERIA.items():
        sheet = space.plan(20, goal, seed=1, effort=0.2, quiet=True)
        assert ratios(cli, tmp_path, sheet)[criterion] == pytest.approx(1, abs=0.2)


def test_random_runs_of_the_region_do_badly(cli, tmp_path, rng):
    (tmp_path / "f.yaml").write_text(FACTORS + "constraints: [a + b <= 1]")
    sheet = pd.DataFrame(rng.random((80, 3)), columns=list("abc")).query("a + b <= 1")[:20]
    found = ratios(cli, tmp_path, sheet)
    assert found["min_dist"] < 0.5
    assert found["maxpro"] > 2
    assert found["cd2"] > 3


def test_the_discrepancy_from_a_sample_against_its_formula(rng):
    points, sample = rng.random((9, 3)), rng.dirichlet(np.ones(2), 12)
    levels = (np.arange(200) + 0.5) / 200  # stand for the factor that is not sampled
    whole = np.column_stack([np.repeat(sample, 200, axis=0), np.tile(levels, 12)])
    pairs = (points, points, 1), (points, whole, -2), (whole, whole, 1)
    expected = sum(weight * centred_kernel(one, other).mean() for one, other, weight in pairs)
    [found] = cd2_from_sample([points], [CONTINUOUS] * 3, np.array([True, True, False]), sample)
    assert found == pytest.approx(expected, abs=1e-5)

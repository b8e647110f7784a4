"""Run sheets of many thousands of runs."""

import warnings

import numpy as np
import pandas as pd
import pytest

import spacefill
from spacefill import Space, criteria, generate


@pytest.mark.parametrize(("n", "p", "levels"), [(12_000, 20, 2), (15_625, 6, 5), (12_000, 3, 20)])
def test_combinations_of_few_levels_are_used_evenly_at_any_size(n, p, levels):
    space = Space(dict.fromkeys(map(str, range(p)), range(levels)))
    with warnings.catch_warnings(action="ignore"):
        planned = space.plan(n + 1, effort=0.01, quiet=True).to_numpy()
    for runs in (planned, generate(n, p, levels=levels, effort=0.01).matrix):
        uses = np.unique(runs, axis=0, return_counts=True)[1]
        assert (len(uses), np.ptp(uses) <= 1) == (min(len(runs), levels**p), True)
        assert max(np.ptp(np.bincount(column)) for column in runs.T) <= 1
        assert criteria.correlation_scores(runs)["rho_max"] < 0.04


def test_a_large_sheet_is_planned_saved_read_and_extended(tmp_path):
    space = Space({"a": (0, 1), "b": (5, 6), "k": ["x", "y", "z"]}, correlations={("a", "b"): 0.5})
    sheet = space.plan(30_000, effort=0.05, quiet=True)
    assert sheet["k"].value_counts().tolist() == [10_000] * 3
    assert sheet["a"].corr(sheet["b"], "spearman") == pytest.approx(0.5, abs=0.005)
    spacefill.write_table(sheet, path := tmp_path / "runs.csv")
    assert spacefill.read_design(path, columns="a,b").design.levels == 30_000
    more = Space(dict(space)).extend(pd.read_csv(path), 3, "maximin", effort=0.2, quiet=True)
    assert sorted(more["k"][-3:]) == ["x", "y", "z"]

"""Planning an experiment, scoring its sheet, and adding runs to it."""

import itertools
import json
import math
import pickle
import subprocess
import sys
from collections import Counter
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.distance import cdist
from support import FORMAT_1

from spacefill import Integer, Log, Space, Step, Weighted, generate, lookup
from spacefill._utils.arrays import is_latin

pytestmark = pytest.mark.filterwarnings("ignore:Some runs coincide", "ignore:With . runs")
QUICK = {"effort": 0.05, "quiet": True}
SMOOTH = Space({"temp": (300, 400), "rate": Log(1e-4, 1), "load": stats.norm(5, 1), "g": 9.81})
EVERYTHING = Space(
    {
        **SMOOTH,
        "layers": Integer(1, 8),
        "gap": Step(0.2, 0.8, 0.05),
        "solver": ["cg", "gmres", "-O2"],
        "soil": Weighted({"sand": 1, "loam": 3, "clay": 6}),
        "sown": (date(2024, 3, 1), date(2024, 5, 31)),
        "cooled": [False, True],
    }
)


def discrete(*counts):
    """Ordered and unordered factors in turn."""
    return Space(
        {
            f"f{k}": [f"c{level}" if k % 2 else level for level in range(count)]
            for k, count in enumerate(counts)
        }
    )


def spread(column, count):
    counts = Counter(column).values()
    return max(counts) - (min(counts) if len(counts) == count else 0)


def test_a_stored_design_is_used_and_named(capsys):
    design, sheet = lookup(20, 3, "uniform"), SMOOTH.plan(20)
    assert sheet.equals(design.scale(SMOOTH))
    assert (sheet.attrs["source"], sheet.attrs["id"]) == ("catalog", design.id)
    assert sheet.attrs["factors"]["g"] == "fixed at 9.81"
    out, err = capsys.readouterr()
    assert (out, design.id in err, "evenly in the logarithm" in err) == ("", True, True)
    SMOOTH.plan(20, seed=4)
    assert "The seed changes nothing" in capsys.readouterr().err


def test_a_stored_design_needs_no_numba():
    code = "import sys, spacefill as s; s.Space({'a': s.Integer(1, 99), 'b': (0, 1)}).plan(20); "
    code += "sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_a_size_that_is_not_stored_is_searched_for(capsys):
    sheet = Space(3).plan(13, "maxpro", seed=2, effort=0.05, catalog=FORMAT_1)
    assert (sheet.to_numpy() == generate(13, 3, "maxpro", seed=2, effort=0.05).points).all()
    assert json.loads(json.dumps(sheet.attrs)).items() >= {"source": "search", "seed": 2}.items()
    assert "seed 2" in capsys.readouterr().err


def test_a_stored_design_must_have_the_options_that_a_search_would():
    sources = [
        Space(2).plan(12, "sliced", slices=slices, catalog=FORMAT_1, **QUICK).attrs["source"]
        for slices in (3, None)
    ]
    assert sources == ["catalog", "search"]


def test_factors_with_like_levels_take_a_stored_design_on_those_levels():
    space = Space({f"f{k}": [30, 10, 40, 20] for k in range(11)})
    design, sheet = lookup(48, 11, "uniform", levels=4), space.plan(48, quiet=True)
    assert sheet.attrs["id"] == design.id
    assert (sheet.to_numpy() == 10 * design.matrix + 10).all()


def test_a_sheet_scores_as_its_design_does():
    sheet = SMOOTH.plan(20, "maximin", quiet=True)
    shuffled = sheet.iloc[:, ::-1].assign(result="failed")
    assert SMOOTH.score(shuffled) == pytest.approx(lookup(20, 3).scores)


def test_a_sheet_that_reaches_the_ends_is_scored_where_its_runs_are():
    space = Space(dict.fromkeys("abc", Log(1, 9)))
    sheet, design = space.plan(20, "maximin", placement="ends", quiet=True), lookup(20, 3)
    scores = space.score(sheet)
    assert scores["min_l2sq"] == design.scores["min_l2sq"]
    assert scores["min_dist"] == pytest.approx(design.scores["min_l2sq"] ** 0.5 / 19)
    assert scores["cd2"] == pytest.approx(stats.qmc.discrepancy(design.matrix / 19))
    assert Space(2).score(Space(2).plan(9, "maximin-continuous"))["min_dist"] == pytest.approx(0.5)


@pytest.mark.parametrize("factor", [Weighted({1: 1, 2: 1, 5: 8}), stats.binom(2, 0.1, loc=1)])
def test_weights_do_not_change_the_gaps_between_values(factor):
    values = [1, 2, 5] if isinstance(factor, Weighted) else [1, 2, 3]
    sheet = {"w": [*values, values[2]], "t": [0.1, 0.15, 0.3, 0.9]}
    weighted, plain = (Space({"w": kind, "t": (0, 1)}).score(sheet) for kind in (factor, values))
    assert weighted["min_dist"] == pytest.approx(math.hypot(0.5, 0.05))
    assert weighted["maxpro"] == pytest.approx(plain["maxpro"])


def test_rounding_to_many_whole_numbers_leaves_the_distances():
    space = Space({"a": (0, 1), "b": Log(1, 9), "c": Integer(1, 50)})
    scores = space.score(space.plan(20, "maximin", quiet=True))
    assert scores["min_l2sq"] == lookup(20, 3).scores["min_l2sq"]


@pytest.mark.parametrize("method", ["uniform", "maxpro", "maximin"])
def test_every_kind_in_one_plan(method):
    sheet = EVERYTHING.plan(30, method, **QUICK)
    assert list(sheet) == list(EVERYTHING)
    assert is_latin(EVERYTHING.points(sheet)[:, :3])
    assert Counter(sheet.soil) == {"sand": 3, "loam": 9, "clay": 18}
    assert [spread(sheet.layers, 8), spread(sheet.gap, 13), spread(sheet.solver, 3)] == [1, 1, 0]
    assert sheet.equals(pickle.loads(pickle.dumps(EVERYTHING)).plan(30, method, **QUICK))
    assert not sheet.equals(EVERYTHING.plan(30, method, seed=1, **QUICK))


@pytest.mark.parametrize(
    ("method", "name", "sign"),
    [("uniform", "cd2", 1), ("maxpro", "maxpro", 1), ("maximin", "min_dist", -1)],
)
def test_the_search_beats_rounding(method, name, sign):
    space = Space({**Space(2), **discrete(3, 4, 2, 3)})
    searched = space.score(space.plan(36, method, **QUICK))[name]
    rounded = (lookup(36, 6, method).variant(seed).scale(space) for seed in range(10))
    assert sign * searched < min(sign * space.score(sheet)[name] for sheet in rounded)


@given(st.lists(st.integers(2, 5), min_size=2, max_size=4), st.floats(0.05, 2.5), st.booleans())
def test_counts_are_balanced_and_combinations_used_evenly(counts, share, with_a_range):
    total = math.prod(counts)
    n, factors = max(2, round(share * total)), discrete(*counts)
    sheet = Space({**factors, "t": (0, with_a_range * 1)}).plan(n, effort=0.01, quiet=True)
    assert max(map(spread, (sheet[name] for name in factors), counts)) <= 1
    assert spread(map(tuple, sheet[list(factors)].to_numpy()), total) <= 1


@pytest.mark.parametrize("method", ["uniform", "maxpro", "maximin"])
def test_as_many_runs_as_combinations_give_the_full_factorial(method):
    space = discrete(2, 3, 4)
    assert len(space.plan(24, method, **QUICK).drop_duplicates()) == 24
    grown = space.extend(space.plan(11, method, **QUICK), 13, method, **QUICK)
    assert len(grown.drop_duplicates()) == 24


def test_weights_come_before_distinct_runs_and_it_says_so():
    space = Space({"soil": Weighted({"sand": 1, "loam": 3, "clay": 6}), "depth": [1, 2, 3, 4]})
    with pytest.warns(UserWarning, match="only 8 of the 10 runs"):
        assert Counter(space.plan(10, **QUICK).soil) == {"sand": 1, "loam": 3, "clay": 6}


def test_weighted_factors_stay_independent():
    rare = Weighted({"rare": 1, "usual": 4})
    sheet = Space({"a": rare, "b": rare, "t": (0, 1)}).plan(100, effort=0.3, quiet=True)
    assert ((sheet.a == "rare") & (sheet.b == "rare")).sum() == 4
    assert sheet.t[sheet.a == "rare"].std() == pytest.approx(sheet.t.std(), rel=0.05)


@pytest.mark.parametrize("method", ["uniform", "maxpro", "maximin"])
def test_a_limit_on_correlation_holds_for_the_values_as_written(method):
    space = Space({**Space(2), "n": Integer(1, 45), **discrete(4, 3)})
    sheet = space.plan(36, method, max_correlation=0.01, effort=0.3, quiet=True)
    assert np.abs(np.corrcoef(space.points(sheet).T) - np.eye(5)).max() <= 0.01
    with pytest.raises(ValueError, match="the search reached"):
        discrete(2, 2, 3).plan(5, method, max_correlation=0.01, **QUICK)


def test_a_method_that_rounds_says_so():
    with pytest.warns(UserWarning, match="maxpro-continuous does not search for the values of f0"):
        Space({"t": (0, 1), **discrete(3)}).plan(12, "maxpro-continuous", quiet=True)


def test_mixed_scores_against_their_formulas():
    space = Space({"t": (0, 1), "m": [1, 2, 3], "c": list("abcd")})
    sheet = space.plan(14, **QUICK)
    runs, scores = list(sheet.itertuples(index=False)), space.score(sheet)
    gaps = [
        (abs(a.t - b.t), abs(a.m - b.m) / 2, a.c != b.c) for a, b in itertools.combinations(runs, 2)
    ]
    inverses = [(t * (m + 1 / 3) * (c + 1 / 4)) ** -2 for t, m, c in gaps]
    assert scores["maxpro"] == pytest.approx(np.mean(inverses) ** (1 / 3))
    assert scores["min_dist"] == pytest.approx(min(math.hypot(*gap) for gap in gaps))

    def kernel(a, b):
        wrapped = [1.5 - gap * (1 - gap) for gap in (abs(a.t - b.t), abs(a.m - b.m) / 3)]
        return math.prod(wrapped) * (1.5 if a.c == b.c else 1.25)

    mean = np.mean([kernel(a, b) for a in runs for b in runs])
    assert scores["wd2"] == pytest.approx(mean - (4 / 3) ** 2 * (5 * 4 + 1) / (4 * 4))
    assert Space({**space, "c": list("cadb")}).score(sheet) == pytest.approx(scores)


def test_extending_keeps_the_old_rows_and_each_kind():
    old = EVERYTHING.plan(20, **QUICK).set_axis(range(100, 120))
    old["ticket"], old["cost"], old["note"] = 2**60 + np.arange(20), np.nan, "007"
    grown = EVERYTHING.extend(old, 20, **QUICK)
    pd.testing.assert_frame_equal(grown[:20], old.astype({"ticket": "Int64"}))
    assert grown[20:][["ticket", "cost", "note"]].isna().all(axis=None)
    assert grown.index.tolist() == list(range(100, 140))
    assert is_latin(EVERYTHING.points(grown)[:, :3])
    assert Counter(grown.soil) == {"sand": 4, "loam": 12, "clay": 24}
    assert [spread(grown.layers, 8), spread(grown.solver, 3), spread(grown.sown, 92)] == [0, 1, 1]


def test_extending_a_sheet_that_came_back_through_csv(tmp_path):
    EVERYTHING.plan(12, **QUICK).drop(columns="g").to_csv(tmp_path / "runs.csv", index=False)
    old = pd.read_csv(tmp_path / "runs.csv")
    grown = EVERYTHING.extend(old, 5, **QUICK)
    pd.testing.assert_frame_equal(grown[:12], old.assign(g=9.81))
    assert EVERYTHING.points(grown).shape == (17, 9)


def test_extending_fills_the_stated_bounds_even_from_one_run():
    space = Space({"speed": (10, 20), "depth": (100, 200)})
    grown = space.extend(space.plan(5, quiet=True), 10, **QUICK)
    assert sorted(grown.speed) == pytest.approx(np.linspace(10 + 1 / 3, 20 - 1 / 3, 15))
    assert is_latin(space.points(space.extend({"speed": [12], "depth": [100]}, 7, **QUICK)))
    assert len(space.extend({"speed": 12, "depth": 100}, 1, **QUICK)) == 2


def test_new_runs_make_up_for_lopsided_old_ones(rng):
    space = Space({"t": (0, 1), "c": ["a", "b", "c"]})
    grown = space.extend({"t": rng.random(8) / 4, "c": ["a"] * 8}, 8, **QUICK)
    assert Counter(grown.c) == {"a": 8, "b": 4, "c": 4}
    assert (grown.t[8:] > 0.25).sum() >= 7


def test_new_runs_keep_away_from_the_old_ones(rng):
    old = Space(3).plan(30, quiet=True)
    new = Space(3).extend(old, 10, "maximin", **QUICK).to_numpy()[30:]
    shuffled = (rng.permuted(new, axis=0) for _ in range(200))
    assert cdist(new, old).min() > max(cdist(runs, old).min() for runs in shuffled)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Space({}), "at least one factor"),
        (lambda: Space(0), "at least 1"),
        (lambda: Space([(0, 1)]), "by name"),
        (lambda: Space({"g": 9.81}).plan(5), "Every factor is fixed"),
        (lambda: SMOOTH.plan(0), "at least 1"),
        (lambda: SMOOTH.plan(10**9), "past the limit"),
        (lambda: SMOOTH.plan(5, "unifrom"), "Did you mean 'uniform'"),
        (lambda: SMOOTH.plan(5, sed=1), "Unknown option"),
        (lambda: SMOOTH.plan(5, effort=1, seconds=1), "not both"),
        (lambda: SMOOTH.plan(5, placement="ends"), "'load'.*unbounded"),
        (lambda: SMOOTH.points(np.zeros((3, 3))), "must be a DataFrame"),
        (lambda: SMOOTH.points({"tmp": [350]}), "no column 'temp'. Is it 'tmp'"),
        (lambda: Space(2).extend({"x1": [0], "x2": [0]}, 2, "osoa"), "Use one of: maximin"),
        (lambda: Space(2).extend({"x1": [0], "x2": [0]}, 0), "at least 1"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_jitter_leaves_the_counts_of_a_discrete_distribution():
    space = Space({"die": stats.randint(1, 7), "t": (0, 1)})
    for seed in range(5):
        assert spread(space.plan(9, placement="jitter", seed=seed, **QUICK).die, 6) == 1

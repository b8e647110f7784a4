"""Choosing rows of a table."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import pdist
from support import centred_kernel, frame, kolmogorov

from spacefill import Space
from spacefill.criteria import maxpro

QUICK = {"effort": 0.1, "quiet": True}


def discrepancy(points, table):
    """The centred discrepancy from the table, less a constant, on the scale of its ranks."""
    shares = (stats.rankdata(table, axis=0) - 1) / (len(table) - 1)
    chosen = shares[[np.flatnonzero((table == point).all(axis=1))[0] for point in points]]
    return centred_kernel(chosen, chosen).mean() - 2 * centred_kernel(chosen, shares).mean()


COSTS = {
    "maximin": lambda points, _: -pdist(points).min(),
    "maxpro": lambda points, _: maxpro(points),
    "uniform": discrepancy,
}


@pytest.mark.parametrize("goal", COSTS)
def test_it_finds_the_best_rows_of_a_small_table(goal, rng):
    table = rng.random((16, 2))
    chosen = Space(2).select(pd.DataFrame(table, columns=["x1", "x2"]), 4, goal, **QUICK)
    best = min(COSTS[goal](np.array(rows), table) for rows in itertools.combinations(table, 4))
    assert COSTS[goal](chosen.to_numpy(), table) == pytest.approx(best)


def test_rows_keep_their_columns_and_index_and_avoid_earlier_runs():
    table = pd.DataFrame(
        {"x": [0, 0, 0.4, 0.5, 1, 1], "kind": list("aaaaab"), "note": range(6)},
        index=list("uuvwyz"),
    )
    space = Space({"x": (0, 1), "kind": ["a", "b"]})
    assert space.select(table, 3, existing=table[:1], **QUICK).equals(table.loc[["w", "y", "z"]])


def test_only_rows_within_the_factors_and_the_rules_are_chosen():
    table = pd.DataFrame({"x1": [0, 0.2, 0.7, 0.9, 5, np.nan]})
    space = Space(1, constraints="x1 < 0.8")
    with pytest.warns(UserWarning, match="left out, since x1 must be .*: rows 4, 5"):
        assert space.select(table, 2, **QUICK).x1.tolist() == [0, 0.7]
    with pytest.raises(ValueError, match="only 3 can be chosen"):
        space.select(table[:4], 4)


def test_a_row_repeats_only_when_all_others_are_taken():
    table = {"x1": [0.5, 0.5, 0.5, 0.6]}
    assert Space(1).select(table, 2, "uniform", **QUICK).x1.tolist() == [0.5, 0.6]
    with pytest.warns(UserWarning, match="only 2 of the 3"):
        Space(1).select(table, 3, **QUICK)


@pytest.mark.filterwarnings("ignore:Each range is guessed")
def test_the_command_takes_the_ranges_from_the_table(cli, tmp_path):
    rows = [f"s{k},{10 * a},{b / 1000}" for k, (a, b) in enumerate(np.ndindex(3, 3))]
    (sites := tmp_path / "sites.csv").write_text("\n".join(["site,depth,slope", *rows]))
    (done := tmp_path / "done.csv").write_text("slope,depth\n0,0\n")
    chosen = cli("select", sites, 4, "--existing", done, "--effort", 0.1)
    assert frame(chosen)["site"].tolist() == ["s2", "s4", "s6", "s8"]
    assert "Chose lines 4, 6, 8, 10" in chosen.err
    assert "would be lost" in cli("select", sites, 4, "-o", sites).err


def test_equal_rows_are_used_evenly_and_none_is_chosen_twice():
    table, space = (
        pd.DataFrame({"k": np.repeat([1, 2, 3], 9), "id": range(27)}),
        Space({"k": [1, 2, 3]}),
    )
    with pytest.warns(UserWarning, match="coincide"):
        first = space.select(table, 11, **QUICK)
    assert first.k.value_counts(sort=False).tolist() == [4, 3, 4]
    with pytest.warns(UserWarning, match="coincide"):
        rest = space.select(table[::-1], 16, existing=first, **QUICK)
    assert sorted([*first.id, *rest.id]) == list(range(27))


def test_uniform_follows_how_often_rows_repeat():
    table = {"x1": [*[0.1, 0.11] * 400, *np.linspace(0.2, 1, 50)]}
    assert Space(1).select(table, 2, "uniform", **QUICK).x1.tolist() == [0.1, 0.11]


def test_a_large_offset_hides_no_breach():
    space = Space(dict.fromkeys("ab", (1.7e9, 1.7e9 + 60)), constraints="a <= b")
    with pytest.raises(
        ValueError, match=r'only 1 can be chosen\. The constraint "a <= b" rules out 1'
    ):
        space.select({"a": [1.7e9 + 0.001, 1.7e9], "b": [1.7e9] * 2}, 2)


@pytest.mark.parametrize(("p", "n"), [(1, 10), (3, 30), (6, 60)])
def test_uniform_follows_a_skewed_table_in_every_margin(p, n, rng):
    table = pd.DataFrame(rng.beta(1, 5, (2000, p)), columns=list(Space(p)))
    chosen = Space(p).select(table, n, "uniform", effort=0.3, quiet=True)
    assert max(kolmogorov(chosen[name], table[name]) for name in table) <= 3 / n


@pytest.mark.filterwarnings("ignore:The constraint")
@pytest.mark.parametrize("goal", COSTS)
def test_earlier_runs_outside_the_region_change_nothing(goal, rng):
    space, old = Space(2, constraints="x1 <= 0.3"), Space(2).plan(40, quiet=True)
    table = pd.DataFrame(rng.random((500, 2)), columns=["x1", "x2"])
    given, inside = (
        space.select(table, 12, goal, existing=runs, **QUICK) for runs in (old, old[old.x1 <= 0.3])
    )
    assert given.equals(inside)


def test_earlier_runs_beyond_the_table_do_not_push_uniform_to_its_other_side(rng):
    table = pd.DataFrame(rng.random((500, 2)) * [0.3, 1], columns=["x1", "x2"])
    chosen = Space(2).select(table, 20, "uniform", existing=Space(2).plan(50, quiet=True), **QUICK)
    assert chosen.x1.mean() == pytest.approx(0.15, abs=0.02)


@pytest.mark.parametrize("goal", COSTS)
@pytest.mark.parametrize("seed", range(3))
def test_a_tie_goes_to_the_more_even_choice(goal, seed):
    space = Space({"ligand": list("ABCDEF"), "base": list("pqrstu"), "solvent": list("vwxyz")})
    table = pd.DataFrame(
        itertools.product(*(factor.options for factor in space.values())), columns=list(space)
    )
    chosen = space.select(table, 12, goal, seed=seed, effort=0.3, quiet=True)
    counts = [sorted(chosen[name].value_counts()) for name in space]
    assert counts == [[2] * 6, [2] * 6, [2, 2, 2, 3, 3]]


def test_a_tie_is_not_settled_by_the_order_of_the_table():
    space, table = Space({"kind": list("abcd")}), {"kind": list("abcd")}
    chosen = [space.select(table, 2, seed=seed, effort=0.01, quiet=True) for seed in range(20)]
    assert pd.concat(chosen)["kind"].value_counts().reindex(list("abcd")).min() >= 5

"""The kernels' running sums against recomputation, and what a search promises."""

import itertools
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from support import ROOT, latin

from spacefill import Design, algebra, criteria, generate, score, search
from spacefill._utils.arrays import expand_levels, random_mirrored
from spacefill.axes import Axis
from spacefill.methods.xiao_xu import threshold
from spacefill.search import (
    annealing,
    engine,
    goals,
    jit,
    objectives,
    pairs,
    periodic,
    symmetric,
    tabu,
    weighting,
)
from spacefill.search.budget import Budget

# Each objective's cost, up to a constant, from the criteria: code that the kernels do not share.
COSTS = {
    objectives.AudzeEglais: lambda s, n, p: s["audze_eglais"],
    objectives.MaxPro: lambda s, n, p: (s["maxpro"] / 16) ** p * n * (n - 1) / 2,
    objectives.Centred: lambda s, n, p: s["cd2"] * n * n / 2,
    objectives.WrapAround: lambda s, n, p: s["wd2"] * n * n / 2,
    objectives.Mixture: lambda s, n, p: s["md2"] * n * n / 2,
    objectives.UniformProjection: lambda s, n, p: s["uniform_projection"] * n * n * p * (p - 1),
}


def cost(kind, matrix):
    return COSTS[kind](score(matrix), *matrix.shape)


def walked(kind, start, visits, temperature, **limits):
    levels = start.max() + 1
    objective = kind.at(start.shape[1], levels)
    walk = annealing.start_walk(
        search.Problem(kind, int(levels), **limits), objective, start, np.random.default_rng(1)
    )
    walk.gauge["width"], walk.gauge["temperature"], walk.gauge["margin"] = 3, temperature, 2
    for done in range(0, visits, 2000):
        annealing.refill(objective, walk)
        engine.advance(objective, walk, min(2000, visits - done), True)
    return (
        walk.gauge[0],
        pairs.as_matrix(walk.x, len(start)),
        pairs.as_matrix(walk.best, len(start)),
    )


@pytest.mark.parametrize("kind", COSTS)
@given(n=st.integers(8, 40), p=st.integers(2, 6), seed=st.integers(0, 99))
def test_running_energy_equals_recomputation(kind, n, p, seed):
    start = latin(n, p, seed)
    gauge, now, best = walked(kind, start, 20, 0.02)
    before = cost(kind, start)
    assert gauge["energy"] == pytest.approx(cost(kind, now) - before, rel=1e-4, abs=1e-3)
    assert gauge["best_energy"] == pytest.approx(cost(kind, best) - before, rel=1e-4, abs=1e-3)
    assert search.standing(kind, now, n)[0] - search.standing(kind, start, n)[0] == pytest.approx(
        cost(kind, now) - before
    )


@pytest.mark.parametrize("kind", COSTS)
def test_no_drift_over_millions_of_steps(kind):
    start = walked(kind, latin(30, 4), 100, 0)[1]
    gauge, now, _ = walked(kind, start, 50_000, cost(kind, start) / 1000)
    assert gauge["priced"] > 2_500_000
    assert gauge["climbs"] > 5_000
    assert gauge["energy"] == pytest.approx(
        cost(kind, now) - cost(kind, start), abs=2e-3 * cost(kind, start)
    )


@pytest.mark.parametrize(
    ("kind", "metric"), [(objectives.Maximin, "sqeuclidean"), (objectives.MaximinL1, "cityblock")]
)
@pytest.mark.parametrize(
    ("n", "p", "levels", "visits"), [(20, 3, 20, 60_000), (24, 5, 4, 500), (33, 2, 33, 7)]
)
def test_distances_stay_exact(kind, metric, n, p, levels, visits):
    gauge, now, best = walked(kind, latin(n, p, levels=levels), visits, 5.0)
    distances, record = pdist(best, metric), gauge["record"]
    assert (record, gauge["record_pairs"]) == (
        distances.min(),
        (distances == distances.min()).sum(),
    )
    assert (
        gauge["crowding"]
        == (pdist(now, metric) == record).sum() + 2**32 * (pdist(now, metric) < record).sum()
    )
    assert search.standing(kind, best, levels) == (-record, gauge["record_pairs"])


def test_distances_past_float32_stay_exact():
    gauge, _, best = walked(objectives.Maximin, latin(500, 600), 30, 1e4)
    assert gauge["record"] == pdist(best, "sqeuclidean").min() > 2**24


def test_running_excess_over_the_correlation_limit():
    gauge, now, _ = walked(objectives.Maximin, latin(21, 6), 30_000, 1e4, max_correlation=0.01)
    centred = 2 * now - 20
    assert (
        gauge["excess"]
        == (np.maximum(abs(np.triu(centred.T @ centred, 1)) - gauge["limit"], 0) ** 2).sum()
    )


@pytest.mark.parametrize("kind", [objectives.Centred, objectives.WrapAround, objectives.Mixture])
@pytest.mark.parametrize("levels", [2, 3, 6])
def test_tabu_prices_do_not_drift(kind, levels, rng):
    prices, board = tabu.set_up(kind, latin(18, 5, levels=levels), levels, rng)
    over_best = tabu.iterate(prices, board, 0, 50_000, 5, 0.0)
    assert algebra.is_balanced(board.x.T, levels)
    assert over_best == pytest.approx(cost(kind, board.x.T) - cost(kind, board.best.T), abs=1e-6)


@pytest.mark.parametrize("neighbours", [threshold.trade_runs, threshold.trade_levels])
@pytest.mark.parametrize("kind", [objectives.PhiL1, objectives.PhiL2, objectives.Centred])
def test_threshold_accepting_tracks_its_cost(kind, neighbours, rng):
    coarse = latin(24, 5, levels=4)
    start = coarse if neighbours is threshold.trade_levels else expand_levels(coarse, 24, rng)
    objective, state = threshold.set_up(kind, start, coarse, rng)
    neighbours(objective, state, 0.01, np.empty(20_000))
    for x, tracked in zip((state.x, state.best), state.costs, strict=False):
        assert tracked == pytest.approx(
            search.standing(kind, pairs.as_matrix(x, 24), start.max() + 1)[0], rel=1e-6
        )


@pytest.mark.parametrize(("n", "distance"), [(4, 5), (5, 5), (6, 5), (7, 8)])
def test_known_optima_in_two_factors(n, distance):
    assert generate(n, 2).scores["min_l2sq"] == distance


@pytest.mark.parametrize(
    ("goal", "name"),
    [
        ("maxpro", "maxpro"),
        ("uniform", "cd2"),
        ("uniform-wd", "wd2"),
        ("uniform-md", "md2"),
        ("audze-eglais", "audze_eglais"),
        ("uniform-projection", "uniform_projection"),
    ],
)
def test_a_small_search_finds_what_enumeration_does(goal, name):
    def value(column):
        matrix = np.column_stack([range(6), column])
        return (
            criteria.distance_scores(matrix)[name]
            if name == "audze_eglais"
            else getattr(criteria, name)((matrix + 0.5) / 6)
        )

    assert generate(6, 2, goal).scores[name] == pytest.approx(
        min(map(value, itertools.permutations(range(6))))
    )


@given(st.integers(3, 60), st.booleans(), st.booleans())
def test_periodic_sequences_are_permutations(n, one_more, favoured):
    for start, q, period, shift, modulus in periodic.sequences(
        n, n + one_more, 30, favoured, np.random.default_rng(n)
    ).tolist():
        assert sorted((start + i * q + i // period * shift) % modulus for i in range(n)) == list(
            range(n)
        )


def test_periodic_designs_reach_the_published_distance():
    assert generate(150, 2, "periodic").scores["min_l2sq"] >= 170


@pytest.mark.parametrize(("n", "p"), [(9, 3), (13, 4), (11, 2), (12, 6)])
def test_resizing_gives_a_latin_hypercube(n, p, rng):
    matrix = search.resized(objectives.Maximin, latin(11, 4), n, p, Budget(1e5), rng)
    assert matrix.shape == (n, p)
    assert algebra.is_balanced(matrix, n)


def test_a_start_is_never_made_worse():
    good = generate(40, 4, effort=0.5)
    again = generate(40, 4, effort=1e-4, seed=3, start=good)
    assert again.scores["min_l2sq"] >= good.scores["min_l2sq"]
    assert again.provenance["parent"] == good.id


def test_goals_try_the_constructions():
    assert generate(23, 23, "maximin-l1", effort=0.01).scores["l1_efficiency"] == 1
    assert generate(17, 8, "orthogonal", effort=0.1).scores["rho_max"] == 0


def test_a_limit_on_correlation_is_met_or_refused():
    assert generate(33, 6, "uniform", max_correlation=0.005).scores["rho_max"] <= 0.005
    with pytest.raises(ValueError, match=r"reached 0\.4"):
        generate(4, 3, max_correlation=0.1)


def test_a_seed_repeats_its_design_on_any_number_of_cores():
    ids = [
        generate(25, 5, seed=seed, effort=0.1, restarts=3, workers=workers).id
        for seed, workers in ((1, 1), (1, -1), (2, 1))
    ]
    assert ids[0] == ids[1] != ids[2]


def test_few_steps_for_each_run_still_spread_them():
    def least(matrix):
        return pdist(matrix, "sqeuclidean").min()

    assert least(generate(900, 8, effort=0.1).matrix) > 3 * least(latin(900, 8))


def test_a_budget_that_raises_stops_the_search(rng):
    def interrupt(share):
        raise KeyboardInterrupt

    budget = Budget(1e15, report=interrupt)
    with pytest.raises(KeyboardInterrupt):
        search.optimise(goals.MAXIMIN, 50, 8, 50, budget, rng)
    assert budget.spent < 1e7


def test_the_kernel_cache_changes_with_a_papers_own_kernel(tmp_path, monkeypatch):
    package = shutil.copytree(ROOT / "spacefill", tmp_path / "spacefill")
    monkeypatch.setattr(jit, "__file__", str(package / "search" / "jit.py"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    before = jit.cache_folder.__wrapped__()
    with open(package / "methods" / "xiao_xu" / "threshold.py", "a") as kernels:
        kernels.write("# changed\n")
    assert jit.cache_folder.__wrapped__() != before


def test_kernels_compile_once_and_say_so_even_if_the_cache_folder_is_unusable(tmp_path):
    (tmp_path / "file").touch()
    env = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"),
        "TMPDIR": str(tmp_path),
    }
    command = [
        sys.executable,
        "-c",
        "import spacefill; spacefill.generate(12, 11, 'nguyen-lin', effort=0.01)",
    ]
    first, second = (
        subprocess.run(command, env=env, capture_output=True, text=True, check=True).stderr
        for _ in range(2)
    )
    assert (first.count("Compiling"), second.count("Compiling")) == (1, 0)


@pytest.mark.parametrize("levels", [24, 4, 3])
def test_mirrored_swaps_keep_the_symmetry_and_the_running_sums(levels, rng):
    start = random_mirrored(24, 4, levels, rng)
    gauge, now, _ = walked(objectives.Centred, start, 300, 0.05, mirrored=True)
    assert algebra.is_balanced(now, levels)
    assert (now + now[::-1] == levels - 1).all()
    assert gauge["energy"] == pytest.approx(
        cost(objectives.Centred, now) - cost(objectives.Centred, start), abs=1e-3
    )
    gauge, _, best = walked(objectives.Maximin, start, 300, 5.0, mirrored=True)
    assert search.standing(objectives.Maximin, best, levels) == (
        -gauge["record"],
        gauge["record_pairs"],
    )


def test_few_levels_beat_the_table_of_xiao_and_xu():
    scores = generate(32, 9, "maximin-l1", levels=4).scores
    assert (scores["min_l1"], -scores["min_l1_pairs"]) > (9, -62)


@pytest.mark.parametrize(
    ("kind", "name"), [("MaxPro", "maxpro"), ("Centred", "cd2"), ("Maximin", "min_dist")]
)
@pytest.mark.parametrize("fixed_runs", [0, 7])
def test_mixed_objectives_follow_their_criteria(kind, name, fixed_runs, rng):
    axes, n = (Axis(), Axis(3), Axis(4, ordered=False), Axis(2, False, weighted=True)), 20
    start = (latin(n, 4) * np.array([n, 3, 4, 2]) // n + 0.5) / [n, 3, 4, 2]
    start[:, 3] = np.where(rng.permutation(n) < 5, 0.125, 0.625)
    problem = search.MixedProblem(
        getattr(search.mixed_objectives, kind), n, fixed_runs=fixed_runs, axes=axes, start=start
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
    if kind == "Maximin":
        assert -now == gauge["record"]
        assert fixed_runs or -now == pytest.approx((n * after) ** 2, abs=1)
        return
    assert gauge["best_energy"] == pytest.approx(now - was, rel=1e-3)
    if kind == "Centred":
        assert now - was == pytest.approx((after - before) * n * n / 2)
    elif not fixed_runs:
        assert now / was == pytest.approx((after / before) ** 4)


def test_a_parent_is_recorded_only_if_the_design_descends_from_it():
    start = Design(latin(23, 23), 23)
    built = generate(23, 23, "maximin-l1", effort=0.01, start=start)
    assert (built.scores["l1_efficiency"], built.provenance["parent"]) == (1, None)


@pytest.mark.parametrize(
    ("cycles", "period", "mirrored", "levels"),
    [((6, 3, 2, 1), 6, False, 12), ((6, 6, 2, 1), 3, True, 5), ((4, 4, 4), 2, True, 4)],
)
def test_a_symmetric_walk_keeps_its_symmetry_and_its_cost(cycles, period, mirrored, levels, rng):
    symmetry, n = symmetric.Symmetry(cycles, period, mirrored), sum(cycles)
    matrix = symmetric.anneal_symmetric(objectives.Centred, symmetry, 2, levels, Budget(1e5), rng)
    assert algebra.is_balanced(matrix, levels)
    groups = matrix.reshape(n, 2, period)
    moved = groups[symmetry.powers()[1]]
    assert (moved[:, :, 1:] == groups[:, :, :-1]).all()
    assert (moved[:, :, 0] == (levels - 1 - groups if mirrored else groups)[:, :, -1]).all()
    others = (symmetric.random_symmetric(symmetry, 2, levels, rng) for _ in range(300))
    assert criteria.cd2((matrix + 0.5) / levels) <= min(
        criteria.cd2((other + 0.5) / levels) + 1e-12 for other in others
    )


@pytest.mark.parametrize(("n", "p", "levels"), [(2, 2, 2), (3, 5, 3), (9, 4, 9), (12, 7, 3)])
@pytest.mark.parametrize("approach", ["slow-cooling", "symmetry", "weighting"])
def test_an_approach_alone_gives_a_balanced_design(approach, n, p, levels):
    design = generate(n, p, levels=levels, effort=0.3, approach=approach)
    assert design.is_balanced
    assert design.scores["min_l2sq"] >= 0.9 * generate(n, p, levels=levels).scores["min_l2sq"]


def test_symmetry_beats_a_published_uniform_design():
    design = generate(12, 11, "uniform-wd", levels=4, effort=3, approach="symmetry")
    assert design.standings["wd2"].verdict == "beaten"


def test_weighting_reaches_a_known_optimum(rng):
    matrix = weighting.raise_least_distance(objectives.Maximin, latin(10, 4), 10, Budget(5e6), rng)
    assert pdist(matrix, "sqeuclidean").min() == 50

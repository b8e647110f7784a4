"""Exactly orthogonal Latin hypercubes: the constructions, the search, and the goal."""

import numpy as np
import pytest
from support import latin, stored

from spacefill import Catalog, Design, NotInCatalog, Space, generate, lookup
from spacefill.methods.exact.birthday import orthogonalised
from spacefill.methods.exact.known import constructions, widest_known
from spacefill.search.budget import Budget


def is_orthogonal_latin(matrix):
    n, centred = len(matrix), 2 * matrix - (len(matrix) - 1)
    is_latin = (np.sort(matrix, axis=0) == np.arange(n)[:, None]).all()
    return is_latin and not np.triu(centred.T @ centred, 1).any()


@pytest.mark.parametrize(
    ("n", "p", "method"),
    [
        *((n, p, "olh-stacked") for n, p in [(12, 2), (24, 4), (49, 8), (96, 16), (193, 32)]),
        *((n, p, "olh-rotation") for n, p in [(4, 2), (16, 12), (256, 248)]),
    ],
)
def test_the_recipes_reach_their_widths_and_no_further(n, p, method):
    for width in {2, p}:
        design = generate(n, width, method, effort=0.1)
        assert design.p == width
        assert is_orthogonal_latin(design.matrix)
    with pytest.raises(ValueError, match="no construction known"):
        generate(n, p + 1, method)


def test_every_construction_is_orthogonal(rng):
    for n in [*range(4, 131), 144, 160, 193, 400, 1003]:
        for p in {2, 5, 8, 11, widest_known(n)}:
            for draw in constructions(n, p):
                matrix = draw(rng)
                assert matrix.shape == (n, p)
                assert is_orthogonal_latin(matrix), (n, p)


def test_the_widths_that_the_manual_states():
    possible = [n for n in (*range(11, 400), 10**6 - 1) if n % 4 != 2]
    assert min(map(widest_known, possible)) >= 6
    assert min(widest_known(n) for n in possible if n >= 73) >= 8
    assert min(widest_known(n) for n in possible if n >= 35) >= 7
    for step, width in ((16, 12), (32, 24), (64, 48)):
        sizes = (n + extra for n in range(2 * step, 700, step) for extra in (0, 1))
        assert min(map(widest_known, sizes)) >= width


@pytest.mark.parametrize(("n", "p"), [(15, 4), (40, 5), (201, 6)])
def test_the_search_makes_a_random_design_orthogonal(n, p, rng):
    start = latin(n, p)
    matrix = orthogonalised(start, Budget(2e7), rng)
    assert is_orthogonal_latin(matrix)
    assert np.corrcoef(start.ravel(), matrix.ravel())[0, 1] > 0.7


def test_the_search_gives_up_where_there_is_nothing_to_find(rng):
    assert orthogonalised(latin(5, 4), Budget(1e5), rng) is None


@pytest.mark.parametrize(
    ("n", "p"), [(12, 4), (15, 4), (20, 4), (40, 4), (48, 8), (64, 32), (131, 7), (12_001, 3)]
)
def test_the_goal_is_exact_at_any_effort(n, p):
    for work in ({"effort": 1e-6}, {"effort": 0.1}):
        assert is_orthogonal_latin(generate(n, p, "orthogonal", **work).matrix)


def test_the_goal_spreads_better_than_a_stack_and_keeps_a_good_start():
    design = generate(56, 4, "orthogonal")
    assert design.scores["min_l2sq"] > 1.3 * generate(56, 4, "olh-stacked").scores["min_l2sq"]
    again = generate(56, 4, "orthogonal", start=design, effort=0.01, seed=1)
    assert (again.scores["rho_max"], again.provenance["parent"]) == (0, design.id)
    assert again.scores["min_l2sq"] >= design.scores["min_l2sq"]


def test_any_goal_meets_a_tight_limit_where_an_exact_design_exists():
    assert is_orthogonal_latin(generate(43, 7, "uniform", max_correlation=0, effort=0.05).matrix)
    with pytest.warns(UserWarning, match="construction, which may spread badly"):
        design = generate(43, 7, "uniform", max_correlation=0.0002, effort=0.05)
    assert is_orthogonal_latin(design.matrix)


@pytest.mark.parametrize(("n", "widest"), [(11, 7), (16, 12), (64, 36), (256, 248)])
def test_lookup_is_exact_at_every_smaller_width(n, widest):
    for p in {*range(2, min(widest, 40)), widest - 1, widest}:
        design = lookup(n, p, "orthogonal")
        assert design.p == p
        assert is_orthogonal_latin(design.matrix)


def test_a_narrowed_design_names_its_parent_and_is_found_by_its_id():
    design = lookup(64, 27, "orthogonal", max_correlation=0)
    parent = Catalog().get(design.provenance["parent"])
    assert {*map(tuple, design.matrix.T)} < {*map(tuple, parent.matrix.T)}
    assert Catalog().get(design.id) == design
    with pytest.raises(NotInCatalog):
        lookup(64, 37, "orthogonal")


@pytest.mark.parametrize(
    ("n", "p", "levels"), [(81, 12, 27), (81, 9, 27), (32, 14, 8), (32, 13, 8)]
)
def test_lookup_is_exact_with_fewer_levels_than_runs(n, p, levels):
    design = lookup(n, p, "orthogonal", levels=levels)
    assert (design.p, design.levels, design.is_balanced) == (p, levels, True)
    assert np.corrcoef(design.matrix.T) == pytest.approx(np.eye(p))
    assert Catalog().get(design.id) == design


def test_plan_passes_over_a_stored_answer_that_is_not_exact(tmp_path):
    inexact = Design(latin(12, 4), 12, {"method": "orthogonal"}, ("balanced", "latin"))
    catalog = stored(tmp_path / "old.sqlite", inexact)
    assert Catalog(catalog).lookup(12, 4, "orthogonal") == inexact
    sheet = Space(4).plan(12, "orthogonal", catalog=catalog, effort=0.1)
    assert sheet.corr().to_numpy() == pytest.approx(np.eye(4))

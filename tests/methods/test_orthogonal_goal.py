"""The goal "orthogonal", and tight limits on correlation for other goals."""

import pytest
from support import is_orthogonal_latin

from spacefill import generate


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

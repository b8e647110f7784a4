"""The search among symmetric designs."""

import pytest

from spacefill import algebra, criteria, generate
from spacefill.search import objectives, symmetric
from spacefill.search.budget import Budget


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


def test_symmetry_beats_a_published_uniform_design():
    design = generate(12, 11, "uniform-wd", levels=4, effort=3, approach="symmetry")
    assert design.standings["wd2"].verdict == "beaten"

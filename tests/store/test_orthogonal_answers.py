"""Exactly orthogonal answers from a catalog, also where a wider design is narrowed."""

import numpy as np
import pytest
from support import is_orthogonal_latin, latin, stored

from spacefill import Catalog, Design, NotInCatalog, Space, lookup


@pytest.mark.parametrize(("n", "widest"), [(11, 7), (16, 12), (64, 36), (256, 248)])
def test_lookup_is_exact_at_every_smaller_width(n, widest):
    for p in {*range(2, min(widest, 40)), widest - 1, widest}:
        design = lookup(n, p, "orthogonal")
        assert design.p == p
        assert is_orthogonal_latin(design.matrix)


@pytest.mark.parametrize(
    ("n", "p", "levels"), [(81, 12, 27), (81, 9, 27), (32, 14, 8), (32, 13, 8)]
)
def test_lookup_is_exact_with_fewer_levels_than_runs(n, p, levels):
    design = lookup(n, p, "orthogonal", levels=levels)
    assert (design.p, design.levels, design.is_balanced) == (p, levels, True)
    assert np.corrcoef(design.matrix.T) == pytest.approx(np.eye(p))
    assert Catalog().get(design.id) == design


def test_a_narrowed_design_names_its_parent_and_is_found_by_its_id():
    design = lookup(64, 27, "orthogonal", max_correlation=0)
    parent = Catalog().get(design.provenance["parent"])
    assert {*map(tuple, design.matrix.T)} < {*map(tuple, parent.matrix.T)}
    assert Catalog().get(design.id) == design
    with pytest.raises(NotInCatalog):
        lookup(64, 37, "orthogonal")


def test_plan_passes_over_a_stored_answer_that_is_not_exact(tmp_path):
    inexact = Design(latin(12, 4), 12, {"method": "orthogonal"}, ("balanced", "latin"))
    catalog = stored(tmp_path / "old.sqlite", inexact)
    assert Catalog(catalog).lookup(12, 4, "orthogonal") == inexact
    sheet = Space(4).plan(12, "orthogonal", catalog=catalog, effort=0.1)
    assert sheet.corr().to_numpy() == pytest.approx(np.eye(4))

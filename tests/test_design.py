"""What a `Design` accepts, and what it says of itself."""

import pytest
from support import FORMAT_2

from spacefill import Catalog, Design, InvalidDesign


@pytest.mark.parametrize("value", [-0.1, 1.5])
def test_no_design_has_points_outside_the_cube(value):
    with pytest.raises(InvalidDesign, match="outside the unit cube"):
        Design([[0.1, value], [0.5, 0.5]], None)


def test_a_variant_is_the_one_that_0_4_0_gave():
    design = Catalog(FORMAT_2).lookup(12, 4, "orthogonal")
    variant = design.variant(1)
    assert variant.id == "62791fe35754354e"
    assert variant.provenance["parent"] == design.id


def test_mixed_levels_are_reflected_and_keep_their_places():
    design = Design([[0, 0], [1, 2], [0, 1]], (2, 3))
    first_runs = {tuple(design.variant(seed).matrix[0]) for seed in range(30)}
    assert first_runs == {(0, 0), (0, 2), (1, 0), (1, 2)}

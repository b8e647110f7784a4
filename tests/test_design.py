"""What a `Design` accepts, and what it says of itself."""

import pytest

from spacefill import Design, InvalidDesign


@pytest.mark.parametrize("value", [-0.1, 1.5])
def test_no_design_has_points_outside_the_cube(value):
    with pytest.raises(InvalidDesign, match="outside the unit cube"):
        Design([[0.1, value], [0.5, 0.5]], None)

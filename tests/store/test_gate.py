"""The gate refuses designs whose claims are false."""

import numpy as np
import pytest

from spacefill import Design, InvalidDesign, generate
from spacefill.store import gate


def test_the_gate_refuses_a_design_with_one_cell_changed():
    design = generate(11, 10, "williams")
    changed = design.matrix.copy()
    changed[3, 4] = (changed[3, 4] + 1) % 11
    assert gate.admit(design).scores["min_l1"] == 39
    with pytest.raises(InvalidDesign, match="is not balanced; is not latin"):
        gate.admit(Design(changed, 11, properties=design.properties))


@pytest.mark.parametrize(
    "claim", ["orthogonal", "stratified-4x2", "stratified-2x2x2", "sliced-2", "magic"]
)
def test_the_gate_refuses_a_false_claim(claim):
    with pytest.raises(InvalidDesign, match=f"is not {claim}"):
        gate.admit(Design(np.tile(np.arange(8)[:, None], 3), 8, properties=(claim,)))


def test_the_gate_checks_the_balance_of_mixed_levels():
    with pytest.raises(InvalidDesign, match="is not balanced"):
        gate.admit(Design([[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [1, 1]], (2, 3)))


def test_levels_must_be_balanced_even_if_that_is_not_claimed():
    with pytest.raises(InvalidDesign, match="is not balanced"):
        gate.admit(Design([[0, 0], [0, 1], [0, 0], [1, 1]], 2))


def test_every_slice_must_be_latin():
    def in_three_slices(column):
        return Design(np.array(column)[:, None], 6, properties=("sliced-3",))

    gate.admit(in_three_slices([0, 3, 1, 4, 2, 5]))
    with pytest.raises(InvalidDesign, match="is not sliced-3"):
        gate.admit(in_three_slices([0, 3, 1, 2, 4, 5]))

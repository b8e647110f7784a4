"""What a `Design` accepts, and what it says of itself."""

import pickle
import warnings

import numpy as np
import pytest
from support import FORMAT_2

import spacefill
from spacefill import Catalog, Design, InvalidDesign, generate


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


@pytest.mark.parametrize(
    ("values", "levels", "message"),
    [
        (
            [[0.25, 0.75], [0.75, 0.25]],
            10,
            "not 0.25. For points in the unit cube, give levels = None",
        ),
        ([[1], [2]], 2, "not 2"),
        ([[0, 1], [1, 2]], (2, 3, 4), "3 numbers, for 2 factors"),
        ([[0], [1]], 2.5, "levels must be a whole number"),
        ([0, 1], 2, "a run in each row"),
        ([[0.5], [np.nan]], None, "finite numbers"),
    ],
)
def test_a_design_refuses_values_that_are_not_its_levels(values, levels, message):
    with pytest.raises(ValueError, match=message):
        spacefill.Design(values, levels)


def test_a_design_cannot_be_changed():
    design = generate(11, 10, "williams")
    design.scores["min_l1"] = design.provenance["options"]["x"] = design.points[0, 0] = 0
    assert (design.scores["min_l1"], design.provenance["options"]) == (39, {})
    assert (np.asarray(design) == (design.matrix + 0.5) / 11).all()
    for copy in (design, pickle.loads(pickle.dumps(design))):
        assert copy == design
        with pytest.raises(ValueError, match="read-only"):
            copy.matrix[0, 0] = 1
    with pytest.raises(AttributeError):
        design.levels = 3


def test_repeated_runs_are_told_on_every_way_out(cli):
    for make in (generate, spacefill.lookup):
        with pytest.warns(UserWarning, match="of the 297 runs of design .* are distinct"):
            design = make(297, 2, "osoa")
    with pytest.warns(UserWarning, match="Some runs coincide"):
        spacefill.Catalog().get(design.id)
    with pytest.warns(UserWarning, match="Some runs coincide"):
        spacefill.Catalog().designs(297, 2)
    for command in ("get", "generate", "plan"):
        assert "Some runs coincide" in cli(command, 297, 2, "--method", "osoa").err
    with warnings.catch_warnings(action="error"):  # the user asked for just 9 combinations
        assert generate(18, 2, levels=3, effort=0.1).scores["min_l1"] == 0

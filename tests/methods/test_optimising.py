"""How goals use constructions, starts and limits on correlation."""

import pytest
from support import latin

from spacefill import Design, generate


def test_goals_try_the_constructions():
    assert generate(23, 23, "maximin-l1", effort=0.01).scores["l1_efficiency"] == 1
    assert generate(17, 8, "orthogonal", effort=0.1).scores["rho_max"] == 0


def test_a_start_is_never_made_worse():
    good = generate(40, 4, effort=0.5)
    again = generate(40, 4, effort=1e-4, seed=3, start=good)
    assert again.scores["min_l2sq"] >= good.scores["min_l2sq"]
    assert again.provenance["parent"] == good.id


def test_a_parent_is_recorded_only_if_the_design_descends_from_it():
    start = Design(latin(23, 23), 23)
    built = generate(23, 23, "maximin-l1", effort=0.01, start=start)
    assert (built.scores["l1_efficiency"], built.provenance["parent"]) == (1, None)


def test_a_limit_on_correlation_is_met_or_refused():
    assert generate(33, 6, "uniform", max_correlation=0.005).scores["rho_max"] <= 0.005
    with pytest.raises(ValueError, match=r"reached 0\.4"):
        generate(4, 3, max_correlation=0.1)

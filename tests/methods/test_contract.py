"""The contract that every entry in the registry must keep."""

import itertools
import pickle
import warnings

import numpy as np
import pytest
from support import ROOT

import spacefill
from spacefill import algebra, generate
from spacefill.algebra.integers import divisors
from spacefill.methods.registry import METHODS, applies
from spacefill.pipeline.config import read_config
from spacefill.pipeline.tasks import expand
from spacefill.store import gate


@pytest.mark.filterwarnings("ignore:Some runs coincide")
@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_it_builds_what_it_claims_wherever_it_applies(method):
    built = 0
    for n, p in itertools.product((2, 3, 8, 16, 18, 25, 27), (2, 3, 5)):
        for levels in divisors(n)[1:]:
            may_miss_limit = method.ranking.max_correlation and (n < 16 or levels < n)
            if applies(method, n, p, levels, method.resolved({})) and not may_miss_limit:
                design = gate.admit(generate(n, p, method.name, levels=levels, effort=0.1))
                assert (design.n, design.p, design.method) == (n, p, method.name)
                assert design.levels == (None if method.ranking.continuous else levels)
                built += 1
    assert built


@pytest.mark.parametrize(
    "method", [it for it in METHODS.values() if not it.is_goal], ids=lambda it: it.name
)
def test_a_recipe_builds_at_its_largest_p(method):
    for n in (16, 18, 49, 54):
        levels = method.usual_levels(n, 1000)
        if 1 < (widest := method.widest(n, levels, method.resolved({}))) < 1000:
            assert gate.admit(generate(n, widest, method.name, effort=0.01)).p == widest
            with pytest.raises(ValueError, match=f"{n} x {widest}"):
                generate(n, widest + 1, method.name)


@pytest.mark.parametrize("name", METHODS)
def test_one_run_or_one_factor_is_trivial(name):
    for make in (generate, spacefill.lookup):
        assert make(1, 3, name).points.tolist() == [[0.5] * 3]
        spread = (
            [0, 0.25, 0.5, 0.75, 1] if name == "maximin-continuous" else [0.1, 0.3, 0.5, 0.7, 0.9]
        )
    assert make(5, 1, name).points.ravel().tolist() == spread


def test_the_default_config_runs_every_method():
    assert {task.method for task in expand(read_config(ROOT / "config.yaml"))[0]} == METHODS.keys()


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((10, 3, "maxmin"), {}, "Did you mean 'maximin'"),
        ((-4, 3), {}, "at least 1, not -4"),
        ((10.5, 3), {}, "whole number, not 10.5"),
        ((True, 3), {}, "whole number"),
        ((10**9, 3), {}, "limit of 1,000,000"),
        ((10, 1001), {}, "limit of 1,000"),
        ((10, 3), {"levels": 4}, "does not divide n = 10.*levels = 2 or 5, or n = 8 or 12"),
        ((10, 3), {"effort": 0}, "effort must be"),
        ((10, 3), {"effort": float("nan")}, "effort must be"),
        ((10, 3), {"effort": 1, "seconds": 1}, "not both"),
        ((10, 3), {"seed": -1}, "seed must be"),
        ((10, 3), {"slice": 2}, "Unknown option of maximin"),
        ((12, 2), {"levels": [3, 4]}, "mdle can mix"),
        ((10, 3), {"start": [1, 2]}, "start must be"),
        ((20, 4, "osoa"), {}, "cannot exist.*16 x 4, 24 x 4"),
        ((8, 8, "orthogonal"), {}, "cannot exist.*8 x 7, 9 x 8"),
        ((20, 4, "olh-oa"), {}, "no construction known here.*16 x 4, 25 x 4"),
        ((14, 2, "olh-stacked"), {}, "cannot exist.*13 x 2, 16 x 2"),
        ((10, 2, "sliced"), {"slices": 3}, "9 x 2, 12 x 2"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        generate(*arguments, **options)


def test_names_ignore_case_and_underscores():
    assert generate(5, 5, "Williams_Modified").method == "williams-modified"


def test_each_slice_is_latin():
    matrix = generate(12, 3, "sliced", slices=3).matrix
    assert algebra.is_balanced(matrix, 12)
    assert all(algebra.is_balanced(part // 3, 4) for part in np.split(matrix, 3))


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


def test_a_design_cannot_be_changed():
    design = generate(11, 10, "williams")
    design.scores["min_l1"] = design.provenance["options"]["x"] = design.points[0, 0] = 0
    assert (design.scores["min_l1"], design.provenance["options"]) == (39, {})
    assert (np.asarray(design) == (design.matrix + 0.5) / 11).all()
    for it in (design, pickle.loads(pickle.dumps(design))):
        assert it == design
        with pytest.raises(ValueError, match="read-only"):
            it.matrix[0, 0] = 1
    with pytest.raises(AttributeError):
        design.levels = 3

"""`generate`: its arguments, limits, seeds and restarts."""

import pytest
from support import latin

import spacefill
from spacefill import Space, generate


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


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generate(1_000_001, 2), "limit of 1,000,000"),
        (lambda: generate(1_000_000, 11), "10,000,000 cells"),
        (lambda: spacefill.augment(latin(10_001, 2), factors=1), "limit of 10,000 runs"),
        (lambda: generate(20_000, 2, approach="symmetry"), "only up to 10,000"),
        (lambda: generate(20_000, 2, "glp"), "limit of 10,000 for glp"),
        (lambda: Space(2, constraints="x1 < x2").plan(20_000), "the limit is 10,000 runs"),
    ],
)
def test_sizes_past_a_limit_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_seed_repeats_its_design_on_any_number_of_cores():
    ids = [
        generate(25, 5, seed=seed, effort=0.1, restarts=3, workers=workers).id
        for seed, workers in ((1, 1), (1, -1), (2, 1))
    ]
    assert ids[0] == ids[1] != ids[2]


def test_a_time_limit_holds_only_the_restarts_that_fit():
    design = generate(1000, 10, seconds=0.3, restarts=400)
    assert 1 < design.provenance["options"]["restarts"] < 40


def test_more_restarts_never_give_a_worse_design():
    distances = [
        generate(25, 5, effort=0.002, restarts=restarts).scores["min_l2sq"]
        for restarts in (1, 2, 4, 16)
    ]
    assert distances == sorted(distances)
    assert distances[0] < distances[-1]

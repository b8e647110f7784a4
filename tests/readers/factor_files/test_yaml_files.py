"""Factors and rules in YAML."""

from datetime import date

import pytest

from spacefill import Integer, Log, Space, Step, Weighted


@pytest.mark.parametrize("pair", ["[01/03/2024, 31/05/2024]", "[1 Mar 2024, 31 May 2024]"])
def test_two_dates_are_a_range_in_any_form(pair, tmp_path):
    (tmp_path / "f.yaml").write_text(f"a: {pair}")
    assert dict(Space.read(tmp_path / "f.yaml")) == dict(Space({"a": ("2024-03-01", "2024-05-31")}))


pytestmark = pytest.mark.filterwarnings("error")


SPRING = (date(2024, 3, 1), date(2024, 5, 31))
SOIL = Weighted({"sand": 1, "clay": 3})


@pytest.mark.parametrize(
    ("entry", "factor"),
    [
        ("{low: 0.2, high: 0.8, step: 0.05}", Step(0.2, 0.8, 0.05)),
        ("{integer: [0, 100], step: 5}", Step(0, 100, 5)),
        ("{log: {min: 1, max: 9}}", Log(1, 9)),
        ("{values: [sand, clay], weights: [1, 3]}", SOIL),
        ("{weights: {sand: 1, clay: 3}}", SOIL),
        ("[2024-03-01, 2024-05-31]", SPRING),
        ("{from: 1.3.2024, to: 31.5.2024}", SPRING),
        ("{uniform: {low: 300, high: 400}}", (300, 400)),
        ("{values: [1, 2]}", [1, 2]),
        ("9.81", 9.81),
        ("[9.81]", 9.81),
        ("[9.81, 9.81]", 9.81),
        ("{fixed: 9.81}", 9.81),
        ("steel", "steel"),
    ],
)
def test_kinds_in_yaml(entry, factor, read):
    assert read(f"x: {entry}") == read(f"factors: {{x: {entry}}}") == Space({"x": factor})


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("300-400", "neither a number nor a list"),
        ("(300, 400)", "neither a number nor a list"),
        ("1e-4, 1", "neither a number nor a list"),
        ("cg, gmres", "neither a number nor a list"),
        ("[2024-02-01, 2024-02-30]", "must be numbers or dates"),
        ("{low: 300 K, high: 400 K}", "must be numbers or dates"),
        ("{values: [[64, 64], [128]]}", "cannot be lists"),
        ("", "it is empty"),
        ("{normal: {mean: 5}}", "by name: mean, sd"),
        ("{normal: {mu: 5, sigma: 1}}", "loc, scale; or mean, sd"),
        ("{normal: {mean: 5, sd: -1}}", "sd must be above zero"),
        ("{triangular: [0, 5, 10]}", "by name: low, mode, high"),
        ("{triangular: {low: 0, mode: 11, high: 10}}", "must lie between"),
        ("{low: 0, high: 1, mean: 0.3}", "mean cannot go with"),
        ("{low: 0, high: 1, stp: 0.1}", "Did you mean 'step'"),
        ("{log: [1, 9], step: 1}", "cannot go with this log range"),
        ("{values: [a, b], weights: [1]}", "2 weights"),
        ("{values: [a, a], weights: [1, 2]}", "distinct"),
        ("{low: 1/3/2024, high: 5/6/2024}", "day or the month first"),
    ],
)
def test_a_bad_entry_says_what_is_wrong(entry, message, read):
    with pytest.raises(ValueError, match=f"factor 'x'.*{message}"):
        read(f"x: {entry}")


def test_factors_may_be_called_constraints_or_factors(read):
    assert read("factors: {integer: [1, 3]}\nconstraints: ['<5', '>5']") == Space(
        {"factors": Integer(1, 3), "constraints": ["<5", ">5"]}
    )
    with pytest.raises(ValueError, match="Did you mean 'constraints'"):
        read("factors: {a: [0, 1]}\nconstrains: [a < 1]")


@pytest.mark.parametrize(
    "rules",
    [
        "['a + b <= 1']",
        "a == b",
        "[a > 0, b > a]",
        "[a =< b]",
        "{first: a < b}",
        "|\n    a < b\n    -a < 0",
    ],
)
def test_rules_are_never_taken_for_a_factor(rules, read):
    space = read(f"a: [0, 1]\nb: [0, 1]\nconstraints: {rules}")
    assert (list(space), bool(space.constraints)) == (["a", "b"], True)
    for key in ("constrains", "subject_to"):
        with pytest.raises(ValueError, match="looks like rules"):
            read(f"a: [0, 1]\nb: [0, 1]\n{key}: {rules}")
    with pytest.raises(ValueError, match="looks like rules"):
        read(f"factors:\n  a: [0, 1]\n  b: [0, 1]\n  constraints: {rules}")

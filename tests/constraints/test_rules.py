"""Rules as people write them: what each means, and what is refused."""

import datetime
import pickle
import random
import warnings

import numpy as np
import pandas as pd
import pytest

from spacefill import Integer, Log, Space, Step, lookup
from spacefill.sheets.parsed import ParsedSheet
from spacefill.space import definition_of

FACTORS = {
    "a": (-1, 1),
    "b": Log(0.1, 10),
    "lambda": Integer(1, 6),
    "flow rate": Step(0, 0.5, 0.1),
    "µ": [1, 10, 100],
    "solver": ["cg", "gmres", "a ^ b"],
    "wet": [True, False],
    "sown": (datetime.date(2024, 3, 1), datetime.date(2024, 12, 31)),
    "g": 9.81,
}


@pytest.fixture(scope="module")
def sheet():
    rng, space = np.random.default_rng(0), Space(FACTORS)
    return pd.DataFrame({name: factor.at(rng.random(150)) for name, factor in space.items()})


def kept(rule, sheet):
    """Whether each row keeps the rule, going by the rows that `select` may take."""
    space = Space(FACTORS, constraints=[rule])
    with pytest.raises(ValueError, match="can be chosen") as refusal:
        space.select(sheet, len(sheet) + 1)
    count = int(str(refusal.value).split("only ")[1].split()[0])
    with warnings.catch_warnings(action="ignore"):
        return sheet.index.isin(space.select(sheet, count, quiet=True).index)


@pytest.mark.parametrize(
    ("rule", "meaning"),
    [
        ("a + b <= 1", lambda runs: runs.a + runs.b <= 1),
        (
            "-0.5 < a <= b / 4 <= 1",
            lambda runs: (runs.a > -0.5) & (runs.a <= runs.b / 4) & (runs.b <= 4),
        ),
        ("-a^2 + 2^3^0 ≥ 1.7", lambda runs: -(runs.a**2) + 2 >= 1.7),
        ("solver == 'cg' or lambda > 2", lambda runs: (runs.solver == "cg") | (runs["lambda"] > 2)),
        ("solver = “a ^ b” AND NOT wet", lambda runs: (runs.solver == "a ^ b") & ~runs.wet),
        ("solver not in ['cg', 'gmres']", lambda runs: runs.solver == "a ^ b"),
        (
            "(a > 0) & ~(b > 1) | (wet == true)",
            lambda runs: (runs.a > 0) & (runs.b <= 1) | runs.wet,
        ),
        ("`flow rate` + 0.2 <= 0.3", lambda runs: runs["flow rate"] < 0.15),
        ("`flow rate` + 0.7 < 0.8", lambda runs: runs["flow rate"] == 0),
        (
            "µ * lambda in (10, 20, 100)",
            lambda runs: (runs["µ"] * runs["lambda"]).isin([10, 20, 100]),
        ),
        ("lambda % 2 == 0", lambda runs: runs["lambda"] % 2 == 0),
        (
            "`flow rate` % 0.1 == 0 and `flow rate` // 0.1 == 3",
            lambda runs: runs["flow rate"] == 0.3,
        ),
        ("sqrt(a) < 0.7", lambda runs: (runs.a >= 0) & (runs.a < 0.49)),
        ("not sqrt(a) < 0.7", lambda runs: runs.a >= 0.49),
        (
            "max(a, log10(b), 0.2) * g < pi",
            lambda runs: np.maximum(runs.a, np.log10(runs.b)) < 0.32024,
        ),
        ("a > 0 if wet else b > 1", lambda runs: np.where(runs.wet, runs.a > 0, runs.b > 1)),
        (
            "(a > 0) + (b > 1) + wet <= 1",
            lambda runs: 1 * (runs.a > 0) + (runs.b > 1) + runs.wet <= 1,
        ),
        ("sown >= 2024-10-15", lambda runs: runs.sown >= "2024-10-15"),
        ("sown - '2024-03-01' < 90", lambda runs: runs.sown < "2024-05-30"),
    ],
)
def test_a_rule_means_what_it_says(rule, meaning, sheet):
    expected = np.asarray(meaning(sheet))
    assert 0 < expected.sum() < len(sheet)
    assert kept(rule, sheet).tolist() == kept(meaning, sheet).tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("solvr == 'cg'", "Did you mean 'solver'"),
        ("solver == 'gmers'", "Did you mean 'gmres'"),
        ("solver == cg", "needs quotes"),
        ("solver > 1", "has categories"),
        ("sqr(a) < 1", "Did you mean 'sqrt'"),
        ("sqrt(a, b) < 1", "2 arguments"),
        ("flow rate < 1", "backticks: `flow rate`"),
        ("a < 1\n-b < 0", "cannot be read"),
        ("A < 1", "Did you mean 'a'"),
        ("a + b", "needs a comparison"),
        ("a < 1 # and b < 1", "cannot be read"),
        ("a < 1 & b < 2", "Join comparisons"),
        ("sown > 30", "date with a number"),
        ("a * b == 1", "must be linear"),
        ("wet or a == 0", "hold in every run"),
        ("__import__('os').getcwd() < 1", "form that rules lack"),
        ("a.real < 1", "form that rules lack"),
        ("[a for a in b] < 1", "cannot be read"),
        ("a < 9 ** 9 ** 9 ** 9", "infinite"),
        ("a < 1" + "0" * 400, "too large"),
        ("a < " + "1 + " * 3000 + "1", "10,000 characters"),
        ("-" * 3000 + "a < 1", "cannot be read|too deeply"),
        ("(0 < " * 40 + "a" + " < 1)" * 40, "5,000 parts"),
        (5, "text or a function"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_rule_is_refused_with_its_cause(rule, message):
    with pytest.raises(ValueError, match=message):
        Space(FACTORS, constraints=[rule])


def test_any_text_gives_a_rule_or_a_clear_error(sheet):
    words = [
        *("a", "b", "solver", "wet", "sown", "g", "lambda", "`flow rate`", "'cg'", "2024-03-05"),
        *("0", "1e308", "2", "+", "-", "*", "/", "^", "%", "<", "==", "!=", "(", ")", "[", "]"),
        *(",", "and", "not", "in", "if", "else", "min(", "log(", "\\", "\0", "'", "`", "<", ">="),
    ]
    choose, read = random.Random(0), 0
    for _ in range(4000):
        left, right = (" ".join(choose.choices(words, k=choose.randint(1, 3))) for _ in "lr")
        rule = f"{left} {choose.choice(['<', '==', 'or'])} {right}"
        try:
            space = Space(FACTORS, constraints=[rule])
        except ValueError as error:
            assert str(error).startswith("The constraint ")  # noqa: PT017
            assert "operand" not in str(error)  # noqa: PT017
            continue
        read += 1
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            assert len(ParsedSheet.checked(definition_of(space), sheet[:3]).points) == 3
    assert read > 20


def test_a_function_must_answer_for_each_row():
    with pytest.raises(ValueError, match="True or False for each row"):
        Space(2, constraints=[lambda runs: runs.x1 - runs.x2]).plan(5)


def test_the_rules_stay_with_a_space():
    space = Space(3, constraints="x1 < x2", correlations={("x1", "x3"): 0.5})
    assert pickle.loads(pickle.dumps(space)) == Space(space) == space != Space(3)
    with pytest.raises(ValueError, match="Use `plan`"):
        lookup(10, 3).scale(space)

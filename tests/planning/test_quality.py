"""Plans for random spaces, rules, goals and earlier runs are better than random runs."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import centred_kernel, kolmogorov

from spacefill import Integer, Log, Space, Weighted
from spacefill.criteria import mixed_scores

pytestmark = pytest.mark.filterwarnings("ignore:The constraint .* is broken")

GOALS = ("uniform", "maximin", "maxpro")
NAMED_KINDS = ((0, 1), (0, 1), Log(0.05, 1), stats.beta(2, 2))
OTHER_KINDS = (
    *((-5, 5), Log(1, 100), stats.norm(), Integer(1, 6), Integer(1, 500)),
    *(["u", "v", "w"], Weighted({"rare": 1, "usual": 3})),
)
RULES = (  # in the words of both spacefill and pandas, with the factors that they name
    ("a + b <= 1", "ab"),
    ("a <= 0.3", "a"),
    ("a <= b and b <= c", "abc"),
    ("a * b <= 0.15", "ab"),
    ("(a - 0.5) ** 2 + (b - 0.5) ** 2 >= 0.06", "ab"),
    ("a < 0.25 or b + c > 1.4", "abc"),
    ("mode == 'slow' or a > 0.5", ["mode", "a"]),
)


class Case:
    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.goal, (self.rule, self.named) = GOALS[seed % 3], RULES[seed % len(RULES)]
        factors = {name: NAMED_KINDS[rng.integers(len(NAMED_KINDS))] for name in "abc"}
        factors["mode"] = ["fast", "slow"]
        for k in range(rng.integers(0, 4)):
            factors[f"other{k}"] = OTHER_KINDS[rng.integers(len(OTHER_KINDS))]
        self.space, self.runs = Space(factors, constraints=[self.rule]), int(rng.integers(20, 50))
        self.old = self.in_the_box(rng.choice([0, 0, 10, 30]))
        # By plain rejection, in which the sampler under test has no part.
        self.reference = self.space.points(self.in_the_box(30_000).query(self.rule))

    def in_the_box(self, n):
        return pd.DataFrame(
            {name: factor.at(self.rng.random(n)) for name, factor in self.space.items()}
        )

    def planned(self):
        settings = {"seed": int(self.rng.integers(100)), "effort": 0.1, "quiet": True}
        if len(self.old):
            return self.space.extend(self.old, self.runs, self.goal, **settings)
        return self.space.plan(self.runs, self.goal, **settings)

    def cost(self, points):
        """By the goal's criterion. For the least distance, only pairs with a new run count."""
        axes = [factor.axis for factor in self.space.values()]
        if self.goal == "uniform":
            sample = self.reference[:2000]
            return centred_kernel(points, points).mean() - 2 * centred_kernel(points, sample).mean()
        if self.goal == "maxpro":
            return mixed_scores(points, axes)["maxpro"]
        columns = zip(axes, points.T, strict=True)
        squares = sum(axis.gaps(x[-self.runs :, None], x) ** 2 for axis, x in columns)
        return -np.sort(squares, axis=1)[:, 1].min()


@pytest.mark.parametrize("seed", range(42))
def test_a_plan_is_better_than_random_runs_of_its_region(seed):
    case = Case(seed)
    inside = case.planned().query(case.rule)
    old_inside = len(inside) - case.runs
    assert old_inside == (len(case.old.query(case.rule)) if len(case.old) else 0)

    points = case.space.points(inside)
    rivals = [
        np.vstack([points[:old_inside], case.rng.choice(case.reference, case.runs)])
        for _ in range(9)
    ]
    assert case.cost(points) < min(map(case.cost, rivals))

    for k, name in enumerate(case.space):
        if case.goal == "uniform" or name not in case.named:
            distance = kolmogorov(points[:, k], case.reference[:, k])
            by_chance = np.median(
                [kolmogorov(rival[:, k], case.reference[:, k]) for rival in rivals]
            )
            # Random old runs may leave more unevenness than any new ones could make up for.
            assert distance <= max(3 / len(points), by_chance if old_inside else 0), name

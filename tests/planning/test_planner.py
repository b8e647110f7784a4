"""Every goal on every route gives a valid design, or a refusal that says what to do."""

import re

import pytest
from routes import ROUTES, refusal_on

from spacefill import Space
from spacefill.methods.registry import METHODS
from spacefill.sheets import parsed

GOALS = [name for name, method in METHODS.items() if method.is_goal]
ON_EVERY_ROUTE = ("maximin", "maxpro", "uniform")
ADVICE = "Use one of: .*uniform|Goals such as|Allow more correlation|with a target of 0"


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("goal", GOALS)
def test_a_goal_gives_a_valid_design_or_a_clear_refusal(goal, route):
    refusal = refusal_on(route, METHODS[goal])
    if goal in ON_EVERY_ROUTE or route == "stored":
        assert refusal is None
    else:
        assert refusal is None or re.search(ADVICE, refusal)


def test_extend_parses_its_sheet_once(monkeypatch):
    read, locate = [], parsed.locate
    monkeypatch.setattr(
        parsed, "locate", lambda name, *rest: read.append(name) or locate(name, *rest)
    )
    space = Space(2, constraints="x1 < x2")
    space.extend({"x1": [0.1, 0.2], "x2": [0.5, 0.9]}, 3, effort=0.01, quiet=True)
    assert read == ["x1", "x2"]

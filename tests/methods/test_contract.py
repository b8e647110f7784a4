"""The contract that every entry in the registry must keep."""

import itertools

import pytest
from support import ROOT

import spacefill
from spacefill import generate
from spacefill.algebra.integers import divisors
from spacefill.methods.registry import METHODS, applies
from spacefill.pipeline.config import read_config
from spacefill.pipeline.tasks import expand
from spacefill.store import gate

RECIPES = {name: method for name, method in METHODS.items() if not method.is_goal}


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


@pytest.mark.parametrize("method", RECIPES.values(), ids=RECIPES)
def test_a_recipe_builds_at_its_largest_p(method):
    options = method.resolved({})
    widths = {n: method.widest(n, method.usual_levels(n, 1000), options) for n in (16, 18, 49, 54)}
    limited = {n: widest for n, widest in widths.items() if 1 < widest < 1000}
    assert limited or 1000 in widths.values()
    for n, widest in limited.items():
        assert gate.admit(generate(n, widest, method.name, effort=0.01)).p == widest
        with pytest.raises(ValueError, match=f"{n} x {widest}"):
            generate(n, widest + 1, method.name)


@pytest.mark.parametrize("make", [generate, spacefill.lookup])
@pytest.mark.parametrize("name", METHODS)
def test_one_run_or_one_factor_is_trivial(name, make):
    assert make(1, 3, name).points.tolist() == [[0.5] * 3]
    spread = [0, 0.25, 0.5, 0.75, 1] if name == "maximin-continuous" else [0.1, 0.3, 0.5, 0.7, 0.9]
    assert make(5, 1, name).points.ravel().tolist() == spread


def test_the_default_config_runs_every_method():
    assert {task.method for task in expand(read_config(ROOT / "config.yaml"))[0]} == METHODS.keys()

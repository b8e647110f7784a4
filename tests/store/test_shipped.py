"""The shipped catalog: its coverage, its soundness and its standing."""

import hashlib
from collections import Counter

import pytest
from support import ROOT, answers, sql

from spacefill import Catalog, lookup
from spacefill._utils.paths import VOLUMES
from spacefill.pipeline.config import read_config
from spacefill.pipeline.curating import verify
from spacefill.pipeline.tasks import expand
from spacefill.publish.scoreboard import outcomes
from spacefill.published import FREE_CRITERIA
from spacefill.store.contents import Contents
from spacefill.store.joining import volumes


@pytest.mark.parametrize("grid", ["records", "full", "papers", "classics", "depth", "orthogonal"])
def test_it_covers_its_grids(grid):
    tasks, _ = expand(read_config(ROOT / "workflow" / "grids" / f"{grid}.yaml"))
    asked = {(task.n, task.p, task.levels, task.method) for task in tasks}
    assert asked
    assert asked - answers(None).keys() == set()


def test_a_seeded_sample_passes_verify():
    assert verify(Catalog(), sample=200, seed=1)[1] == []


def test_each_volume_is_small_enough_for_git():
    assert max(path.stat().st_size for path in volumes(VOLUMES)) < 45_000_000


def test_the_released_volume_is_unchanged_and_all_its_designs_are_there():
    first = volumes(VOLUMES)[0]
    assert hashlib.sha256(first.read_bytes()).hexdigest()[:16] == "a4c97fee17aa4760"
    query = "SELECT id, n, p, levels, bits, packed FROM designs"
    assert set(sql(first, query)) <= set(sql(Catalog().path, query))


def test_todays_answers_have_the_papers_profiles():
    for method in ("maximin", "maxpro", "maxpro-continuous", "uniform"):
        assert len(Catalog().profiles(lookup(100, 10, method).id)) == 60


def test_it_matches_the_published_tables():
    found = list(outcomes(Contents.of(Catalog())))
    unmatched = [outcome for outcome in found if outcome.verdict in ("behind", "missing")]
    papers = {"xiao-xu-2018", "wang-xiao-xu-2018", "nguyen-lin-2012"}
    assert papers <= {outcome.source for outcome in found}
    assert not papers & {outcome.source for outcome in unmatched}
    totals = Counter(outcome.criterion for outcome in found)
    counts = Counter(outcome.criterion for outcome in unmatched)
    # Many packings are proven optimal, so they can at best be tied.
    allowed = {
        name: total * (0.15 if name in FREE_CRITERIA else 0.01) for name, total in totals.items()
    }
    assert [name for name, count in counts.items() if count > max(allowed[name], 1)] == []
    assert min(outcome.margin or 0 for outcome in found) >= -0.005

"""From a config to tasks and jobs, which run here without Snakemake."""

import dataclasses

import pytest
from support import FORMAT_1, ROOT

from spacefill import Catalog, generate
from spacefill.methods.registry import METHODS
from spacefill.pipeline import steps
from spacefill.pipeline.config import parse_config
from spacefill.pipeline.plan import Plan, batches
from spacefill.pipeline.tasks import expand


def tasks(*grids, **settings):
    return expand(parse_config({"grids": list(grids), **settings}))


def run(plan):
    plan.begin()
    for job in plan.new_jobs:
        steps.run_job(plan.layout, job)
    steps.load_results(plan.layout, "1")


def test_a_grid_is_expanded_and_says_what_it_left_out():
    found, left_out = tasks(
        {
            "methods": ["maximin", "OLH_OA"],
            "n": [10, 16, {"from": 25, "to": 45, "step": 10}],
            "p": {"from": 2, "to": 3},
            "seeds": 2,
        }
    )
    assert len(found) == (5 + 2) * 2 * 2
    assert left_out == {"where the method does not apply": 6}


def test_other_ways_to_name_sizes():
    def sizes(**grid):
        return [(task.n, task.p, task.levels) for task in tasks(grid)[0]]

    assert sizes(methods="osoa", n=[27, 28, 64], p="full") == [
        (27, 4, 27),
        (64, 4, 64),
        (64, 30, 8),
    ]
    assert sizes(methods="maximin", runs_per_factor=10, p=[2, 3]) == [(20, 2, 20), (30, 3, 30)]
    assert sizes(methods="maximin", sizes=[[8, 2], [9, 2, 3], [9, 2, 4]]) == [(8, 2, 8), (9, 2, 3)]
    assert sizes(methods="maximin-l1", only="published", n=515) == [(515, 408, 515)]


def test_jobs_have_similar_costs():
    found = tasks({"methods": "maximin", "n": {"from": 5, "to": 200}, "p": [2, 9]})[0]
    jobs = batches(found, 20)
    costs = [sum(task.seconds for task in job) for job in jobs]
    assert sorted(task for job in jobs for task in job) == sorted(found)
    assert 17 < min(costs) <= max(costs) < 21


def test_a_dry_run_prints_tasks_and_hours(tmp_path, cli):
    out = cli("build", "--config", ROOT / "config.yaml", "--out", tmp_path / "out", "--dry-run").out
    assert "williams 11 x 10, seed 0" in out
    assert "CPU hours" in out
    assert not (tmp_path / "out").exists()


def test_retries_get_more_memory_and_time(tmp_path):
    plan = Plan(
        {
            "grids": [{"methods": "maximin", "n": [10, 9000], "p": 90}],
            "out": tmp_path,
            "job_seconds": 0.01,
        }
    )
    small, large = sorted(plan.new_jobs, key=lambda job: plan.new_jobs[job][0].n)
    for estimate in (plan.megabytes, plan.minutes):
        assert estimate(small, 1) < estimate(large, 1) < estimate(large, 2)


def test_only_new_tasks_are_planned(tmp_path, monkeypatch):
    grid = {"methods": ["glp", "williams"], "n": [7, 11], "p": 4}

    def plan(**changes):
        return Plan({"grids": [grid | changes], "out": tmp_path})

    run(plan())
    assert plan().pending == plan(effort=1).pending == []
    assert {task.n for task in plan(n=[7, 11, 13]).pending} == {13}
    assert {task.seed for task in plan(seeds=2).pending} == {1}
    monkeypatch.setitem(METHODS, "glp", dataclasses.replace(METHODS["glp"], version=99))
    assert [task.method for task in plan().pending] == ["glp", "glp"]


def test_a_failing_task_is_reported_and_the_others_are_kept(tmp_path, capsys):
    plan = Plan(
        {"grids": [{"methods": "near-orthogonal", "sizes": [[4, 3], [16, 3]]}], "out": tmp_path}
    )
    run(plan)
    with pytest.raises(SystemExit, match="1"):
        plan.finish()
    assert "Failed: near-orthogonal 4 x 3" in capsys.readouterr().err
    assert Catalog(tmp_path).table().n.tolist() == [16]
    assert [task.n for task in Plan(plan.config).pending] == [4]


def test_campaigns_choose_their_starts_and_sizes():
    def planned(**grid):
        return tasks({"methods": "maximin", **grid}, catalog=FORMAT_1)

    catalog = Catalog(FORMAT_1)
    assert [task.start for task in planned(n=[12, 13], p=3, start="best")[0]] == [
        catalog.lookup(12, 3).id,
        None,
    ]
    assert [task.start for task in planned(n=11, p=3, start="neighbours")[0]] == [
        catalog.lookup(12, 3).id
    ]
    found, left_out = planned(n=[8, 9], p=2, only="behind")
    assert ([task.n for task in found], left_out) == ([9], {"not behind a published figure": 1})
    assert tasks({"methods": "maximin-l1", "n": 5, "p": 5, "start": "best"}) == (
        [],
        {"already proven optimal": 1},
    )


def test_a_campaign_improves_on_its_start_and_says_by_how_much(tmp_path, capsys):
    grid = {"methods": "maximin", "n": 40, "p": 5}
    run(Plan({"grids": [grid | {"effort": 1e-5}], "out": tmp_path}))
    first = Catalog(tmp_path).lookup(40, 5)
    assert first == generate(40, 5, effort=1e-5)
    run(Plan({"grids": [grid | {"start": "best"}], "out": tmp_path, "catalog": tmp_path}))
    second = Catalog(tmp_path).lookup(40, 5)
    assert f"effort 1 from {first.id}: {second.id}" in capsys.readouterr().out
    gain = second.scores["min_l2sq"] / first.scores["min_l2sq"] - 1
    assert f"1 improved, by a median {gain:.2%}" in (tmp_path / "summary.txt").read_text()


@pytest.mark.parametrize("method", ["maximin", "maxpro-continuous"])
def test_dips_are_found_along_a_chain_and_repaired(method, tmp_path):
    smaller = {"methods": method, "n": [18, 19], "p": 3}
    run(Plan({"grids": [smaller | {"effort": 1e-6}, smaller | {"n": 20}], "out": tmp_path}))
    repair = {
        "grids": [smaller | {"n": [18, 19, 20], "start": "larger", "effort": 1e-6}],
        "out": tmp_path,
        "catalog": tmp_path,
    }
    plan, largest = Plan(repair), Catalog(tmp_path).lookup(20, 3, method)
    assert {(task.n, task.start) for task in plan.tasks} == {(18, largest.id), (19, largest.id)}
    run(plan)
    assert Catalog(tmp_path).lookup(18, 3, method).provenance["parent"] == largest.id
    assert 19 not in [task.n for task in Plan(repair).tasks]

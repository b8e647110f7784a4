"""Merging, adding and verifying, and what a faulty source leaves behind."""

import itertools

import numpy as np
import pytest
from support import FORMAT_1, answers, latin, random_design, sql, stored

from spacefill import Catalog, Design
from spacefill.pipeline import curating, results
from spacefill.pipeline.steps import run_task
from spacefill.pipeline.tasks import Task
from spacefill.store import exporting


@pytest.fixture
def result_file(tmp_path):
    path = tmp_path / "run" / "results" / "job-1.jsonl"
    path.parent.mkdir(parents=True)
    for n in (9, 12):
        task = Task("williams", 1, n, 3, n, 0, 1.0)
        results.append(path, task.key, run_task(task))
    return path


def test_merging_is_idempotent_and_its_order_changes_no_answer(tmp_path, result_file):
    exporting.export(Catalog(FORMAT_1), tmp_path / "parquet")
    rival = stored(
        tmp_path / "rival.sqlite",
        random_design(9, 3),
        random_design(12, 3, "maximin-l1"),
        Catalog(FORMAT_1).lookup(8, 2).variant(1),
    )
    outcomes = []
    for number, order in enumerate(
        itertools.permutations([tmp_path / "parquet", rival, result_file.parent.parent])
    ):
        target = tmp_path / f"{number}.sqlite"
        for source in order:
            curating.merge([source], target)
        outcomes.append(answers(target))
    assert all(outcome == outcomes[0] for outcome in outcomes)
    assert outcomes[0].keys() > answers(FORMAT_1).keys() | {(9, 3, 9, "williams")}
    before = target.read_bytes()
    curating.merge([*order, target], target)
    assert target.read_bytes() == before
    assert curating.verify(Catalog(target))[1] == []


def test_add_keeps_the_users_credit_and_values(small_catalog, tmp_path, cli, rng):
    points = rng.random((12, 3))
    np.savetxt(tmp_path / "mine.txt", points)
    outcome = cli(
        "add", tmp_path / "mine.txt", "--into", small_catalog, "--credit", "O'Neil; DROP TABLE best"
    )
    design = Catalog(small_catalog).get(outcome.out)
    assert (design.points == points).all()
    assert design.provenance["credit"] == "O'Neil; DROP TABLE best"
    assert answers(small_catalog) == answers(FORMAT_1) | {(12, 3, 12, "user"): design.id}


def test_add_can_open_a_goal_at_a_new_size(small_catalog):
    design, _ = curating.add(Design(latin(7, 2), 7), small_catalog, None, "maximin")
    assert Catalog(small_catalog).lookup(7, 2) == design


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("UPDATE designs SET min_l2sq = 999 WHERE n = 11", "claims min_l2sq = 999"),
        ("UPDATE designs SET cd2 = cd2 * 0.999 WHERE n = 11", "claims cd2"),
        ("UPDATE designs SET cd2 = 'x' WHERE n = 11", "claims cd2"),
        ("UPDATE designs SET properties = 'orthogonal' WHERE n = 11", "is not orthogonal"),
        (
            "UPDATE designs SET packed = zeroblob(length(packed)) WHERE n = 11",
            "do not match its id",
        ),
        ("UPDATE designs SET n = 2000000000 WHERE n = 11", "past the limit"),
        ("UPDATE origins SET method = 'osoa' WHERE method = 'williams'", "cannot come from osoa"),
        ("DELETE FROM designs WHERE n = 11", "is missing"),
        ("DELETE FROM origins WHERE method = 'williams'", "has no provenance"),
    ],
)
def test_a_false_row_is_named_and_never_merged(small_catalog, tmp_path, cli, statement, message):
    sql(small_catalog, statement)
    target = stored(tmp_path / "target.sqlite", random_design(5, 2))
    before = target.read_bytes()
    for outcome in (cli("verify", small_catalog), cli("merge", small_catalog, "--into", target)):
        assert outcome.failed
        assert message in outcome.err
    assert target.read_bytes() == before


def test_verify_checks_the_best_pointers(small_catalog, cli):
    assert not cli("verify", small_catalog).failed
    worse = Catalog(small_catalog).lookup(12, 3, "uniform").id
    sql(
        small_catalog,
        "UPDATE best SET design_id = ? WHERE n = 12 AND p = 3 AND levels = 12 "
        "AND method = 'maximin'",
        worse,
    )
    assert f"maximin at 12 x 3 with 12 levels is {worse}" in cli("verify", small_catalog).err


def test_cut_off_sources_leave_the_target_as_it_was(small_catalog, result_file, tmp_path, cli):
    (tmp_path / "cut.sqlite").write_bytes(FORMAT_1.read_bytes()[:20_000])
    whole = result_file.with_name("job-2.jsonl")
    whole.write_bytes(result_file.read_bytes())
    result_file.write_bytes(result_file.read_bytes()[:-40])
    for source in (tmp_path / "cut.sqlite", result_file):
        assert "cut off" in cli("merge", whole, source, "--into", small_catalog).err
    assert small_catalog.read_bytes() == FORMAT_1.read_bytes()


def test_a_credit_can_be_given_later_but_not_taken_away(small_catalog):
    design = Design(latin(7, 2), 7)
    for credit in (None, "Zoe", None):
        curating.add(design, small_catalog, credit)
    with pytest.raises(ValueError, match="credited to Zoe"):
        curating.add(design, small_catalog, "Adam")
    assert Catalog(small_catalog).get(design.id).provenance["credit"] == "Zoe"

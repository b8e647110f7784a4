"""Writing catalogs: merge, add and verify, and what faults leave behind."""

import itertools
import resource
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import COMMAND, FORMAT_1, answers, latin, sql, stored

from spacefill import Catalog, Design, NotInCatalog, generate
from spacefill.pipeline import curating, results
from spacefill.pipeline.steps import run_task
from spacefill.pipeline.tasks import Task
from spacefill.store import exporting


def poor(n, p, method="maximin", seed=0):
    return Design(latin(n, p, seed), n, {"method": method})


@pytest.fixture
def result_file(tmp_path):
    path = tmp_path / "run" / "results" / "job-1.jsonl"
    path.parent.mkdir(parents=True)
    for n in (9, 12):
        task = Task("williams", 1, n, 3, n, 0, 1.0)
        results.append(path, task.key, run_task(task))
    return path


def test_every_design_competes_for_every_goal_that_was_searched(tmp_path):
    williams = generate(11, 10, "williams")
    catalog = Catalog(stored(tmp_path / "c.sqlite", williams))
    with pytest.raises(NotInCatalog):
        catalog.lookup(11, 10, "maximin-l1")
    stored(catalog.path, poor(11, 10, "maximin-l1"), winners_only=True)
    assert catalog.lookup(11, 10, "maximin-l1").method == "williams"
    assert catalog.designs(11, 10) == [williams]


def test_a_proven_optimum_answers_its_goal_without_a_search(tmp_path):
    catalog = Catalog(stored(tmp_path / "c.sqlite", generate(5, 5, "williams-modified")))
    assert catalog.lookup(5, 5, "maximin-l1").standings["min_l1"].proven_optimal


def test_answers_only_improve_and_old_ones_stay(tmp_path):
    path, first, better = tmp_path / "c.sqlite", poor(10, 3), generate(10, 3)
    for design, expected in ((first, first), (better, better), (poor(10, 3, seed=1), better)):
        assert Catalog(stored(path, design, winners_only=True)).lookup(10, 3) == expected
    assert Catalog(path).get(first.id) == first


def test_merging_is_idempotent_and_its_order_changes_no_answer(tmp_path, result_file):
    exporting.export(Catalog(FORMAT_1), tmp_path / "parquet")
    rival = stored(
        tmp_path / "rival.sqlite",
        poor(9, 3),
        poor(12, 3, "maximin-l1"),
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
    ],
)
def test_a_false_row_is_named_and_never_merged(small_catalog, tmp_path, cli, statement, message):
    sql(small_catalog, statement)
    target = stored(tmp_path / "target.sqlite", poor(5, 2))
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


@pytest.mark.parametrize("room", [-10_000, 0], ids=["while copying", "while inserting"])
def test_a_full_disk_leaves_the_target_as_it_was(small_catalog, tmp_path, room):
    source = stored(tmp_path / "large.sqlite", poor(200, 60))

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (FORMAT_1.stat().st_size + room,) * 2)

    done = subprocess.run(
        [*COMMAND, "merge", source, "--into", small_catalog],
        preexec_fn=limit_file_size,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr[:6]) == (1, "Error:")
    assert small_catalog.read_bytes() == FORMAT_1.read_bytes()
    assert not list(tmp_path.glob("*partial*"))


def test_writers_take_turns_while_readers_see_whole_catalogs(small_catalog):
    finished, before = threading.Event(), len(answers(small_catalog))

    def read():
        counts = {before}
        while not finished.is_set():
            counts.add(len(Catalog(small_catalog).table()))
        return counts

    with ThreadPoolExecutor(5) as threads:
        reader = threads.submit(read)
        try:
            list(
                threads.map(
                    lambda n: stored(small_catalog, *(poor(n, p) for p in (2, 3, 4))), range(20, 26)
                )
            )
        finally:
            finished.set()
    assert len(answers(small_catalog)) == before + 18
    assert reader.result() <= set(range(before, before + 19, 3))


def test_a_credit_can_be_given_later_but_not_taken_away(small_catalog):
    design = Design(latin(7, 2), 7)
    for credit in (None, "Zoe", None):
        curating.add(design, small_catalog, credit)
    with pytest.raises(ValueError, match="credited to Zoe"):
        curating.add(design, small_catalog, "Adam")
    assert Catalog(small_catalog).get(design.id).provenance["credit"] == "Zoe"

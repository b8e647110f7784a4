"""Loading designs into a catalog: which become answers, and what faults leave behind."""

import resource
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import COMMAND, FORMAT_1, answers, random_design, stored

from spacefill import Catalog, Design, NotInCatalog, generate


def test_every_design_competes_for_every_goal_that_was_searched(tmp_path):
    williams = generate(11, 10, "williams")
    catalog = Catalog(stored(tmp_path / "c.sqlite", williams))
    with pytest.raises(NotInCatalog):
        catalog.lookup(11, 10, "maximin-l1")
    stored(catalog.path, random_design(11, 10, "maximin-l1"), winners_only=True)
    assert catalog.lookup(11, 10, "maximin-l1").method == "williams"
    assert catalog.designs(11, 10) == [williams]


def test_a_proven_optimum_answers_its_goal_without_a_search(tmp_path):
    catalog = Catalog(stored(tmp_path / "c.sqlite", generate(5, 5, "williams-modified")))
    assert catalog.lookup(5, 5, "maximin-l1").standings["min_l1"].proven_optimal


def test_answers_only_improve_and_old_ones_stay(tmp_path):
    path, first, better = tmp_path / "c.sqlite", random_design(10, 3), generate(10, 3)
    for design, expected in (
        (first, first),
        (better, better),
        (random_design(10, 3, seed=1), better),
    ):
        assert Catalog(stored(path, design, winners_only=True)).lookup(10, 3) == expected
    assert Catalog(path).get(first.id) == first


@pytest.mark.parametrize("room", [-10_000, 0], ids=["while copying", "while inserting"])
def test_a_full_disk_leaves_the_target_as_it_was(small_catalog, tmp_path, room):
    source = stored(tmp_path / "large.sqlite", random_design(200, 60))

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
                    lambda n: stored(small_catalog, *(random_design(n, p) for p in (2, 3, 4))),
                    range(20, 26),
                )
            )
        finally:
            finished.set()
    assert len(answers(small_catalog)) == before + 18
    assert reader.result() <= set(range(before, before + 19, 3))


def test_a_better_answer_gets_the_profiles_that_the_last_one_had(small_catalog):
    points = generate(8, 2, "max-entropy", effort=0.1).points
    stored(small_catalog, better := Design(points, None, {"method": "arcsine"}))
    assert Catalog(small_catalog).lookup(8, 2, "arcsine") == better
    assert len(Catalog(small_catalog).profiles(better.id)) == 12


def test_the_best_design_for_each_set_of_options_is_kept(tmp_path):
    designs = [generate(12, 2, "sliced", slices=count, effort=0.01) for count in (2, 3)]
    catalog = Catalog(stored(tmp_path / "c.sqlite", *designs, winners_only=True))
    assert [catalog.lookup(12, 2, "sliced", slices=count) for count in (2, 3)] == designs

"""What may befall the folder of a build between two runs: damage, strays, losses and orphans."""

import json
import os
import shutil
import threading
from dataclasses import replace

import pytest
from support import FORMAT_1, FORMAT_2, RELEASES, answers, bytes_in

from spacefill import Catalog, CatalogError
from spacefill._utils.paths import SITE_RECORD
from spacefill.methods.registry import METHODS
from spacefill.pipeline import orphans, results
from spacefill.pipeline.layout import STEPS, Layout
from spacefill.pipeline.resuming import forget_stale_steps, resume
from spacefill.pipeline.steps import load_results, run_task
from spacefill.pipeline.tasks import Task
from spacefill.store.exporting import export
from spacefill.store.locking import locked

TASKS = [Task("williams", 1, n, 3, n, 0, 1.0) for n in (7, 11, 13)]
JOB = "job-1a"
# Of the methods in each release's build, those whose version was not 1.
METHOD_VERSIONS = {"0.3.0": {}, "0.4.0": {"orthogonal": 2, "williams": 2}}


@pytest.fixture
def layout(tmp_path):
    layout = Layout(tmp_path / "out")
    for folder in (layout.results, layout.state):
        folder.mkdir(parents=True)
    for task in TASKS:
        results.append(layout.result_file(JOB), task.key, run_task(task))
    layout.task_file(JOB).write_text("{}")
    return layout


def test_no_changed_byte_in_a_line_goes_unnoticed(layout, rng):
    path = layout.result_file(JOB)
    first, second, third = path.read_bytes().splitlines(keepends=True)
    end = second.index(b', "checksum"')
    for place in (*range(0, end, 13), *range(end, len(second))):
        damaged = bytearray(second)
        damaged[place] ^= 1 << rng.integers(8)
        path.write_bytes(first + damaged + third)
        with pytest.raises(CatalogError, match=f"{JOB}.jsonl is damaged in line 2"):
            results.read([path])


def test_a_damaged_line_is_named_and_kept_aside_and_its_task_is_not_finished(layout, capsys):
    path = layout.result_file(JOB)
    first, second, third = path.read_text().splitlines(keepends=True)
    damaged = second.replace('"min_l1": ', '"min_l1": -')
    path.write_text(first + damaged + third)
    assert results.finished_tasks([path]) == {TASKS[0].key, TASKS[2].key}
    resume(layout)
    assert f"{path} is damaged in line 2" in capsys.readouterr().err
    assert (path.read_text(), layout.damaged_lines(JOB).read_text()) == (first + third, damaged)


@pytest.mark.parametrize(
    ("part", "key", "value", "message"),
    [
        ("design", "min_l2sq", 1, "claims min_l2sq = 1"),
        ("design", "packed", "AAAA", "do not fit"),
        ("design", "n", "9", "n is '9'"),
        ("origin", "method", "maximim", "not a known method"),
        ("origin", "design_id", "0", "no provenance"),
    ],
)
def test_lines_without_a_checksum_are_scored_afresh(tmp_path, capsys, part, key, value, message):
    layout = Layout(shutil.copytree(RELEASES["0.3.0"] / "build", tmp_path / "out"))
    [path] = layout.result_files()
    records, sound = list(map(json.loads, path.read_text().splitlines())), results.read([path])
    [place] = [k for k, row in enumerate(sound.origins) if row["method"] == "maximin"]
    records[place][part][key] = value
    path.write_text("".join(f"{json.dumps(record)}\n" for record in records))
    with pytest.raises(CatalogError, match=f"{path.name} is damaged in line {place + 1}"):
        results.read([path])
    resume(layout)
    assert message in capsys.readouterr().err
    del sound.designs[place]
    assert results.read([path]).designs == sound.designs
    assert len(results.finished_tasks([path])) == 2
    assert not results.lacks_checksums(path)


def test_a_folder_with_a_cut_off_line_and_strays_is_merged_as_it_is(layout, tmp_path, cli):
    path = layout.result_file(JOB)
    first, second, third = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(first + third[:-40])
    (layout.results / "from a colleague.jsonl").write_bytes(second)
    (layout.results / "notes.jsonl").write_text("To do\n")
    outcome = cli("merge", layout.out, "--into", tmp_path / "all.sqlite")
    assert not outcome.failed
    assert f"{path} is cut off" in outcome.err
    assert "notes.jsonl holds no results" in outcome.err
    assert {key[0] for key in answers(tmp_path / "all.sqlite")} == {7, 11}
    assert path.read_bytes() == first + third[:-40]


def test_strays_are_named_and_left_alone(layout, capsys):
    strays = [layout.results / name for name in ("._job-1a.jsonl", "job-1a (2).jsonl", "x.jsonl")]
    for stray in strays:
        stray.write_text("junk")
    (layout.results / "job-2b.jsonl").mkdir()
    resume(layout)
    assert capsys.readouterr().err.count("is left out") == 4
    assert layout.result_files() == [layout.result_file(JOB)]
    assert {stray.read_text() for stray in strays} == {"junk"}


@pytest.mark.parametrize(
    ("lost", "undone"),
    [
        ("parquet/best.parquet", {"export"}),
        ("site/a.js", {"publish"}),
        ("catalog.sqlite", {*STEPS}),
        (f"results/{JOB}.jsonl", {JOB, *STEPS}),
    ],
)
def test_a_step_whose_file_is_gone_is_no_longer_done(layout, lost, undone):
    export(Catalog(FORMAT_1), layout.parquet)
    layout.site.mkdir()
    (layout.site / "a.js").touch()
    (layout.site / SITE_RECORD).write_text('["a.js"]')
    for product in (layout.catalog, layout.site / "index.html"):
        product.touch()
    for name in (steps := (JOB, *STEPS)):
        layout.done(name).touch()
    for path in (layout.out, *layout.out.rglob("*")):
        os.utime(path, (1e9, 1e9))
    (layout.out / lost).unlink()
    forget_stale_steps(layout)
    assert {name for name in steps if not layout.done(name).exists()} == undone


@pytest.fixture
def squeue(tmp_path, monkeypatch):
    """Give a mock squeue its script."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def script(text):
        (tmp_path / "squeue").write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / "squeue").chmod(0o755)

    return script


def test_a_build_is_refused_while_slurm_holds_its_earlier_jobs(layout, squeue):
    orphans.note_submission(layout, "/a b|c")
    ours = [f"11|rule_run_tasks_wildcards_{JOB}|/a b|c", "12|rule_load_catalog|/a b|c"]
    others = [
        "13|rule_load_catalog|/elsewhere",
        "14|rule_run_tasks_wildcards_job-ff|/a b|c",
        "15|(null)|/a b|c",
    ]
    squeue("\n".join(f"echo '{line}'" for line in ours + others))
    with pytest.raises(ValueError, match=r"scancel 11 12$"):
        resume(layout)
    squeue("exit 1")
    with pytest.raises(ValueError, match="squeue does not answer"):
        resume(layout)
    squeue("\n".join(f"echo '{line}'" for line in others))
    resume(layout)
    assert not layout.submitted.exists()


def test_a_build_waits_for_a_job_that_is_still_running(layout, monkeypatch):
    is_waiting = threading.Event()
    monkeypatch.setattr(orphans, "tell", lambda message: is_waiting.set())
    build = threading.Thread(target=resume, args=[layout])
    with locked(layout.lock(JOB)):
        build.start()
        assert is_waiting.wait(60)
        assert build.is_alive()
    build.join()


@pytest.mark.parametrize(("release", "count"), [("0.3.0", 3), ("0.4.0", 9)])
def test_a_released_build_resumes_and_redoes_only_a_method_that_has_changed(
    release, count, tmp_path, cli, monkeypatch
):
    out = shutil.copytree(RELEASES[release] / "build", tmp_path / "out")
    config = RELEASES[release] / "build.yaml"

    def plan_with(versions):
        for name, method in METHODS.items():
            monkeypatch.setitem(METHODS, name, replace(method, version=versions.get(name, 1)))
        return cli("build", "--config", config, "--out", out, "--dry-run").out

    assert f"{count} done before, 0 to run" in plan_with(METHOD_VERSIONS[release])
    plan = plan_with(METHOD_VERSIONS[release] | {"williams": 99})
    assert f"{count - 1} done before, 1 to run" in plan
    assert plan.startswith("williams 7 x 6")


def test_the_williams_design_of_0_3_0_is_made_again(tmp_path, cli):
    out = shutil.copytree(RELEASES["0.3.0"] / "build", tmp_path / "out")
    plan = cli("build", "--config", RELEASES["0.3.0"] / "build.yaml", "--out", out, "--dry-run")
    assert "williams 7 x 6" in plan.out


def test_the_results_of_0_4_0_are_resumed_untouched_and_load_as_they_did(tmp_path):
    layout = Layout(shutil.copytree(RELEASES["0.4.0"] / "build", tmp_path / "out"))
    resume(layout)
    assert bytes_in(layout.results) == bytes_in(RELEASES["0.4.0"] / "build" / "results")
    load_results(layout, "1")
    assert answers(layout.catalog) == answers(FORMAT_2)

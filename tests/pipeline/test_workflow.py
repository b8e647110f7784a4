"""Real runs of Snakemake."""

import os
import re
import shutil
import signal
import subprocess
import sys

import pytest
from filelock import FileLock
from support import ROOT, answers, build, build_command

from spacefill import Catalog, generate
from spacefill.pipeline.curating import verify
from spacefill.search.jit import cache_folder

GRIDS = [
    {"methods": ["maximin"], "n": {"from": 4, "to": 7}, "p": 2},
    {"methods": ["williams", "olh-oa"], "n": 11, "p": 10},
]
EXPECTED = [(n, 2, "maximin") for n in range(4, 8)] + [(11, 10, "williams")]

# Laid on the path of every step, it kills the whole run at a chosen moment.
SABOTAGE = """
import os, signal, sys

def watch(event, arguments, seen=[]):
    if event == os.environ["EVENT"] and os.environ["FILE"] in str(arguments[0]):
        if event != "open" or arguments[1] == "a":
            seen.append(event)
            if len(seen) == int(os.environ["COUNT"]):
                os.killpg(0, signal.SIGKILL)

sys.addaudithook(watch)
"""
# Laid there too, it ends the first attempt of a job, and takes away the user's name and home.
MISHAPS = """
import os, pwd, sys

def watch(event, arguments):
    if event == "open" and ".jsonl" in str(arguments[0]) and not os.path.exists("tried"):
        open("tried", "w").close()
        sys.exit("The node went down.")

def unknown(uid):
    raise KeyError(uid)

sys.addaudithook(watch)
pwd.getpwuid = unknown
"""


def path_with(folder):
    return os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))


def assert_undisturbed(out):
    for path in (out / "catalog.sqlite", out / "parquet"):
        found = answers(path)
        for n, p, method in EXPECTED:
            assert Catalog(path).get(found[n, p, n, method]).scores == generate(n, p, method).scores
            assert found[n, p, n, method] == generate(n, p, method).id
    assert sum(
        len(path.read_text().splitlines()) for path in out.glob("results/job-*.jsonl")
    ) == len(EXPECTED)


def test_a_build_fills_a_catalog_and_a_second_does_nothing(tmp_path):
    folder = tmp_path / "a {b} $c"
    said, out = build(folder, GRIDS, cores=2, job_seconds=0.03, publish=True), folder / "out"
    assert "Left out 1 sizes where the method does not apply" in said
    assert "5 done, 0 failed" in said
    assert re.search(r"Building: (\d of 5 tasks|storing the results)", said)
    assert "Building DAG" not in said
    assert "Building DAG" in (out / "logs" / "snakemake.log").read_text()
    for path in (out / "catalog.sqlite", out / "parquet"):
        assert [Catalog(path).lookup(n, 2).scores["min_l2sq"] for n in range(4, 8)] == [5, 5, 5, 8]
        assert Catalog(path).lookup(11, 10, "williams").scores["min_l1"] == 39
    assert verify(Catalog(out))[1] == []
    assert (out / "site" / "index.html").exists()
    assert_undisturbed(out)

    written = (out / "catalog.sqlite").stat().st_mtime_ns
    assert "Nothing to be done" in build(folder, GRIDS, publish=True)
    assert (out / "catalog.sqlite").stat().st_mtime_ns == written


def test_lost_files_are_made_again(tmp_path):
    grids, out = [{"methods": "williams", "sizes": [[11, 10]]}], tmp_path / "out"
    build(tmp_path, grids)
    shutil.rmtree(out / "results")
    assert "1 done, 0 failed" in build(tmp_path, grids)
    assert len(list(out.glob("results/job-*.jsonl"))) == 1
    (out / "parquet" / "best.parquet").unlink()
    assert "Answers" not in build(tmp_path, grids)
    assert answers(out / "parquet") == answers(out)


def test_a_run_that_is_killed_again_and_again_resumes(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(SABOTAGE)
    for event, file, count in (
        ("open", ".jsonl", 3),
        ("os.rename", ".catalog.", 1),
        ("os.rename", "best.parquet", 1),
    ):
        env = os.environ | {
            "PYTHONPATH": path_with(tmp_path),
            "EVENT": event,
            "FILE": file,
            "COUNT": str(count),
        }
        killed = subprocess.run(
            build_command(tmp_path, GRIDS), env=env, start_new_session=True, capture_output=True
        )
        assert killed.returncode == -signal.SIGKILL, killed.stderr
    build(tmp_path, GRIDS)
    assert_undisturbed(tmp_path / "out")


def test_a_failed_task_job_or_load_and_a_damaged_line_lose_nothing(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(MISHAPS)
    names = ("HOME", "USER", "LOGNAME", "LNAME", "USERNAME")
    env = {key: value for key, value in os.environ.items() if key not in names}
    env |= {"PYTHONPATH": path_with(tmp_path), "NUMBA_CACHE_DIR": str(cache_folder().parent)}
    grids = [*GRIDS, {"methods": "near-orthogonal", "n": 4, "p": 3}]
    command = build_command(tmp_path, grids, "--", "--retries", "1")
    done, out = subprocess.run(command, capture_output=True, text=True, env=env), tmp_path / "out"
    assert done.returncode == 1
    assert "5 done, 1 failed" in done.stderr
    assert "Traceback" not in done.stderr
    [log] = out.glob("logs/job-*.log")
    assert str(log) in done.stderr
    assert "rho_max <= 0.03" in log.read_text()
    assert re.match(r"Started.*\nThe node went down.\nStarted", log.read_text())

    before, [results] = (out / "catalog.sqlite").read_bytes(), out.glob("results/*")
    whole = results.read_text()
    results.write_text(whole.replace('"min_l1": ', '"min_l1": -', 1)[:-50])
    (out / "results" / "notes.jsonl").write_text("To do\n")
    (out / "catalog.sqlite").chmod(0o444)
    done = subprocess.run(build_command(tmp_path, GRIDS), capture_output=True, text=True)
    assert done.returncode == 1
    for said in (f"{results} is damaged in line 1", "notes.jsonl is left out", "is read-only"):
        assert said in done.stderr
    assert (out / "catalog.sqlite").read_bytes() == before

    (out / "catalog.sqlite").chmod(0o644)
    assert "5 done before" in build(tmp_path, GRIDS)
    assert_undisturbed(out)


def test_two_builds_in_one_folder_are_refused(tmp_path):
    (tmp_path / "out" / "state").mkdir(parents=True)
    with (
        FileLock(tmp_path / "out" / "state" / "build.lock"),
        pytest.raises(AssertionError, match="Another build is running"),
    ):
        build(tmp_path, GRIDS)


def test_plain_snakemake_plans_the_default_config(tmp_path):
    command = [sys.executable, "-m", "snakemake", "--dry-run", "--config", f"out={tmp_path}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "CPU hours" in done.stdout + done.stderr
    assert "load_catalog" in done.stdout

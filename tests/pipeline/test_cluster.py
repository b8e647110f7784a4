"""Jobs on a cluster give the same designs as local ones, and none is submitted twice."""

import os
import signal
import subprocess
import time

import pytest
from support import answers, build, build_command

GRIDS = [{"methods": ["maximin", "williams"], "n": [9, 12], "p": 3}]
EXECUTORS = {
    "generic": [
        "--",
        "--executor",
        "cluster-generic",
        "--cluster-generic-submit-cmd",
        "sh",
        "--jobs",
        "2",
    ],
    "slurm": [
        *("--slurm", "--", "--slurm-status-command", "squeue", "--slurm-no-account"),
        *("--slurm-init-seconds-before-status-checks", "2"),
    ],
}


# Laid on the path of every job, it holds the job back from its first result until told to go on.
HOLD = """
import os, sys, time

def hold(event, arguments):
    if event == "open" and ".jsonl" in str(arguments[0]) and arguments[1] == "a":
        while not os.path.exists(os.environ["GO_ON"]):
            time.sleep(0.1)

sys.addaudithook(hold)
"""

needs_slurm = pytest.mark.skipif(
    not os.environ.get("SPACEFILL_TEST_SLURM"),
    reason="`make test-cluster` starts the SLURM that this needs",
)


def squeue(*options):
    return subprocess.check_output(["squeue", "--noheader", *options], text=True).split()


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.25)
    pytest.fail("It did not come to pass.")


@pytest.mark.parametrize("executor", ["generic", pytest.param("slurm", marks=needs_slurm)])
def test_designs_equal_a_local_runs(executor, tmp_path):
    build(tmp_path / "local", GRIDS)
    said = build(
        tmp_path / "cluster",
        GRIDS,
        *EXECUTORS[executor],
        "--seconds-between-status-checks",
        "1",
        job_seconds=0.05,
    )
    assert ("SLURM jobid" if executor == "slurm" else "Provided remote nodes") in said
    assert len(list(tmp_path.glob("cluster/out/results/*"))) > 1
    assert answers(tmp_path / "cluster" / "out") == answers(tmp_path / "local" / "out")


@needs_slurm
@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGHUP], ids=lambda blow: blow.name)
def test_slurm_jobs_that_outlive_their_build_are_not_submitted_again(blow, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(HOLD)
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    env, out = os.environ | {"PYTHONPATH": path, "GO_ON": str(tmp_path / "go")}, tmp_path / "out"
    grids = [{"methods": "williams", "n": [7, 11], "p": 3}]
    arguments = [*EXECUTORS["slurm"], "--seconds-between-status-checks", "1"]
    command = build_command(tmp_path, grids, *arguments, job_seconds=1e-4)
    del command[command.index("--cores") : command.index("--slurm")]
    with subprocess.Popen(command, env=env, stderr=subprocess.DEVNULL) as driver:
        try:
            wait_until(lambda: len(list(out.glob("results/*"))) == 2)
        finally:
            driver.send_signal(blow)
    ids = squeue("--format=%i")
    assert len(ids) == 2

    refused = subprocess.run(command, env=env, capture_output=True, text=True)
    assert refused.returncode == 1
    assert sorted(refused.stderr.partition("scancel")[2].split()) == sorted(ids)
    assert sorted(squeue("--format=%i")) == sorted(ids)

    subprocess.run(["scancel", ids[0]], check=True)  # the other is left to finish
    wait_until(lambda: len(squeue("--format=%i")) == 1)
    (tmp_path / "go").touch()
    wait_until(lambda: not squeue("--format=%i"))
    resumed = subprocess.run(command, env=env, capture_output=True, text=True)
    assert "1 done, 0 failed" in resumed.stderr
    assert f"rule_load_catalog:4:{out}" in squeue("--states=all", "--format=%k:%C:%Z")
    assert sum(len(path.read_text().splitlines()) for path in out.glob("results/*")) == 2
    assert {n for n, _, _, method in answers(out) if method == "williams"} == {7, 11}

"""Jobs that outlive their build, as they do when it is killed or hung up on.

The next build would run their tasks again, into the same files. So it waits for those that it
finds running, and refuses to start while SLURM holds any, since a queue may take days.
"""

import os
import re
import subprocess
from pathlib import Path

from filelock import Timeout

from spacefill._utils.atomic import replacing
from spacefill.pipeline.layout import JOB_NAME, Layout
from spacefill.pipeline.watching import tell
from spacefill.store.locking import locked

_SECONDS_FOR_SQUEUE = 120
# Snakemake's comment on a SLURM job names its rule, and its wildcards.
_COMMENT = re.compile(
    rf"rule_(run_tasks_wildcards_(?P<job>{JOB_NAME})|load_catalog|export_parquet|publish_site)"
)


def note_submission(layout: Layout, workdir: str) -> None:
    """Record that jobs may be in SLURM. Call it before any is, so that no kill comes between."""
    layout.state.mkdir(parents=True, exist_ok=True)
    with replacing(layout.submitted) as scratch:
        scratch.write_bytes(os.fsencode(workdir))


def _queue() -> list[list[str]]:
    """The id, comment and working folder of every user's unfinished jobs."""
    unfiltered = {key: value for key, value in os.environ.items() if not key.startswith("SQUEUE_")}
    listing = subprocess.run(
        ["squeue", "--all", "--array", "--noheader", "--format=%i|%k|%Z"],
        capture_output=True,
        check=True,
        env=unfiltered,
        timeout=_SECONDS_FOR_SQUEUE,
    )
    jobs = (line.split("|", 2) for line in os.fsdecode(listing.stdout).splitlines())
    return [job for job in jobs if len(job) == 3]


def _is_ours(layout: Layout, comment: str) -> bool:
    """Whether a SLURM job is this build's. Plain `snakemake` may submit several from one folder."""
    found = _COMMENT.fullmatch(comment)
    return found is not None and (not found["job"] or layout.task_file(found["job"]).exists())


def refuse_if_queued(layout: Layout) -> None:
    """Raise an error while SLURM holds jobs of an earlier build in this folder."""
    if not layout.submitted.exists():
        return
    workdir = Path(os.fsdecode(layout.submitted.read_bytes()))
    try:
        queue = _queue()
    except (OSError, subprocess.SubprocessError):
        raise ValueError(
            "An earlier build may have left jobs in SLURM, and squeue does not answer here. "
            f"Try again where it does, or if none are left, delete {layout.submitted.absolute()}"
        ) from None
    ids = [
        id for id, comment, folder in queue if Path(folder) == workdir and _is_ours(layout, comment)
    ]
    if ids:
        raise ValueError(
            f"An earlier build in {layout.out.absolute()} still has jobs in SLURM. "
            "Their results are kept. Build again when they have ended, or end them with: "
            f"scancel {' '.join(ids)}"
        )
    layout.submitted.unlink()


def wait_for_running(layout: Layout) -> None:
    """Wait for the jobs of an earlier build. Each holds its lock while it runs, anywhere."""
    for job in (path.stem for path in layout.result_files()):
        if layout.lock(job).exists() and not layout.done(job).exists():
            try:
                with locked(layout.lock(job), seconds=0):
                    continue
            except Timeout:
                tell(f"Waiting for {job}, which an earlier build left running.")
            with locked(layout.lock(job)):
                pass

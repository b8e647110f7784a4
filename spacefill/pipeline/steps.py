"""The steps that the workflow's rules call: `python -m spacefill.pipeline.steps STEP OUT [ARG]`."""

import json
import platform
import sys
import time
import traceback
from collections.abc import Callable
from functools import cache
from pathlib import Path

from spacefill._utils.atomic import replacing
from spacefill.methods.generation import generate
from spacefill.pipeline import results
from spacefill.pipeline.layout import Layout
from spacefill.pipeline.method_facts import METHOD_FACTS
from spacefill.pipeline.plan import read_tasks
from spacefill.pipeline.summary import against, summarise
from spacefill.pipeline.tasks import Task
from spacefill.store import gate
from spacefill.store.catalog import Catalog
from spacefill.store.completing import profile_rows
from spacefill.store.contents import Contents
from spacefill.store.loading import load
from spacefill.store.locking import locked

_open_catalog = cache(Catalog)


def run_task(task: Task, catalog: str | None = None) -> Contents:
    """Construct or search, verify and score."""
    design = gate.admit(
        generate(
            task.n,
            task.p,
            task.method,
            levels=task.levels,
            seed=task.seed,
            effort=task.effort,
            start=_open_catalog(catalog).get(task.start) if task.start else None,
            progress=False,
            **json.loads(task.options),
        )
    )
    result = Contents()
    result.add(design)
    if task.profiles:
        result.profiles = profile_rows(design)
    return result


def _run_unfinished_tasks(layout: Layout, job: str) -> None:
    tasks, catalog = read_tasks(layout, job)
    path = layout.result_file(job)
    path.touch()
    results.drop_cut_off_line(path)
    finished = results.finished_tasks([path])
    for task in tasks:
        if task.key in finished:
            continue
        try:
            result = run_task(task, catalog)
        except MemoryError:
            raise  # so that the job is tried again with more
        except Exception:
            print(f"FAILED {task}\n{traceback.format_exc()}", flush=True)
        else:
            results.append(path, task.key, result)
            print(f"{task}: {result.designs[0]['id']}", flush=True)


def run_job(layout: Layout, job: str) -> None:
    """Run a job's unfinished tasks. One that fails is logged and passed over."""
    print(f"Started on {platform.node()} at {time.strftime('%Y-%m-%d %H:%M:%S')}.", flush=True)
    with locked(layout.lock(job)):
        _run_unfinished_tasks(layout, job)


def load_results(layout: Layout, workers: str) -> None:
    """Load the winners of all result files into the build's catalog, and write a summary."""
    path = json.loads(layout.reference.read_text()) if layout.reference.exists() else None
    # It is read first, since a campaign may improve its own catalog.
    reference = Contents() if path is None else Contents.of(Catalog(path or None))
    contents = results.read(layout.result_files())
    changes = load(layout.catalog, contents, METHOD_FACTS, winners_only=True, workers=int(workers))
    with replacing(layout.summary) as scratch:
        scratch.write_text(summarise(against(changes, reference)) + "\n")


def export_parquet(layout: Layout) -> None:
    from spacefill.store.exporting import export

    with locked(layout.lock("export")):
        export(Catalog(layout.catalog), layout.parquet)


STEPS: dict[str, Callable[..., None]] = {
    "run": run_job,
    "load": load_results,
    "export": export_parquet,
}

if __name__ == "__main__":
    step, out, *arguments = sys.argv[1:]
    try:
        STEPS[step](Layout(Path(out)), *arguments)
    except (ValueError, OSError) as error:
        sys.exit(f"Error: {error}")

"""Put the folder of a build in order before a run is planned, whatever befell it since the last."""

import json
from pathlib import Path

from spacefill._utils.paths import SITE_RECORD
from spacefill.pipeline import orphans, results
from spacefill.pipeline.layout import STEPS, Layout
from spacefill.pipeline.watching import tell
from spacefill.store import schema


def _mend_results(layout: Layout) -> None:
    for path in layout.stray_files():
        tell(f"{path.absolute()} is left out, since it is not the result file of a job.")
    if any(map(results.lacks_checksums, layout.result_files())):
        tell("Scoring afresh the results that have no checksum. This happens once.")
    for path in layout.result_files():
        aside = layout.damaged_lines(path.stem).absolute()
        for note in results.mend(path.absolute(), aside):
            tell(f"{note} It is moved to {aside.name}, and its task is done again.")


def _site_files(site: Path) -> list[Path]:
    try:
        return [site / name for name in json.loads((site / SITE_RECORD).read_bytes())]
    except (OSError, ValueError, TypeError):
        return []  # `publish` says what is wrong, when it next runs


def forget_stale_steps(layout: Layout) -> None:
    """Remove the marks of steps whose products are gone or old. Snakemake sees only the marks."""
    loaded = [layout.catalog, layout.done("load")]
    tables = [layout.parquet / f"{table}.parquet" for table in schema.metadata.tables]
    # The folder of results is newer than the load if a file has gone from it.
    products_and_sources: dict[str, tuple[list[Path], list[Path]]] = {
        **{job: ([layout.result_file(job)], []) for job in layout.done_jobs()},
        "load": ([layout.catalog], [layout.results, *layout.result_files()]),
        "export": (tables, loaded),
        "publish": ([layout.site / "index.html", *_site_files(layout.site)], loaded),
    }
    for step, (products, sources) in products_and_sources.items():
        mark = layout.done(step)
        is_whole = all(path.exists() for path in (mark, *products, *sources))
        if not is_whole or any(path.stat().st_mtime > mark.stat().st_mtime for path in sources):
            mark.unlink(missing_ok=True)


def resume(layout: Layout) -> None:
    """Make sure that no earlier job is left, and set damaged results aside."""
    orphans.refuse_if_queued(layout)
    orphans.wait_for_running(layout)
    _mend_results(layout)


def set_logs_aside(layout: Layout) -> None:
    """Start each step's log afresh for this run. A job needs none of this: its name is new."""
    for step in STEPS:
        if layout.log(step).exists():
            layout.log(step).replace(layout.log(f"{step}.previous"))

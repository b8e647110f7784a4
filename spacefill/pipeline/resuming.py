"""Put the folder of a build in order before a run is planned, whatever befell it since the last."""

import json
from pathlib import Path

from spacefill.paths import SITE_RECORD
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


def _forget_lost_products(layout: Layout) -> None:
    """Snakemake tracks only marks, so it cannot see that a file is gone."""
    products = {
        "export": [layout.parquet / f"{table}.parquet" for table in schema.metadata.tables],
        "publish": _site_files(layout.site),
        **{job: [layout.result_file(job)] for job in layout.done_jobs()},
    }
    for step, paths in products.items():
        if not all(path.exists() for path in paths):
            layout.done(step).unlink(missing_ok=True)


def resume(layout: Layout) -> None:
    orphans.refuse_if_queued(layout)
    orphans.wait_for_running(layout)
    _mend_results(layout)
    _forget_lost_products(layout)


def set_logs_aside(layout: Layout) -> None:
    """A step's log is to hold the attempts of one run. A job has a new name in each."""
    for step in STEPS:
        if layout.log(step).exists():
            layout.log(step).replace(layout.log(f"{step}.previous"))

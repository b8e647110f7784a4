"""Merge catalogs, add a user's design to one, and verify one."""

import datetime
import os
from collections.abc import Sequence
from pathlib import Path

from spacefill._utils.paths import SHIPPED_CATALOG, VOLUMES
from spacefill._utils.warning import warn
from spacefill.algebra.checks import has_balanced_factors
from spacefill.design import Design, balance_claims
from spacefill.errors import CatalogError
from spacefill.methods import registry
from spacefill.pipeline import results
from spacefill.pipeline.layout import Layout, is_of_a_job
from spacefill.pipeline.method_facts import METHOD_FACTS, USER
from spacefill.store import audit
from spacefill.store.catalog import Catalog, quiet_designs
from spacefill.store.contents import Contents
from spacefill.store.contest import Question
from spacefill.store.loading import Change, load
from spacefill.version import VERSION

WORKERS = min(os.cpu_count() or 1, 8)


def _result_files(folder: Path) -> list[Path]:
    """The result files of a build, which may have been killed or may still be running."""
    files = []
    for path in sorted(Layout(folder).results.glob("*.jsonl")) or sorted(folder.glob("*.jsonl")):
        if not (is_of_a_job(path) or results.holds_results(path)):
            warn(f"{path} holds no results, and is left out.")
            continue
        if results.is_cut_off(path):
            warn(f"The last line of {path} is cut off, and is left out.")
        files.append(path)
    return files


def _contents(source: Path) -> Contents:
    if source.suffix == ".jsonl" and not source.is_dir():
        if results.is_cut_off(source):
            raise CatalogError(f"{source} is cut off. To take its whole lines, merge its folder.")
        return results.read([source])
    if not source.is_dir() or (source / "designs.parquet").exists():
        return Contents.of(Catalog(source))
    layout = Layout(source)
    files = _result_files(source)
    if not files and not layout.catalog.exists():
        raise CatalogError(f"{source} holds no catalog and no results.")
    contents = results.read(files)
    if layout.catalog.exists():
        contents += Contents.of(Catalog(layout.catalog))
    return contents


def read_sources(sources: Sequence[Path]) -> Contents:
    return sum(map(_contents, sources), Contents())


def _warn_if_joined(target: Path) -> None:
    if VOLUMES.is_dir() and target.resolve() == SHIPPED_CATALOG:
        warn(
            f"{target} is joined from volumes, and the next one will replace it. "
            "To keep these designs, run `make volume`."
        )


def merge(sources: Sequence[Path], target: Path) -> list[Change]:
    """Join SQLite files, Parquet folders, and the folders of builds, whether finished or not.

    Every design is kept, so the answers do not depend on the order of merging.
    """
    _warn_if_joined(target)
    return load(target, read_sources(sources), METHOD_FACTS, workers=WORKERS)


def _check_credit(design: Design, target: Path, credit: str) -> None:
    """Refuse to credit a stored design to someone else."""
    for stored in quiet_designs(Catalog(target), design.n, design.p):
        owner = stored.provenance["credit"]
        if stored == design and owner not in (None, credit):
            raise ValueError(f"{target} already has this design, {design.id}, credited to {owner}.")


def add(
    design: Design, target: Path, credit: str | None, goal: str | None = None
) -> tuple[Design, list[Change]]:
    """Store a user's design. One whose levels are unbalanced is stored as its points."""
    provenance = {
        "method": USER,
        "credit": credit,
        "version": VERSION,
        "date": datetime.date.today().isoformat(),
    }
    if design.is_balanced:
        claims = balance_claims(design.n, design.levels)
        design = Design(design.values, design.levels, provenance, claims)
    elif isinstance(design.levels, tuple) and has_balanced_factors(design.values, design.levels):
        design = Design(design.values, design.levels, provenance, ("balanced",))
    else:
        design = Design(design.points, None, provenance)
    if credit and target.is_file():
        _check_credit(design, target, credit)
    contents = Contents()
    contents.add(design)
    if goal is not None:
        method = registry.find(goal)
        if not method.is_goal or not method.ranking.admits(design.scores, design.levels):
            raise ValueError(f"{method.name} is not a goal that this design can answer.")
        if not isinstance(design.levels, tuple):  # those are ranked when they are looked up
            question = Question(design.n, design.p, design.levels or design.n, method.name)
            contents.best.append({**question._asdict(), "design_id": design.id})
    _warn_if_joined(target)
    return design, load(target, contents, METHOD_FACTS)


def verify(catalog: Catalog, sample: int | None = None, seed: int = 0) -> tuple[int, list[str]]:
    """The number of designs in the catalog, and a message for each fault."""
    contents = Contents.of(catalog)
    return len(contents.designs), audit.faults(contents, METHOD_FACTS, sample, seed, WORKERS)

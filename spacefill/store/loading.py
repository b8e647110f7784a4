"""Write to a catalog. All of a load happens or none of it, and no answer gets worse.

The load works on a copy, which then takes the catalog's place. So readers need no locks, and a
crash or a full disk leaves the old file whole.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa
from filelock import Timeout

from spacefill._utils.atomic import check_replaceable, remove_abandoned
from spacefill._utils.limits import checked_catalog_size
from spacefill.errors import CatalogError, InvalidDesign
from spacefill.store import gate, rows
from spacefill.store.catalog import Catalog
from spacefill.store.completing import lacking_profiles, with_late_scores
from spacefill.store.contents import TABLES, Contents
from spacefill.store.contest import Question, size_of
from spacefill.store.locking import locked
from spacefill.store.rows import Row
from spacefill.store.writing import write

_SECONDS_TO_WAIT = 900

Keep = Literal["all", "winners", "improvements"]
"""Which new designs to store. An improvement must beat the stored designs, and not just tie."""


class MethodFacts(NamedTuple):
    """What the store needs to know of the methods."""

    methods: Mapping[str, Row]  # rows of the table `methods`
    usual_levels: Callable[[str, int, int], int]
    claims: Callable[[Row, Row], set[str]]  # what a design with this origin must be


class Change(NamedTuple):
    """An answer before and after a load, as rows of `designs`."""

    question: Question
    before: Row | None
    after: Row


@contextmanager
def _sole_writer(target: Path) -> Iterator[None]:
    if target.is_dir():
        raise CatalogError(f"{target} is a folder. Name a SQLite file to write to.")
    if not target.parent.is_dir():
        raise CatalogError(f"The folder {target.parent} does not exist.")
    check_replaceable(target)
    try:
        with locked(Path(f"{target}.lock"), _SECONDS_TO_WAIT):
            remove_abandoned(target)
            yield
    except Timeout:
        raise CatalogError(f"Another process is still writing to {target}.") from None


def _check_references(new: Contents, methods: Mapping[str, Row]) -> None:
    for row in new.designs:
        checked_catalog_size(row["n"], row["p"])
    ids = {row["id"] for row in new.designs}
    without_origin = ids - {row["design_id"] for row in new.origins}
    if without_origin:
        raise InvalidDesign(f"Design {without_origin.pop()} has no provenance.")
    missing = {row["design_id"] for row in new.origins + new.best + new.profiles} - ids
    if missing:
        raise InvalidDesign(f"Design {missing.pop()} is referred to, but is missing.")
    unknown = {row["method"] for row in new.origins + new.best} - methods.keys()
    if unknown:
        raise InvalidDesign(
            f"A design is said to come from {unknown.pop()!r}, which is not a known method."
        )


def _admitted(
    new: Contents, stored: Mapping[str, Row], facts: MethodFacts, workers: int
) -> dict[str, Row]:
    """Rows, scored afresh, for each design that is new or that claims anything new."""
    claims = {row["id"]: set(row["properties"].split()) for row in stored.values()}
    by_id = new.designs_by_id()
    for row in new.designs:
        claims.setdefault(row["id"], set()).update(str(row["properties"]).split())
    for origin in new.origins:
        claims[origin["design_id"]] |= facts.claims(by_id[origin["design_id"]], origin)
    claiming = ({**row, "properties": " ".join(sorted(claims[row["id"]]))} for row in new.designs)
    distinct = {tuple(row.values()): row for row in claiming if row != stored.get(row["id"])}
    admitted: dict[str, Row] = {}
    for verdict in gate.judge_all([rows.to_design(row) for row in distinct.values()], workers):
        if isinstance(verdict, InvalidDesign):
            raise verdict
        admitted[verdict.id] = rows.design_row(verdict)
    # Stored scores stay, so that another machine's rounding changes no answer.
    return {
        id: {**stored.get(id, row), "properties": row["properties"]} for id, row in admitted.items()
    }


def _searched(new: Contents) -> list[Question]:
    by_id = new.designs_by_id()
    return [Question(*size_of(by_id[row["design_id"]]), row["method"]) for row in new.origins]


def _winners_only(old: Contents, new: Contents, methods: Mapping[str, Row], keep: Keep) -> Contents:
    """Keep the new designs that win by the scores that they claim. The gate checks those later."""
    stored = old.designs_by_id()
    kept = {*stored, *(row["design_id"] for row in new.profiles)}
    ranked = {name: row for name, row in methods.items() if rows.can_rank(row)}
    scored = replace(new, designs=list(map(with_late_scores, new.designs)))
    for contest in (old + scored).contests().values():
        contest.incumbents = stored if keep == "improvements" else ()
        kept |= contest.worth_keeping(ranked)
    # A goal counts as searched for even if the search's own design is dropped.
    searched = [{**question._asdict(), "design_id": None} for question in _searched(new)]
    return Contents(
        designs=[row for row in new.designs if row["id"] in kept],
        origins=[row for row in new.origins if row["design_id"] in kept],
        best=[*new.best, *searched],
        profiles=new.profiles,
    )


def _keyed(table: sa.Table, found: list[Row]) -> dict[tuple[Any, ...], Row]:
    """The rows by their primary key. Of rows with the same key, the last stays."""
    return {tuple(row[column.name] for column in table.primary_key): row for row in found}


def _best_row(question: Question, design_id: str, facts: MethodFacts) -> Row:
    usual = facts.usual_levels(question.method, question.n, question.p)
    return {**question._asdict(), "design_id": design_id, "usual_levels": usual == question.levels}


def _merged(
    old: Contents, new: Contents, methods: Mapping[str, Row], facts: MethodFacts, workers: int
) -> Contents:
    stored = old.designs_by_id()
    merged = Contents(
        designs=list((stored | _admitted(new, stored, facts, workers)).values()),
        origins=sorted(old.origins + new.origins, key=rows.origin_order, reverse=True),
        best=old.best + new.best,
        profiles=new.profiles + old.profiles,
        methods=list(methods.values()),
    )
    merged.best = [
        _best_row(question, design_id, facts)
        for question, design_id in merged.due_answers().items()
    ]
    return merged


def combined(
    old: Contents, new: Contents, facts: MethodFacts, *, keep: Keep = "all", workers: int = 1
) -> Contents:
    """Merge new rows into old ones, through the gate, and bring the answers up to date."""
    methods = {row["name"]: row for row in new.methods + old.methods} | dict(facts.methods)
    _check_references(new, methods)
    old = replace(old, designs=list(map(with_late_scores, old.designs)))
    if keep != "all":
        new = _winners_only(old, new, methods, keep)
    merged = _merged(old, new, methods, facts, workers)
    merged.profiles += lacking_profiles(merged)
    return merged


def additions(old: Contents, merged: Contents) -> dict[str, list[Row]]:
    """The rows that are new or changed, by the name of their table."""
    found = {}
    for table in TABLES:
        before = _keyed(table, getattr(old, table.name))
        after = _keyed(table, getattr(merged, table.name))
        found[table.name] = [row for key, row in sorted(after.items()) if before.get(key) != row]
    return found


def changes(old: Contents, new: Contents, merged: Contents) -> list[Change]:
    """The answers wherever a method has a new design, and any other that changed."""
    designs, earlier = merged.designs_by_id(), old.answers()
    asked = {*new.answers(), *_searched(new)}
    return [
        Change(question, designs.get(earlier.get(question, "")), designs[design_id])
        for question, design_id in sorted(merged.answers().items())
        if question in asked or earlier.get(question) != design_id
    ]


def load(
    target: Path, new: Contents, facts: MethodFacts, *, winners_only: bool = False, workers: int = 1
) -> list[Change]:
    """Add designs through the gate, creating the catalog if need be.

    With `winners_only`, new designs that answer nothing are left out.
    """
    target = target.resolve()
    with _sole_writer(target):
        old = Contents.of(Catalog(target)) if target.exists() else Contents()
        keep: Keep = "winners" if winners_only else "all"
        merged = combined(old, new, facts, keep=keep, workers=workers)
        added = additions(old, merged)
        if any(added.values()):
            write(target, added)
    return changes(old, new, merged)

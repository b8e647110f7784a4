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


class Rules(NamedTuple):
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
    ids, with_origin = {row["id"] for row in new.designs}, {row["design_id"] for row in new.origins}
    for design_id in ids - with_origin:
        raise InvalidDesign(f"Design {design_id} has no provenance.")
    for design_id in {row["design_id"] for row in new.origins + new.best + new.profiles} - ids:
        raise InvalidDesign(f"Design {design_id} is referred to, but is missing.")
    for name in {row["method"] for row in new.origins + new.best} - methods.keys():
        raise InvalidDesign(f"A design is said to come from {name!r}, which is not a known method.")


def _admitted(
    new: Contents, stored: Mapping[str, Row], rules: Rules, workers: int
) -> dict[str, Row]:
    """Rows, scored afresh, for each design that is new or that claims anything new."""
    claims = {row["id"]: set(row["properties"].split()) for row in stored.values()}
    by_id = new.designs_by_id()
    for row in new.designs:
        claims.setdefault(row["id"], set()).update(str(row["properties"]).split())
    for origin in new.origins:
        claims[origin["design_id"]] |= rules.claims(by_id[origin["design_id"]], origin)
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
    return [Question(*size_of(by_id[it["design_id"]]), it["method"]) for it in new.origins]


def _winners_only(old: Contents, new: Contents, methods: Mapping[str, Row], keep: Keep) -> Contents:
    """Judged by the scores that the designs claim. The gate then checks the winners' claims."""
    stored = old.designs_by_id()
    kept = {*stored, *(row["design_id"] for row in new.profiles)}
    ranked = {name: row for name, row in methods.items() if rows.can_rank(row)}
    scored = replace(new, designs=list(map(with_late_scores, new.designs)))
    for field in (old + scored).fields().values():
        field.incumbents = stored if keep == "improvements" else ()
        kept |= field.worth_keeping(ranked)
    return Contents(
        [row for row in new.designs if row["id"] in kept],
        [row for row in new.origins if row["design_id"] in kept],
        [*new.best, *({**it._asdict(), "design_id": None} for it in _searched(new))],
        new.profiles,
    )


def _keyed(table: sa.Table, found: list[Row]) -> dict[tuple[Any, ...], Row]:
    """By primary key. Of rows with the same key, the last stays."""
    return {tuple(row[column.name] for column in table.primary_key): row for row in found}


def _merged(
    old: Contents, new: Contents, methods: Mapping[str, Row], rules: Rules, workers: int
) -> Contents:
    stored = old.designs_by_id()
    merged = Contents(
        designs=list((stored | _admitted(new, stored, rules, workers)).values()),
        origins=sorted(old.origins + new.origins, key=rows.origin_order, reverse=True),
        best=old.best + new.best,
        profiles=new.profiles + old.profiles,
        methods=list(methods.values()),
    )
    merged.best = [
        {
            **it._asdict(),
            "design_id": id,
            "usual_levels": rules.usual_levels(it.method, it.n, it.p) == it.levels,
        }
        for it, id in merged.due_answers().items()
    ]
    return merged


def combined(
    old: Contents, new: Contents, rules: Rules, *, keep: Keep = "all", workers: int = 1
) -> Contents:
    """Both together, once the new designs have passed the gate, with `best` brought up to date."""
    methods = {row["name"]: row for row in new.methods + old.methods} | dict(rules.methods)
    _check_references(new, methods)
    old = replace(old, designs=list(map(with_late_scores, old.designs)))
    if keep != "all":
        new = _winners_only(old, new, methods, keep)
    merged = _merged(old, new, methods, rules, workers)
    merged.profiles += lacking_profiles(merged)
    return merged


def additions(old: Contents, merged: Contents) -> dict[str, list[Row]]:
    """By table, the rows that are new or changed."""
    found = {}
    for table in TABLES:
        had, has = (_keyed(table, getattr(it, table.name)) for it in (old, merged))
        found[table.name] = [row for key, row in sorted(has.items()) if had.get(key) != row]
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
    target: Path, new: Contents, rules: Rules, *, winners_only: bool = False, workers: int = 1
) -> list[Change]:
    """Add designs through the gate, creating the catalog if need be.

    With `winners_only`, new designs that answer nothing are left out.
    """
    target = target.resolve()
    with _sole_writer(target):
        old = Contents.of(Catalog(target)) if target.exists() else Contents()
        keep: Keep = "winners" if winners_only else "all"
        merged = combined(old, new, rules, keep=keep, workers=workers)
        if any((added := additions(old, merged)).values()):
            write(target, added)
    return changes(old, new, merged)

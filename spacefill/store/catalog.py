"""Read a catalog. Nothing here starts a search, or imports more than NumPy and SQLAlchemy."""

import difflib
import json
import os
import re
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

from spacefill._utils.limits import checked_level_counts, checked_size, method_name, number, whole
from spacefill._utils.paths import SHIPPED_CATALOG, VOLUMES
from spacefill.design import Design, Levels, noting_repeats, trivial_design
from spacefill.errors import CatalogError, NotInCatalog, unknown
from spacefill.store import database, joining, narrowing, rows, schema
from spacefill.store.rows import Row
from spacefill.store.schema import best, designs, methods, origins, profiles

if TYPE_CHECKING:
    import pandas as pd

_N, _P = sa.bindparam("n", type_=sa.Integer), sa.bindparam("p", type_=sa.Integer)
_ALL_COLUMNS = sa.text("designs.*")  # whichever criteria this catalog has
_WITH_ORIGINS = sa.select(_ALL_COLUMNS, origins).join_from(
    designs, origins, origins.c.design_id == designs.c.id
)
_BY_ID = _WITH_ORIGINS.where(designs.c.id == sa.bindparam("id"))
_BY_SIZE = _WITH_ORIGINS.where(designs.c.n == _N, designs.c.p == _P).order_by(designs.c.id)
_ANSWERS = sa.select(best).where(
    best.c.n == _N, best.c.p == _P, best.c.method == sa.bindparam("method")
)
_ID = re.compile("[0-9a-f]{16}")
_NOT_IN_A_TABLE = ("id", "n", "p", "levels", "mixed_levels", "bits", "packed")


def _join_volumes() -> None:
    """In a checkout, a pull may have brought a new volume since the install."""
    try:
        if not joining.is_joined(VOLUMES, SHIPPED_CATALOG):
            joining.join(VOLUMES, SHIPPED_CATALOG)
    except (OSError, sqlite3.Error) as error:
        raise CatalogError(f"The volumes in {VOLUMES} cannot be joined: {error}.") from None


class Catalog:
    """The shipped catalog, or a SQLite file or a Parquet folder that the workflow wrote.

    It may be used from several threads, and from forked workers.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.path = Path(SHIPPED_CATALOG if path is None else path).expanduser().absolute()
        self._turn: AbstractContextManager[Any] = nullcontext()
        if self.path == SHIPPED_CATALOG and VOLUMES.is_dir():
            _join_volumes()
        if (self.path / "catalog.sqlite").exists():  # the folder of a build
            self.path /= "catalog.sqlite"
        if self.path.is_dir():
            from spacefill.store.parquet import read_into_memory

            self._engine, self._turn = read_into_memory(self.path), threading.RLock()
        else:
            database.check_header(self.path)
            self._engine = database.engine(self.path)
        with self._connect() as connection:
            database.check_passive(connection, self.path)
            self._methods = {
                row["name"]: row for row in connection.execute(methods.select()).mappings()
            }

    @contextmanager
    def _connect(self) -> Iterator[sa.Connection]:
        with self._turn, database.explained(self.path), self._engine.connect() as connection:
            yield connection

    def lookup(
        self,
        n: int,
        p: int,
        method: str = "maximin",
        *,
        levels: int | Sequence[int] | None = None,
        max_correlation: float | None = None,
        **options: Any,
    ) -> Design:
        """The best stored design of n runs in p factors. See `spacefill.lookup`."""
        return noting_repeats(self._answer(n, p, method, levels, max_correlation, options))

    def _answer(
        self,
        n: int,
        p: int,
        method: str,
        levels: int | Sequence[int] | None,
        max_correlation: float | None,
        options: Row,
    ) -> Design:
        (n, p), method = checked_size(n, p), method_name(method, self._methods)
        counts = None if levels is None else checked_level_counts(n, p, levels)
        options = json.loads(rows.options_text(options))  # as they are stored
        wanted = dict(options)
        if max_correlation is not None:
            wanted["max_correlation"] = number("max_correlation", max_correlation, 0, 1)
        if min(n, p) == 1 and not isinstance(counts, tuple):
            slices = whole("slices", options.get("slices", 1))
            ranking = rows.to_ranking(self._methods[method])
            only = trivial_design(n, p, counts or n, ranking, slices)
            history = {"method": method, "options": {}}
            return Design(only.values, only.levels, history, only.properties)
        with self._connect() as connection:
            design = self._stored(connection, (n, p, counts), method, options, wanted)
            if method == "orthogonal" and not isinstance(counts, tuple) and not options:
                design = self._exact(connection, (n, p, counts or n), design)
            if design is None:
                self._check_spelling(connection, method, options)
                raise self._miss(connection, n, p, method, counts, wanted)
        return design

    def _stored(
        self,
        connection: sa.Connection,
        size: tuple[int, int, Levels],
        method: str,
        options: Row,
        wanted: Row,
    ) -> Design | None:
        n, p, counts = size
        answers = connection.execute(_ANSWERS, {"n": n, "p": p, "method": method}).all()
        candidates: list[Levels] = [counts] if isinstance(counts, tuple) else []
        for answer in answers:
            if answer.levels == counts or (counts is None and answer.usual_levels):
                if not wanted:
                    return self._design(connection, answer.design_id, method)
                candidates.append(answer.levels)
        found = (
            self._best_given(connection, (n, p, it), method, options, wanted) for it in candidates
        )
        return next(filter(None, found), None)

    def _exact(
        self, connection: sa.Connection, size: tuple[int, int, int], stored: Design | None
    ) -> Design | None:
        """Part of an orthogonal design, unless the `stored` one is orthogonal itself."""
        if stored is not None and stored.scores.get("rho_max") == 0:
            return stored
        wider = (self._design(connection, id) for id in narrowing.parents(connection, *size))
        parts = (narrowing.narrowed(parent, size[1]) for parent in wider)
        return max(parts, key=narrowing.least_distance, default=stored)

    def _design(
        self, connection: sa.Connection, design_id: str, method: str | None = None
    ) -> Design:
        found = connection.execute(_BY_ID, {"id": design_id}).mappings().all()
        if not found:
            raise NotInCatalog(f"{self.path.name} holds no design with the id {design_id!r}.")
        row = min(found, key=lambda it: (it["method"] != method, rows.origin_order(it)))
        return rows.to_design(row, row)

    def _best_given(
        self,
        connection: sa.Connection,
        size: tuple[int, int, Levels],
        name: str,
        options: Row,
        wanted: Row,
    ) -> Design | None:
        method, (n, p, levels) = self._methods[name], size
        if not rows.can_rank(method):
            raise CatalogError(f"To choose among the designs of {name}, upgrade spacefill.")
        ranking = rows.to_ranking(method).given(wanted)

        def fits(row: Row) -> bool:
            made_with, own_levels = json.loads(row["options"]), rows.levels_of(row)
            made_so = all(made_with.get(key) == value for key, value in options.items())
            by_method = row["method"] == name or (method["is_goal"] and not options)
            same_levels = (own_levels or n) == levels
            return made_so and by_method and same_levels and ranking.admits(row, own_levels)

        found = connection.execute(_BY_SIZE, {"n": n, "p": p}).mappings()
        row = min(filter(fits, found), key=lambda it: ranking.key(it, it["id"]), default=None)
        return None if row is None else rows.to_design(row, row)

    def _check_spelling(self, connection: sa.Connection, method: str, options: Row) -> None:
        """An option that no stored design has is only a miss, unless it is nearly a known one."""
        query = sa.select(origins.c.options).where(origins.c.method == method).distinct()
        stored = connection.scalars(query) if options else ()
        known = {
            "levels",
            "max_correlation",
            *(name for text in stored for name in json.loads(text)),
        }
        for name in options.keys() - known:
            if difflib.get_close_matches(name, known, cutoff=0.75):
                raise unknown("option", name, known)

    def _miss(
        self,
        connection: sa.Connection,
        n: int,
        p: int,
        method: str,
        levels: Levels,
        wanted: Row,
    ) -> NotInCatalog:
        distance = sa.func.abs(best.c.n - n) / n + 2 * sa.func.abs(best.c.p - p) / p
        other_levels = best.c.levels != levels if isinstance(levels, int) else ~best.c.usual_levels
        query = best.select().where(best.c.method == method)
        nearest = connection.execute(
            query.order_by(distance + 0.2 * sa.cast(other_levels, sa.Float), best.c.n).limit(4)
        )
        sizes = [
            f"{it.n} x {it.p}" + ("" if it.usual_levels else f" with {it.levels} levels")
            for it in nearest
        ]
        arguments = "".join(
            f", {name}={value!r}"
            for name, value in {"levels": levels, **wanted}.items()
            if value is not None
        )
        condition = f" with {arguments[2:]}" if arguments else ""
        return NotInCatalog(
            f"The catalog has no {method} design of {n} runs and {p} factors{condition}. "
            f"The nearest stored sizes: {', '.join(sizes) or 'none'}.",
            advice=f'spacefill.Space({p}).plan({n}, "{method}"{arguments}), '
            f'or as a Design, spacefill.generate({n}, {p}, "{method}"{arguments})',
        )

    def get(self, id: str) -> Design:
        """The design with this id. One that was once an answer stays here for good."""
        id = str(id).strip().lower()
        with self._connect() as connection:
            try:
                return noting_repeats(self._design(connection, id))
            except NotInCatalog:
                ids = narrowing.all_parents(connection) if _ID.fullmatch(id) else []
                if part := narrowing.with_id(id, (self._design(connection, it) for it in ids)):
                    return noting_repeats(part)
                raise

    def designs(self, n: int, p: int) -> list[Design]:
        """Every stored design of this size, with any levels, whether or not it is an answer."""
        return list(map(noting_repeats, quiet_designs(self, n, p)))

    def table(self) -> "pd.DataFrame":
        """One row for each answer: n, p, levels, method, design_id, properties and all scores."""
        names = [name for name in design_columns(self) if name not in _NOT_IN_A_TABLE]
        scores = sa.table(designs.name, *map(sa.column, ["id", *names]))
        query = sa.select(best, *(scores.c[name] for name in names))
        query = query.join(scores, scores.c.id == best.c.design_id)
        return self._frame(query.order_by(best.c.method, best.c.n, best.c.p, best.c.levels))

    def profiles(self, id: str) -> "pd.DataFrame":
        """The projection profiles that a grid asked to store for this design."""
        return self._frame(profiles.select().where(profiles.c.design_id == id)).drop(
            columns="design_id"
        )

    def _frame(self, query: sa.Select[Any]) -> "pd.DataFrame":
        import pandas as pd

        with self._connect() as connection:
            return pd.read_sql(query, connection)

    def __reduce__(self) -> tuple[Any, ...]:
        return Catalog, (self.path,)

    def __repr__(self) -> str:
        return f"Catalog({str(self.path)!r})"


def quiet_lookup(
    catalog: Catalog,
    n: int,
    p: int,
    method: str,
    *,
    levels: int | Sequence[int] | None = None,
    max_correlation: float | None = None,
    **options: Any,
) -> Design:
    """As `lookup`, with no warning of repeated runs: for a design that is not handed over."""
    return catalog._answer(n, p, method, levels, max_correlation, options)


def quiet_designs(catalog: Catalog, n: int, p: int) -> list[Design]:
    """As `Catalog.designs`, likewise."""
    n, p = checked_size(n, p)
    with catalog._connect() as connection:
        found = connection.execute(_BY_SIZE, {"n": n, "p": p}).mappings().all()
    earliest = {row["id"]: row for row in sorted(found, key=rows.origin_order, reverse=True)}
    return [rows.to_design(row, row) for _, row in sorted(earliest.items())]


def knows_method(catalog: Catalog, name: str) -> bool:
    """One that was written before a method existed does not."""
    return name in catalog._methods


def design_columns(catalog: Catalog) -> dict[str, type]:
    """Those that it has, in the usual order. Any that a later version added come last."""
    with catalog._connect() as connection:
        found = schema.design_columns(connection)
    return {it.name: found[it.name] for it in designs.columns if it.name in found} | found


def _read_table(connection: sa.Connection, table: sa.Table) -> list[Row]:
    query, lacking = table.select(), {}
    if table is designs:
        query, lacking = sa.select(_ALL_COLUMNS).select_from(table), schema.NO_LATE_COLUMNS
    found = connection.execute(query.order_by(*table.primary_key)).mappings()
    return [lacking | dict(row) for row in found]


def read_tables(catalog: Catalog, *tables: sa.Table) -> list[list[Row]]:
    """Whole tables in the order of their keys, all from one version of the file."""
    with catalog._connect() as connection:
        database.check_structure(connection, catalog.path)
        return [_read_table(connection, table) for table in tables]


def copy_to(catalog: Catalog, path: Path) -> None:
    """Write it as a new SQLite file."""
    with catalog._connect() as connection:
        connection.exec_driver_sql("VACUUM INTO ?", (str(path),))


@cache
def _shipped() -> Catalog:
    return Catalog()


def lookup(
    n: int,
    p: int,
    method: str = "maximin",
    *,
    levels: int | Sequence[int] | None = None,
    max_correlation: float | None = None,
    **options: Any,
) -> Design:
    """The best known design of n runs in p factors, from the shipped catalog. It never searches.

    Args:
        method: A goal, answered by the best design whichever method found it, or a recipe.
        levels: Per factor, or a list if they differ; by default n, or the recipe's own number.
        max_correlation: Choose among the stored designs whose `rho_max` is at most this.
        options: Choose among those that the recipe made with these options, such as `slices=3`.

    Raises:
        NotInCatalog: With the nearest stored sizes, and the call that would make the design.

    >>> lookup(11, 10, "williams").scores["min_l1"]
    39
    """
    return _shipped().lookup(
        n, p, method, levels=levels, max_correlation=max_correlation, **options
    )

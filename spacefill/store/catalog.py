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
    """Bring a checkout's catalog up to date. A pull may have brought a new volume."""
    try:
        if not joining.is_joined(VOLUMES, SHIPPED_CATALOG):
            joining.join(VOLUMES, SHIPPED_CATALOG)
    except (OSError, sqlite3.Error) as error:
        raise CatalogError(f"The volumes in {VOLUMES} cannot be joined: {error}.") from None


class Catalog:
    """A store of designs, with the best one for each size and method.

    It only reads, and may be used from several threads and from forked workers.

    Args:
        path: A SQLite file, a folder of Parquet files, or the folder of a build. By default it is
            the catalog that is shipped with spacefill.

    Raises:
        CatalogError: If the catalog is missing or damaged, or was written in a newer format.

    Example:
        >>> catalog = Catalog()
        >>> design = catalog.lookup(20, 5)
        >>> catalog.get(design.id) == design
        True
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.path = Path(SHIPPED_CATALOG if path is None else path).expanduser().absolute()
        self._lock: AbstractContextManager[Any] = nullcontext()
        if self.path == SHIPPED_CATALOG and VOLUMES.is_dir():
            _join_volumes()
        if (self.path / "catalog.sqlite").exists():  # the folder of a build
            self.path /= "catalog.sqlite"
        if self.path.is_dir():
            from spacefill.store.parquet import read_into_memory

            self._engine = read_into_memory(self.path)
            self._lock = threading.RLock()  # all threads share its one connection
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
        with self._lock, database.explained(self.path), self._engine.connect() as connection:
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
        """Look up this catalog's best design of n runs in p factors. It never searches.

        Args:
            n: The number of runs.
            p: The number of factors.
            method: A goal, which is answered by the best design whichever method found it, or a
                recipe, which is answered by the best design that it made.
            levels: The number of levels of each factor, or a list if they differ. By default it is
                n, or the recipe's own number.
            max_correlation: Choose among the designs whose `rho_max` is at most this.
            options: Choose among the designs that were made with these options, such as `slices=3`.

        Returns:
            The design. A warning says if some of its runs coincide.

        Raises:
            NotInCatalog: If no such design is stored. It names the nearest stored sizes.
            ValueError: If the size or the levels are not valid, or a name is misspelt.
            CatalogError: If the catalog is damaged, or ranks by a criterion of a later version.
            InvalidDesign: If the stored design is damaged.

        Example:
            >>> Catalog().lookup(20, 5, "uniform").points.shape
            (20, 5)
        """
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
        n, p = checked_size(n, p)
        method = method_name(method, self._methods)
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
        for levels in candidates:
            design = self._best_given(connection, (n, p, levels), method, options, wanted)
            if design is not None:
                return design
        return None

    def _exact(
        self, connection: sa.Connection, size: tuple[int, int, int], stored: Design | None
    ) -> Design | None:
        """Some factors of a wider orthogonal design, unless the `stored` one is orthogonal."""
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
        row = min(found, key=lambda origin: (origin["method"] != method, rows.origin_order(origin)))
        return rows.to_design(row, row)

    def _best_given(
        self,
        connection: sa.Connection,
        size: tuple[int, int, Levels],
        name: str,
        options: Row,
        wanted: Row,
    ) -> Design | None:
        """The best design of a size among those that meet the options and the correlation limit."""
        n, p, levels = size
        method = self._methods[name]
        if not rows.can_rank(method):
            raise CatalogError(f"To choose among the designs of {name}, upgrade spacefill.")
        ranking = rows.to_ranking(method).given(wanted)

        def fits(row: Row) -> bool:
            made_with = json.loads(row["options"])
            own_levels = rows.levels_of(row)
            same_options = all(made_with.get(key) == value for key, value in options.items())
            by_method = row["method"] == name or (method["is_goal"] and not options)
            same_levels = (own_levels or n) == levels
            return same_options and by_method and same_levels and ranking.admits(row, own_levels)

        found = connection.execute(_BY_SIZE, {"n": n, "p": p}).mappings()
        row = min(filter(fits, found), key=lambda row: ranking.key(row, row["id"]), default=None)
        return None if row is None else rows.to_design(row, row)

    def _check_spelling(self, connection: sa.Connection, method: str, options: Row) -> None:
        """Refuse an option that is nearly a known one. Any other unknown option is only a miss."""
        if not options:
            return
        query = sa.select(origins.c.options).where(origins.c.method == method).distinct()
        known = {"levels", "max_correlation"}
        for text in connection.scalars(query):
            known.update(json.loads(text))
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
            f"{row.n} x {row.p}" + ("" if row.usual_levels else f" with {row.levels} levels")
            for row in nearest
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
        """Fetch a design by its id. A design that was once the best stays in the catalog for good.

        Args:
            id: The 16 characters of `Design.id`.

        Returns:
            The design.

        Raises:
            NotInCatalog: If no design has this id.
            CatalogError: If the catalog is damaged.
            InvalidDesign: If the stored design is damaged.

        Example:
            >>> Catalog().get(lookup(20, 5).id).n
            20
        """
        id = str(id).strip().lower()
        with self._connect() as connection:
            try:
                return noting_repeats(self._design(connection, id))
            except NotInCatalog:
                if not _ID.fullmatch(id):
                    raise
                # It may name some factors of an orthogonal design, which are not stored apart.
                parent_ids = narrowing.all_parents(connection)
                parents = (self._design(connection, parent_id) for parent_id in parent_ids)
                part = narrowing.with_id(id, parents)
                if part is None:
                    raise
                return noting_repeats(part)

    def designs(self, n: int, p: int) -> list[Design]:
        """List every stored design of a size, with any levels, whether or not it is the best.

        Args:
            n: The number of runs.
            p: The number of factors.

        Returns:
            The designs in the order of their ids. The list is empty if there are none.

        Raises:
            ValueError: If the size is not valid.
            CatalogError: If the catalog is damaged.
            InvalidDesign: If a stored design is damaged.

        Example:
            >>> lookup(20, 5) in Catalog().designs(20, 5)
            True
        """
        return list(map(noting_repeats, quiet_designs(self, n, p)))

    def table(self) -> "pd.DataFrame":
        """Tabulate the best design for each size and method, with its scores.

        Returns:
            A DataFrame with the columns n, p, levels, method, design_id, usual_levels (whether
            these are the method's default levels) and properties, and one for each criterion.

        Raises:
            CatalogError: If the catalog is damaged.

        Example:
            >>> table = Catalog().table()
            >>> table.query("method == 'williams' and n == 11 and p == 10").min_l1.tolist()
            [39.0]
        """
        names = [name for name in design_columns(self) if name not in _NOT_IN_A_TABLE]
        scores = sa.table(designs.name, *map(sa.column, ["id", *names]))
        query = sa.select(best, *(scores.c[name] for name in names))
        query = query.join(scores, scores.c.id == best.c.design_id)
        return self._frame(query.order_by(best.c.method, best.c.n, best.c.p, best.c.levels))

    def profiles(self, id: str) -> "pd.DataFrame":
        """Read the projection profiles that are stored for a design.

        Few designs have them. `spacefill.criteria.projection_profile` computes them for any.

        Args:
            id: The design's id.

        Returns:
            A DataFrame with the columns measure, q, value, subsets and sampled, and a row for each
            measure and number of factors q. It is empty if none are stored for this id.

        Raises:
            CatalogError: If the catalog is damaged.

        Example:
            >>> Catalog().profiles(lookup(100, 10).id).shape
            (60, 5)
        """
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
    """`Catalog.lookup` without its warning of repeated runs, for designs that users do not get."""
    return catalog._answer(n, p, method, levels, max_correlation, options)


def quiet_designs(catalog: Catalog, n: int, p: int) -> list[Design]:
    """`Catalog.designs` without its warning of repeated runs."""
    n, p = checked_size(n, p)
    with catalog._connect() as connection:
        found = connection.execute(_BY_SIZE, {"n": n, "p": p}).mappings().all()
    earliest = {row["id"]: row for row in sorted(found, key=rows.origin_order, reverse=True)}
    return [rows.to_design(row, row) for _, row in sorted(earliest.items())]


def knows_method(catalog: Catalog, name: str) -> bool:
    """Whether the catalog lists a method. One that is older than the method does not."""
    return name in catalog._methods


def design_columns(catalog: Catalog) -> dict[str, type]:
    """The types of the columns of `designs`, by name. Any that a later version added come last."""
    with catalog._connect() as connection:
        found = schema.design_columns(connection)
    known = {column.name: found[column.name] for column in designs.columns if column.name in found}
    return known | found


def _read_table(connection: sa.Connection, table: sa.Table) -> list[Row]:
    query = sa.select(_ALL_COLUMNS).select_from(table) if table is designs else table.select()
    defaults = schema.NO_LATE_COLUMNS if table is designs else {}
    found = connection.execute(query.order_by(*table.primary_key)).mappings()
    return [defaults | dict(row) for row in found]


def read_tables(catalog: Catalog, *tables: sa.Table) -> list[list[Row]]:
    """Read whole tables in the order of their keys, all from one version of the file."""
    with catalog._connect() as connection:
        database.check_structure(connection, catalog.path)
        return [_read_table(connection, table) for table in tables]


def copy_to(catalog: Catalog, path: Path) -> None:
    """Write the catalog as a new SQLite file."""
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
    """Look up the best known design of n runs in p factors in the shipped catalog.

    It never searches. `Space.plan` and `generate` do, and `Catalog` opens other catalogs.

    Args:
        n: The number of runs.
        p: The number of factors.
        method: A goal, which is answered by the best design whichever method found it, or a
            recipe, which is answered by the best design that it made.
        levels: The number of levels of each factor, or a list if they differ. By default it is n,
            or the recipe's own number.
        max_correlation: Choose among the designs whose `rho_max` is at most this.
        options: Choose among the designs that were made with these options, such as `slices=3`.

    Returns:
        The design. A warning says if some of its runs coincide.

    Raises:
        NotInCatalog: If no such design is stored. It names the nearest stored sizes, and the call
            that would make the design.
        ValueError: If the size or the levels are not valid, or a name is misspelt.
        CatalogError: If the shipped catalog is missing or damaged.

    Example:
        >>> lookup(11, 10, "williams").scores["min_l1"]
        39
    """
    return _shipped().lookup(
        n, p, method, levels=levels, max_correlation=max_correlation, **options
    )

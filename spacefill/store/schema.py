"""The tables of a catalog.

A new criterion is only a new column of `designs`, which readers may or may not know. Any other
change needs a new FORMAT_VERSION, and a migration.
"""

from typing import Any

import sqlalchemy as sa

from spacefill._utils.arrays import POINT_GRID
from spacefill._utils.limits import MAX_CATALOG_RUNS, MAX_FACTORS
from spacefill.criteria import CRITERIA
from spacefill.store.codec import FLOAT_BITS

FORMAT_VERSION = 2
APPLICATION_ID = 0x5346494C  # "SFIL", in the file's header

metadata = sa.MetaData()


def _column(name: str, kind: Any, doc: str, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, doc=doc, **options)


def _key(name: str, kind: Any, doc: str) -> sa.Column[Any]:
    return _column(name, kind, doc, primary_key=True)


designs = sa.Table(
    "designs",
    metadata,
    _key("id", sa.Text, "hash of the size, the levels and the values"),
    _column("n", sa.Integer, "runs", nullable=False),
    _column("p", sa.Integer, "factors", nullable=False),
    _column("levels", sa.Integer, "levels per factor; null if it is continuous or they are mixed"),
    _column("mixed_levels", sa.Text, "where they differ, each factor's levels, as a JSON list"),
    _column("properties", sa.Text, "what the gate verified, separated by spaces", nullable=False),
    *(
        _column(criterion.name, sa.Integer if criterion.whole else sa.Float, criterion.definition)
        for criterion in CRITERIA.values()
    ),
    _column("bits", sa.Integer, "bits per value", nullable=False),
    _column("packed", sa.LargeBinary, "the values; the view `cells` unpacks them", nullable=False),
    sa.Index("designs_by_size", "n", "p"),
)
NO_LATE_COLUMNS: dict[str, Any] = dict.fromkeys(
    ["mixed_levels", *(criterion.name for criterion in CRITERIA.values() if criterion.late)]
)
"""What stands for the columns of `designs` that an older catalog lacks."""

origins = sa.Table(
    "origins",
    metadata,
    _key("design_id", sa.Text, "the design; several methods may have made the same one"),
    _key("method", sa.Text, "the method that made it"),
    _key("options", sa.Text, "the method's options, as JSON"),
    _column("seed", sa.Integer, "the seed"),
    _column("effort", sa.Float, "the effort"),
    _column("parent", sa.Text, "the id of the design that it started from"),
    _column("cpu_seconds", sa.Float, "the time that it took"),
    _column("version", sa.Text, "the version of spacefill"),
    _column("date", sa.Text, "the day that it was made"),
    _column("credit", sa.Text, "who made it, for a design that a user added"),
    sqlite_with_rowid=False,
)
best = sa.Table(
    "best",
    metadata,
    _key("n", sa.Integer, "runs"),
    _key("p", sa.Integer, "factors"),
    _key("levels", sa.Integer, "levels per factor; n for a continuous method"),
    _key("method", sa.Text, "a goal or a recipe"),
    _column("design_id", sa.Text, "the answer", nullable=False),
    _column(
        "usual_levels", sa.Boolean, "whether these are the method's default levels", nullable=False
    ),
    sqlite_with_rowid=False,
)
profiles = sa.Table(
    "profiles",
    metadata,
    _key("design_id", sa.Text, "the design"),
    _key("measure", sa.Text, "one of the six measures of Joseph, Gul and Ba"),
    _key("q", sa.Integer, "factors in the projection"),
    _column("value", sa.Float, "the worst over the projections"),
    _column("subsets", sa.Integer, "how many projections were looked at"),
    _column("sampled", sa.Boolean, "whether projections or grid points were sampled"),
    sqlite_with_rowid=False,
)
methods = sa.Table(
    "methods",
    metadata,
    _key("name", sa.Text, "the method"),
    _column("is_goal", sa.Boolean, "a goal, for which all designs compete, or a recipe"),
    _column("ranking", sa.Text, "the criteria that order its designs, separated by spaces"),
    _column("max_correlation", sa.Float, "the largest rho_max that it admits"),
    _column("continuous", sa.Boolean, "whether it admits designs without levels"),
    _column("summary", sa.Text, "what it is for"),
    _column("source", sa.Text, "the paper to cite"),
)
criteria = sa.Table(
    "criteria",
    metadata,
    _key("name", sa.Text, "the criterion, a column of `designs`"),
    _column("better", sa.Text, "higher or lower"),
    _column("scale", sa.Text, "what it is computed on"),
    _column("definition", sa.Text, "what it means"),
)


def _hex_number(first: int, digits: int) -> str:
    """SQL that reads some hexadecimal digits of `word` as a number, which SQLite cannot do."""
    places = (
        f"(instr('123456789ABCDEF', substr(word, {first + k}, 1)) << {4 * (digits - 1 - k)})"
        for k in range(digits)
    )
    return f"({' + '.join(places)})"


CELLS_VIEW = f"""
CREATE VIEW cells AS
WITH RECURSIVE
  runs(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM runs LIMIT {MAX_CATALOG_RUNS}),
  factors(k) AS (SELECT 0 UNION ALL SELECT k + 1 FROM factors LIMIT {MAX_FACTORS}),
  words AS (
    SELECT id, i, k, bits, (i * p + k) * bits % 8 AS skip,
           coalesce(levels, json_extract(mixed_levels, '$[' || k || ']')) AS levels,
           hex(substr(packed, (i * p + k) * bits / 8 + 1, 8)) || '0000' AS word
    FROM designs CROSS JOIN factors ON k < p CROSS JOIN runs ON i < n),
  numbers AS (
    SELECT *, ({_hex_number(1, 6)} >> (24 - bits - skip)) & ((1 << bits) - 1) AS number FROM words)
SELECT id AS design_id, i + 1 AS run, k + 1 AS factor,
       CASE WHEN levels IS NOT NULL THEN number END AS level,
       CASE WHEN levels IS NOT NULL THEN (number + 0.5) / levels
            WHEN bits < {FLOAT_BITS} THEN number / {POINT_GRID}.0
            ELSE coalesce(({_hex_number(4, 13)} / 4503599627370496.0 + 1)
                          / (1 << (1023 - {_hex_number(1, 3)})), 0.0) END AS point
FROM numbers
"""


def create(connection: sa.Connection) -> None:
    connection.exec_driver_sql("PRAGMA page_size = 16384")  # small pages would be left part empty
    connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.exec_driver_sql(f"PRAGMA user_version = {FORMAT_VERSION}")
    metadata.create_all(connection)
    connection.exec_driver_sql(CELLS_VIEW)


def design_columns(connection: sa.Connection) -> dict[str, type]:
    """The columns that this catalog's `designs` has, with the types of their values."""
    found = sa.inspect(connection).get_columns(designs.name)
    return {column["name"]: column["type"].python_type for column in found}


def add_column(connection: sa.Connection, column: sa.Column[Any]) -> None:
    definition = sa.schema.CreateColumn(column).compile(connection)
    connection.exec_driver_sql(f"ALTER TABLE designs ADD COLUMN {definition}")


def upgrade(connection: sa.Connection) -> None:
    """Bring a catalog of any earlier format, or with fewer criteria, up to date."""
    present = design_columns(connection)
    for name in NO_LATE_COLUMNS:
        if name not in present:
            add_column(connection, designs.c[name])
    if connection.exec_driver_sql("PRAGMA user_version").scalar() != FORMAT_VERSION:
        connection.exec_driver_sql("DROP VIEW IF EXISTS cells")
        connection.exec_driver_sql(CELLS_VIEW)
        connection.exec_driver_sql(f"PRAGMA user_version = {FORMAT_VERSION}")
